// A campaign's figures in plain words.

const IDLE_MILLISECONDS = 5 * 60 * 1000;

const REASONS = {
  "value-not-above-floor": "the value is not above the floor",
  paused: "the campaign is paused",
  "floor-above-max-bid": "the floor is above the campaign's cap on a bid",
  "budget-spent": "the budget has no room for this bid",
  "outside-flight": "the budget has not started, or has ended",
  paced: "the money is better spent on other auctions",
  "baseline-under-floor": "your own bid is under the floor",
  "no-baseline": "shadow mode needs a baselineBid or a holdout factor",
  "too-many-exchanges": "the campaign has no room for another exchange",
  "unknown-campaign": "there is no campaign with this id",
  "campaign-not-allowed": "the key is not for this campaign",
  "other-currency": "the bid or its floor is in another currency",
  "unknown-impression": "the request has no impression with the bid's impid",
  "unknown-deal": "the request has no deal with the bid's dealid",
  "unknown-floor": "the floor depends on a duration that was not given",
  "response-too-large": "the response was too large for the exchange",
};

export const reason = (code) => REASONS[code] ?? code;

export const money = (amount, { currency }) => `${Charts.amount(amount)} ${currency}`;

export const count = (number, noun) => `${Charts.amount(number)} ${noun}${number === 1 ? "" : "s"}`;

export const winRate = ({ wins, outcomes }) => Charts.percent(outcomes > 0 ? wins / outcomes : null);

export const returnSoFar = (campaign) => campaign.return?.toFixed(2) ?? "none yet";

export function age(time) {
  const seconds = Math.max(0, (Date.now() - Date.parse(time)) / 1000);
  const [size, unit] = [[86400, "d"], [3600, "h"], [60, "min"]].find(([least]) => seconds >= least) ?? [1, "s"];
  return `${Math.floor(seconds / size)} ${unit}`;
}

export function health(campaign) {
  const warnings = campaign.warnings.length;
  if (warnings > 0) return `${campaign.paused ? "Paused, with" : "Has"} ${count(warnings, "warning")}`;
  if (campaign.paused) return "Paused";
  const { start, end } = campaign.settings.budget ?? {};
  if (Date.parse(end) <= Date.now()) return "Ended";
  if (Date.parse(start) > Date.now()) return "Not started";
  const isBidding = Date.now() - Date.parse(campaign.lastBidAt) < IDLE_MILLISECONDS;
  if (!isBidding) return "Not bidding";
  return campaign.modelVersion === 0 ? "Still learning" : "Healthy";
}

export function summary(campaign) {
  if (campaign.wins === 0) return "This campaign has won nothing yet.";
  const worth = money(campaign.spend + campaign.surplus, campaign);
  return `This campaign has paid ${money(campaign.spend, campaign)} for ${Charts.amount(campaign.wins)} wins that were worth ${worth}.`;
}

const limitOf = ({ settings }) => settings.budget.total ?? settings.budget.daily;

export const budgetShare = (campaign) => (campaign.budget ? Charts.percent(campaign.budget.spent / limitOf(campaign)) : "");

export function budgetSummary(campaign) {
  const { budget, settings } = campaign;
  const limit = `${settings.budget.total == null ? "today's " : ""}${money(limitOf(campaign), campaign)}`;
  const isPaced = settings.budget.total == null || settings.budget.end != null;
  return [
    `It has spent ${Charts.amount(budget.spent)} of ${limit}.`,
    isPaced ? `The plan for now is ${Charts.amount(budget.planned)}.` : "The total is a cap, and is not paced.",
    settings.budget.total != null && settings.budget.daily != null
      ? `Today it has spent ${Charts.amount(budget.spentToday)} of ${Charts.amount(settings.budget.daily)}.`
      : "",
    `Another ${Charts.amount(budget.reserved)} is reserved for bids that may still win.`,
    budget.unconfirmed > 0 ? `A further ${Charts.amount(budget.unconfirmed)} is unconfirmed, for wins that went unreported.` : "",
    budget.multiplier > 1.05 ? `The budget${settings.targetReturn == null ? "" : " or the target"} is holding bids down.` : "",
    budget.multiplier < 0.95 ? "Bids are being raised to spend it all." : "",
  ].join(" ");
}

export function lift({ holdout }) {
  if (!holdout) return "";
  if (holdout.lift == null) return "not known yet";
  const figure = `${holdout.lift < 0 ? "−" : "+"}${Charts.percent(Math.abs(holdout.lift))}`;
  if (holdout.proven) return `${figure}, proven`;
  return holdout.high != null && holdout.high < 0 ? `${figure}, a loss` : `${figure}, not proven`;
}

export function units({ currency, priceUnit }) {
  return `Its prices are in ${currency} for ${priceUnit === "cpm" ? "a thousand impressions" : "one impression"}.`;
}
