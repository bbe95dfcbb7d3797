// The four charts of the accuracy page. They read `record` and the choices from accuracy.js.
"use strict";

const FEW_REGIONS = 30;

// Sets a figure's caption and draws it. Without a `draw`, the caption says why the figure is empty.
function explain(figure, text, draw) {
  one(".note", figure).textContent = text;
  one(".chart", figure).hidden = !draw;
  one(".chart", figure).ariaLabel = text;
  showLegend(figure, []);
  draw?.();
}

// Predicted against actual, at the chosen origin; or, where regions are few, at every origin of the chosen kind.
async function drawScatter() {
  const choices = () => ["origin", "horizon", "model", "kind"].map(chosen).join();
  const [figure, index, asked] = [one("#scatter"), modelIndex(chosen("model")), choices()];
  const [origin, kind, few] = [chosenOrigin(), chosen("kind"), record.regions.length <= FEW_REGIONS];
  const origins = few ? originsOfKind() : [origin];
  figure.ariaBusy = "true";
  const rows = await Promise.all(origins.map((each) => readTotals(record, each, chosenHorizon()).catch(() => [])));
  if (asked !== choices()) return;
  figure.ariaBusy = null;
  const shown = rows.flat().filter((row) => row.weekPredicted[index] != null);
  const made = few || !origin ? `the ${kindName(kind)}` : madeBy(origin);
  if (!shown.length) return explain(figure, `This model has not been scored ${daysAhead()} in ${made}.`);
  const text = `Each dot is one ${terms.period} in one region, in ${made}, ${daysAhead()}. Dots above the line were forecast too high.`;
  // On log(1 + count), so that regions with none have a place.
  const largest = highest(shown.map((row) => row.weekActual));
  const unit = terms.isCount || largest <= 0 ? 1 : 10 ** Math.floor(Math.log10(largest / 100));
  const place = (value) => Math.log10(1 + Math.max(0, value) / unit);
  const [x, y] = [shown.map((row) => place(row.weekActual)), shown.map((row) => place(row.weekPredicted[index]))];
  const span = [
    Math.max(0, Math.floor(lowest([...x, ...y]))) - 0.15,
    Math.ceil(Math.min(highest([...x, ...y]), highest(x) + 2) + 0.01) + 0.15,
  ];
  const ticks = [0, 10, 100, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9].map((tick) => tick * unit);
  const scale = {
    range: span,
    zeroline: false,
    tickvals: ticks.map(place),
    ticktext: terms.isCount
      ? ["0", "10", "100", "1,000", "10k", "100k", "1M", "10M", "100M", "1B"]
      : ticks.map(terms.amount),
  };
  const dots = {
    x,
    y,
    mode: "markers",
    hovertemplate: "%{text}<extra></extra>",
    text: shown.map(
      (row) =>
        `${literal(row.name)}, forecast from ${shortDay(row.origin)}<br>predicted ${terms.about(row.weekPredicted[index])}, actual ${terms.amount(row.weekActual)}`,
    ),
    marker: {
      color: faded(record.models[index].colour, shown.length > 500 ? 0.3 : 0.6),
      size: shown.length > 500 ? 4 : 7,
    },
  };
  const diagonal = { x: span, y: span, mode: "lines", line: { color: "#9aa4ad", width: 1 }, hoverinfo: "skip" };
  const layout = {
    margin: { l: 8, r: 12, t: 26, b: 24 },
    hovermode: "closest",
    annotations: [unitLabel(`predicted ${terms.label} (logarithmic scales)`)],
    xaxis: axis(`Actual ${terms.label}`, scale),
    yaxis: axis("", scale),
  };
  explain(figure, text, () => plot(figure, () => ({ data: [diagonal, dots], layout })));
}

function drawOverTime() {
  const [figure, horizon] = [one("#over-time"), chosenHorizon()];
  const yardsticks = horizon > NEAR_HORIZON ? ["baseline", "earlier_years"] : ["baseline"];
  const models = [...new Set([...yardsticks, chosen("model")].map(modelIndex))].filter((index) => index >= 0);
  const traces = models
    .map((index) => {
      const origins = originsOfKind().filter((origin) => origin.miss[horizon]?.[index] != null);
      const misses = origins.map((origin) => origin.miss[horizon][index]);
      const { model, colour } = record.models[index];
      return {
        name: model,
        colour,
        plotly: { mode: "lines+markers", marker: { size: 6, color: colour } },
        x: origins.map((origin) => origin.day),
        y: misses.map((miss) => 100 * miss),
        text: misses.map(percent),
      };
    })
    .filter((trace) => trace.x.length);
  const kind = kindName(chosen("kind"));
  if (!traces.length) return explain(figure, `No ${kind} have been scored ${daysAhead()} yet.`);
  const text = `How far the ${kind} from each date missed the ${terms.period}’s ${terms.measure}, ${daysAhead()}. Lower is better.`;
  const days = traces.flatMap((trace) => trace.x.map(dayNumber));
  const margin = 3 + Math.round((highest(days) - lowest(days)) / 50);
  const x_range = [lowest(days) - margin, highest(days) + margin].map(isoDay);
  explain(figure, text, () =>
    drawChart(figure, {
      traces,
      x_range,
      y_label: "average miss",
      x_label: "Date of the forecast",
      suffix: "%",
      legend: traces,
    }),
  );
}

// A chart with a row for each model.
function drawByModel(figure, text, legend, build) {
  const kind = chosen("kind");
  const score_summaries = record.models.flatMap(({ model, colour }) =>
    record.score_summaries
      .filter((each) => each.model === model && each.kind === kind && each.horizon === chosenHorizon())
      .map((each) => ({ ...each, colour })),
  );
  if (!score_summaries.length) return explain(figure, `No ${kindName(kind)} have been scored ${daysAhead()} yet.`);
  const { data, xaxis, lines } = build(
    score_summaries,
    score_summaries.map((each) => literal(each.model)),
  );
  const layout = {
    margin: { l: 8, r: 20, t: 6, b: 24 },
    hovermode: "closest",
    barmode: "relative",
    bargap: 0.4,
    xaxis,
    shapes: lines.map(markerLine),
    yaxis: axis("", {
      type: "category",
      range: [score_summaries.length - 0.5, -0.5],
      dtick: 1,
      ticklabelstandoff: 6,
      showgrid: lines.length > 0,
    }),
  };
  one(".chart", figure).style.height = `${80 + 24 * score_summaries.length}px`;
  explain(figure, `${text} ${heading(kindName(kind))}, ${daysAhead()}.`, () => plot(figure, () => ({ data, layout })));
  showLegend(figure, legend);
}

function drawCoverage() {
  const text = `How often the ${terms.measure} fell inside each range. A dot left of its dotted line means ranges that were too narrow.`;
  const legend = [
    { name: "50% range", colour: MUTED, style: "rings" },
    { name: "95% range", colour: MUTED, style: "points" },
  ];
  drawByModel(one("#coverage"), text, legend, (score_summaries, y) => {
    const colours = score_summaries.map((each) => each.colour);
    const data = [50, 95].map((level) => ({
      x: score_summaries.map((each) => 100 * each[`cover_${level}`]),
      y,
      mode: "markers",
      cliponaxis: false,
      marker: { size: 10, color: level === 95 ? colours : "#fff", line: { color: colours, width: 2 } },
      hovertemplate: `%{y}: %{x:.0f}% inside the ${level}% range<extra></extra>`,
    }));
    const ticks = [0, 25, 50, 75, 95];
    const scale = { range: [0, 100], tickvals: ticks, ticktext: ticks.map((tick) => `${tick}%`), showgrid: false };
    return { data, lines: [50, 95], xaxis: axis(`Share of ${terms.measure}s inside the range`, scale) };
  });
}

function drawBias() {
  const text = `How often the forecast was below or above the ${terms.measure}. An unbiased model errs as often on each side.`;
  const legend = [
    { name: "Too low", colour: faded(MUTED, 0.45), style: "band" },
    { name: "Too high", colour: MUTED, style: "band" },
  ];
  drawByModel(one("#bias"), text, legend, (score_summaries, y) => {
    const data = [
      ["low", -100, 0.45],
      ["high", 100, 1],
    ].map(([side, scale, opacity]) => ({
      type: "bar",
      orientation: "h",
      y,
      x: score_summaries.map((each) => scale * each[`too_${side}`]),
      text: score_summaries.map((each) => percent(each[`too_${side}`])),
      textposition: "outside",
      cliponaxis: false,
      marker: { color: score_summaries.map((each) => faded(each.colour, opacity)) },
      hovertemplate: `%{y}: %{text} too ${side}<extra></extra>`,
    }));
    const scale = {
      range: [-115, 115],
      tickvals: [-100, -50, 0, 50, 100],
      ticktext: ["100%", "50%", "0", "50%", "100%"],
      showgrid: false,
    };
    return { data, lines: [], xaxis: axis("Share of forecasts too low, and too high", scale) };
  });
}
