// Reported weeks or months, the newest of them incomplete, and their nowcasts, as traces for chart.js.
"use strict";

const NOWCAST = "#6a4bb0";

// Undoes `incomplete_periods` in pages/region.py. Periods that end on or after `since` are incomplete.
function unpackIncomplete({ since, nowcasts }) {
  return {
    since: since ? dayNumber(since) : Infinity,
    nowcasts: nowcasts.map(([day, reported, median, lower50, upper50, lower95, upper95]) => {
      return { day, reported, median, lower50, upper50, lower95, upper95 };
    }),
  };
}

const exactly = (day, value) => {
  return { day, median: value, lower50: value, upper50: value, lower95: value, upper95: value };
};

// What the period that ends on `day` will come to, if that is known. Points are pairs of a day and a count.
function estimateOn(day, points, { since, nowcasts }) {
  if (day >= since) return nowcasts.find((nowcast) => nowcast.day === day);
  const value = points.find((point) => point[0] === day)?.[1];
  return value == null ? undefined : exactly(day, value);
}

function reportedTrace(points) {
  return {
    name: "Reported",
    colour: INK,
    x: points.map(([day]) => isoDay(day)),
    y: points.map(([, value]) => value),
    plotly: isolated(points),
  };
}

// Adds a marker for a week between two gaps, which has no line to show it.
function isolated(points) {
  const size = points.map((_, index) => (points[index - 1]?.[1] == null && points[index + 1]?.[1] == null ? 4 : 0));
  return size.some((each, index) => each && points[index][1] != null)
    ? { mode: "lines+markers", marker: { size, color: INK, opacity: 1, line: { width: 0 } } }
    : {};
}

// Estimates with their ranges. The bands and the line go back to `start`, which has no tooltip of its own.
function fanTraces(estimates, start, style, withRanges, { about, range }) {
  const joined = start ? [start, ...estimates] : estimates;
  const x = joined.map(({ day }) => isoDay(day));
  const values = (field) => joined.map((each) => each[field]);
  const { name, ...look } = style;
  const median = {
    ...style,
    x: estimates.map(({ day }) => isoDay(day)),
    y: estimates.map((each) => each.median),
    text: estimates.map(({ median, lower95, upper95, reported }) => {
      return `${about(median, reported)} (95% range ${range(lower95, upper95, reported)})`;
    }),
  };
  const joint = { ...look, x: x.slice(0, 2), y: values("median").slice(0, 2), plotly: { ...look.plotly, mode: "lines" } };
  const ranges = [
    { colour: look.colour, x, lower: values("lower95"), upper: values("upper95"), opacity: 0.13 },
    { colour: look.colour, x, lower: values("lower50"), upper: values("upper50"), opacity: 0.24 },
  ];
  return { median, traces: [...(withRanges ? ranges : []), ...(start ? [joint] : []), median] };
}

// The counts, dotted where they are incomplete, and the nowcast of those.
function countTraces(points, { since, nowcasts }, terms) {
  const [complete, open] = [points.filter(([day]) => day < since), points.filter(([day]) => day >= since)];
  const reported = reportedTrace(complete);
  if (!open.length) return { traces: [reported], legend: [reported] };
  const last = complete.at(-1)?.[1] == null ? undefined : complete.at(-1);
  const dotted = { colour: MUTED, style: "dotted", plotly: {} };
  const soFar = { ...reportedTrace(open), ...dotted, name: "Reported so far" };
  const joint = last ? [{ ...reportedTrace([last, open[0]]), ...dotted, name: "", plotly: { mode: "lines" } }] : [];
  const counts = [reported, ...joint, soFar];
  const shown = nowcasts.filter(({ day }) => day >= open[0][0] && day <= open.at(-1)[0]);
  if (!shown.length) return { traces: counts, legend: [reported, soFar] };
  const style = { name: "Nowcast", colour: NOWCAST, plotly: { line: { color: NOWCAST, width: 2.5 } } };
  const start = last && shown[0].day === open[0][0] ? exactly(...last) : undefined;
  const fan = fanTraces(shown, start, style, true, terms.closely);
  return { traces: [...counts, ...fan.traces], legend: [reported, soFar, fan.median] };
}
