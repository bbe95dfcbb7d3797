// A region's earlier forecasts beside what then happened, as a chart and a table.
"use strict";

const MOST_IN_VIEW = 20; // rows, beyond which the table scrolls
const KIND_LOOKS = {
  live: { style: "line", mark: "points" },
  backtest: { style: "dotted", mark: "diamond" },
  revised: { style: "dashed", mark: "rings" },
};

// Undoes the packing in figures/past_scores.py.
function unpackEarlier(rows, incomplete, terms) {
  return rows.map(([kind, origin, horizon, median, lower, upper, actual]) => {
    const day = terms.after(origin, horizon);
    return { kind: KINDS[kind], origin, horizon, day, median, lower, upper, actual, isOpen: day >= incomplete.since };
  });
}

// Only some of the far horizons are on the page, so lines are drawn through the near ones alone.
function offerHorizons({ earlier, terms }, firstHorizon) {
  const horizons = [...new Set(earlier.map((row) => row.horizon))].sort((a, b) => a - b);
  const paths = horizons.at(-1) > NEAR_HORIZON ? `The first ${terms.ahead(NEAR_HORIZON)} of each` : "Whole forecasts";
  const options = horizons.map((each) => new Option(`${terms.ahead(each)} ahead, with range`, each, each === firstHorizon));
  one("[name=earlier]").replaceChildren(...options, new Option(paths, "paths"));
  restoreControls();
}

const isPaths = () => chosen("earlier") === "paths";
const isChosenHorizon = (row) => (isPaths() ? row.horizon <= NEAR_HORIZON : row.horizon === +chosen("earlier"));

// Pairs of a kind and its rows, for the kinds that have any.
const byKind = (rows) =>
  KINDS.map((kind) => [kind, rows.filter((row) => row.kind === kind)]).filter(([, own]) => own.length);

// Forecasts from daily origins would hide each other, so whole paths are drawn a week apart.
function earlierPaths(series, rows, trace) {
  const origins = [];
  for (const origin of [...new Set(rows.map((row) => row.origin))].reverse()) {
    if (!origins.length || origins.at(-1) - origin >= 7) origins.push(origin);
  }
  const points = origins.flatMap((origin) => [
    { day: origin, median: startOn(series, origin)?.median ?? null },
    ...rows.filter((row) => row.origin === origin),
    { day: origin, median: null },
  ]);
  const line = { color: trace.colour, width: 1.5, dash: DASHES[trace.style] ?? "solid" };
  return { ...trace, ...earlierPoints(points, series.terms), plotly: { line, mode: "lines" } };
}

function earlierRanges({ terms }, rows, trace) {
  const lengths = {
    array: rows.map((row) => row.upper - row.median),
    arrayminus: rows.map((row) => row.median - row.lower),
  };
  const error_y = { ...lengths, color: faded(trace.colour, 0.3), thickness: 5, width: 0 };
  const style = trace.mark;
  const marker = {
    size: 8,
    symbol: style === "diamond" ? "diamond" : "circle",
    color: style === "rings" ? "#fff" : trace.colour,
    line: { color: trace.colour, width: 1.5 },
  };
  return {
    ...trace,
    ...earlierPoints(rows, terms),
    style,
    upper: rows.map((row) => row.upper),
    plotly: { mode: "markers", marker, error_y },
  };
}

function earlierPoints(rows, terms) {
  const day = terms.isMonthly ? monthOf : shortDay;
  const words = (row) => {
    const range = `95% range ${terms.range(row.lower, row.upper)}`;
    return `${terms.about(row.median)} for ${day(row.day)} (${range})<br>forecast from ${day(row.origin)}`;
  };
  const text = rows.map((row) => (row.upper == null ? terms.amount(row.median) : words(row)));
  return { x: rows.map((row) => isoDay(row.day)), y: rows.map((row) => row.median), text };
}

function drawEarlierChart(series, rows, colour) {
  const { terms } = series;
  const days = [terms.after(series.earlier[0].origin, -3), highest(rows.map((row) => row.day)) + 3];
  const counts = countTraces(between(series.weekly, days), series.incomplete, terms);
  for (const trace of counts.legend) {
    const figures = trace.text ?? trace.y.map(terms.amount);
    trace.text = trace.x.map((x, index) => `${figures[index]} in ${terms.span(dayNumber(x))}`);
  }
  const traces = byKind(rows).map(([kind, own]) => {
    const trace = { name: heading(kindName(kind)), colour, ...KIND_LOOKS[kind] };
    return (isPaths() ? earlierPaths : earlierRanges)(series, own, trace);
  });
  const ranges = isPaths() ? [] : [{ name: "95% range", colour: faded(colour, 0.3), style: "band" }];
  drawChart(one("#earlier figure"), {
    traces: [...traces, ...counts.traces],
    y_label: series.unit,
    x_range: days.map(isoDay),
    ceiling: fanCeiling(terms, counts.traces),
    least: terms.least,
    monthly: terms.isMonthly,
    hover: "closest",
    legend: [...counts.legend, ...traces, ...ranges],
  });
}

// Each kind has a body of its own, the newest forecast first, under a row that sums it up.
function earlierTable(rows, terms) {
  const [long, short] = terms.isMonthly ? [monthOf, monthOf] : [longDay, shortDay];
  const when = (row) => [long(row.day), small(`from ${short(row.origin)}`)];
  const columns = [{ label: terms.isMonthly ? "Month" : "Week to", cell: when }, ...outcomeColumns(terms, true)];
  const bodies = byKind(rows).map(([kind, own]) => {
    const newestFirst = own.toSorted((a, b) => b.origin - a.origin || b.horizon - a.horizon);
    const summary = outcomesSummaryRow(heading(kindName(kind)), columns, own);
    return element("tbody", {}, summary, newestFirst.map((row) => tableRow(columns, row)));
  });
  const table = scrolling("Earlier forecasts and their outcomes", tableHead(columns).head, ...bodies);
  if (rows.length <= MOST_IN_VIEW) return [table];
  table.classList.add("long");
  return [table, element("p", { className: "note scroll-hint" }, `Scroll within the table for all ${rows.length} forecasts.`)];
}

function drawEarlier(series, model) {
  const rows = series.earlier.filter(isChosenHorizon);
  one("#earlier").hidden = !rows.length;
  if (!rows.length) return;
  drawEarlierChart(series, rows, model.colour);
  one("#outcomes").replaceChildren(...earlierTable(rows, series.terms));
  one("#outcomes-note").textContent = rows.some((row) => row.isOpen) ? OPEN_NOTE : "";
}
