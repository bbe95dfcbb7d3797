// A region's tables: the weeks or months forecast, and what each model says.
"use strict";

// Leaves out the columns in which every row would have a dash.
function tableOfFigures(label, columns, rows, classOf = () => "") {
  const kept = columns.filter((column) => column && rows.some((row) => ![MISSING, ""].includes(column.cell(row))));
  const lines = rows.map((row) => tableRow(kept, row, classOf(row)));
  return plainTable(label, kept, lines);
}

function weeksTable({ lead, origin, season, tabled, terms, usual }) {
  const usualCell = ({ day }) => {
    const found = usual.find((each) => each.day === day);
    return found ? usualRange(found, terms) : MISSING;
  };
  const columns = [
    { label: terms.isMonthly ? "Month" : "Week to", cell: (week) => (terms.isMonthly ? monthOf : longDay)(week.day) },
    { label: "Forecast", className: "number", cell: (week) => element("b", {}, terms.about(week.median)) },
    { label: "50% range", className: "number", cell: (week) => terms.range(week.lower50, week.upper50) },
    { label: "95% range", className: "number", cell: (week) => terms.range(week.lower95, week.upper95) },
    usual.some(({ day }) => day > origin) && { label: "Usual range", className: "number", cell: usualCell },
    terms.isCount && !season && { label: "Running total", className: "number", cell: (week) => runningTotal(week) },
  ];
  const weeks = forecastWeeks(lead, origin, terms).filter((week) => tabled.includes(week.horizon));
  return tableOfFigures("The forecast", columns, weeks);
}

// Rounded no further than the week's own count, or every week would show the same total.
function runningTotal({ total, median }) {
  const step = 10 ** Math.max(0, String(Math.round(median)).length - 2);
  return total == null ? MISSING : count(Math.round(total / step) * step);
}

function weightBar(weight) {
  if (weight == null) return MISSING;
  const text = weight < 0.005 ? "<1%" : percent(weight);
  return [element("meter", { value: weight, ariaHidden: "true" }), element("span", { className: "share" }, text)];
}

function parameterList({ model, parameters = {} }) {
  const shown = (value) => {
    const size = Math.abs(value);
    if (size && (size < 1e-3 || size >= 1e12)) return value.toExponential(1);
    return size >= 1000 ? about(value) : signed(String(+value.toPrecision(3)));
  };
  const named = model === "ensemble" ? [] : Object.entries(parameters);
  return named.map(([name, value]) => `${name}\u00a0${shown(value)}`).join(", ") || MISSING;
}

const figureColumn = (label, cell) => ({ label, cell, className: "number" });
const MODEL_COLUMN = { label: "Model", cell: (fit) => [swatch(fit.colour), fit.model, fit.reliable === false && " †"] };

function fitsTable(fits, origin, terms) {
  const fitted = fits.filter((fit) => fit.weeks);
  if (!fitted.length) return "";
  const weights = fits.find((fit) => fit.model === "ensemble")?.parameters;
  const reaches = fitted.map(reachOf);
  const horizon = Math.min(MAIN_HORIZON, highest(reaches));
  const median = ({ weeks }) => (weeks[horizon - 1] ? terms.about(weeks[horizon - 1][1]) : MISSING);
  const columns = [
    MODEL_COLUMN,
    weights && figureColumn("Weight", (fit) => (fit.model === "ensemble" ? "" : weightBar(weights[fit.model]))),
    figureColumn(terms.title(terms.after(origin, horizon)), median),
    new Set(reaches).size > 1 && figureColumn("Looks ahead", (fit) => plural(reachOf(fit), terms.period)),
    terms.isCount && { label: "Parameters", className: "parameters", cell: parameterList },
  ];
  return tableOfFigures("The models", columns, fitted, (fit) => (fit.model === "ensemble" ? "main" : ""));
}

const isCurve = (fit) => fit.weeks && (fit.doubling_days ?? fit.peak_date ?? fit.final_size ?? fit.r0) != null;

// Kept apart and folded, since a curve's peak date is easily taken for the forecast of the season's.
function curvesTable(curves) {
  const columns = [
    MODEL_COLUMN,
    figureColumn("Doubles in", (fit) => (fit.doubling_days ? `${about(fit.doubling_days)} days` : MISSING)),
    figureColumn("Curve turns on", (fit) => (fit.peak_date ? longDay(dayNumber(fit.peak_date)) : MISSING)),
    figureColumn("Final size", (fit) => runningTotal({ total: fit.final_size, median: 10 * fit.weeks[0][1] })),
    figureColumn("R₀", (fit) => decimal(fit.r0)),
  ];
  return tableOfFigures("The fitted curves", columns, curves);
}

// The models without a forecast, gathered by their reason.
function unfittedList(fits) {
  const byReason = new Map();
  for (const { model, status, reason } of fits.filter((fit) => !fit.weeks)) {
    const why = `${status === "failed" ? "Failed" : "Skipped"}: ${reason}`;
    byReason.set(why, [...(byReason.get(why) ?? []), model]);
  }
  const items = [...byReason].map(([why, models]) => element("li", {}, why, small(models.join(", "))));
  return element("ul", { className: "plain" }, items);
}
