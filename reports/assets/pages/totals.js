// The table of each region's actual total beside each model's predicted total and its accuracy.
// A rate or a level has no total, so its own value is checked, and its miss stands for the accuracy.
"use strict";

const FEW = 1000;
const loadedTotals = new Map();

// Called by the script of an origin.
function receiveTotals(file, byHorizon) {
  loadedTotals.set(file, byHorizon);
}

// Undoes the packing in pages/accuracy.py. Each region's row has a list of each figure, with a place for each model.
async function readTotals(data, origin, horizon) {
  if (!origin?.horizons.includes(horizon)) return [];
  if (!loadedTotals.has(origin.file)) await loadScript(origin.file);
  return (loadedTotals.get(origin.file)[horizon] ?? []).map(([position, lag, weekActual, total, ...ofModels]) => {
    const weekPredicted = ofModels.splice(0, data.models.length);
    const ends = () => {
      const ofRanged = ofModels.splice(0, origin.ranged.length);
      return data.models.map((_, index) => ofRanged[origin.ranged.indexOf(index)]);
    };
    const [lowers, uppers, errors] = [ends(), ends(), ofModels];
    const [code, name, within, page, incompleteSince] = data.regions[position];
    const totals = errors.map((error) => (error == null ? null : Math.round(100 * total + error) / 100));
    const [actual, predicted] = terms.isCount ? [total, totals] : [weekActual, weekPredicted];
    const misses = predicted.map((value) => (value == null || actual <= 0 ? null : Math.abs(value / actual - 1)));
    const accuracy = misses.map((miss) => (miss == null ? null : 100 * (terms.isCount ? 1 - miss : miss)));
    const from = dayNumber(origin.day) - lag;
    const day = terms.after(from, horizon);
    const isOpen = Boolean(incompleteSince) && day >= dayNumber(incompleteSince);
    const when = { kind: origin.kind, origin: from, lag, horizon, day, isOpen };
    return { code, name, within, page, ...when, actual, predicted, accuracy, weekActual, weekPredicted, lowers, uppers };
  });
}

// The share of the totals that had been counted before the forecast was made.
async function knownShare(data, origin, rows) {
  const firstWeeks = await readTotals(data, origin, 1);
  const before = new Map(firstWeeks.map((row) => [row.code, row.actual == null ? null : row.actual - row.weekActual]));
  const compared = rows.filter((row) => before.get(row.code) != null);
  const total = sumOf(compared, (row) => row.actual);
  return total > 0 ? sumOf(compared, (row) => before.get(row.code)) / total : null;
}

function regionColumn(data, mark = () => "") {
  const cell = (row) => [
    element("a", { href: `${row.page}#${new URLSearchParams({ target: data.target })}` }, row.name),
    mark(row),
    row.within && small(row.within),
    row.lag !== 0 && small(`forecast from ${shortDay(row.origin)}`),
  ];
  return { id: "region", label: "Region", key: (row) => row.name, cell };
}

const accuracyText = (value) => (value == null ? MISSING : `${decimal(value, terms.isCount ? 2 : 0)}%`);

function meanAccuracy(rows, index) {
  const known = rows.map((row) => row.accuracy[index]).filter((value) => value != null);
  return known.length ? known.reduce((a, b) => a + b) / known.length : null;
}

// `shown` are the places of the models that have a figure.
function totalsColumns(data, shown) {
  const fewMark = (row) =>
    terms.isCount && row.actual < FEW && element("span", { className: "muted", title: "Under 1,000 in total" }, "\u00a0†");
  const accuracy = (value) =>
    element("span", { className: terms.isCount && value != null && value < 90 ? "bad" : "" }, accuracyText(value));
  const ofModel = (index) => {
    const { model, colour } = data.models[index];
    const group = element("span", {}, swatch(colour), model);
    return [
      {
        id: `predicted:${model}`,
        group,
        label: "Predicted",
        className: "number edge",
        key: (row) => row.predicted[index],
        cell: (row) => predictedText(row.predicted[index]),
      },
      {
        id: `accuracy:${model}`,
        group,
        label: terms.isCount ? "Accuracy" : "Miss",
        className: "number",
        key: (row) => row.accuracy[index],
        cell: (row) => accuracy(row.accuracy[index]),
      },
    ];
  };
  return [
    regionColumn(data, fewMark),
    {
      id: "actual",
      label: `Actual ${terms.isCount ? "total" : terms.measure}`,
      className: "number",
      key: (row) => row.actual,
      cell: (row) => element("b", {}, terms.amount(row.actual)),
    },
    ...shown.flatMap(ofModel),
  ];
}

const predictedText = (value) => terms.amount(value != null && terms.isCount ? Math.round(value) : value);

function summaryRows(shown, origin, horizon, rows) {
  const summary = (label, text) => {
    const cells = shown.map((index) => element("td", { colSpan: 2, className: "number edge" }, text(index)));
    return element("tr", { className: "pinned" }, element("th", { scope: "row" }, label), element("td"), cells);
  };
  return [
    summary(terms.isCount ? "Mean accuracy" : "Mean miss", (index) => accuracyText(meanAccuracy(rows, index))),
    shown.some((index) => origin.relative_wis[horizon][index] != null) &&
      summary("Relative WIS", (index) => decimal(origin.relative_wis[horizon][index])),
  ].filter(Boolean);
}

function saveTotals(data, name, shown, rows) {
  const [total, check] = terms.isCount ? ["total_", "accuracy"] : ["", "miss"];
  const header = ["source", "region", "name", "target", "kind", "saw_revised_data", "origin", "horizon", `${total}actual`];
  const models = shown.map((index) => data.models[index].model);
  const ofModels = models.flatMap((model) => [`${model}_${total}median`, `${model}_${check}_pct`]);
  const lines = rows.map((row) => [
    ...[data.source, row.code, row.name, data.target, ...viewKind(row.kind), isoDay(row.origin), row.horizon, row.actual],
    ...shown.flatMap((index) => [row.predicted[index], row.accuracy[index] && +row.accuracy[index].toFixed(4)]),
  ]);
  saveCsv(name, [...header, ...ofModels], lines, data.generated);
}
