// The accuracy page's two tables of the chosen origin. They read `record` and the choices from accuracy.js.
"use strict";

const MODELS_ON_PAPER = 4;
const MOSTLY_KNOWN = 0.5;
const NO_RANGES_NOTE =
  "To keep the report small, this model’s forecasts from this date are rounded and have no range here. " +
  "The scores view has them in full.";
const madeTables = new Map();

// A sortable table keeps its columns, so each set of them gets a table of its own, made once.
function showTable(holder, options, rows, pinned) {
  const key = JSON.stringify([options.name, options.columns.map((column) => column.id)]);
  if (!madeTables.has(key)) {
    const container = element("div");
    madeTables.set(key, { container, show: sortableTable(container, options) });
  }
  const [{ container, show }, words] = [madeTables.get(key), searchWords(one("[name=search]"))];
  if (!container.isConnected) holder.replaceChildren(container);
  show(rows, (row) => matches(row, words), pinned);
}

const modelWords = (model) => (["ensemble", "baseline"].includes(model) ? `the ${model}` : `the ${model} model`);
const madeBy = ({ kind, day }) => `the ${kindWord(kind)} from ${longDay(dayNumber(day))}${DATA_SEEN[kind]}`;
const endOf = (origin) => terms.after(dayNumber(origin.day), chosenHorizon());
const downloadName = (what, origin) =>
  [record.file, what, origin.day, origin.kind, terms.ahead(chosenHorizon()).replace(" ", "-")].join("-");

// Offers the newest forecast that has been scored so far ahead, of the same kind if there is one.
function notReported(origin) {
  const scored = record.origins.filter((each) => each !== origin && each.horizons.includes(chosenHorizon()));
  const newest = scored.findLast((each) => each.kind === chosen("kind")) ?? scored.at(-1);
  const onclick = () => {
    choose("kind", newest.kind);
    choose("origin", newest.day);
  };
  const offer = newest && element("button", { onclick }, `Show ${madeBy(newest)}`);
  const said = origin
    ? `${heading(terms.span(endOf(origin), longDay))} has not been reported yet, or was not forecast from this date.`
    : `None of the dates on this page has ${kindName(chosen("kind"))}.`;
  return element("span", { className: "downloads" }, said, offer);
}

function drawOutcomes(origin, regions) {
  const [model, index] = [chosen("model"), modelIndex(chosen("model"))];
  const rows = regions
    .filter((row) => row.weekPredicted[index] != null)
    .map((row) => {
      const [median, lower, upper] = [row.weekPredicted, row.lowers, row.uppers].map((figures) => figures[index]);
      return { ...row, median, lower, upper, actual: row.weekActual };
    });
  const what = `${terms.isCount ? heading(terms.label) : `The ${terms.label}`} in ${terms.span(endOf(origin), longDay)}`;
  one("#outcomes-result").hidden = !rows.length;
  one("#outcomes-summary").textContent = rows.length
    ? `${what}, beside what ${modelWords(model)} expected in ${madeBy(origin)}.`
    : `There is no forecast by ${modelWords(model)} ${daysAhead()} in ${madeBy(origin)}.`;
  if (!rows.length) return;
  const hasRanges = origin.ranged.includes(index);
  const columns = [regionColumn(record), ...outcomeColumns(terms, hasRanges)];
  const firstSort = columns.findIndex((column) => column.id === "outcome");
  const pinned = rows.length > 1 ? [outcomesSummaryRow("All regions", columns, rows)] : [];
  showTable(one("#outcomes"), { name: "sort", label: "Forecasts and outcomes", columns, firstSort }, rows, pinned);
  const notes = [rows.some((row) => row.isOpen) && OPEN_NOTE, !hasRanges && NO_RANGES_NOTE];
  one("#outcomes-note").textContent = notes.filter(Boolean).join(" ");
  one("#save-outcomes").onclick = () => {
    const lines = rows.map((row) => [record.source, row.code, row.name, record.target, ...outcomeCells(row, model)]);
    const header = ["source", "region", "name", "target", ...OUTCOME_HEADER];
    saveCsv(downloadName(`outcomes-${model}`, origin), header, lines, record.generated);
  };
}

function totalsSummary(origin, rows, known) {
  const end = endOf(origin);
  const what = terms.isCount
    ? `Total ${terms.label} on ${longDay(end)}`
    : `The ${terms.label} in ${terms.span(end, longDay)}`;
  const share = known > 0.99 ? "Over 99%" : percent(known);
  const sentences = [
    `${what}, as reported and as predicted by ${madeBy(origin)}.`,
    known > MOSTLY_KNOWN && `${share} of these totals was already known, so even a poor forecast looks accurate here.`,
    rows.some((row) => row.isOpen) && "Some of the reported figures are still incomplete.",
  ];
  return sentences.filter(Boolean).join(" ");
}

function drawTotals(origin, rows, known) {
  // The chosen model comes first, since a phone and paper have room for few.
  const first = modelIndex(chosen("model"));
  const places = [...new Set([first, ...record.models.keys()])];
  const shown = places.filter((index) => rows.some((row) => row.predicted[index] != null));
  one("#check-result").hidden = !shown.length;
  if (!shown.length) return;
  one("#check-summary").textContent = totalsSummary(origin, rows, known);
  one("#many-models").hidden = shown.length <= MODELS_ON_PAPER;
  const columns = totalsColumns(record, shown);
  const options = { name: "sort-totals", label: "Every model’s prediction", columns, firstSort: 1 };
  showTable(one("#totals"), options, rows, summaryRows(shown, origin, chosenHorizon(), rows));
  one("#save-totals").onclick = () => saveTotals(record, downloadName("accuracy", origin), shown, rows);
}

function showNoTables(why) {
  one("#outcomes-result").hidden = one("#check-result").hidden = true;
  one("#outcomes-summary").replaceChildren(why);
}

async function drawOriginTables() {
  const [origin, horizon] = [chosenOrigin(), chosenHorizon()];
  one("#check").ariaBusy = "true";
  const rows = await readTotals(record, origin, horizon).catch(() => null);
  const withTotals = rows?.filter((row) => row.actual != null);
  const known = terms.isCount && rows?.length ? await knownShare(record, origin, withTotals) : null;
  if (origin !== chosenOrigin() || horizon !== chosenHorizon()) return;
  one("#check").ariaBusy = null;
  if (!rows) return showNoTables("The report has been rebuilt or moved. Reload this page.");
  if (!rows.length) return showNoTables(notReported(origin));
  drawOutcomes(origin, rows);
  drawTotals(origin, withTotals, known);
}
