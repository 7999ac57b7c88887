// One campaign's page: its money and health first, and its model below.
import { ask, pathOf } from "./api.js";
import { showControls } from "./controls.js";
import { byId, element, figure, fill, fillTable } from "./dom.js";
import { loadRecords } from "./records.js";
import * as words from "./words.js";

export async function loadCampaign(id, isAdmin) {
  const path = pathOf(id);
  const [campaign, history, showRecords] = await Promise.all([ask(path), ask(`${path}/history`), loadRecords(id)]);
  return () => {
    showMoney(campaign);
    showControls(campaign, isAdmin);
    showRecords();
    showBudget(campaign, history.budget);
    showHoldout(campaign.holdout);
    showHistory(history.points);
    showModel(campaign, history.calibration);
  };
}

function showMoney(campaign) {
  const figures = [
    [`Spend, ${campaign.currency}`, Charts.amount(campaign.spend)],
    [`Surplus, ${campaign.currency}`, Charts.amount(campaign.surplus)],
    [`Won, of ${Charts.amount(campaign.outcomes)} bids`, words.winRate(campaign)],
    ...(campaign.settings.targetReturn == null ? [] : [[`Return, for a target of ${campaign.settings.targetReturn}`, words.returnSoFar(campaign)]]),
    ["Health", words.health(campaign)],
  ];
  const warningOf = (text, i) => element("p", { className: "warning" }, `${text} `, element("code", {}, campaign.warningCodes[i]));
  byId("name").textContent = campaign.id;
  byId("summary").textContent = `${words.summary(campaign)} ${words.units(campaign)}`;
  fill("figures", figures.map(([label, text]) => figure(label, text)));
  fill("warnings", campaign.warnings.map(warningOf));
}

function showBudget(campaign, points) {
  byId("budget").hidden = !campaign.budget;
  if (!campaign.budget) return;
  byId("budget-summary").textContent = words.budgetSummary(campaign);
  if (points.length < 2) Charts.clear(byId("budget-chart"), "There is no spend to draw yet.");
  else Charts.overTime(byId("budget-chart"), points, Charts.spendAgainstPlan(points));
}

function showHoldout(holdout) {
  byId("holdout").hidden = !holdout;
  if (!holdout) return;
  const rowOf = (name, { auctions, wins, spend, surplus }) =>
    [name, ...[auctions, wins, spend, surplus, auctions > 0 ? surplus / auctions : null].map(Charts.amount)];
  byId("holdout-summary").textContent = holdout.summary;
  fillTable("arms", [rowOf("Shaded", holdout.shaded), rowOf("Your own", holdout.holdout)]);
}

// Each rate looks a few points back, since one step may hold only a handful of outcomes.
function winRates(points) {
  return points.map((point, i) => {
    const before = i < 3 ? { wins: 0, outcomes: 0 } : points[i - 3];
    const outcomes = point.outcomes - before.outcomes;
    return outcomes > 0 ? Math.min(1, (point.wins - before.wins) / outcomes) : null;
  });
}

function showHistory(points) {
  if (points.length < 2) {
    ["money", "win-rate"].forEach((id) => Charts.clear(byId(id), "There are too few outcomes to draw yet."));
    return;
  }

  Charts.overTime(byId("money"), points, [
    { label: "Spend", values: points.map((point) => point.spend) },
    { label: "Surplus", values: points.map((point) => point.surplus) },
  ]);
  Charts.overTime(byId("win-rate"), points, [{ label: "Win rate", values: winRates(points) }], { share: true });
}

function showModel(campaign, calibration) {
  const fewestBids = 20;
  const age = campaign.modelPublishedAt ? `, which is ${words.age(campaign.modelPublishedAt)} old` : "";
  byId("model").textContent = `The policy is ${campaign.policy}, and it is serving model ${campaign.modelVersion}${age}: ${campaign.model}. ${campaign.lastFit ?? ""}`;
  Charts.calibration(byId("calibration"), [{ label: "Actual", points: calibration.filter((bin) => bin.bids >= fewestBids) }]);
  fillTable("learned", campaign.features.map(({ name, kind, share, importance }) => [name, kind, Charts.percent(share), Charts.percent(importance)]));
  fillTable("notices", campaign.notices.map(({ exchange, summary }) => [exchange ?? "Not named", summary]));
  byId("notices-heard").hidden = campaign.notices.length === 0;
  byId("learned-features").hidden = campaign.features.length === 0;
}
