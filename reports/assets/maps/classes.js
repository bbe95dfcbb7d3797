// What a map shows: each region's figure, and the classes of colour that the figures fall into.
"use strict";

// From light to dark, and from blue to red: both read the same with any kind of colour blindness.
const LEVEL_COLOURS = ["#fee8a8", "#fdb863", "#ee7733", "#bd3a1c", "#7a1424"];
const [NOTABLE, FAST] = [0.05, 0.25]; // growth in a period; the first is also in figures/direction.py
const PER_HEAD = 100000;
const MOST_BEHIND = 2; // periods: a region whose counts end earlier is not coloured as if they were current
const UNSCALED = " Too few populations are known for a rate per head, so larger places stand out.";
const INTENSITIES = ["baseline", "low", "medium", "high", "very high"];
const INTENSITY_COLOURS = ["#e9edf0", "#fff6c8", "#fdd98a", "#f9ab73", "#a82a1c"]; // as the badges in report.css
const NO_FIGURE = { label: "Not reported" }; // hatched

function trendScale(terms) {
  const classes = {
    fastUp: { label: `▲ Rising by ${percent(FAST)} or more`, colour: "#b2182b", mark: "▲" },
    rising: { label: "▲ Rising", colour: "#ef8a62", mark: "▲" },
    maybeUp: { label: "△ Unclear; may be rising", colour: "#fddbc7", mark: "△" },
    steady: { label: "Little change", colour: "#fffdf5" },
    unclear: { label: "Unclear either way", colour: "#e4e1da" },
    maybeDown: { label: "▽ Unclear; may be falling", colour: "#d1e5f0", mark: "▽" },
    falling: { label: "▼ Falling", colour: "#67a9cf", mark: "▼" },
    fastDown: { label: `▼ Falling by ${percent(FAST)} or more`, colour: "#2166ac", mark: "▼" },
    few: { label: `${terms.isCount ? "Too few" : "Near zero"}, or not known`, colour: "#bfc4c9" },
  };
  function classOf({ row: { trend, change } }) {
    if (trend === "rising") return change >= FAST ? classes.fastUp : classes.rising;
    if (trend === "falling") return change <= -FAST ? classes.fastDown : classes.falling;
    if (trend !== "unclear") return trend === "steady" ? classes.steady : classes.few;
    if (Math.abs(change) < NOTABLE) return classes.unclear;
    return change > 0 ? classes.maybeUp : classes.maybeDown;
  }
  return { steps: Object.values(classes).slice(0, -1), others: [classes.few], classOf, value: ({ row }) => row.change };
}

function intensityScale() {
  const steps = INTENSITIES.map((level, index) => ({ label: heading(level), colour: INTENSITY_COLOURS[index] }));
  const unknown = { label: "No intensity level", colour: "#8d99a6" };
  const value = ({ row }) => (row.intensity ? INTENSITIES.indexOf(row.intensity) : null);
  return { steps: [...steps].reverse(), others: [unknown], classOf: (place) => steps[value(place)] ?? unknown, value };
}

// Quantile breaks, rounded to two digits: they divide the values into classes of about equal size.
function classBreaks(values, most) {
  const sorted = values.filter((value) => value > 0).sort((a, b) => a - b);
  const places = Array.from({ length: most - 1 }, (_, index) => Math.floor(((index + 1) * sorted.length) / most));
  const breaks = sorted.length ? places.map((place) => Number(sorted[place].toPrecision(2))) : [];
  return [...new Set(breaks)].filter((each) => each > sorted[0] && each <= sorted.at(-1));
}

function amountScale(value, breaks, missing, perHead) {
  const text = (number) => toDigits(number, 2);
  const label = (index) => {
    if (!index) return breaks.length ? `Under ${text(breaks[0])}` : "Above 0";
    const from = text(breaks[index - 1]);
    return index < breaks.length ? `${from} to under ${text(breaks[index])}` : `${from} or more`;
  };
  const shade = (index) => Math.round(((LEVEL_COLOURS.length - 1) * index) / (breaks.length || 1));
  const steps = [0, ...breaks].map((_, index) => ({ label: label(index), colour: LEVEL_COLOURS[shade(index)] }));
  const [zero, other] = [{ label: "0", colour: "#fffdf5" }, { label: missing, colour: "#bfc4c9" }];
  const noPopulation = { label: "Population not known", colour: "#8d99a6" };
  function classOf(place) {
    const amount = value(place);
    if (perHead && !place.population) return noPopulation;
    if (amount == null || amount < 0) return other;
    return amount ? steps[breaks.filter((each) => amount >= each).length] : zero;
  }
  return { steps: breaks.length ? [...steps].reverse() : [], others: [steps[0], zero, other, noPopulation], classOf, value };
}

const latestOf = (row) => (row.incomplete ? (row.weeks.at(-1) ?? row.reported) : row.reported);

// `places` have their `row` of the target, if any. The level and the forecast share classes, so that they compare.
function mapScale(show, places, data, terms) {
  const end = data.end && dayNumber(data.end);
  const isCurrent = ({ row }) => row && !row.silent && !(dayNumber(row.end) < terms.after(end, -MOST_BEHIND));
  const current = places.filter(isCurrent);
  const perHead = terms.measure !== "rate" && 2 * current.filter((place) => place.population).length > current.length;
  const scaled = (amount, { population }) => {
    if (amount == null || (perHead && !population)) return null;
    return perHead ? (PER_HEAD * amount) / population : amount;
  };
  const whole = (amount) => (terms.isCount && amount != null ? Math.round(amount) : amount);
  const level = (place) => scaled(latestOf(place.row), place);
  const forecast = (place) => scaled(whole(place.row.ahead[data.horizon - 1]?.[0]), place);
  const most = Math.min(LEVEL_COLOURS.length, current.length);
  const breaks = classBreaks([...current.map(level), ...current.map(forecast)], most);

  const what = `${terms.label}${perHead ? " per 100,000 people" : ""}`;
  const during = (periods) => (end ? ` in ${terms.span(terms.after(end, periods), longDay)}` : "");
  const unscaled = perHead || terms.measure === "rate" || !current.length ? "" : UNSCALED;
  const late = current.filter(({ row }) => row.incomplete);
  const caveat = late.some(({ row }) => row.weeks.at(-1) == null) ? ", as reported so far" : ", allowing for late reports";
  const scale = {
    level: () => ({
      ...amountScale(level, breaks, `No figure for the ${terms.period}`, perHead),
      caption: `${heading(what)}${during(0)}${late.length ? caveat : ""}.${unscaled}`,
    }),
    forecast: () => ({
      ...amountScale(forecast, breaks, "No forecast", perHead),
      caption: `Forecast of ${what}${during(data.horizon)}, in the same colours as the level.${unscaled}`,
    }),
    trend: () => ({ ...trendScale(terms), caption: `Trend of ${terms.label}${during(0)}: the change in a ${terms.period}.` }),
    intensity: () => ({
      ...intensityScale(),
      caption: `Intensity of ${terms.label}${during(0)}${late.length ? ", as reported so far" : ""}, by each region’s own earlier seasons.`,
    }),
  }[show]();
  return {
    caption: scale.caption,
    // The steps of the scale, and the other classes that are in use.
    legend: (used) => [...new Set([...scale.steps, ...[...scale.others, NO_FIGURE].filter((each) => used.has(each))])],
    classOf: (place) => (isCurrent(place) ? scale.classOf(place) : NO_FIGURE),
    value: (place) => (isCurrent(place) ? scale.value(place) : null),
    perHead: (amount, place) => (perHead ? scaled(amount, place) : null),
  };
}
