// Words and lines that stand in a chart: units, markers, and names at the ends of traces.
"use strict";

const LABEL_HEIGHT = 15;

function unitLabel(text) {
  const place = { xref: "paper", yref: "paper", x: 0, y: 1, xanchor: "left", yanchor: "bottom", yshift: 4 };
  return { ...place, text: literal(heading(text)), showarrow: false };
}

const isCutOff = (chart, [, top]) =>
  !chart.log_y && highest([...visibleValues(chart, "y"), ...visibleValues(chart, "upper")]) > top;

function cutOffLabel() {
  const place = { xref: "paper", yref: "paper", x: 1, y: 1, xanchor: "right", yanchor: "bottom", yshift: 4 };
  return { ...place, text: "↑ goes higher", showarrow: false, font: { size: 11 } };
}

function markerLine(x) {
  return {
    type: "line",
    x0: x,
    x1: x,
    yref: "paper",
    y0: 0,
    y1: 1,
    layer: "below",
    line: { color: "#9aa4ad", width: 1, dash: "dot" },
  };
}

// A span runs `from` one day `to` another, which may be halves.
function spanShade({ from, to, colour }) {
  const [x0, x1] = [from, to].map((day) => new Date(day * DAY_MS).toISOString().slice(0, 16));
  return { type: "rect", x0, x1, yref: "paper", y0: 0, y1: 1, layer: "below", line: { width: 0 }, fillcolor: colour };
}

function referenceLine(y) {
  return { type: "line", xref: "paper", x0: 0, x1: 1, y0: y, y1: y, line: { color: MUTED, width: 1 } };
}

// A zone has a `label` and a `colour`, and runs `from` its level up to the next one's. One too thin goes unnamed.
function zonesWithin(zones, [bottom, top], height) {
  const spans = zones
    .map((zone, index) => ({ ...zone, to: Math.min(top, zones[index + 1]?.from ?? top) }))
    .filter(({ from, to }) => from < to);
  const place = { xref: "paper", x: 0, xanchor: "left", yanchor: "bottom", showarrow: false, font: { size: 11 } };
  const shape = { type: "rect", xref: "paper", x0: 0, x1: 1, layer: "below", line: { width: 0 } };
  return {
    shapes: spans.map(({ from, to, colour }) => ({ ...shape, y0: from, y1: to, fillcolor: colour })),
    labels: spans
      .filter(({ from, to }) => ((to - from) / (top - bottom)) * height >= LABEL_HEIGHT)
      .map(({ from, label }) => ({ ...place, y: from, text: label })),
  };
}

function markerLabel(x, { label, before }, index) {
  const xanchor = before ? "right" : "left";
  const place = { x, yref: "paper", y: 1, xanchor, yanchor: "top", yshift: -LABEL_HEIGHT * (index % 3) };
  return { ...place, text: literal(label), showarrow: false, font: { size: 11 }, bgcolor: "#ffffffb0" };
}

// Each label stands level with the end of its trace, pushed apart from the others where they would collide.
function endLabels(traces, chart, [bottom, top], height) {
  const gap = LABEL_HEIGHT / height;
  const labels = traces.map((trace) => {
    const last = trace.y.findLast((y) => y != null && (y > 0 || !chart.log_y)) ?? 0;
    const level = ((chart.log_y ? Math.log10(last) : last) - bottom) / (top - bottom);
    return { trace, level: Math.min(1, Math.max(gap / 2, level)) };
  });
  labels.sort((a, b) => a.level - b.level);
  for (let i = 1; i < labels.length; i++) labels[i].level = Math.max(labels[i].level, labels[i - 1].level + gap);
  for (let i = labels.length - 1; i >= 0; i--)
    labels[i].level = Math.min(labels[i].level, (labels[i + 1]?.level ?? 1 + gap) - gap);
  return labels.map(({ trace, level }) => ({
    xref: "paper",
    yref: "paper",
    x: 1,
    y: level,
    xanchor: "left",
    yanchor: "middle",
    xshift: 4,
    showarrow: false,
    text: literal(trace.name),
    font: { color: trace.colour },
  }));
}
