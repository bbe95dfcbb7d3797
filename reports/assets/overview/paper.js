// The overview on paper: every source, the chosen one first, with the detail of all its targets where that stays readable.
"use strict";

const MOST_PRINTED_ROWS = 1000; // of a source's tables together: about 40 pages

let revealed = [];

function reveal(part) {
  if (part.hidden) revealed.push(part);
  part.hidden = false;
}

// A source of many targets has only the chosen one's panel at hand, and 3,000 counties are enough once.
function panelsToPrint(source) {
  const panels = all(".summary", source);
  const rows = panels.reduce((sum, panel) => sum + Number(panel.dataset.rows), 0);
  if (rows <= MOST_PRINTED_ROWS && !one(".find-target", source)) return panels;
  return panels.filter((panel) => !panel.hidden && !panel.dataset.file);
}

function printSource(source, onScreen) {
  const panels = panelsToPrint(source);
  reveal(source);
  if (panels.length < all(".summary", source).length) reveal(one(".not-printed", source));
  for (const panel of panels.filter((each) => each !== onScreen)) {
    reveal(panel);
    panel.classList.add("only-printed");
    const drawn = drawnPanel(panel);
    drawn.update(false);
    if (!drawn.hasCards) drawCards(panel, drawn.data, drawn.terms);
    const [map, place] = [one(".mapping .map", source), one(".map-place", panel)];
    if (map && !place.hidden) copyMap(map, place, source.dataset.folder, drawn.data, drawn.terms);
  }
}

function printEverything() {
  const [source, panel] = [shownSource(), shownPanel()];
  if (!source) return;
  source.parentNode.prepend(source);
  for (const each of all("[data-folder]")) printSource(each, panel);
}

function backToScreen() {
  for (const part of revealed) part.hidden = true;
  revealed = [];
  for (const copy of all(".map.copy")) copy.remove();
  for (const panel of all(".only-printed")) panel.classList.remove("only-printed");
}
