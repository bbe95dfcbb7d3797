// The ranges and ticks of axes.
"use strict";

const AXIS_MARGIN = 1.05; // above the highest figure

function axis(title, more = {}) {
  const lines = {
    gridcolor: "#e6eaed",
    zerolinecolor: "#9aa4ad",
    linecolor: "#9aa4ad",
    tickcolor: "#9aa4ad",
    showline: false,
    ticks: "",
  };
  const numbers = { exponentformat: "B", minexponent: 5, separatethousands: true };
  return {
    ...lines,
    ...numbers,
    fixedrange: true,
    automargin: true,
    ...(title && { title: { text: literal(title), standoff: 8, font: { size: 12 } } }),
    ...more,
  };
}

function extent(traces) {
  const ends = traces
    .flatMap((trace) => [trace.x[0], trace.x.at(-1)])
    .filter(Boolean)
    .sort();
  return [ends[0], ends.at(-1)];
}

function dateTicks([first, last], width) {
  const days = dayNumber(last) - dayNumber(first);
  const nticks = Math.max(3, Math.min(9, Math.round(width / 85)));
  const years = days / nticks > 200;
  const tickformat = years ? "%Y" : days / nticks > 16 ? "%b\n%Y" : "%-d %b\n%Y";
  const step = years ? { dtick: `M${12 * Math.ceil(days / 365 / nticks)}` } : days < 8 ? { dtick: DAY_MS } : {};
  return { nticks, tickformat, hoverformat: "%-d %b %Y", tickangle: 0, ...step };
}

// Ticks under weekly bars, whose dates the 1st and the 15th would miss.
function weekTicks([first, last], width, tick0) {
  const weeks = Math.ceil((dayNumber(last) - dayNumber(first)) / 7 / Math.max(3, Math.round(width / 70)));
  return weeks > 4 ? {} : { tick0, dtick: 7 * weeks * DAY_MS, tickformat: "%-d %b\n%Y" };
}

// A month is drawn on its last day, where a tick on the first would name the month after it.
function monthTicks([first, last], width) {
  const months = (day) => 12 * +day.slice(0, 4) + +day.slice(5, 7) - 1;
  const room = Math.max(3, Math.min(9, Math.round(width / 85)));
  const span = months(last) - months(first);
  const step = [1, 2, 3, 6].find((size) => span / size <= room) ?? 12 * Math.ceil(span / 12 / room);
  const tickvals = Array.from({ length: span + 1 }, (_, index) => months(first) + index)
    .filter((month) => month % step === 0)
    .map((month) => isoDay(Date.UTC(Math.floor(month / 12), (month % 12) + 1, 0) / DAY_MS));
  return { tickvals, tickformat: step < 12 ? "%b\n%Y" : "%Y", hoverformat: "%b %Y", tickangle: 0 };
}

function visibleValues(chart, field) {
  const [first, last] = chart.x_range ?? [];
  const inside = (x) => !chart.x_range || (x >= first && x <= last);
  return chart.traces.flatMap((trace) => trace[field]?.filter((y, index) => y != null && inside(trace.x[index])) ?? []);
}

const highest = (values) => values.reduce((a, b) => Math.max(a, b), -Infinity);
const lowest = (values) => values.reduce((a, b) => Math.min(a, b), Infinity);

function verticalRange(chart) {
  const values = ["y", "lower", "upper"].flatMap((field) => visibleValues(chart, field));
  if (chart.log_y) {
    const logs = values.filter((y) => y > 0).map(Math.log10);
    return logs.length ? [lowest(logs) - 0.1, highest(logs) + 0.1] : [0, 1];
  }
  const top = Math.min(highest(values), chart.ceiling ?? Infinity);
  const bottom = Math.min(0, lowest(values));
  const span = Math.max(top, chart.least ?? 0) - bottom;
  return span > 0 ? [bottom - (bottom < 0 ? 0.04 * span : 0), bottom + AXIS_MARGIN * span] : [0, 1];
}

function verticalTicks(chart, [bottom, top]) {
  if (!chart.log_y) return {};
  return top - bottom > 2
    ? { dtick: Math.ceil((top - bottom) / 7), exponentformat: bottom < -4 ? "power" : "B" }
    : { dtick: "D2" };
}
