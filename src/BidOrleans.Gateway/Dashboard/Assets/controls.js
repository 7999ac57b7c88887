// What an admin can do to a campaign. Every change is shown first, and is made only once it is confirmed.
import { ask, pathOf } from "./api.js";
import { byId, element, fill, fillTable, on } from "./dom.js";
import { FIELDS, cautionsOf, changedFields, hasBudget, patchOf, valuesOf } from "./limits.js";

// The campaign as the page shows it, and as it was when the dialog opened.
let shown;
let edited;
let request;

export function showControls(campaign, isAdmin) {
  shown = campaign;
  byId("controls").hidden = !isAdmin;
  byId("pause").textContent = campaign.paused ? "Resume" : "Pause";
}

export const closeControls = () => byId("dialog").close();

const complain = (text) => Object.assign(byId("dialog-problem"), { textContent: text, hidden: !text });

function openStep(step, title) {
  for (const id of ["edit-form", "review"]) byId(id).hidden = id !== step;
  byId("dialog-title").textContent = title;
  complain("");
  if (!byId("dialog").open) byId("dialog").showModal();
}

// The keyboard lands on the way back, so that a second Enter changes nothing.
function review(title, rows, cautions, next) {
  request = next;
  openStep("review", title);
  fillTable("differences", rows);
  fill("cautions", cautions.map((text) => element("p", { className: "warning" }, text)));
  byId("back").focus();
}

function reviewPause() {
  const { id, paused } = shown;
  const states = paused ? ["Paused", "Bidding"] : ["Bidding", "Paused"];
  const path = `${pathOf(id)}/${paused ? "resume" : "pause"}`;
  edited = null;
  review(`${paused ? "Resume" : "Pause"} ${id}?`, [["State", ...states]], [], { path, method: "POST" });
}

function showForm() {
  openStep("edit-form", `Edit ${edited.id}`);
  byId(FIELDS[0].id).focus();
}

function edit() {
  edited = shown;
  const values = valuesOf(edited.settings);
  const unit = edited.priceUnit === "cpm" ? "a thousand impressions" : "one impression";
  for (const { id } of FIELDS) byId(id).value = values[id] ?? "";
  byId("unit").value = "";
  byId("unit-choice").hidden = hasBudget(values) || edited.settings.cpm;
  byId("edit-hint").textContent = `Money is in ${edited.currency}, and the cap is for ${unit}. Leave a field empty for none.`;
  showForm();
}

function reviewEdit() {
  const before = valuesOf(edited.settings);
  const after = Object.fromEntries(FIELDS.map(({ id }) => [id, byId(id).value === "" ? null : Number(byId(id).value)]));
  if (after.share === null) after.factor = null;
  const textOf = (value) => value?.toLocaleString("en", { maximumFractionDigits: 12 }) ?? "None";
  const rows = changedFields(before, after).map(({ id, label }) => [label, textOf(before[id]), textOf(after[id])]);
  if (rows.length === 0) return complain("Nothing has been changed.");
  const patch = { path: pathOf(edited.id), method: "PATCH", body: patchOf(before, after) };
  if (hasBudget(after) && !byId("unit-choice").hidden) {
    const unit = byId("unit").selectedOptions[0];
    if (!unit.value) return complain("A first budget needs the unit of the prices. Choose what they are for.");
    patch.body.cpm = unit.value === "true";
    rows.push(["Prices are for", "Not confirmed", unit.text]);
  }
  review(`Change ${edited.id}?`, rows, cautionsOf(edited, before, after), patch);
}

async function confirm(refresh) {
  try {
    await ask(request.path, request);
    closeControls();
    await refresh();
  } catch (failure) {
    complain(failure.message);
  }
}

export function wireControls(refresh) {
  on("pause", "click", reviewPause);
  on("edit", "click", edit);
  on("edit-form", "submit", reviewEdit);
  on("cancel", "click", closeControls);
  on("back", "click", () => (edited ? showForm() : closeControls()));
  on("confirm", "click", () => confirm(refresh));
}
