"use strict";

const data = JSON.parse(document.getElementById("data").textContent);

// The page has an element for each chart that this run has something to show in.
function draw(id, chart) {
  const element = document.getElementById(id);
  if (element) chart(element);
}

draw("surplus", (element) => Charts.lines(element, "Auction", data.auctions, data.surplus));
draw("regret", (element) => Charts.lines(element, "Auction", data.auctions, data.regret));
draw("calibration", (element) => Charts.calibration(element, data.calibration));
draw("budget", (element) => {
  const series = Charts.spendAgainstPlan(data.pace);
  if (data.followsTime) Charts.overTime(element, data.pace, series, { utc: true });
  else Charts.lines(element, "Auction", data.pace.map((point) => point.auction), series);
});
