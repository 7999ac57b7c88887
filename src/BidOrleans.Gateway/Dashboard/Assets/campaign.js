// One campaign's page.
import { ask } from "./api.js";
import { age, byId, element, row, winRate } from "./dom.js";

export async function loadCampaign(id) {
  const path = `/${encodeURIComponent(id)}`;
  const [campaign, history] = await Promise.all([ask(path), ask(`${path}/history`)]);
  return () => {
    showStatus(campaign);
    showHistory(history);
  };
}

function showStatus(campaign) {
  byId("name").textContent = campaign.id + (campaign.paused ? " (paused)" : "");
  byId("model").textContent = `${campaign.policy}, model ${campaign.modelVersion}: ${campaign.model}. ${campaign.lastFit ?? ""}`;
  const figures = [
    ["Outcomes", Charts.amount(campaign.outcomes)],
    ["Win rate", winRate(campaign)],
    [`Spend, ${campaign.currency}`, Charts.amount(campaign.spend)],
    [`Surplus, ${campaign.currency}`, Charts.amount(campaign.surplus)],
    ["Model age", age(campaign.modelPublishedAt)],
  ];
  byId("figures").replaceChildren(...figures.map(([label, text]) => element("div", {}, element("span", {}, label), element("strong", {}, text))));
  byId("warnings").replaceChildren(...campaign.warnings.map((warning, i) =>
    element("p", { className: "warning" }, `${warning} `, element("code", {}, campaign.warningCodes[i]))));
  byId("learned").replaceChildren(...campaign.features.map((feature) =>
    row(feature.name, feature.kind, Charts.percent(feature.share), Charts.percent(feature.importance))));
  byId("learned-features").hidden = campaign.features.length === 0;
}

function showHistory(history) {
  const points = [{ outcomes: 0, wins: 0, spend: 0, surplus: 0 }, ...history.points].filter((point, i, all) => point.outcomes !== all[i + 1]?.outcomes);
  if (points.length < 2) {
    ["money", "win-rate"].forEach((id) => Charts.clear(byId(id), "There are no outcomes yet."));
  } else {
    const outcomes = points.map((point) => point.outcomes);
    // Each rate looks a few points back, since one step may hold only a handful of outcomes.
    const rates = points.map((point, i) => {
      const before = points[Math.max(0, i - 3)];
      return i === 0 ? null : Math.min(1, (point.wins - before.wins) / (point.outcomes - before.outcomes));
    });
    // A lone point draws no line.
    rates[0] = rates[1];
    Charts.lines(byId("money"), "Outcomes", outcomes, [
      { label: "Surplus", values: points.map((point) => point.surplus) },
      { label: "Spend", values: points.map((point) => point.spend) },
    ]);
    Charts.lines(byId("win-rate"), "Outcomes", outcomes, [{ label: "Win rate", values: rates }], { share: true });
  }
  Charts.calibration(byId("calibration"), [{ label: "Actual", points: history.calibration.filter((bin) => bin.bids >= 20) }]);
}

function parseFeatures(text) {
  return Object.fromEntries(text.split("\n").filter((line) => line.trim()).map((line) => {
    const at = line.indexOf("=");
    if (at < 1) throw new Error(`Write a feature as name=value, not "${line}".`);
    const value = line.slice(at + 1).trim();
    const quoted = /^"(.*)"$/.exec(value);
    return [line.slice(0, at).trim(), quoted ? quoted[1] : value === "" ? null : Number.isFinite(Number(value)) ? Number(value) : value];
  }));
}

export function clearWhatIf(message = "") {
  byId("answer").textContent = message;
  ["win-curve", "surplus-curve"].forEach((id) => Charts.clear(byId(id)));
}

export async function drawWhatIf(id) {
  try {
    const value = Number(byId("value").value);
    const curve = await ask(`/${encodeURIComponent(id)}/curve`, { value, floor: Number(byId("floor").value), features: parseFeatures(byId("features").value) });
    const surplus = curve.bids.map((bid, i) => (value - bid) * curve.winProbabilities[i]);
    const chosen = (values) => ({ label: "Chosen bid", dots: true, values: values.map((y, i) => (curve.bids[i] === curve.bid ? y : null)) });
    byId("answer").textContent = `Model ${curve.modelVersion} bids ${Charts.amount(curve.bid)}, with a ${Charts.percent(curve.winProbability)} chance of winning `
      + `and an expected surplus of ${Charts.amount((value - curve.bid) * curve.winProbability)}.`;
    Charts.lines(byId("win-curve"), "Bid", curve.bids, [{ label: "Chance of winning", values: curve.winProbabilities }, chosen(curve.winProbabilities)], { share: true });
    Charts.lines(byId("surplus-curve"), "Bid", curve.bids, [{ label: "Expected surplus", values: surplus }, chosen(surplus)]);
  } catch (failure) {
    clearWhatIf(failure.message);
  }
}
