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
    values: (_, ticks) => ticks.map((tick) => (share ? `${compact.format(100 * tick)}%` : compact.format(tick))),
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

  // A series is { label, values, dots, dashed }. With dots, its values are marked and not joined.
  function plot(element, x, series, share) {
    const range = (_, low, high) => [Math.min(0, low), high > 0 ? high * 1.05 : 1];
    const styled = series.map(({ label, dots, dashed }, i) => ({
      label,
      stroke: colours[i % colours.length],
      width: 2,
      dash: dashed ? [6, 5] : [],
      value: hovered(share ? percent : amount),
      points: { show: Boolean(dots), size: 11, fill: colours[i % colours.length] },
      ...(dots && { paths: () => null }),
    }));
    const options = {
      scales: { x: { time: x.isTime }, y: { range } },
      axes: [x.axis, axis(share)],
      series: [x.series, ...styled],
      ...x.options,
    };
    draw(element, options, [x.values, ...series.map(({ values }) => values)]);
  }

  function lines(element, label, values, series, { share = false } = {}) {
    const x = { isTime: false, values, axis: axis(false, label), series: { label, value: hovered(amount) } };
    plot(element, x, series, share);
  }

  // Each point has a time. It is shown in the reader's own zone, unless utc is set.
  function overTime(element, points, series, { share = false, utc = false } = {}) {
    const timeZone = utc ? "UTC" : undefined;
    const values = points.map((point) => Date.parse(point.time) / 1000);
    const tick = new Intl.DateTimeFormat("en-GB", { timeZone, ...tickFormat(values.at(-1) - values[0]) });
    const whole = new Intl.DateTimeFormat("en-GB", { timeZone, dateStyle: "medium", timeStyle: "medium" });
    const x = {
      isTime: true,
      values,
      axis: {
        ...axis(false, utc ? "UTC" : undefined),
        space: 100,
        values: (_, ticks) => ticks.map((seconds) => tick.format(1000 * seconds)),
      },
      series: { label: "Time", value: hovered((seconds) => whole.format(1000 * seconds)) },
      options: utc ? { tzDate: (seconds) => uPlot.tzDate(new Date(1000 * seconds), "Etc/UTC") } : {},
    };
    plot(element, x, series, share);
  }

  function tickFormat(seconds) {
    const clock = { hour: "2-digit", minute: "2-digit" };
    const date = { day: "numeric", month: "short" };
    if (seconds < 900) return { ...clock, second: "2-digit" };
    if (seconds < 86400) return clock;
    return seconds < 10 * 86400 ? { ...date, ...clock } : date;
  }

  const spendAgainstPlan = (points) => [
    { label: "Spent", values: points.map((point) => point.spent) },
    { label: "Planned", values: points.map((point) => point.planned), dashed: true },
  ];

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

  return { lines, overTime, spendAgainstPlan, calibration, clear, amount, percent };
})();
