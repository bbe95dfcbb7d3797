// A source's line for each target.
"use strict";

// Of many lines only the first are in view, until the reader searches, asks for all, or prints.
function pageLines(source) {
  const [search, lines] = [one(".find-target", source), all(".targets tbody tr", source)];
  const [status, more] = one(".target-paging", source).children;
  const rows = lines.map((line) => ({ line, name: one("a", line).textContent, code: one("a", line).dataset.target }));
  const first = lines.filter((line) => !line.hidden).length;
  function update() {
    const showsAll = isPrinting || addressed("lines") === "all";
    const kept = rows.filter((row) => matches(row, searchWords(search)));
    const shown = new Set(showsAll ? kept : kept.slice(0, first));
    for (const row of rows) row.line.hidden = !shown.has(row);
    status.textContent = shown.size < kept.length ? `${first} of ${count(kept.length)}, by their recent counts` : "";
    if (!kept.length) status.textContent = "Nothing matches. Try fewer letters.";
    more.hidden = kept.length <= first;
    more.textContent = showsAll ? "Show fewer" : "Show all";
    more.onclick = () => {
      choose("lines", showsAll ? "" : "all");
      if (showsAll) more.scrollIntoView({ block: "nearest" });
    };
  }
  onChoice(["find", "lines"], update);
  onPrint(update);
}

function drawLines(source) {
  for (const spark of all(".targets .spark", source)) spark.append(sparkline(JSON.parse(spark.dataset.weeks)));
  if (one(".find-target", source)) pageLines(source);
  // The whole line leads to its target's detail.
  for (const link of all(".targets a[data-target]", source)) {
    link.closest("tr").onclick = (event) => {
      if (!event.target.closest("a") && !String(getSelection())) link.click();
    };
  }
}

// So does a signal's target, where it has a line.
function unlinkSignalsWithoutLine() {
  const addresses = new Set(all(".targets a[data-target]").map((link) => link.href));
  for (const link of all(".signals a.target")) if (!addresses.has(link.href)) link.replaceWith(...link.childNodes);
}
