// A forecast beside its outcome, as the accuracy page and a region's page both table it.
// A row has `kind`, `origin`, `horizon`, `day`, `median`, `actual`, `isOpen`, and mostly `lower` and `upper`.
"use strict";

// As in warehouse/reporting/accuracy.py, with the words of parts/kinds.html.
const KINDS = ["live", "backtest", "revised"];
const DATA_SEEN = { live: "", backtest: " on the data of the time", revised: " on revised data" };
const kindName = (kind) => kindWords(kind) + DATA_SEEN[kind];

const OPEN_NOTE = "An outcome marked “so far” is still incomplete, so its miss will change.";
const OUTCOME_HEADER = [
  ...["model", "kind", "saw_revised_data", "origin", "horizon", "target_date"],
  ...["median", "lower_95", "upper_95", "actual", "miss_pct", "in_95", "is_incomplete"],
];

const sumOf = (rows, figure) => rows.reduce((sum, row) => sum + figure(row), 0);
const missOf = ({ median, actual }) => (actual > 0 ? (median - actual) / actual : median === actual ? 0 : null);
const isHeld = ({ lower, upper, actual }) => (lower == null ? null : lower <= actual && actual <= upper);
const viewKind = (kind) => [kind === "live" ? "live" : "backtest", kind === "revised"];

// As on the leaderboard: the gaps added up, over the outcomes added up.
function averageMiss(rows) {
  const outcomes = sumOf(rows, (row) => Math.abs(row.actual));
  return outcomes ? sumOf(rows, (row) => Math.abs(row.median - row.actual)) / outcomes : null;
}

function outcomeRange(row, terms) {
  // In full where it would read "12–40" beside an outcome of 12 that fell below 12.3.
  const wouldMislead = (end) => !isHeld(row) && terms.amount(end) === terms.amount(row.actual);
  const inFull = (end) => end.toLocaleString("en-US", { maximumSignificantDigits: 12 });
  return [row.lower, row.upper].map((end) => (wouldMislead(end) ? inFull(end) : terms.amount(end))).join("–");
}

function missCell(row, terms) {
  if (row.median === row.actual) return ["0%", small()];
  const side = small(row.median > row.actual ? " too high" : " too low");
  const share = missOf(row);
  // No share can be taken of nothing, so the gap itself is given.
  const gap = Math.abs(row.median - row.actual);
  if (share == null) return [terms.isCount && gap < 0.1 ? "<0.1" : terms.amount(gap), side];
  return [Math.abs(share) < 0.005 ? "<1%" : percent(Math.abs(share)), side];
}

function heldCell(row) {
  if (isHeld(row)) return "Yes";
  const side = small(row.actual > row.upper ? " above the range" : " below the range");
  return element("span", { className: "bad" }, "No", side);
}

// A phone has no room for the range's two columns, so what they say stands under the forecast and the miss.
const onPhone = (text, className = "") => element("small", { className: `on-phone ${className}` }, text);

function outcomeColumns(terms, hasRanges) {
  return [
    {
      id: "forecast",
      label: element("span", {}, "Forecast", hasRanges && onPhone("95% range")),
      className: "number",
      key: (row) => row.median,
      cell: (row) => [terms.amount(row.median), hasRanges && onPhone(outcomeRange(row, terms))],
    },
    hasRanges && { label: "95% range", className: "number off-phone", cell: (row) => outcomeRange(row, terms) },
    {
      id: "outcome",
      label: "Outcome",
      className: "number",
      key: (row) => row.actual,
      cell: (row) => [element("b", {}, terms.amount(row.actual)), row.isOpen && small("so far")],
    },
    {
      id: "miss",
      label: "Miss",
      className: "number miss",
      key: (row) => (missOf(row) == null ? null : Math.abs(missOf(row))),
      cell: (row) => [...missCell(row, terms), isHeld(row) === false && onPhone("out of range", "bad")],
    },
    hasRanges && {
      id: "held",
      label: "Range held",
      className: "held off-phone",
      key: (row) => +!isHeld(row),
      cell: heldCell,
    },
  ].filter(Boolean);
}

// A row of the average miss of `rows`, and of how often their ranges held.
function outcomesSummaryRow(label, columns, rows) {
  const [miss, held] = [averageMiss(rows), `${count(rows.filter(isHeld).length)} of ${count(rows.length)}`];
  const hasRanges = columns.some((column) => column.id === "held");
  const figures = { miss: [percent(miss), small(" on average"), hasRanges && onPhone(`${held} in range`)], held };
  const cells = columns.slice(2).map(({ id, className }) => element("td", { className }, figures[id]));
  return element("tr", { className: "pinned" }, element("th", { scope: "row", colSpan: 2 }, label), cells);
}

function outcomeCells(row, model) {
  const miss = missOf(row);
  return [
    ...[model, ...viewKind(row.kind), isoDay(row.origin), row.horizon, isoDay(row.day)],
    ...[row.median, row.lower, row.upper, row.actual, miss && +(100 * miss).toFixed(2), isHeld(row), row.isOpen],
  ];
}
