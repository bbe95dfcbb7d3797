// The accuracy page: the check of the chosen origin, and the charts of the chosen model, kind and horizon.
"use strict";

const record = readData();
const terms = termsOf(record.terms);
const showTotals = sortableTable(one("#totals"), {
  name: "sort",
  label: "Predicted and actual totals",
  columns: totalsColumns(record),
  firstSort: 1,
});
const chosenHorizon = () => +chosen("horizon");
const chosenOrigin = () => record.origins.find((origin) => origin.id === chosen("origin"));
const modelIndex = (name) => record.models.findIndex(({ model }) => model === name);
const daysAhead = () => `${terms.ahead(chosenHorizon())} ahead`;

function checkSummary(origin, horizon, rows) {
  const [from, end] = [longDay(dayNumber(origin.day)), terms.after(dayNumber(origin.day), horizon)];
  const span = terms.span(end, longDay);
  if (!rows.length) {
    const newest = record.origins.findLast((each) => each !== origin && each.horizons.includes(horizon));
    const offer =
      newest &&
      element(
        "button",
        { onclick: () => choose("origin", newest.id) },
        `Show the forecast from ${longDay(dayNumber(newest.day))}`,
      );
    return element("span", { className: "downloads" }, `${heading(span)} has not been reported yet.`, offer);
  }
  const made = `the ${kindWord(origin.kind)} from ${from}${origin.saw_revised_data ? ", which saw revised data" : ""}`;
  const what = terms.isCount ? `Total ${terms.label} on ${longDay(end)}` : `The ${terms.label} in ${span}`;
  return `${what}, as reported and as predicted by ${made}.`;
}

async function drawCheck() {
  const [origin, horizon, search] = [chosenOrigin(), chosenHorizon(), one("#check [type=search]")];
  one("#check").ariaBusy = "true";
  const rows = await readTotals(record, origin, horizon).catch(() => null);
  if (origin !== chosenOrigin() || horizon !== chosenHorizon()) return;
  one("#check").ariaBusy = null;
  one("#check-result").hidden = !rows?.length;
  one("#check-summary").replaceChildren(
    rows ? checkSummary(origin, horizon, rows) : "The report has been rebuilt or moved. Reload this page.",
  );
  if (!rows?.length) return;
  const pinned = summaryRows(record, origin, horizon, rows);
  search.oninput = () => {
    const words = searchWords(search);
    showTotals(rows, (row) => matches(row, words), pinned);
  };
  search.oninput();
  one("#save-totals").onclick = () => saveTotals(record, origin, horizon, rows);
}

onChoice(["origin", "horizon"], drawCheck);
onChoice(["origin", "horizon", "model", "kind"], drawScatter);
onChoice(["horizon", "model"], drawOverTime);
onChoice(["horizon", "kind"], drawCoverage);
onChoice(["horizon", "kind"], drawBias);
