// The accuracy page: the check of the chosen origin, and the charts of the chosen model, kind and horizon.
"use strict";

const record = readData();
const showTotals = sortableTable(one("#totals"), "Predicted and actual totals", totalsColumns(record), 1);
const chosenHorizon = () => +chosen("horizon");
const chosenOrigin = () => record.origins.find((origin) => origin.id === chosen("origin"));
const modelIndex = (name) => record.models.findIndex(({ model }) => model === name);
const daysAhead = () => `${7 * chosenHorizon()} days ahead`;

function checkSummary(origin, horizon, rows) {
  const [from, to] = [0, 7 * horizon].map((days) => longDay(dayNumber(origin.day) + days));
  if (!rows.length) {
    const newest = record.origins.findLast((each) => each !== origin && each.horizons.includes(horizon));
    const offer =
      newest &&
      element(
        "button",
        { onclick: () => choose("origin", newest.id) },
        `Show the forecast from ${longDay(dayNumber(newest.day))}`,
      );
    return element("span", { className: "downloads" }, `The week to ${to} has not been reported yet.`, offer);
  }
  const made = `the ${kindWord(origin.kind)} from ${from}${origin.saw_revised_data ? ", which saw revised data" : ""}`;
  return `Total ${spoken(record.target)} on ${to}, as reported and as predicted by ${made}.`;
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
