// A covariate on a region's page: a slim chart under that of the counts, with the same days and a scale of its own.
"use strict";

const COVARIATE = "#8a5a2b";
const MOST_ADDED = 0.5; // of the span of the counts' chart: as far as it grows for values ahead of them

// Undoes `_values` in pages/covariates.py. A gap is a point without a value.
function chosenCovariate({ drawn, last_count }) {
  const covariate = drawn.find(({ id }) => id === chosen("covariate"));
  if (!covariate) return null;
  const { after, isMonthly } = termsOf({ period: covariate.period });
  const points = covariate.values.map((value, later) => ({ day: after(covariate.first, later), value }));
  return { ...covariate, points, isMonthly, lastCount: dayNumber(last_count) };
}

// Draws the covariate, and gives back the chart of the counts, changed so that the two line up.
function drawCovariateUnder(counts, covariates, series, targetPlace) {
  const [figure, covariate] = [one("#covariate"), chosenCovariate(covariates)];
  for (const part of all(".verdict, .drawn, #save-covariate", figure.parentElement)) part.hidden = !covariate;
  if (!covariate) return counts;
  const [first, end] = counts.x_range.map(dayNumber);
  const last = Math.max(end, Math.min(covariate.points.at(-1).day + 1, end + Math.round(MOST_ADDED * (end - first))));
  const shared = { x_range: [first, last].map(isoDay), aligned: true };
  const traces = covariateTraces(covariate);
  const values = visibleValues({ ...shared, traces }, "y");
  const name = spoken(covariate.name) + (covariate.place ? ` in ${covariate.place}` : "");
  const label = covariate.is_mean ? `${name}, ${covariate.period}ly mean` : name;
  const untested = `${heading(covariate.name)} has not been tested for ${series.terms.label}.`;
  one(".verdict", figure).textContent = covariate.verdicts[targetPlace] ?? untested;
  one(".note span", figure).textContent = covariateNote(covariate, first, values.length);
  one(".chart", figure).hidden = !values.length;
  drawChart(figure, {
    ...shared,
    traces,
    y_label: label,
    y_range: ownRange(values),
    y_ticks: 5,
    description: `Chart of ${label}, on the same dates as the chart before`,
    monthly: counts.monthly,
    week_end: counts.week_end,
    markers: counts.markers.map(({ x }) => ({ x })),
    legend: values.length && traces.length > 1 ? traces : [],
  });
  return { ...counts, ...shared };
}

function covariateTraces({ name, points, lastCount }) {
  const ahead = points.filter(({ day }) => day > lastCount);
  const before = points.slice(0, points.length - ahead.length);
  const trace = (name, style, own, joined = []) => {
    const drawn = [...joined, ...own];
    const y = drawn.map(({ value }) => value);
    // A value between two gaps has no line, so it needs a dot.
    const size = y.map((_, index) => (index >= joined.length && y[index - 1] == null && y[index + 1] == null ? 5 : 0));
    const marker = { color: COVARIATE, size, opacity: 1, line: { width: 0 } };
    const [x, text] = [drawn.map(({ day }) => isoDay(day)), y.map((value) => toDigits(value, 4))];
    const hovertemplate = y.map((_, index) => (index < joined.length ? "<extra></extra>" : "%{text}"));
    return { name, style, colour: COVARIATE, x, y, text, plotly: { mode: "lines+markers", marker, hovertemplate } };
  };
  const measured = trace(heading(name), "line", before);
  return ahead.length ? [measured, trace("After the last count", "dashed", ahead, before.slice(-1))] : [measured];
}

// From zero for rain, but not for temperatures of 24 to 29, which would look flat.
function ownRange(values) {
  const [low, high] = values.length ? [lowest(values), highest(values)] : [0, 1];
  const room = 0.08 * (high - low || Math.abs(high) || 1);
  return [low >= 0 && low <= high / 2 ? 0 : low - room, high + room];
}

function covariateNote({ place, points, cut, isMonthly }, firstDay, visible) {
  const [first, last] = [points[0], points.at(-1)].map(({ day }) => (isMonthly ? monthOf : longDay)(day));
  const sentences = [
    place && `There are no values for ${region.name} itself, so these are for ${place}.`,
    !visible && `There is none for these dates: they run from ${first} to ${last}.`,
    visible && cut && points[0].day > firstDay && `Those before ${first} are left off this page.`,
  ];
  return sentences.filter(Boolean).join(" ");
}

function saveCovariate() {
  const { name, file, region: code, points, period } = chosenCovariate(region.covariates);
  const rows = points.map(({ day, value }) => [region.source, code, name, isoDay(day), value, period]);
  const header = ["source", "region", "covariate", "date", "value", "period"];
  saveCsv(`${file}-covariate`, header, rows, region.generated);
}

one("#save-covariate").onclick = saveCovariate;
