// The list of campaigns: its totals, its filters and its pages.
import { ask } from "./api.js";
import { byId, element, figure, fill, fillTable, on } from "./dom.js";
import * as words from "./words.js";

const FILTERS = ["search", "warning", "sort"];

let cursors = [];
let nextCursor = null;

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

const dropOf = ({ campaign, reason, bids, lastAt }) => [
  campaign === "" ? "None" : campaign ?? "Other ids",
  `${reason}: ${words.reason(reason)}`,
  Charts.amount(bids),
  `${words.age(lastAt)} ago`,
];

function totalOf(total) {
  const label = `Spend of ${words.count(total.campaigns, "campaign")} in ${total.currency}`;
  const rest = `Surplus ${Charts.amount(total.surplus)}; ${Charts.amount(total.withWarnings)} with warnings`;
  return figure(label, Charts.amount(total.spend), element("span", {}, rest));
}

export async function loadList() {
  const query = new URLSearchParams(FILTERS.map((name) => [name, byId(name).value.trim()]));
  query.set("cursor", cursors.at(-1) ?? "");
  const page = await ask(`campaigns?${query}`);
  return () => {
    const isFiltered = Boolean(query.get("search") || query.get("warning"));
    nextCursor = page.next;
    fill("totals", page.totals.map(totalOf));
    fillTable("campaigns", page.campaigns.map(rowOf));
    fillTable("drops", page.dropped.map(dropOf));
    byId("dropped").hidden = page.dropped.length === 0;
    byId("none").hidden = page.campaigns.length > 0 || isFiltered;
    byId("none-found").hidden = page.campaigns.length > 0 || !isFiltered;
    byId("previous").hidden = cursors.length === 0;
    byId("next").hidden = !page.next;
  };
}

export function wireList(refresh) {
  async function turnTo(page) {
    cursors = page;
    await refresh();
    byId("campaigns").querySelector("a")?.focus();
  }

  function filter() {
    cursors = [];
    refresh();
  }

  on("filters", "input", filter);
  on("filters", "submit", filter);
  on("next", "click", () => turnTo([...cursors, nextCursor]));
  on("previous", "click", () => turnTo(cursors.slice(0, -1)));
}
