// A table that sorts and filters thousands of rows at once, by drawing only the first of them.
"use strict";

const FIRST_ROWS = 25;
const MORE_ROWS = 250;
const NAME_ORDER = new Intl.Collator("en", { numeric: true });

// Accents, case and the kind of apostrophe do not matter in a search.
const folded = (text) => text.normalize("NFKD").replace(/\p{M}/gu, "").replace(/[‘’`]/g, "'").toLowerCase();

function matches(row, query) {
  row.searched ??= folded([row.name, row.within, row.code].join(" "));
  return query.every((word) => row.searched.includes(word));
}

const searchWords = (input) => folded(input.value).split(/[\s,]+/);

// A column has a `label` and a `cell(row)`; optionally a `className`, a `group` above it, and a `key(row)` to sort by.
function tableRow(columns, row, className = "") {
  const cells = columns.map((column, index) =>
    element(
      index ? "td" : "th",
      { className: column.className ?? "", ...(index ? {} : { scope: "row" }) },
      column.cell(row),
    ),
  );
  return element("tr", { className }, cells);
}

function tableHead(columns, content = (column) => column.label) {
  const cells = columns.map((column) =>
    element("th", { scope: "col", className: column.className ?? "" }, content(column)),
  );
  const groups = [];
  for (const [index, { group }] of columns.entries()) {
    if (index && group === columns[index - 1].group) groups.at(-1).colSpan += 1;
    else groups.push(element("th", { className: group ? "group" : "" }, group));
  }
  const grouped = columns.some((column) => column.group);
  return { cells, head: element("thead", {}, grouped && element("tr", {}, groups), element("tr", {}, cells)) };
}

function scrolling(label, ...parts) {
  return element(
    "div",
    { className: "scroll", role: "region", ariaLabel: label, tabIndex: 0 },
    element("table", {}, ...parts),
  );
}

const plainTable = (label, columns, rows) => scrolling(label, tableHead(columns).head, element("tbody", {}, rows));

function noMatchWords(container) {
  const search = one("[type=search]", container.closest("section") ?? document);
  return search?.value.trim() ? "No region matches. Try fewer letters, or the region’s code." : "No region matches.";
}

// Returns `show(rows, keep, pinned)`: `keep` filters the rows, and `pinned` are table rows that stay on top.
// The order stands in the address under `name`, as a column's `id` or place, after a minus if it is descending.
// How many rows are in view stands under `name`-rows. On paper, all are.
function sortableTable(container, options) {
  const { name, label, columns, firstSort, noun = "region" } = options;
  const { drawRow = (row) => tableRow(columns, row), whenEmpty = () => noMatchWords(container) } = options;
  const table = { rows: [], keep: () => true, pinned: [] };
  const limitKey = `${name}-rows`;
  const idOf = (column) => column.id ?? String(columns.indexOf(column));
  const { cells, head } = tableHead(columns, (column) =>
    column.key ? element("button", { onclick: () => sortBy(column) }, column.label) : column.label,
  );
  const body = element("tbody");
  const status = element("span", { role: "status" });
  const more = element("button");
  container.replaceChildren(scrolling(label, head, body), element("p", { className: "paging" }, status, more));

  function readOrder() {
    const [, minus, id] = (addressed(name) ?? "").match(/^(-?)(.*)$/s);
    const column = columns.find((each) => each.key && idOf(each) === id);
    Object.assign(table, { column: column ?? columns[firstSort], descending: column ? Boolean(minus) : firstSort > 0 });
    draw();
  }

  function rowsInView() {
    if (isPrinting && !container.closest("[hidden]")) return Infinity;
    return Math.max(FIRST_ROWS, parseInt(addressed(limitKey)) || 0);
  }

  function showFewer() {
    choose(limitKey, "");
    more.scrollIntoView({ block: "nearest" });
  }

  function sortBy(column) {
    const descending = column === table.column ? !table.descending : column !== columns[0];
    choose(name, `${descending ? "-" : ""}${idOf(column)}`);
  }

  // Rows without a value come last in either direction.
  function compare([a], [b]) {
    if (a == null || b == null) return (a == null) - (b == null);
    return (typeof a === "string" ? NAME_ORDER.compare(a, b) : a - b) * (table.descending ? -1 : 1);
  }

  function draw() {
    const kept = table.rows
      .filter(table.keep)
      .map((row) => [table.column.key(row), row])
      .sort(compare);
    const shown = kept.slice(0, rowsInView());
    body.replaceChildren(...table.pinned, ...shown.map(([, row]) => drawRow(row)));
    for (const [index, cell] of cells.entries()) {
      cell.ariaSort = columns[index] === table.column ? (table.descending ? "descending" : "ascending") : null;
    }
    const rest = kept.length - shown.length;
    status.textContent = rest ? `${count(shown.length)} of ${plural(kept.length, noun)}` : "";
    if (!kept.length) status.textContent = whenEmpty();
    more.hidden = kept.length <= FIRST_ROWS;
    more.textContent = rest > MORE_ROWS ? `Show ${MORE_ROWS} more` : rest ? "Show all" : "Show fewer";
    more.onclick = rest ? () => choose(limitKey, String(shown.length + MORE_ROWS)) : showFewer;
  }

  onChoice([name, limitKey], readOrder);
  onPrint(draw);
  return (rows, keep, pinned = []) => {
    Object.assign(table, { rows, keep, pinned });
    draw();
  };
}
