// The accuracy page: its menus of model, kind, horizon and origin, and the parts that follow each.
"use strict";

const record = readData();
const terms = termsOf(record.terms);
const chosenHorizon = () => +chosen("horizon");
const originsOfKind = () => record.origins.filter((origin) => origin.kind === chosen("kind"));
const chosenOrigin = () => originsOfKind().find((origin) => origin.day === chosen("origin"));
const modelIndex = (name) => record.models.findIndex(({ model }) => model === name);
const daysAhead = () => `${terms.ahead(chosenHorizon())} ahead`;

// The menu opens on the newest date that has been scored at the chosen horizon.
function offerOrigins() {
  const origins = originsOfKind().toReversed();
  const first = origins.find((origin) => origin.horizons.includes(chosenHorizon()));
  const options = origins.map((origin) => new Option(longDay(dayNumber(origin.day)), origin.day, origin === first));
  one("[name=origin]").replaceChildren(...options);
  restoreControls();
}

// The sentence of the chosen kind leads, and those of the others stand under it.
function markChoices() {
  const [kind, model, horizon] = ["kind", "model", "horizon"].map(chosen);
  for (const sentence of all("#record [data-kind]")) sentence.classList.toggle("other", sentence.dataset.kind !== kind);
  for (const row of all("tr[data-model]")) row.classList.toggle("main", row.dataset.model === model);
  for (const row of all("tr[data-horizon]")) row.classList.toggle("main", row.dataset.horizon === horizon);
}

// Seasons, alerts and nowcasts are scored at other times than forecasts, so each has kinds of its own.
// One that lacks the chosen kind shows what it has, and a kind that the menu lacks is always shown.
function showOwnKinds() {
  const offered = [...one("[name=kind]").options].map((option) => option.value);
  for (const note of all(".other-kinds")) {
    const parts = all(":scope > [data-kind]", note.parentElement);
    const hasChosen = parts.some((part) => part.dataset.kind === chosen("kind"));
    for (const part of parts) {
      part.hidden = hasChosen && part.dataset.kind !== chosen("kind") && offered.includes(part.dataset.kind);
    }
    note.hidden = hasChosen || !parts.length;
    note.textContent = `There are no scores of ${kindName(chosen("kind"))} here, so these are of another kind.`;
  }
}

onChoice(["kind", "horizon"], offerOrigins);
onChoice(["kind", "horizon", "model"], markChoices);
onChoice(["kind"], showOwnKinds);
onChoice(["kind", "horizon", "model", "origin", "search"], drawOriginTables);
onChoice(["kind", "horizon", "model", "origin"], drawScatter);
onChoice(["kind", "horizon", "model"], drawOverTime);
onChoice(["kind", "horizon"], drawCoverage);
onChoice(["kind", "horizon"], drawBias);
