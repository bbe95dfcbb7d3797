// Sparklines and the overview's small charts, as plain SVG: starting Plotly would hold up the search for a second.
"use strict";

function svgElement(tag, attributes, ...children) {
  const made = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, value);
  made.append(...children);
  return made;
}

// Points are pairs of x and y. A null y breaks the line, and "h0" leaves a dot where a point stands alone.
function linePath(points) {
  return points
    .map(([x, y], index) => (y == null ? "" : `${points[index - 1]?.[1] == null ? "M" : "L"}${x} ${y}h0`))
    .join("");
}

function sparkline(weeks) {
  const top = Math.max(0, ...weeks) || 1;
  const points = weeks.map((value, index) => [
    2 + 6 * index,
    value == null ? null : 22 - (20 * Math.max(0, value)) / top,
  ]);
  return svgElement("svg", { viewBox: "0 0 70 24", "aria-hidden": true }, svgElement("path", { d: linePath(points) }));
}

function roundTicks(top) {
  const power = 10 ** Math.floor(Math.log10(top / 4));
  const step = [1, 2, 5, 10].map((times) => times * power).find((size) => top / size < 5);
  return [0, 1, 2, 3, 4].map((index) => index * step).filter((tick) => tick <= top);
}

// Takes a chart of lines and bands over dates, as `drawChart` does. Positions are in percent, so it needs no redrawing.
function drawMiniature(figure, chart) {
  const [first, last] = extent(chart.traces).map(dayNumber);
  const [, top] = verticalRange(chart);
  const across = (day) => (100 * (day - first)) / (last - first);
  const down = (value) => (value == null ? null : 100 - (100 * Math.max(0, Math.min(value, 100 * top))) / top);
  const path = ({ x, y }) => linePath(x.map((day, index) => [across(dayNumber(day)), down(y[index])]));
  const label = (text, x, y, place) => svgElement("text", { x: `${x}%`, y: `${y}%`, ...place }, text);

  const bands = chart.traces.flatMap(band).map((each) => svgElement("path", { d: path(each), fill: each.fillcolor }));
  const lines = chart.traces
    .filter((trace) => trace.y)
    .map((trace) => svgElement("path", { class: `line ${trace.style ?? ""}`, d: path(trace), stroke: trace.colour }));
  const tickPlace = { dx: -6, dy: 4, "text-anchor": "end" };
  const grid = roundTicks(top).flatMap((tick) => [
    svgElement("line", { x1: 0, x2: "100%", y1: `${down(tick)}%`, y2: `${down(tick)}%` }),
    label(tick >= 1e6 ? `${count(tick / 1e6)}M` : toDigits(tick, 2), 0, down(tick), tickPlace),
  ]);
  const days = Array.from({ length: last - first + 1 }, (_, index) => first + index);
  const months = days
    .filter((day) => (chart.monthly ? /-0[17]-31$/ : /-01$/).test(isoDay(day)))
    .map((day) => label((chart.monthly ? monthOf : shortDay)(day), across(day), 100, { dy: 17, "text-anchor": "middle" }));
  const cutOff = isCutOff(chart, [0, top]) ? [label("↑ goes higher", 100, 0, { dy: -4, "text-anchor": "end" })] : [];
  const stretched = svgElement("svg", { viewBox: "0 0 100 100", preserveAspectRatio: "none" }, ...bands, ...lines);
  const holder = one(".chart", figure);
  holder.role = "img";
  holder.classList.add("miniature");
  holder.replaceChildren(svgElement("svg", {}, ...grid, stretched, ...months, ...cutOff));
}
