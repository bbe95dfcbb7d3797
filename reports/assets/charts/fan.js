// The forecasts that continue the counts, as traces for chart.js.
"use strict";

const MOST_DOTS = 18; // periods of a forecast, beyond which their dots would run together

const reachOf = (fit) => fit.weeks.at(-1)[0];
const forecastWeeks = (fit, origin, terms) =>
  fit.weeks.map(([horizon, median, lower50, upper50, lower95, upper95, total]) => {
    return { horizon, day: terms.after(origin, horizon), median, lower50, upper50, lower95, upper95, total };
  });

// The forecast starts from `start`, the nowcast or the complete count of the origin's week, where that is known.
function forecastTraces(fit, origin, start, withRanges, terms) {
  const { colour } = fit;
  const plotly = {
    mode: reachOf(fit) > MOST_DOTS ? "lines" : "lines+markers",
    marker: { color: colour, size: withRanges ? 6 : 4 },
    line: { color: colour, width: withRanges ? 2.5 : 1.5 },
  };
  const [weeks, style] = [forecastWeeks(fit, origin, terms), { name: fit.model, colour, plotly }];
  return fanTraces(weeks, start?.median >= 0 ? start : undefined, style, withRanges, terms);
}

// `counts` are the entries of `countTraces`.
function fanLegend(counts, fit) {
  const colour = fit?.colour ?? counts.find((entry) => entry.colour === NOWCAST)?.colour;
  if (!colour) return counts;
  return [
    ...counts,
    ...(fit ? [{ name: `Forecast (${fit.model})`, colour }] : []),
    { name: "50% range", colour: faded(colour, 0.36), style: "band" },
    { name: "95% range", colour: faded(colour, 0.15), style: "band" },
  ];
}

// A wide 95% range or a runaway model may leave the top of the chart, rather than flatten the counts.
function fanCeiling(terms, traces, fit, headroom = 2.5) {
  const forecast = fit ? fit.weeks.map(([, median]) => median) : [];
  const top = headroom * highest([...traces.flatMap((trace) => trace.y ?? []).filter((y) => y != null), ...forecast]);
  return terms.isCount ? Math.max(5, top) : top > 0 ? top : Infinity;
}
