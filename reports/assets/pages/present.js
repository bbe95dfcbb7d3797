// What is happening now in a region: the chart of Rt or growth, and the table of nowcasts.
"use strict";

const HIGHEST_RT = 4;
const HIGHEST_GROWTH = 200; // in percent

// Undoes the packing in pages/region.py. `growth` and `rt` are each an estimate and the ends of its 95% range.
function unpackTrends(rows) {
  return rows.map(([day, ...thousandths]) => {
    const figures = thousandths.map((each) => (each == null ? null : each / 1000));
    return { day, growth: figures.slice(0, 3), chance: figures[3], rt: figures[4] == null ? null : figures.slice(4) };
  });
}

const periodChanges = ({ growth }, terms) => growth.map((weekly) => Math.expm1(terms.weeks * weekly));

function trendWords(trend, terms) {
  const [growth, ...ends] = periodChanges(trend, terms).map(change);
  const [rt, ...rtEnds] = (trend.rt ?? []).map((each) => decimal(each));
  return rt
    ? `${rt} (95% range ${rtEnds.join("–")})<br>growth ${growth} a ${terms.period}`
    : `${growth} a ${terms.period} (95% range ${ends.join(" to ")})`;
}

// The y range: it always includes the line of no change, and is wide enough that a flat trend looks flat.
function trendRange({ y, lower, upper }, reference, margin, ceiling) {
  const known = (values) => values.filter((value) => value != null);
  const top = Math.max(reference + margin, highest(known(y)), Math.min(ceiling, highest(known(upper))));
  const bottom = Math.min(reference - margin, lowest(known(lower)));
  return [bottom - 0.04 * (top - bottom), top + 0.04 * (top - bottom)];
}

function drawTrend(figure, trends, terms) {
  const hasRt = trends.some((trend) => trend.rt);
  one("h2", figure).textContent = hasRt ? "Growth and Rt" : "Growth";
  one(".chart", figure).hidden = one(".legend", figure).hidden = !trends.length;
  if (!trends.length) return;
  const figures = trends.map((trend) => (hasRt ? trend.rt : periodChanges(trend, terms).map((share) => 100 * share)));
  const [y, lower, upper] = [0, 1, 2].map((place) => figures.map((each) => each?.[place] ?? null));
  const [x, text] = [trends.map(({ day }) => isoDay(day)), trends.map((trend) => trendWords(trend, terms))];
  const trace = { name: hasRt ? "Rt" : "Growth", colour: NOWCAST, x, y, lower, upper, text };
  const [y_label, reference] = hasRt ? ["reproduction number, Rt", 1] : [`growth in a ${terms.period}`, 0];
  drawChart(figure, {
    traces: [trace],
    y_label,
    description: `Chart of ${hasRt ? "Rt" : "growth"} for ${terms.label}, with its 95% range and a line at ${reference}`,
    reference,
    y_range: hasRt ? trendRange(trace, 1, 0.2, HIGHEST_RT) : trendRange(trace, 0, 15, HIGHEST_GROWTH),
    suffix: hasRt ? "" : "%",
    monthly: terms.isMonthly,
    legend: [trace, { name: "95% range", colour: faded(NOWCAST, 0.16), style: "band" }],
  });
}

// Daily data have a nowcast for every day; the table keeps to whole weeks.
function nowcastsTable(nowcasts, terms) {
  const ends = [-3, -2, -1, 0].map((back) => terms.after(nowcasts.at(-1).day, back));
  const columns = [
    { label: terms.isMonthly ? "Month" : "Week to", cell: (row) => (terms.isMonthly ? monthOf : shortDay)(row.day) },
    { label: "So far", className: "number", cell: (row) => terms.amount(row.reported) },
    { label: "Nowcast", className: "number", cell: (row) => element("b", {}, terms.closely.about(row.median, row.reported)) },
    { label: "95% range", className: "number", cell: (row) => terms.closely.range(row.lower95, row.upper95, row.reported) },
  ];
  const rows = nowcasts.filter(({ day }) => ends.includes(day)).map((row) => tableRow(columns, row));
  return plainTable("The nowcasts", columns, rows);
}
