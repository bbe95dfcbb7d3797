// Draws a chart of lines, points, bars and bands.
//
// A chart has `traces` and a `y_label`, and optionally an `x_label`, `markers`, `legend` entries, `log_y`, a `suffix`
// for its numbers, a `hover` mode, an `x_range`, `monthly` dates, a `description` for those who cannot see it, a
// `reference` level to draw a line at, `zones` and `spans` to shade, bars that are `stacked`, a `week_end` to set its
// ticks by, a number of `y_ticks`, and a `y_range` or else a `ceiling` and a `least` for the top of its axis.
// Charts that are `aligned` have the same margins, so that their dates stand under each other.
// A trace has `name`, `x`, `y` and a `style` (line, dashed, dotted, points or bars), and optionally a `colour`, a band
// from `lower` to `upper`, `text` to show on hovering, `behind` to put that band under bars,
// and `plotly` for attributes of its own.
"use strict";

const WIDE = 520;
const ALIGNED_LEFT = 54; // room for a tick such as 90,000
const DASHES = { dashed: "5px,4px", dotted: "2px,3px" };

const isDate = (x) => typeof x === "string" && /^\d{4}-\d\d-\d\d$/.test(x);

// With `labelled`, traces are named at their ends where there is room, and otherwise in the legend.
function drawChart(figure, chart) {
  const { traces, x_label = "", y_label, markers = [], legend = [], labelled = [], zones = [], spans = [] } = chart;
  const firstX = traces.find((trace) => trace.x.length)?.x[0];
  const type = isDate(firstX) ? "date" : typeof firstX === "string" ? "category" : "linear";
  const position = (x) => (type === "category" ? literal(x) : x);
  const holder = one(".chart", figure);
  holder.ariaLabel = chart.description ?? holder.ariaLabel ?? `Chart of ${y_label}`;
  showLegend(figure, legend);
  return plot(figure, (width, height) => {
    const yRange = chart.y_range ?? verticalRange(chart);
    const longest = Math.max(0, ...labelled.map((trace) => trace.name.length));
    const direct = !chart.aligned && width >= WIDE && longest <= 16 && labelled.length * LABEL_HEIGHT < height - 70;
    showLegend(
      figure,
      direct ? legend : [...legend, ...labelled.filter((trace) => !legend.some((key) => key.colour === trace.colour))],
    );
    const shaded = zonesWithin(zones, yRange, height);
    const margin = { l: chart.aligned ? ALIGNED_LEFT : 2, r: direct && longest ? 14 + 7 * longest : 12, t: 26, b: 4 };
    const dates = type === "date" ? (chart.monthly ? monthTicks : dateTicks)(chart.x_range ?? extent(traces), width) : {};
    const annotations = [
      unitLabel(y_label + (chart.log_y ? " (logarithmic scale)" : "")),
      ...(isCutOff(chart, yRange) ? [cutOffLabel()] : []),
      ...markers
        .filter((marker) => marker.label)
        .map((marker, index) => markerLabel(position(marker.x), marker, index)),
      ...shaded.labels,
      ...(direct ? endLabels(labelled, chart, yRange, height - margin.t - margin.b - 10) : []),
    ];
    const layout = {
      margin,
      hovermode: chart.hover ?? "x unified",
      ...(chart.stacked && { barmode: "stack" }),
      annotations,
      shapes: [
        ...shaded.shapes,
        ...spans.map(spanShade),
        ...markers.map((marker) => markerLine(position(marker.x))),
        ...(chart.reference == null ? [] : [referenceLine(chart.reference)]),
      ],
      xaxis: axis(type === "date" && x_label === "date" ? "" : x_label, {
        type,
        range: chart.x_range,
        showgrid: false,
        zeroline: false,
        showline: true,
        ticks: "outside",
        ticklen: 4,
        spikethickness: 1,
        spikecolor: "#9aa4ad",
        ...dates,
        ...(chart.week_end && weekTicks(chart.x_range, width, chart.week_end)),
      }),
      yaxis: axis("", {
        type: chart.log_y ? "log" : "linear",
        range: yRange,
        nticks: chart.y_ticks ?? 7,
        showgrid: !zones.length,
        ticksuffix: chart.suffix ?? "",
        ticklabelstandoff: 6,
        ...verticalTicks(chart, yRange),
      }),
    };
    const drawn = traces.map((trace) => ({ ...trace, x: trace.x.map(position) }));
    return { data: [...drawn.flatMap(band), ...drawn.filter((trace) => trace.y).map(mark)], layout };
  });
}

// One closed shape for each run of known values, so that a gap stays a gap.
function band({ x, lower, upper, colour, opacity = 0.16, behind }) {
  if (!lower || !upper) return [];
  const runs = [[]];
  for (const index of x.keys()) {
    if (lower[index] != null && upper[index] != null) runs.at(-1).push(index);
    else if (runs.at(-1).length) runs.push([]);
  }
  return runs
    .filter((run) => run.length)
    .map((run) => {
      const back = [...run].reverse();
      return {
        x: [...run, ...back].map((index) => x[index]),
        y: [...run.map((index) => upper[index]), ...back.map((index) => lower[index])],
        mode: "none",
        fill: "toself",
        fillcolor: faded(colour, opacity),
        hoverinfo: "skip",
        ...(behind && { zorder: -1 }),
      };
    });
}

function mark({ name, x, y, style = "line", colour, text, plotly }) {
  const shown =
    text ?? y.map((value) => (value == null || Math.abs(value) >= 100 ? count(value) : +value.toPrecision(3)));
  const hover = name ? { name: literal(name), text: shown, hovertemplate: "%{text}" } : { hoverinfo: "skip" };
  const marker = { color: colour, size: x.length > 60 ? 3.5 : 6 };
  if (style === "bars")
    return { type: "bar", x, y, ...hover, textposition: "none", marker: { color: colour }, ...plotly };
  const line = { color: colour, width: 2, dash: DASHES[style] ?? "solid" };
  const mode = style === "points" ? "markers" : x.length < 3 ? "lines+markers" : "lines";
  return { x, y, ...hover, mode, line, marker, ...plotly };
}
