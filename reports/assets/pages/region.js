// A region's page: the charts, tables and downloads of the chosen target.
"use strict";

const region = readData();
const SPAN_DAYS = {
  week: { recent: 20 * 7, year: 365, all: Infinity },
  month: { recent: 2 * 365, year: 5 * 365, all: Infinity },
};
const STACK_HEADROOM = 1.7; // less than a line leaves the forecast, since the parts of a bar need height

const seriesByTarget = new Map(
  region.targets.map((series) => {
    const terms = termsOf(series.terms);
    const rows = unpackRows(series.history, terms);
    // The zeros after a region's last report are not real counts.
    const reported = series.silent && series.end ? rows.filter((row) => row.day <= dayNumber(series.end)) : rows;
    const lead = series.fits.find((fit) => fit.model === series.model);
    const weekly = series.seldom ? rows.map((row) => [row.day, row.count]) : weeklyPoints(reported, terms);
    const [incomplete, trends] = [unpackIncomplete(series), unpackTrends(series.trends)];
    const { bins, days } = curveBins(series.is_curve ? reported : [], series.history.cut, terms);
    const [usual, origin] = [unpackUsual(series.usual, terms), dayNumber(series.origin)];
    const earlier = unpackEarlier(series.earlier, incomplete, terms);
    const more = { rows, reported, lead, weekly, bins, days, incomplete, trends, usual, earlier, terms, origin };
    return [series.target, { ...series, ...more, unit: series.seldom ? `${terms.label} a report` : terms.unit }];
  }),
);
const current = () => seriesByTarget.get(chosen("target"));
const startOn = (series, day) => estimateOn(day, series.weekly, series.incomplete);
const comparedFits = ({ fits }) => fits.filter((fit) => ticked("compare").includes(fit.model));
const between = (points, [first, last]) => points.filter(([day]) => day >= first && day <= last);

// The first and last day of the chosen span. For a silent region it runs on to the source's end, to show the silence.
function period(series) {
  const lastReport = series.reported.at(-1)?.day ?? series.rows[0].day;
  const anchor = series.lead ? Math.min(series.origin, lastReport) : lastReport;
  const { lead, origin, terms } = series;
  const reach = lead ? terms.after(origin, highest([lead, ...comparedFits(series)].map(reachOf))) : 0;
  const last = Math.max(series.rows.at(-1).day, reach + (terms.isMonthly ? 10 : 1));
  const days = Math.max(SPAN_DAYS[terms.period][chosen("span")], series.silent ? last - anchor : 0);
  return [Math.min(last - 7, Math.max(series.rows[0].day, anchor - days)), last];
}

// The counts of the chosen span, as a line or as bars, and the days that its axis must reach.
function countsOf(series) {
  const { incomplete, terms } = series;
  const [first, last] = period(series);
  const bins = series.bins.filter(({ day }) => day >= first && day <= last);
  if (!bins.length) {
    return { ...countTraces(between(series.weekly, [first, last]), incomplete, terms), days: [first, last], edge: 0 };
  }
  const edge = Math.ceil(bins.at(-1).to - bins.at(-1).day);
  const days = [Math.floor(bins[0].from), Math.max(last, bins.at(-1).day + edge)];
  const layout = { stacked: true, week_end: !terms.isMonthly && isoDay(bins.at(-1).day) };
  return { ...periodCurve(bins, groupsOf(series), incomplete, terms), days, edge, layout };
}

function drawForecast() {
  const [series, section] = [current(), one("#coming")];
  const { lead, origin, terms } = series;
  const counts = countsOf(series);
  const others = comparedFits(series);
  const drawn = [...others, ...(lead ? [lead] : [])].map((fit) =>
    forecastTraces(fit, origin, startOn(series, origin), fit === lead, terms),
  );
  const silence = series.silent && series.end ? [{ x: series.end, label: "Last report", before: true }] : [];
  const since = series.history.cut && chosen("span") === "all" ? `, since ${longDay(series.rows[0].day)}` : "";
  const estimated = [series.incomplete.nowcasts.length && "nowcast", lead && "forecast"].filter(Boolean);
  const parts = estimated.length ? `: ${["reported", ...estimated.slice(0, -1)].join(", ")} and ${estimated.at(-1)}` : "";
  one("h2", section).textContent = `${heading(series.unit)}${parts}${since}`;
  const open = series.since ? `. Figures from ${longDay(series.incomplete.since)} on are incomplete` : "";
  one("[name=span][value=year] + span").textContent = terms.isMonthly ? "5 years" : "1 year";
  const isSum = terms.isCount && !terms.isMonthly && !series.seldom;
  const atTop = series.rules.filter((rule) => isTopOf(series.usual, rule, terms));
  const lines = series.rules.filter((rule) => !atTop.includes(rule));
  const thresholds = thresholdTraces(lines, counts.days, fanCeiling(terms, counts.traces, lead), terms);
  const forCounts = fanCeiling(terms, counts.traces, lead, counts.layout && STACK_HEADROOM);
  const ceiling = highest([forCounts, ...thresholds.traces.map(({ y }) => lowest(y))]);
  const ruled = thresholds.legend.map(({ name }) => `. Alert rule ${name}`).join("");
  const marker = lead && { x: isoDay(origin + counts.edge), label: lead.kind === "live" ? "Forecast" : "Backtest" };
  const chart = {
    ...counts.layout,
    spans: counts.spans,
    traces: [...counts.traces, ...drawn.flatMap((each) => each.traces), ...thresholds.traces],
    description: `Chart of ${series.unit}${parts}${open}${ruled}`,
    y_label: isSum ? `${terms.label} in the 7 days to each date` : series.unit,
    x_range: counts.days.map(isoDay),
    ceiling,
    least: terms.least,
    monthly: terms.isMonthly,
    markers: lead ? [marker] : silence,
    legend: [...(counts.layout && !lead ? counts.legend : fanLegend(counts.legend, lead)), ...thresholds.legend],
    labelled: others.length ? drawn.map((each) => each.median) : [],
  };
  const place = region.targets.findIndex(({ target }) => target === series.target);
  const aligned = region.covariates ? drawCovariateUnder(chart, region.covariates, series, place) : chart;
  drawChart(section, withChannel(aligned, series.usual, atTop, terms));
  for (const part of all("#coming > :is(.title, .legend, .chart)")) part.hidden = weeksRepeatDays(series);
}

function drawChips() {
  const series = current();
  const chips = series.fits
    .filter((fit) => fit.weeks && fit !== series.lead)
    .map(({ model, colour }) => {
      const box = element("input", { type: "checkbox", name: "compare", value: model });
      return element("label", {}, box, element("span", {}, swatch(colour), model));
    });
  one(".chips").replaceChildren(one(".chips legend"), ...chips);
  one(".chips").hidden = !chips.length;
  restoreControls();
}

// A target may lack some of the ways to stack the bars.
function offerStacks() {
  one("[name=stack]")?.replaceChildren(...current().stacks.map(([header]) => new Option(header, header)));
  restoreControls();
}

function drawCourse() {
  const series = current();
  const { lead, origin, terms } = series;
  const totals = series.reported.filter((row) => row.total != null).map((row) => [row.day, row.total]);
  const weeks = lead ? forecastWeeks(lead, origin, terms) : [];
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
  const isShown = terms.isCount && !series.season; // a season has a total of its own
  one("#course").hidden = !isShown;
  if (isShown) drawChart(one("#total"), { traces, y_label: `${terms.label} so far`, least: 4, legend: traces });
}

function drawPresent() {
  const { trends, incomplete, terms } = current();
  const { nowcasts } = incomplete;
  drawTrend(one("#growth"), trends, terms);
  one("#nowcasts").replaceChildren(nowcasts.length ? nowcastsTable(nowcasts, terms) : "");
  one("#save-trends").hidden = !trends.length;
  one("#save-nowcasts").hidden = !nowcasts.length;
}

function drawTables() {
  const { bins, fits, lead, origin, stacks, tabled, terms, usual } = current();
  const curves = fits.filter(isCurve);
  one("#of-epidemic").hidden = !fits.some((fit) => fit.reliable === false);
  one("#curves").hidden = !curves.length || !terms.isCount || terms.isMonthly;
  one("#curves > div").replaceChildren(curvesTable(curves));
  one("#thinned").hidden = !lead || tabled.length === lead.weeks.length;
  one("#weeks").replaceChildren(...(lead ? [weeksTable(current())] : []));
  one("#save-forecasts").hidden = !lead;
  one("#save-curve").hidden = !bins.length;
  one("#usual").hidden = one("#save-usual").hidden = !usual.length;
  if (one("#stack")) one("#stack").hidden = stacks.length < 2;
  one("#models").hidden = !fits.length;
  if (fits.length) one("#models > div").replaceChildren(fitsTable(fits, origin, terms), unfittedList(fits));
}

function save(what, header, rows) {
  const series = [region.source, region.region, region.name, current().target];
  const full = rows.map((row) => [...series, ...row]);
  saveCsv(`${current().file}-${what}`, ["source", "region", "name", "target", ...header], full, region.generated);
}

one("#save-counts").onclick = () => {
  const { rows, terms } = current();
  const figures = terms.isCount ? ["new_count", "total_count"] : ["value"];
  const lines = rows.map((row) => [isoDay(row.day), row.count, row.total].slice(0, 1 + figures.length));
  save("counts", ["date", ...figures], lines);
};

one("#save-curve").onclick = () => save("curve", ...curveTable(current()));

one("#save-usual").onclick = () => {
  const reported = new Map(current().weekly);
  const rows = current().usual.map((row) => [isoDay(row.day), reported.get(row.day), row.lower, row.median, row.upper]);
  save("usual", ["date", "reported", "lower", "median", "upper"], rows);
};

one("#save-forecasts").onclick = () => {
  const { fits, origin, terms } = current();
  const figures = ["median", "lower_50", "upper_50", "lower_95", "upper_95", ...(terms.isCount ? ["total_median"] : [])];
  const rows = fits.flatMap(({ model, kind, weeks = [] }) =>
    weeks.map(([horizon, ...values]) => [
      model,
      kind,
      isoDay(origin),
      horizon,
      isoDay(terms.after(origin, horizon)),
      ...values.slice(0, figures.length),
    ]),
  );
  save("forecasts", ["model", "kind", "origin", "horizon", "target_date", ...figures], rows);
};

one("#save-outcomes").onclick = () => {
  const rows = current().earlier.map((row) => outcomeCells(row, region.track_model.model));
  save("outcomes", OUTCOME_HEADER, rows);
};

one("#save-nowcasts").onclick = () => {
  const figures = ["reported", "median", "lower_50", "upper_50", "lower_95", "upper_95"];
  const rows = current().nowcasts.map(([day, ...values]) => [region.as_of, isoDay(day), ...values]);
  save("nowcasts", ["as_of", "date", ...figures], rows);
};

one("#save-trends").onclick = () => {
  const figures = ["growth", "growth_lower", "growth_upper", "chance_rising", "rt", "rt_lower", "rt_upper"];
  const rows = current().trends.map(({ day, growth, chance, rt }) => [
    isoDay(day),
    ...growth,
    chance,
    ...(rt ?? [null, null, null]),
  ]);
  save("trend", ["date", ...figures], rows);
};

onChoice(["target"], () => carryTarget(chosen("target")));
onChoice(["target"], drawChips);
onChoice(["target"], offerStacks);
onChoice(["target"], () => offerHorizons(current(), region.track_horizon));
onChoice(["target"], drawTables);
onChoice(["target", "stack"], () => drawDays(current()));
onChoice(["target", "span", "stack", "covariate", "compare"], drawForecast);
onChoice(["target"], drawSeason);
onChoice(["target"], drawPresent);
onChoice(["target", "earlier"], () => drawEarlier(current(), region.track_model));
onChoice(["target"], drawCourse);
