"use strict";

// The charts that the report and the dashboard share. Each replaces what its element held, and follows its width.
const Charts = (() => {
  const colours = ["#0b63b6", "#d1600f", "#18855c", "#8a4fb3", "#b3364c", "#77700f", "#0f8291", "#667085"];
  const compact = new Intl.NumberFormat("en", { notation: "compact", maximumSignificantDigits: 3 });
  const precise = new Intl.NumberFormat("en", { maximumSignificantDigits: 4, maximumFractionDigits: 0, roundingPriority: "morePrecision" });
  const drawn = new WeakMap();

  const amount = (value) => (value == null ? "–" : precise.format(value));
  const percent = (value) => (value == null ? "–" : `${(100 * value).toFixed(1)}%`);
  const hovered = (format) => (_, value) => (value == null ? "" : format(value));
  const axis = (share, label) => ({
    label,
    stroke: "#475467",
    grid: { stroke: "#eaecf0", width: 1 },
    values: (_, ticks) => ticks.map((tick) => (share ? `${Math.round(100 * tick)}%` : compact.format(tick))),
  });

  function clear(element, message = "") {
    drawn.get(element)?.();
    drawn.delete(element);
    element.textContent = message;
    element.className = message ? "hint" : "";
  }

  function draw(element, options, columns) {
    clear(element);
    const size = () => ({ width: element.clientWidth, height: Math.max(220, Math.min(300, element.clientWidth / 2)) });
    const chart = new uPlot({ ...size(), padding: [12, 20, 0, 4], cursor: { drag: { x: false } }, ...options }, columns, element);
    const resizer = new ResizeObserver(() => element.clientWidth > 0 && element.clientWidth !== chart.width && chart.setSize(size()));
    resizer.observe(element);
    drawn.set(element, () => {
      resizer.disconnect();
      chart.destroy();
    });
  }

  // A series is { label, values, dots }. With dots, its values are marked and not joined.
  function lines(element, xLabel, xs, series, { share = false } = {}) {
    draw(element, {
      scales: { x: { time: false }, y: { range: (_, low, high) => (share ? [0, 1] : [Math.min(0, low), high > 0 ? high * 1.05 : 1]) } },
      axes: [axis(false, xLabel), axis(share)],
      series: [
        { label: xLabel, value: hovered(amount) },
        ...series.map(({ label, dots }, i) => ({
          label,
          stroke: colours[i % colours.length],
          width: 2,
          value: hovered(share ? percent : amount),
          points: { show: Boolean(dots), size: 11, fill: colours[i % colours.length] },
          ...(dots && { paths: () => null }),
        })),
      ],
    }, [xs, ...series.map(({ values }) => values)]);
  }

  // A group is { label, points }, and a point is { predicted, actual }.
  function calibration(element, groups) {
    const shown = groups.map((group, i) => ({ ...group, colour: colours[i % colours.length] })).filter(({ points }) => points.length > 0);
    if (shown.length === 0) return clear(element, "There are no predictions to compare yet.");
    const tables = shown.map(({ points }) => [points.map((point) => point.predicted), points.map((point) => point.actual)]);
    const value = hovered(percent);
    return draw(element, {
      scales: { x: { time: false, range: [0, 1] }, y: { range: [0, 1] } },
      axes: [axis(true, "Predicted win rate"), axis(true, "Actual win rate")],
      series: [
        { label: "Predicted", value },
        ...shown.map(({ label, colour }) => ({ label, value, stroke: colour, width: 2, spanGaps: true, points: { show: true, size: 7, fill: colour } })),
        { label: "Perfect", value, stroke: "#98a2b3", dash: [5, 5], spanGaps: true, points: { show: false } },
      ],
    }, uPlot.join([...tables, [[0, 1], [0, 1]]]));
  }

  return { lines, calibration, clear, amount, percent };
})();
