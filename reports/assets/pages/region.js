// A region's page: the charts, tables and downloads of the chosen target.
"use strict";

const region = readData();
const RECENT_DAYS = 20 * 7;
const compared = new Set();

const seriesByTarget = new Map(
  region.targets.map((series) => {
    const rows = unpackRows(series.history);
    // The zeros after a region's last report are no counts.
    const reported = series.silent && series.end ? rows.filter((row) => row.day <= dayNumber(series.end)) : rows;
    const lead = series.fits.find((fit) => fit.model === series.model);
    const weekly = series.seldom ? rows.map((row) => [row.day, row.count]) : weeklyPoints(reported);
    const more = { rows, reported, lead, weekly, origin: dayNumber(series.origin) };
    return [series.target, { ...series, ...more, unit: `${spoken(series.target)} a ${series.seldom ? "report" : "week"}` }];
  }),
);
const current = () => seriesByTarget.get(chosen("target"));
const valueOn = (series, day) => series.weekly.find((point) => point[0] === day)?.[1];
const between = (points, [first, last]) => points.filter(([day]) => day >= first && day <= last);

// The first and last day of the chosen period. A silent region's runs on to the source's end, to show its silence.
function period(series) {
  const lastReport = series.reported.at(-1)?.day ?? series.rows[0].day;
  const anchor = series.lead ? Math.min(series.origin, lastReport) : lastReport;
  const last = Math.max(series.rows.at(-1).day, series.lead ? series.origin + 29 : 0);
  const days = Math.max(
    { recent: RECENT_DAYS, year: 365, all: Infinity }[chosen("span")],
    series.silent ? last - anchor : 0,
  );
  return [Math.min(last - 7, Math.max(series.rows[0].day, anchor - days)), last];
}

function drawForecast() {
  const [series, section] = [current(), one("#coming")];
  const { lead, origin } = series;
  const reported = reportedTrace(between(series.weekly, period(series)));
  const others = series.fits.filter((fit) => fit.weeks && fit !== lead && compared.has(fit.model));
  const drawn = [...others, ...(lead ? [lead] : [])].map((fit) =>
    forecastTraces(fit, origin, valueOn(series, origin), fit === lead),
  );
  const silence = series.silent && series.end ? [{ x: series.end, label: "Last report" }] : [];
  const since = series.history.cut && chosen("span") === "all" ? `, since ${longDay(series.rows[0].day)}` : "";
  one("h2", section).textContent = `${heading(series.unit)}${lead ? ", reported and forecast" : ""}${since}`;
  drawChart(section, {
    traces: [reported, ...drawn.flatMap((each) => each.traces)],
    y_label: series.seldom ? series.unit : `${spoken(series.target)} in the 7 days to each date`,
    x_range: period(series).map(isoDay),
    ceiling: fanCeiling(reported.y, lead),
    least: 4,
    markers: lead ? [{ x: isoDay(origin), label: lead.kind === "live" ? "Forecast" : "Backtest" }] : silence,
    legend: fanLegend(lead),
    labelled: others.length ? drawn.map((each) => each.median) : [],
  });
}

function drawChips() {
  const series = current();
  const chips = series.fits
    .filter((fit) => fit.weeks && fit !== series.lead)
    .map(({ model, colour }) => {
      const onchange = ({ target }) => {
        compared[target.checked ? "add" : "delete"](model);
        drawForecast();
      };
      const box = element("input", { type: "checkbox", checked: compared.has(model), onchange });
      return element("label", {}, box, element("span", {}, swatch(colour), model));
    });
  one(".chips").replaceChildren(one(".chips legend"), ...chips);
  one(".chips").hidden = !chips.length;
}

// Forecasts from daily origins would hide each other, so whole paths are drawn a week apart.
function earlierPaths(series, rows, trace) {
  const origins = [];
  for (const origin of [...new Set(rows.map((row) => row.origin))].reverse()) {
    if (!origins.length || origins.at(-1) - origin >= 7) origins.push(origin);
  }
  const points = origins.flatMap((origin) => [
    { day: origin, median: valueOn(series, origin) ?? null },
    ...rows.filter((row) => row.origin === origin),
    { day: origin, median: null },
  ]);
  const line = { color: trace.colour, width: 1.5, dash: trace.style === "dashed" ? "4px,3px" : "solid" };
  return { ...trace, ...earlierPoints(points), plotly: { line, mode: "lines" } };
}

function earlierRanges(rows, trace) {
  const lengths = {
    array: rows.map((row) => row.upper - row.median),
    arrayminus: rows.map((row) => row.median - row.lower),
  };
  const error_y = { ...lengths, color: faded(trace.colour, 0.3), thickness: 5, width: 0 };
  const marker = {
    size: 8,
    color: trace.style === "dashed" ? "#fff" : trace.colour,
    line: { color: trace.colour, width: 1.5 },
  };
  const style = trace.style === "dashed" ? "rings" : "points";
  return {
    ...trace,
    ...earlierPoints(rows),
    style,
    upper: rows.map((row) => row.upper),
    plotly: { mode: "markers", marker, error_y },
  };
}

function earlierPoints(rows) {
  const words = (row) =>
    `${about(row.median)} for ${shortDay(row.day)} (95% range ${range(row.lower, row.upper)})<br>forecast from ${shortDay(row.origin)}`;
  const text = rows.map((row) => (row.upper == null ? count(row.median) : words(row)));
  return { x: rows.map((row) => isoDay(row.day)), y: rows.map((row) => row.median), text };
}

function drawEarlier() {
  const [series, figure, shown] = [current(), one("#trust figure"), chosen("earlier")];
  figure.hidden = !series.earlier.length;
  if (figure.hidden) return;
  const rows = series.earlier.map(([live, origin, horizon, median, lower, upper]) => {
    return { live, origin, horizon, median, lower, upper, day: origin + 7 * horizon };
  });
  const days = [rows[0].origin - 21, highest(rows.map((row) => row.day)) + 3];
  const reported = reportedTrace(between(series.weekly, days));
  reported.text = reported.x.map((x, index) => `${count(reported.y[index])} in the week to ${shortDay(dayNumber(x))}`);
  const { colour } = region.track_model;
  const kinds = [
    { name: "Backtests", colour, style: "dashed" },
    { name: "Live forecasts", colour, style: "line" },
  ];
  const traces = kinds.flatMap((trace, live) => {
    const own = rows.filter((row) => row.live === live && (shown === "paths" || row.horizon === +shown));
    return own.length ? [shown === "paths" ? earlierPaths(series, own, trace) : earlierRanges(own, trace)] : [];
  });
  const ranges = shown === "paths" ? [] : [{ name: "95% range", colour: faded(colour, 0.3), style: "band" }];
  drawChart(figure, {
    traces: [...traces, reported],
    y_label: series.unit,
    x_range: days.map(isoDay),
    ceiling: fanCeiling(reported.y),
    least: 4,
    hover: "closest",
    legend: [reported, ...traces, ...ranges],
  });
}

function drawCourse() {
  const series = current();
  const { lead, origin } = series;
  const totals = series.reported.filter((row) => row.total != null).map((row) => [row.day, row.total]);
  const weeks = lead ? forecastWeeks(lead, origin) : [];
  const ahead = weeks.length
    ? [
        {
          name: `Forecast (${lead.model})`,
          colour: lead.colour,
          x: weeks.map((week) => isoDay(week.day)),
          y: weeks.map((week) => week.total),
          text: weeks.map(runningTotal),
          style: "points",
          plotly: { marker: { color: lead.colour, size: 5 } },
        },
      ]
    : [];
  const traces = [reportedTrace(totals), ...ahead];
  drawChart(one("#total"), { traces, y_label: `${spoken(series.target)} so far`, least: 4, legend: traces });

  const growth = reportedTrace(between(growthPoints(series.weekly), period(series)));
  growth.text = growth.y.map((value) => percent(value / 100));
  const known = growth.y.some((value) => value != null);
  one("#growth .chart").hidden = !known;
  if (!known)
    return one("#growth .legend").replaceChildren("A growth rate needs weeks with at least 10. This period has none.");
  drawChart(one("#growth"), {
    traces: [growth],
    y_label: "change on the week before",
    suffix: "%",
    ceiling: 200,
    least: 10,
    legend: [growth],
  });
}

function drawTables() {
  const { fits, lead, origin } = current();
  one("#weeks").replaceChildren(...(lead ? [weeksTable(lead, origin)] : []));
  one("#save-forecasts").hidden = !lead;
  one("#models").hidden = !fits.length;
  if (fits.length) one("#models > div").replaceChildren(fitsTable(fits, origin), unfittedList(fits));
}

function save(what, header, rows) {
  const series = [region.source, region.region, region.name, current().target];
  const full = rows.map((row) => [...series, ...row]);
  saveCsv(`${region.file}-${what}`, ["source", "region", "name", "target", ...header], full, region.generated);
}

one("#save-counts").onclick = () =>
  save(
    "counts",
    ["date", "new_count", "total_count"],
    current().rows.map((row) => [isoDay(row.day), row.count, row.total]),
  );

one("#save-forecasts").onclick = () => {
  const { fits, origin } = current();
  const figures = ["median", "lower_50", "upper_50", "lower_95", "upper_95", "total_median"];
  const rows = fits.flatMap(({ model, kind, weeks = [] }) =>
    weeks.map(([horizon, ...values]) => [
      model,
      kind,
      isoDay(origin),
      horizon,
      isoDay(origin + 7 * horizon),
      ...values,
    ]),
  );
  save("forecasts", ["model", "kind", "origin", "horizon", "target_date", ...figures], rows);
};

onChoice(["target"], drawChips);
onChoice(["target"], drawTables);
onChoice(["target", "span"], drawForecast);
onChoice(["target", "earlier"], drawEarlier);
onChoice(["target", "span"], drawCourse);
