// Shows the list, or the campaign that the address names, and keeps it fresh.
import { ask, hasKey, useKey } from "./api.js";
import { loadCampaign } from "./campaign.js";
import { byId, element, fillTable } from "./dom.js";
import { clearWhatIf, drawWhatIf } from "./what-if.js";
import * as words from "./words.js";

const refreshMilliseconds = 2000;
const cursors = [];
let nextCursor = null;
let timer;
let latest = 0;

const campaignId = () => location.hash.slice(1);

function show(view, problem = "") {
  for (const id of ["sign-in", "list", "campaign"]) byId(id).hidden = id !== view;
  Object.assign(byId("problem"), { textContent: problem, hidden: !problem });
}

function rowOf(campaign) {
  const codes = campaign.warningCodes.join(", ");
  return [
    element("a", { href: `#${campaign.id}` }, campaign.id),
    words.money(campaign.spend, campaign),
    words.money(campaign.surplus, campaign),
    words.budgetShare(campaign),
    words.lift(campaign),
    element("span", { className: codes ? "unwell" : "" }, words.health(campaign), codes ? `: ${codes}` : ""),
  ];
}

async function loadList() {
  const page = await ask(cursors.length > 0 ? `?cursor=${cursors.at(-1)}` : "");
  return () => {
    nextCursor = page.next;
    fillTable("campaigns", page.campaigns.map(rowOf));
    byId("none").hidden = page.campaigns.length > 0;
    byId("previous").hidden = cursors.length === 0;
    byId("next").hidden = !page.next;
  };
}

async function refresh() {
  clearTimeout(timer);
  const turn = ++latest;
  const id = campaignId();
  try {
    const draw = await (id ? loadCampaign(id) : loadList());
    if (turn !== latest) return;
    show(id ? "campaign" : "list");
    draw();
  } catch (failure) {
    if (turn !== latest) return;
    if (failure.status === 401) return show("sign-in", hasKey() ? "That key was not accepted." : "");
    show(null, failure.message);
  }
  timer = setTimeout(() => (document.hidden ? addEventListener("visibilitychange", refresh, { once: true }) : refresh()), refreshMilliseconds);
}

function on(id, type, action) {
  byId(id).addEventListener(type, (event) => {
    event.preventDefault();
    action();
  });
}

on("key-form", "submit", () => {
  useKey(byId("key").value);
  byId("key").value = "";
  refresh();
});
on("what-if", "submit", () => drawWhatIf(campaignId()));
on("next", "click", () => {
  cursors.push(nextCursor);
  refresh();
});
on("previous", "click", () => {
  cursors.pop();
  refresh();
});
addEventListener("hashchange", () => {
  clearWhatIf();
  refresh();
});
refresh();
