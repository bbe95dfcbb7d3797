// The thresholds of a series' alert rules, as traces for chart.js.
"use strict";

const THRESHOLD_COLOURS = ["#b03a00", "#e69f00", "#009e73"];
const NO_HOVER = { hovertemplate: null, hoverinfo: "skip" };

// A rule has `points` of a day and a threshold; with `is_fixed` they hold for any day. One that lies wholly above
// `ceiling` would flatten the counts, so only the legend tells of it.
function thresholdTraces(rules, [first, last], ceiling, terms) {
  const entries = rules.map(({ name, is_fixed, points }, index) => {
    const level = points[0][1];
    const shown = is_fixed ? [first, last].map((day) => [day, level]) : points.filter(([day]) => day >= first);
    const fits = shown.some(([, threshold]) => threshold <= ceiling);
    const colour = THRESHOLD_COLOURS[index % THRESHOLD_COLOURS.length];
    const exact = (terms.isCount ? Math.floor(level) : level).toLocaleString("en", { maximumSignificantDigits: 9 });
    const figure = is_fixed ? `above ${exact}` : "above the usual";
    return {
      name: `${name}: ${figure}${fits ? "" : ", off the chart"}`,
      colour,
      style: "dashed",
      x: fits ? shown.map(([day]) => isoDay(day)) : [],
      y: fits ? shown.map(([, threshold]) => threshold) : [],
      text: shown.map(([, threshold]) => terms.amount(threshold)),
      plotly: { mode: shown.length > 1 ? "lines" : "markers", ...(is_fixed && NO_HOVER) },
    };
  });
  return { traces: entries.filter((entry) => entry.x.length), legend: entries };
}

// Whether a rule goes by the top of the drawn channel. It may not, where a `load` has moved that since the forecast.
function isTopOf(usual, { is_fixed, points }, terms) {
  const topOn = (day) => usual.find((each) => each.day === day)?.upper;
  const rounding = (level) => (terms.isCount ? 0.1 : 1e-6 * Math.abs(level));
  return !is_fixed && points.every(([day, level]) => Math.abs(topOn(day) - level) <= rounding(level));
}
