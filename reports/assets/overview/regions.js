// A target's table of regions.
"use strict";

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

const perHeadOf = (row) => (row.population && latestOf(row) != null ? (PER_HEAD * latestOf(row)) / row.population : null);
const isNowcast = (row) => row.incomplete && row.weeks.at(-1) != null;

function alertBadge(row) {
  return row.alerts && element("span", { className: "badge raised", title: row.alerts.join("; ") }, "!\u00a0Alert");
}

function nameColumn(data, folder) {
  const fragment = new URLSearchParams({ target: data.target });
  const link = (row) => element("a", { href: `${folder}/${row.page}#${fragment}` }, row.name);
  return {
    id: "name",
    label: heading(data.noun),
    key: (row) => row.name,
    cell: (row) => [link(row), row.alerts && " ", alertBadge(row), row.within && small(row.within)],
  };
}

function latestColumns(data, terms) {
  const ownEnd = (row) => row.end && small(`${row.late ? "late: " : ""}to ${shortDay(dayNumber(row.end))}`);
  const perHead = (row) => (perHeadOf(row) == null ? MISSING : `${isNowcast(row) ? "≈\u00a0" : ""}${toDigits(perHeadOf(row), 2)}`);
  const columns = [
    {
      label: `12 ${terms.period}s`,
      className: "spark",
      has: (row) => row.weeks?.some((value) => value != null),
      cell: (row) => sparkline(row.weeks),
    },
    {
      id: "latest",
      label: data.end ? terms.title(dayNumber(data.end)) : `Last ${terms.period}`,
      key: latestOf,
      has: (row) => row.silent || latestOf(row) != null,
      cell: (row) => [...lastWeek(row, terms), ownEnd(row)],
    },
    { id: "per_100k", label: "Per 100,000", key: perHeadOf, cell: perHead },
    { id: "trend", label: "Trend", key: (row) => row.change, has: (row) => row.trend, cell: (row) => trend(row, terms) },
  ];
  const group = data.rows.some(isNowcast) ? "Reported or nowcast" : "Reported";
  return columns.map((column) => ({ ...column, group }));
}

function seasonColumns(terms) {
  const level = (row) => row.intensity && INTENSITIES.indexOf(row.intensity);
  const total = (row) => [terms.amount(row.season_total), row.season_over && small("season over")];
  return [
    { id: "intensity", group: "Season", label: "Intensity", key: level, cell: intensity },
    { id: "season", group: "Season", label: "Total so far", key: (row) => row.season_total, cell: total },
  ];
}

function forecastColumn(index, data, terms) {
  return {
    id: `forecast${index + 1}`,
    group: "Forecast",
    label: data.end && terms.title(terms.after(dayNumber(data.end), index + 1)),
    key: (row) => row.ahead?.[index]?.[0],
    cell: ({ ahead, model }) => {
      const [median, lower, upper] = ahead[index] ?? [];
      if (median == null) return MISSING;
      return [element("b", {}, terms.about(median)), small(terms.range(lower, upper), model && ` (${model})`)];
    },
  };
}

const ACCURACY_COLUMNS = [
  { id: "miss", label: "Average miss", key: (row) => row.miss, cell: (row) => percent(row.miss) },
  { id: "wis", label: "Relative WIS", key: (row) => row.relative_wis, cell: (row) => decimal(row.relative_wis) },
].map((column) => ({ ...column, group: "Past accuracy" }));

// Only those that some region has a figure for.
function regionColumns(data, folder, terms) {
  const forecasts = Array.from({ length: data.horizon }, (_, index) => forecastColumn(index, data, terms));
  const possible = [...latestColumns(data, terms), ...seasonColumns(terms), ...forecasts, ...ACCURACY_COLUMNS];
  const filled = possible.filter(({ key, has = (row) => key(row) != null }) => data.rows.some(has));
  const styled = filled.map((column, index) => {
    const startsGroup = column.group !== filled[index - 1]?.group;
    return { ...column, className: `${column.className ?? "number"}${startsGroup ? " edge" : ""}` };
  });
  return [nameColumn(data, folder), ...styled];
}

function silentRow(columns, row) {
  const drawn = tableRow(columns.slice(0, 1), row, "silent");
  const since = row.end ? ` since ${longDay(dayNumber(row.end))}` : " at any time";
  const badge = element("span", { className: "badge" }, "Not reported");
  drawn.append(element("td", { colSpan: columns.length - 1, className: "edge" }, badge, since));
  return drawn;
}

// A filter is a field and its value, as in "trend:rising", or a field that is set, as in "alerts".
function passes(row, filter) {
  const [field, value] = filter.split(/:(.*)/s);
  if (!field) return true;
  return value === undefined ? Boolean(row[field]) : row[field] === value;
}

// Returns `update(isNarrowed)`, which shows the rows that the search and the filter leave, or else all.
function drawRegions(panel, data, folder, terms) {
  const columns = regionColumns(data, folder, terms);
  const drawRow = (row) => (row.silent ? silentRow(columns, row) : tableRow(columns, row));
  const [search, filter] = [one("[type=search]", panel), one(".filter", panel)];
  const [wholes, parts] = [data.rows.filter((row) => row.whole), data.rows.filter((row) => !row.whole)];
  let pinned = [];

  function whenEmpty() {
    if (pinned.length || !search) return "";
    if (filter.value) return `No ${data.noun} matches. Under “Show”, choose all ${data.noun}s.`;
    return `No ${data.noun} matches. Try fewer letters, or the ${data.noun}’s code.`;
  }

  const firstSort = Math.max(0, columns.findIndex((column) => column.id === "latest"));
  const options = { name: "sort", label: "Regions", noun: data.noun, columns, firstSort, drawRow, whenEmpty };
  const show = sortableTable(one(".regions", panel), options);
  // The head is repeated on each printed page, where nothing else says whose table it is.
  one(".regions thead th", panel).append(element("b", { className: "on-paper" }, heading(terms.label)));
  for (const note of all("[data-column]", panel)) note.hidden = !columns.some(({ id }) => id === note.dataset.column);
  one(".save", panel).onclick = () => saveRegions(data, terms);
  one(".find", panel)?.addEventListener("click", () => {
    search.closest("section").scrollIntoView();
    search.focus({ preventScroll: true });
  });

  return function update(isNarrowed) {
    const words = search && searchWords(search);
    const keep = isNarrowed && search ? (row) => matches(row, words) && passes(row, filter.value) : () => true;
    pinned = wholes.filter(keep).map(drawRow);
    for (const row of pinned) row.classList.add("pinned");
    show(parts, keep, pinned);
  };
}
