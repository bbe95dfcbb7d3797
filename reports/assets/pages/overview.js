// The overview: the line of each target, and for the chosen one its map, its small charts and its table of regions.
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
    const draw = figure.closest(".few") ? drawChart : drawMiniature;
    const ceiling = fanCeiling(terms, counts.traces, fit, draw === drawChart ? 2.5 : 1.8);
    draw(figure, { ...chart, ceiling, least: terms.least, monthly: terms.isMonthly });
  }
  showLegend(panel, fanLegend([...entries.values()], data.cards.find((card) => card.fit)?.fit));
}

function trend(row, terms) {
  const arrow = { rising: "▲", falling: "▼" }[row.trend];
  const words = { steady: "Steady", unclear: "Unclear", few: terms.isCount ? "Too few" : "Near zero", uneven: "Uneven" };
  if (!row.trend) return element("span", { className: "muted" }, "Not known");
  return element(
    "span",
    { className: arrow ? row.trend : "muted", title: heading(row.trend) },
    arrow ? `${arrow} ${percent(Math.abs(row.change))}` : words[row.trend],
    row.distorted && "*",
    row.trend === "unclear" && small(change(row.change)),
  );
}

// An incomplete week is always marked as such, or it would look like a fall.
function lastWeek(row, terms) {
  const [nowcast, reported] = [row.weeks.at(-1), terms.amount(row.reported)];
  if (!row.incomplete) return [reported];
  if (nowcast == null) return [reported, small("so far")];
  return [`≈\u00a0${terms.closely.about(nowcast)}`, small(`${reported} so far`)];
}

function intensity(row) {
  if (!row.intensity) return [MISSING];
  const badge = element("span", { className: "badge intensity" }, heading(row.intensity));
  badge.dataset.level = row.intensity;
  return [badge, row.nowcast_intensity && small(`nowcast: ${row.nowcast_intensity}`)];
}

// Only those that some region has a figure for.
function seasonColumns(rows, terms) {
  const columns = [
    { label: "Intensity", key: (row) => row.intensity && INTENSITIES.indexOf(row.intensity), cell: intensity },
    {
      label: "Total so far",
      key: (row) => row.season_total,
      cell: (row) => [terms.amount(row.season_total), row.season_over && small("season over")],
    },
  ];
  return columns
    .filter(({ key }) => rows.some((row) => key(row) != null))
    .map((column, index) => ({ ...column, group: "Season", className: `number${index ? "" : " edge"}` }));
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
  const latest = data.rows.some((row) => row.incomplete && row.weeks.at(-1) != null) ? "Reported or nowcast" : "Reported";
  return [
    { label: "Region", key: (row) => row.name, cell: (row) => [link(row), row.within && small(row.within)] },
    { group: latest, label: `12 ${terms.period}s`, className: "spark edge", cell: (row) => sparkline(row.weeks) },
    {
      group: latest,
      label: weekTo(0),
      className: "number",
      key: latestOf,
      cell: (row) => [...lastWeek(row, terms), row.end && small(`${row.late ? "late: " : ""}to ${shortDay(dayNumber(row.end))}`)],
    },
    {
      group: latest,
      label: "Trend",
      className: "number",
      key: (row) => row.change,
      cell: (row) => trend(row, terms),
    },
    ...seasonColumns(data.rows, terms),
    ...Array.from({ length: data.horizon }, (_, index) => ahead(index)),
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
  const show = sortableTable(one(".regions", panel), { name: "sort", label: "Regions", columns, firstSort: 2, drawRow });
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

const drawnPanels = new Map();
const drawnMaps = new Map();
const targetPanels = new Map(); // by address, the markup that the scripts of a source of many targets bring

async function loadPanel(panel) {
  if (panel.ariaBusy) return;
  panel.ariaBusy = true;
  try {
    await loadScript(panel.dataset.file);
    panel.innerHTML = targetPanels.get(panel.dataset.file);
    delete panel.dataset.file;
    showChosen();
  } catch {
    panel.replaceChildren(element("p", { className: "empty" }, "This part of the report is missing. Reload the page."));
  }
  panel.ariaBusy = null;
}

// Of many lines only the first are in view, until the reader searches or asks for all.
function searchLines(source) {
  const [search, lines] = [one(".find-target", source), all(".targets tbody tr", source)];
  const [status, more] = one(".target-paging", source).children;
  const rows = lines.map((line) => ({ line, name: one("a", line).textContent, code: one("a", line).dataset.target }));
  let limit = lines.filter((line) => !line.hidden).length;
  function update() {
    const kept = rows.filter((row) => matches(row, searchWords(search)));
    const shown = new Set(kept.slice(0, limit));
    for (const row of rows) row.line.hidden = !shown.has(row);
    more.hidden = shown.size === kept.length;
    status.textContent = more.hidden ? "" : `${limit} of ${count(kept.length)}, by their recent counts`;
    if (!kept.length) status.textContent = "Nothing matches. Try fewer letters.";
  }
  search.oninput = update;
  more.onclick = () => {
    limit = Infinity;
    update();
  };
  update();
}

function drawPanel(panel, folder) {
  const data = readData(one("script", panel));
  const terms = termsOf(data.terms);
  drawRegions(panel, data, folder, terms);
  drawCards(panel, data, terms);
  return { data, terms };
}

function showMap(source, panel, { data, terms }) {
  const [mapping, place, map] = [one(".mapping", source), one(".map-place", panel), one(".map", source)];
  if (mapping.parentNode !== place) place.append(mapping);
  if (!map) return;
  if (!drawnMaps.has(map)) drawnMaps.set(map, sourceMap(map, source.dataset.folder));
  drawnMaps.get(map)(data, terms);
}

for (const spark of all(".targets .spark")) spark.append(sparkline(JSON.parse(spark.dataset.weeks)));

for (const search of all(".find-target")) searchLines(search.closest("[data-folder]"));

// The whole line leads to its target's detail.
for (const link of all(".targets a[data-target]")) {
  link.closest("tr").onclick = (event) => {
    if (event.ctrlKey || event.metaKey || event.shiftKey || String(getSelection())) return;
    event.preventDefault();
    const detail = one(".detail", link.closest("[data-folder]"));
    choose(one("[name]", detail).name, link.dataset.target);
    detail.scrollIntoView();
    detail.focus({ preventScroll: true });
  };
}

// So does a signal's target, where it has a line.
for (const link of all(".signals a.target")) {
  const line = all(".targets a[data-target]").find((each) => each.href === link.href);
  if (!line) link.replaceWith(...link.childNodes);
  link.onclick = (event) => {
    if (event.ctrlKey || event.metaKey || event.shiftKey) return;
    event.preventDefault();
    choose("source", new URLSearchParams(link.hash.slice(1)).get("source"));
    line.click();
  };
}

function showChosen() {
  const source = one("[data-folder]:not([hidden])");
  if (!source) return;
  const { folder } = source.dataset;
  for (const name of ["accuracy", "quality"]) one(`[data-link=${name}]`).href = `${folder}/${name}.html`;
  const panel = one(".summary:not([hidden])", source);
  if (!panel) return;
  for (const link of all(".targets a[data-target]", source)) link.ariaCurrent = link.dataset.target === panel.dataset.is;
  if (panel.dataset.file) return void loadPanel(panel);
  if (!drawnPanels.has(panel)) drawnPanels.set(panel, drawPanel(panel, folder));
  showMap(source, panel, drawnPanels.get(panel));
}

onChoice([], showChosen);
