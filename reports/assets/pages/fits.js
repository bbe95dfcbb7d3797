// A region's tables: the four weeks or months forecast, and what each model says.
"use strict";

function weeksTable(fit, origin, terms) {
  const columns = [
    { label: terms.isMonthly ? "Month" : "Week to", cell: (week) => (terms.isMonthly ? monthOf : longDay)(week.day) },
    { label: "Forecast", className: "number", cell: (week) => element("b", {}, terms.about(week.median)) },
    { label: "50% range", className: "number", cell: (week) => terms.range(week.lower50, week.upper50) },
    { label: "95% range", className: "number", cell: (week) => terms.range(week.lower95, week.upper95) },
    terms.isCount && { label: "Running total", className: "number", cell: (week) => runningTotal(week) },
  ].filter(Boolean);
  return plainTable(
    "The forecast",
    columns,
    forecastWeeks(fit, origin, terms).map((week) => tableRow(columns, week)),
  );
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

function fitsTable(fits, origin, terms) {
  const weights = fits.find((fit) => fit.model === "ensemble")?.parameters;
  const figure = (label, cell) => ({ label, cell, className: "number" });
  const ofEpidemic = [
    figure("Doubles in", (fit) => (fit.doubling_days ? `${about(fit.doubling_days)} days` : MISSING)),
    figure("Peak", (fit) => (fit.peak_date ? longDay(dayNumber(fit.peak_date)) : MISSING)),
    figure("Final size", (fit) => runningTotal({ total: fit.final_size, median: 10 * fit.weeks[0][1] })),
    figure("R₀", (fit) => decimal(fit.r0)),
  ];
  const columns = [
    { label: "Model", cell: (fit) => [swatch(fit.colour), fit.model, fit.reliable === false && " †"] },
    weights && figure("Weight", (fit) => (fit.model === "ensemble" ? "" : weightBar(weights[fit.model]))),
    figure(terms.title(terms.after(origin, 2)), (fit) => terms.about(fit.weeks[1][1])),
    ...(terms.isCount && !terms.isMonthly ? ofEpidemic : []),
    terms.isCount && { label: "Parameters", className: "parameters", cell: parameterList },
  ].filter(Boolean);
  const rows = fits
    .filter((fit) => fit.weeks)
    .map((fit) => tableRow(columns, fit, fit.model === "ensemble" ? "main" : ""));
  return rows.length ? plainTable("The models", columns, rows) : "";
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
