// The data quality page's list of every warning. The warnings are a script of their own, loaded after the page.
"use strict";

const FILTERS = ["check", "region", "target"];

// Undoes `_warning_data` in pages/quality.py.
function unpackWarnings({ rows, checks, regions, targets }) {
  return rows.map(([releases, checkPlace, regionPlace, targetPlace, date, message]) => {
    const [[check, title], [region, name, within, page]] = [checks[checkPlace], regions[regionPlace]];
    return { releases, check, title, region, name, within, page, target: targets[targetPlace], date, message };
  });
}

function regionCell({ name, within, page, target }) {
  if (!page) return name || "The whole source";
  const href = `${page}#${new URLSearchParams(target ? { target } : {})}`;
  return [element("a", { href }, name), within && small(within)];
}

const dateCell = ({ date }) => date && longDay(dayNumber(date));

const WARNING_COLUMNS = [
  { id: "region", label: "Region", key: (row) => row.name, cell: regionCell },
  { id: "date", label: "Date", className: "dated", key: (row) => row.date, cell: dateCell },
  { id: "check", label: "Check", key: (row) => row.title, cell: (row) => row.title },
  { label: "What was found", cell: (row) => row.message },
];

function offerFilters({ checks, regions, targets }) {
  const options = {
    check: checks,
    region: regions.map(([code, name, within]) => [code, within ? `${name}, ${within}` : name]),
    target: targets.map((target) => [target, heading(target)]),
  };
  for (const name of FILTERS) {
    const named = options[name].filter(([value]) => value).sort((a, b) => NAME_ORDER.compare(a[1], b[1]));
    one(`[name=${name}]`).append(...named.map(([value, label]) => new Option(label, value)));
  }
  restoreControls();
}

function saveWarnings(data, rows) {
  const asOf = one("[name=release]").selectedOptions[0].dataset.day;
  const header = ["source", "as_of", "check_name", "region", "name", "target", "date", "message"];
  const lines = rows.map((row) => [data.source, asOf, row.check, row.region, row.name, row.target, row.date, row.message]);
  const name = [data.file, "warnings", asOf, ...FILTERS.map(chosen).filter(Boolean)].join("-");
  saveCsv(name, header, lines, data.generated);
}

// Called by warnings.js.
function receiveWarnings(data) {
  const warnings = unpackWarnings(data);
  offerFilters(data);
  const table = { name: "sort", label: "Warnings", noun: "warning", columns: WARNING_COLUMNS, firstSort: 1 };
  const show = sortableTable(one("#warning-list"), table);
  onChoice(["release", "search", ...FILTERS], () => {
    const [bit, words] = [1 << one("[name=release]").selectedIndex, searchWords(one("[name=search]"))];
    const filters = FILTERS.map((name) => [name, chosen(name)]).filter(([, value]) => value);
    const ofRelease = warnings.filter((row) => row.releases & bit);
    const rows = ofRelease.filter((row) => {
      row.searched ??= folded([row.name, row.within, row.region, row.title, row.message].join(" "));
      return filters.every(([name, value]) => row[name] === value) && matches(row, words);
    });
    const gave = `This release gave ${ofRelease.length ? plural(ofRelease.length, "warning") : "no warnings"}`;
    const fit = rows.length > 1 ? `${count(rows.length)} fit` : `${rows.length || "none"} fits`;
    const fitting = rows.length < ofRelease.length ? `, of which ${fit} these choices` : "";
    one("#warnings-summary").textContent = `${gave}${fitting}.`;
    one("#warning-list").hidden = one("#save-warnings").hidden = !rows.length;
    one("#save-warnings").onclick = () => saveWarnings(data, rows);
    show(rows, () => true);
  });
  // A target without warnings is not in the menu, but is still carried on to the other pages.
  onChoice(["target"], () => addressed("target") && carryTarget(addressed("target")));
  goToPlace();
}

loadScript("warnings.js")
  .catch(() => (one("#warnings-summary").textContent = "The report has been rebuilt or moved. Reload this page."))
  .finally(() => (one("#warnings").ariaBusy = null));
