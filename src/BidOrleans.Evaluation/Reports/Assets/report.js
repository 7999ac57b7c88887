"use strict";

const data = JSON.parse(document.getElementById("data").textContent);
Charts.lines(document.getElementById("surplus"), "Auction", data.auctions, data.surplus);
if (data.regret) Charts.lines(document.getElementById("regret"), "Auction", data.auctions, data.regret);
Charts.calibration(document.getElementById("calibration"), data.calibration);
