// The overview: for the chosen source and target, its small charts and its table of regions.
"use strict";

function drawCards(panel, data, terms) {
  if (data.cards.length) showLegend(panel, fanLegend(data.cards.find((card) => card.fit)?.fit));
  for (const [index, figure] of all(".cards figure", panel).entries()) {
    const { weeks, fit } = data.cards[index];
    const end = dayNumber(data.cards[index].end);
    const points = weeks.map((value, week) => [terms.after(end, week + 1 - weeks.length), value]);
    const forecast = fit ? forecastTraces(fit, end, weeks.at(-1), true, terms).traces : [];
    const chart = { traces: [reportedTrace(points), ...forecast], y_label: terms.unit };
    const draw = figure.closest(".few") ? drawChart : drawMiniature;
    const ceiling = fanCeiling(terms, weeks, fit, draw === drawChart ? 2.5 : 1.8);
    draw(figure, { ...chart, ceiling, least: terms.least, monthly: terms.isMonthly });
  }
}

function trend(row, terms) {
  const arrow = { rising: "▲", falling: "▼" }[row.trend];
  const size = row.change == null ? "from 0" : percent(Math.abs(row.change));
  const words = { steady: "Steady", few: terms.isCount ? "Too few" : "Near zero", uneven: "Uneven" };
  const text = arrow ? `${arrow} ${size}` : words[row.trend];
  if (!text) return MISSING;
  return element(
    "span",
    { className: arrow ? row.trend : "muted", title: heading(row.trend) },
    text,
    row.distorted && "*",
  );
}

function regionColumns(data, folder, terms) {
  const weekTo = (weeks) => (data.end ? terms.title(terms.after(dayNumber(data.end), weeks)) : `Last ${terms.period}`);
  const ahead = (index) => ({
    group: "Forecast",
    label: data.end ? weekTo(index + 1) : `${heading(terms.period)} ${index + 1}`,
    className: `number${index ? "" : " edge"}`,
    key: (row) => row.ahead?.[index]?.[0],
    cell: ({ ahead: weeks, model }) => {
      const [median, lower, upper] = weeks[index] ?? [];
      return median == null
        ? MISSING
        : [element("b", {}, terms.about(median)), small(terms.range(lower, upper), model && ` (${model})`)];
    },
  });
  const link = (row) =>
    element("a", { href: `${folder}/${row.page}#${new URLSearchParams({ target: data.target })}` }, row.name);
  return [
    { label: "Region", key: (row) => row.name, cell: (row) => [link(row), row.within && small(row.within)] },
    { group: "Reported", label: `12 ${terms.period}s`, className: "spark edge", cell: (row) => sparkline(row.weeks) },
    {
      group: "Reported",
      label: weekTo(0),
      className: "number",
      key: (row) => row.weeks?.at(-1),
      cell: (row) => [terms.amount(row.weeks.at(-1)), row.end && small(`to ${shortDay(dayNumber(row.end))}`)],
    },
    {
      group: "Reported",
      label: "Trend",
      className: "number",
      key: (row) => (["few", "uneven"].includes(row.trend) ? null : row.change),
      cell: (row) => trend(row, terms),
    },
    ahead(0),
    ahead(1),
    {
      group: "Past accuracy",
      label: "Average miss",
      className: "number edge",
      key: (row) => row.miss,
      cell: (row) => percent(row.miss),
    },
    {
      group: "Past accuracy",
      label: "Relative WIS",
      className: "number",
      key: (row) => row.relative_wis,
      cell: (row) => decimal(row.relative_wis),
    },
  ];
}

function silentRow(columns, row) {
  const drawn = tableRow(columns.slice(0, 1), row, "silent");
  const since = row.end ? ` since ${longDay(dayNumber(row.end))}` : " at any time";
  const badge = element("span", { className: "badge" }, "Not reported");
  drawn.append(element("td", { colSpan: columns.length - 1, className: "edge" }, badge, since));
  return drawn;
}

function drawRegions(panel, data, folder, terms) {
  const columns = regionColumns(data, folder, terms);
  const drawRow = (row) => (row.silent ? silentRow(columns, row) : tableRow(columns, row));
  const show = sortableTable(one(".regions", panel), "Regions", columns, 2, drawRow);
  const [search, filter] = [one("[type=search]", panel), one(".filter", panel)];
  function update() {
    const words = searchWords(search);
    const [field, value] = filter.value.split(/:(.*)/s);
    show(data.rows, (row) => matches(row, words) && (!field || String(row[field]) === value));
  }
  one(".find", panel)?.addEventListener("click", () => {
    search.closest("section").scrollIntoView();
    search.focus({ preventScroll: true });
  });
  search.oninput = filter.onchange = update;
  update();
}

const drawnPanels = new Set();

onChoice([], () => {
  const source = one("[data-folder]:not([hidden])");
  if (!source) return;
  const { folder } = source.dataset;
  for (const name of ["accuracy", "quality"]) one(`[data-link=${name}]`).href = `${folder}/${name}.html`;
  const panel = one(".summary:not([hidden])", source);
  if (!panel || drawnPanels.has(panel)) return;
  drawnPanels.add(panel);
  const data = readData(one("script", panel));
  const terms = termsOf(data.terms);
  drawRegions(panel, data, folder, terms);
  drawCards(panel, data, terms);
});
