// The endemic channel, as traces for chart.js: a quiet band with its median, behind all else.
"use strict";

const USUAL = "#5f8a5a";
const USUAL_OPACITY = 0.14;
const USUAL_HEADROOM = 1.6; // times the highest figure: as far as the axis grows for the band's sake

// Undoes `_usual` in pages/region.py.
function unpackUsual({ first, rows }, terms) {
  return rows.flatMap((row, later) => {
    return row[1] == null ? [] : [{ day: terms.after(first, later), lower: row[0], median: row[1], upper: row[2] }];
  });
}

// In full, as an alert gives it: a count exceeds 120.7 exactly when it exceeds 120.
function usualRange({ lower, upper }, terms) {
  const ends = terms.isCount ? [Math.min(Math.ceil(lower), Math.floor(upper)), Math.floor(upper)] : [lower, upper];
  return [...new Set(ends.map(terms.amount))].join("–");
}

// Adds the channel to a chart. `rules` are the alert rules whose threshold is its top.
function withChannel(chart, usual, rules, terms) {
  const [first, last] = chart.x_range.map(dayNumber);
  const shown = usual.filter(({ day }) => day >= terms.after(first, -1) && day <= terms.after(last, 1));
  if (!shown.some(({ day }) => day >= first && day <= last)) return chart;
  // A null breaks the band where the years before are too few.
  const points = shown.flatMap((each, index) => {
    return index && each.day > terms.after(shown[index - 1].day, 1) ? [{ day: each.day - 1 }, each] : [each];
  });
  const [y, lower, upper] = ["median", "lower", "upper"].map((field) => points.map((each) => each[field] ?? null));
  const words = (each) => `${terms.amount(each.median)} (range ${usualRange(each, terms)})`;
  const trace = {
    name: "Usual",
    colour: USUAL,
    opacity: USUAL_OPACITY,
    behind: true,
    y,
    lower,
    upper,
    x: points.map(({ day }) => isoDay(day)),
    text: points.map((each) => (each.median == null ? "" : words(each))),
    plotly: { mode: "lines", line: { color: faded(USUAL, 0.8), width: 1.2 } },
  };
  const traces = chart.traces.filter(({ style }) => style !== "dashed"); // a threshold is no figure
  const highestFigure = highest(visibleValues({ ...chart, traces }, "y"));
  const ceiling = Math.max(verticalRange(chart)[1] / AXIS_MARGIN, USUAL_HEADROOM * highestFigure);
  const name = [
    "Usual range",
    shown[0].day > terms.after(first, 2) ? ` from ${(terms.isMonthly ? monthOf : longDay)(shown[0].day)}` : "",
    rules.length ? `, whose top is the threshold of ${rules.map((rule) => rule.name).join(", ")}` : "",
    shown.every((each) => each.lower > ceiling) ? ", off the chart" : "",
  ].join("");
  const keys = [
    { name: "Usual median", colour: faded(USUAL, 0.8), style: "thin" },
    { name, colour: faded(USUAL, 1.5 * USUAL_OPACITY), style: "band" },
  ];
  const description = `${chart.description}. Behind it, the usual range for the time of year`;
  return { ...chart, traces: [trace, ...chart.traces], legend: [...chart.legend, ...keys], ceiling, description };
}
