// The settings that the dashboard edits, and what a change to them comes to.

export const FIELDS = [
  { id: "daily", label: "Daily budget", group: "budget", name: "daily" },
  { id: "total", label: "Total budget", group: "budget", name: "total" },
  { id: "max-bid", label: "Cap on a bid", name: "maxBid" },
  { id: "share", label: "Holdout share", group: "holdout", name: "share" },
  { id: "factor", label: "Holdout factor", group: "holdout", name: "factor" },
];

// By the fields' ids, with null for one that is not set.
export const valuesOf = (settings) =>
  Object.fromEntries(FIELDS.map(({ id, group, name }) => [id, (group ? settings[group] : settings)?.[name] ?? null]));

export const hasBudget = ({ daily, total }) => daily !== null || total !== null;

export const changedFields = (before, after) => FIELDS.filter(({ id }) => before[id] !== after[id]);

// A merge patch of the changed fields alone, so that it undoes nothing that another has done meanwhile.
export function patchOf(before, after) {
  const patch = {};
  for (const { id, group, name } of changedFields(before, after)) {
    const target = group ? (patch[group] ??= {}) : patch;
    target[name] = after[id];
  }
  if (patch.budget && !hasBudget(after)) patch.budget = null;
  if (patch.holdout && after.share === null) patch.holdout = null;
  return patch;
}

export function cautionsOf(campaign, before, after) {
  const patch = patchOf(before, after);
  const spent = { daily: campaign.budget?.spentToday, total: before.total === null ? null : campaign.budget?.spent };
  const cautions = [];
  for (const { id, label, group } of changedFields(before, after)) {
    if (group !== "holdout" && before[id] !== null && after[id] >= 10 * before[id])
      cautions.push(`${label} becomes ${Charts.amount(after[id] / before[id])} times as large.`);
    if (after[id] !== null && after[id] < (spent[id] ?? 0))
      cautions.push(`${label} is under the ${Charts.amount(spent[id])} that is already spent, so bids will stop.`);
  }
  if (patch.budget === null) cautions.push("The whole budget goes, with its dates, and nothing will limit the spend.");
  if (patch.holdout?.share === 1) cautions.push("A share of 1 is shadow mode, in which no bid is shaded.");
  if (before.share !== null && (patch.holdout === null || patch.holdout?.factor !== undefined))
    cautions.push("What the holdout has shown so far is put aside.");
  return cautions;
}
