// Reported weeks or months and the forecasts that continue them, as traces for chart.js.
"use strict";

const forecastWeeks = (fit, origin, terms) =>
  fit.weeks.map(([horizon, median, lower50, upper50, lower95, upper95, total]) => {
    return { horizon, day: terms.after(origin, horizon), median, lower50, upper50, lower95, upper95, total };
  });

// Points are pairs of a day and a count.
function reportedTrace(points) {
  return {
    name: "Reported",
    colour: INK,
    x: points.map(([day]) => isoDay(day)),
    y: points.map(([, value]) => value),
    plotly: isolated(points),
  };
}

// A week between two gaps has no line to show it.
function isolated(points) {
  const size = points.map((_, index) => (points[index - 1]?.[1] == null && points[index + 1]?.[1] == null ? 4 : 0));
  return size.some((each, index) => each && points[index][1] != null)
    ? { mode: "lines+markers", marker: { size, color: INK, opacity: 1, line: { width: 0 } } }
    : {};
}

// The forecast starts from `last`, the count of the origin's week, where that is known.
function forecastTraces(fit, origin, last, withRanges, terms) {
  const weeks = forecastWeeks(fit, origin, terms);
  const start = last == null || last < 0 ? [] : [last];
  const x = [...start.map(() => origin), ...weeks.map((week) => week.day)].map(isoDay);
  const values = (field) => [...start, ...weeks.map((week) => week[field])];
  const { colour } = fit;
  const plotly = {
    mode: "lines+markers",
    marker: { color: colour, size: withRanges ? 6 : 4 },
    line: { color: colour, width: withRanges ? 2.5 : 1.5 },
  };
  const text = weeks.map((week) => `${terms.about(week.median)} (95% range ${terms.range(week.lower95, week.upper95)})`);
  const median = {
    name: fit.model,
    colour,
    x: x.slice(start.length),
    y: weeks.map((week) => week.median),
    text,
    plotly,
  };
  const joint = { colour, x: x.slice(0, 2), y: values("median").slice(0, 2), plotly: { ...plotly, mode: "lines" } };
  const ranges = [
    { colour, x, lower: values("lower95"), upper: values("upper95"), opacity: 0.13 },
    { colour, x, lower: values("lower50"), upper: values("upper50"), opacity: 0.24 },
  ];
  return { median, traces: [...(withRanges ? ranges : []), ...(start.length ? [joint] : []), median] };
}

function fanLegend(fit) {
  const reported = { name: "Reported", colour: INK };
  if (!fit) return [reported];
  return [
    reported,
    { name: `Forecast (${fit.model})`, colour: fit.colour },
    { name: "50% range", colour: faded(fit.colour, 0.36), style: "band" },
    { name: "95% range", colour: faded(fit.colour, 0.15), style: "band" },
  ];
}

// A wide 95% range or a runaway model may leave the top of the chart, rather than flatten the counts.
function fanCeiling(terms, reported, fit, headroom = 2.5) {
  const forecast = fit ? fit.weeks.map(([, median]) => median) : [];
  const top = headroom * highest([...reported.filter((y) => y != null), ...forecast]);
  return terms.isCount ? Math.max(5, top) : top > 0 ? top : Infinity;
}
