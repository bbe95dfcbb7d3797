// An epidemic curve as traces for chart.js: touching bars, stacked by group, with what is still awaited on top.
"use strict";

// Dark and light alternate, so that neighbours stay apart in grey. Pale blue, green and purple are left to the ranges.
const GROUP_COLOURS = ["#1b3a57", "#f0b040", "#2a8570", "#f7cdd9", "#8f2d3c", "#e58a6b", "#3f6aa0", "#f0e878"];
const [ONE_COLOUR, REST_COLOUR, INCOMPLETE_COLOUR] = ["#6f8497", "#c3c9ce", "#efecf6"];
const MOST_OUTLINED = 130; // bars, beyond which their outlines would hide them

// A bin is a bar: its last `day`, and the places of its `rows`. Weeks end with the last row. It stands centred on its
// day, as the forecast's points do, and reaches `from` and `to` its neighbours.
function binsOf(rows, terms, length = 7) {
  const [bins, last] = [new Map(), rows.findLast((row) => row.count != null)?.day];
  const halfway = (day, side) => (day + (terms.isMonthly ? terms.after(day, side) : day + side * length)) / 2;
  for (const [place, row] of rows.entries()) {
    if (row.count == null) continue;
    const day = terms.rows === "day" ? row.day + ((last - row.day) % length) : row.day;
    if (!bins.has(day)) bins.set(day, { day, from: halfway(day, -1), to: halfway(day, 1), count: 0, rows: [] });
    bins.get(day).count += row.count;
    bins.get(day).rows.push(place);
  }
  return [...bins.values()];
}

const sumIn = (bin, counts) => bin.rows.reduce((sum, place) => sum + counts[place], 0);

function barTrace(bins, name, colour, y, marker = {}) {
  const line = { color: "#fff", width: bins.length > MOST_OUTLINED ? 0 : 0.6 };
  const plotly = {
    offset: bins.map(({ day, from }) => (from - day) * DAY_MS),
    width: bins.map(({ from, to }) => (to - from) * DAY_MS),
    marker: { color: colour, line, ...marker },
  };
  return { name, colour, style: "bars", x: bins.map(({ day }) => isoDay(day)), y, text: y.map(count), plotly };
}

// `groups` are those of figures/curve.py. `awaited` gives for a bin what is to come on top of it.
function curveTraces(bins, groups, awaited) {
  const whole = barTrace(bins, "Reported", ONE_COLOUR, bins.map((bin) => bin.count));
  const stacked = groups.map(([label, isRest, counts], index) => {
    const sums = bins.map((bin) => sumIn(bin, counts));
    return barTrace(bins, label, isRest ? REST_COLOUR : GROUP_COLOURS[index], sums);
  });
  // Unseen above a stack, it gives the tooltip its sum and the axis its height.
  const sum = { ...whole, style: "points", plotly: { marker: { opacity: 0 } } };
  const open = bins.map((bin) => ({ ...bin, more: awaited(bin) })).filter((bin) => bin.more > 0);
  const pattern = { shape: "/", fgcolor: NOWCAST, bgcolor: "#fff", size: 5, solidity: 0.3 };
  const look = { pattern, line: { color: NOWCAST, width: 1 } };
  const more = barTrace(open, "Still awaited", NOWCAST, open.map((bin) => bin.more), look);
  more.text = open.map((bin) => `about ${count(bin.more)}`);
  more.upper = open.map((bin) => bin.count + bin.more);
  const [bars, top] = [stacked.length ? stacked : [whole], open.length ? [more] : []];
  const traces = [...bars, ...(stacked.length ? [sum] : []), ...top];
  return { traces, legend: [...bars, ...top.map((trace) => ({ ...trace, style: "hatched" }))] };
}

// The shade behind the bars that are incomplete.
function incompleteSpan(bins, since) {
  const open = bins.filter(({ day }) => day >= since);
  if (!open.length) return { spans: [], legend: [] };
  const [from, to, colour] = [open[0].from, open.at(-1).to, INCOMPLETE_COLOUR];
  return { spans: [{ from, to, colour }], legend: [{ name: "Reports incomplete", colour, style: "band" }] };
}

// The curve by week or month, where each nowcast has its range.
function periodCurve(bins, groups, { since, nowcasts }, terms) {
  const shown = nowcasts.filter(({ day }) => bins.some((bin) => bin.day === day));
  const awaited = (bin) => (shown.find(({ day }) => day === bin.day)?.median ?? bin.count) - bin.count;
  const curve = curveTraces(bins, groups, awaited);
  const shade = incompleteSpan(bins, since);
  const lengths = {
    array: shown.map((each) => each.upper95 - each.median),
    arrayminus: shown.map((each) => each.median - each.lower95),
  };
  const plotly = {
    mode: "markers",
    marker: { color: NOWCAST, size: 5, line: { color: "#fff", width: 1 } },
    error_y: { ...lengths, color: NOWCAST, thickness: 1.5, width: 3 },
  };
  const { median } = fanTraces(shown, undefined, { name: "Nowcast", colour: NOWCAST, plotly }, false, terms.closely);
  const ranges = shown.length ? [{ ...median, upper: shown.map((each) => each.upper95) }] : [];
  const keys = ranges.map(() => ({ name: "Nowcast, 95% range", colour: NOWCAST, style: "whisker" }));
  return { ...shade, traces: [...curve.traces, ...ranges], legend: [...curve.legend, ...keys, ...shade.legend] };
}

// Nowcasts are of seven days. A day's part is what the seven days to it await, beyond the six before it.
function awaitedByDay(nowcasts) {
  const [ofWeek, ofDay] = [new Map(nowcasts.map((each) => [each.day, each.median - each.reported])), new Map()];
  const daysTo = (end, days) => Array.from({ length: days }, (_, back) => end - back);
  const sumTo = (end, days) => daysTo(end, days).reduce((sum, day) => sum + (ofDay.get(day) ?? 0), 0);
  for (const [day, more] of ofWeek) ofDay.set(day, Math.max(0, more - sumTo(day - 1, 6)));
  // Medians do not quite add up, so each bar of the weekly curve is shared out in these proportions.
  const shares = new Map();
  for (let end = nowcasts.at(-1)?.day; ofWeek.has(end); end -= 7) {
    const [more, sum] = [Math.max(0, ofWeek.get(end)), sumTo(end, 7)];
    for (const day of daysTo(end, 7)) shares.set(day, sum ? (more * (ofDay.get(day) ?? 0)) / sum : 0);
  }
  return shares;
}

function dailyCurve(bins, groups, { since, nowcasts }) {
  const shares = awaitedByDay(nowcasts);
  const curve = curveTraces(bins, groups, ({ day }) => shares.get(day));
  const shade = incompleteSpan(bins, since);
  return { ...shade, traces: curve.traces, legend: [...curve.legend, ...shade.legend] };
}
