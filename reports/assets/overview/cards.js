// The small charts of a target's leading regions.
"use strict";

function drawCards(panel, data, terms) {
  const entries = new Map();
  for (const [index, figure] of all(".cards figure", panel).entries()) {
    const { weeks, fit } = data.cards[index];
    const [end, incomplete] = [dayNumber(data.cards[index].end), unpackIncomplete(data.cards[index])];
    const points = weeks.map((value, week) => [terms.after(end, week + 1 - weeks.length), value]);
    incomplete.nowcasts = incomplete.nowcasts.filter(({ day }) => points.some((point) => point[0] === day));
    const counts = countTraces(points, incomplete, terms);
    for (const entry of counts.legend) entries.set(entry.name, entry);
    const forecast = fit ? forecastTraces(fit, end, estimateOn(end, points, incomplete), true, terms).traces : [];
    const chart = { traces: [...counts.traces, ...forecast], y_label: terms.unit };
    const draw = figure.closest(".few") && !isPrinting ? drawChart : drawMiniature; // printing does not wait for Plotly
    const holder = one(".chart", figure);
    if (holder.matches(".miniature")) holder.replaceChildren();
    holder.classList.remove("miniature");
    const ceiling = fanCeiling(terms, counts.traces, fit, draw === drawChart ? 2.5 : 1.8);
    draw(figure, { ...chart, ceiling, least: terms.least, monthly: terms.isMonthly });
  }
  showLegend(panel, fanLegend([...entries.values()], data.cards.find((card) => card.fit)?.fit));
}
