// Asks what a campaign would bid in an auction that the user makes up.
import { ask, pathOf } from "./api.js";
import { byId } from "./dom.js";
import * as words from "./words.js";

function parseValue(text) {
  const quoted = /^"(.*)"$/.exec(text);
  if (quoted) return quoted[1];
  if (text === "") return null;
  return Number.isFinite(Number(text)) ? Number(text) : text;
}

function parseFeature(line) {
  const at = line.indexOf("=");
  if (at < 1) throw new Error(`Write a feature as name=value, not "${line}".`);
  return [line.slice(0, at).trim(), parseValue(line.slice(at + 1).trim())];
}

function readAuction() {
  const lines = byId("features").value.split("\n").filter((line) => line.trim());
  return {
    value: Number(byId("value").value),
    floor: Number(byId("floor").value),
    features: Object.fromEntries(lines.map(parseFeature)),
  };
}

function drawCurve(id, curve, label, values, options) {
  const chosen = values.map((y, i) => (curve.bids[i] === curve.bid ? y : null));
  Charts.lines(byId(id), "Bid", curve.bids, [{ label, values }, { label: "Chosen bid", dots: true, values: chosen }], options);
}

function answerOf(auction, curve) {
  if (curve.bid === null) return `No bid would be made, because ${words.reason(curve.reason)}.`;
  const expected = Charts.amount((auction.value - curve.bid) * curve.winProbability);
  const pacing = curve.multiplier === 1 ? "" : ` Pacing counts each unit of spend as ${Charts.amount(curve.multiplier)}.`;
  return `Model ${curve.modelVersion} bids ${Charts.amount(curve.bid)}, `
    + `with a ${Charts.percent(curve.winProbability)} chance of winning and an expected surplus of ${expected}.${pacing}`;
}

export function clearWhatIf(message = "") {
  byId("answer").textContent = message;
  ["win-curve", "surplus-curve"].forEach((id) => Charts.clear(byId(id)));
}

export async function drawWhatIf(id) {
  try {
    const auction = readAuction();
    const curve = await ask(`${pathOf(id)}/curve`, { method: "POST", body: auction });
    clearWhatIf(answerOf(auction, curve));
    if (curve.bids.length === 0) return;
    drawCurve("win-curve", curve, "Chance of winning", curve.winProbabilities, { share: true });
    drawCurve("surplus-curve", curve, "Expected surplus", curve.bids.map((bid, i) => (auction.value - bid) * curve.winProbabilities[i]));
  } catch (failure) {
    clearWhatIf(failure.message);
  }
}
