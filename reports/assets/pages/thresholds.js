// The thresholds of a series' alert rules, as traces for chart.js.
"use strict";

const THRESHOLD_COLOURS = ["#b03a00", "#e69f00", "#009e73"];
const NO_HOVER = { hovertemplate: null, hoverinfo: "skip" };

// A rule has a `level`, unless it goes by the endemic channel. One that lies above `ceiling` would flatten the counts,
// so only the legend tells of it.
function thresholdTraces(rules, days, ceiling, terms) {
  const entries = rules
    .filter(({ level }) => level != null)
    .map(({ name, level }, index) => {
      const exact = (terms.isCount ? Math.floor(level) : level).toLocaleString("en", { maximumSignificantDigits: 9 });
      return {
        name: `${name}: above ${exact}${level <= ceiling ? "" : ", off the chart"}`,
        colour: THRESHOLD_COLOURS[index % THRESHOLD_COLOURS.length],
        style: "dashed",
        x: days.map(isoDay),
        y: [level, level],
        plotly: { mode: "lines", ...NO_HOVER },
      };
    });
  return { traces: entries.filter((entry) => entry.y[0] <= ceiling), legend: entries };
}
