// The overview: shows the chosen source and target. Its parts are in overview/ and maps/.
"use strict";

const drawnPanels = new Map();
const drawnMaps = new Map();
const targetPanels = new Map(); // by address, the markup that the scripts of a source of many targets bring
const raisedAlerts = one("#raised") ? readData(one("#raised")) : []; // each a source, a target, a region and a rule

const shownSource = () => one("[data-folder]:not([hidden])");
const shownPanel = () => one("[data-folder]:not([hidden]) .summary:not([hidden])");

async function loadPanel(panel) {
  if (panel.ariaBusy) return;
  panel.ariaBusy = true;
  try {
    await loadScript(panel.dataset.file);
    panel.innerHTML = targetPanels.get(panel.dataset.file);
    delete panel.dataset.file;
    showState();
  } catch {
    panel.replaceChildren(element("p", { className: "empty" }, "This part of the report is missing. Reload the page."));
  }
  panel.ariaBusy = null;
}

// Rules are not part of a source's pages, which may be carried over from an earlier report.
function markAlerts(panel, data) {
  const rows = new Map(data.rows.map((row) => [row.code, row]));
  for (const [source, target, region, rule] of raisedAlerts) {
    const row = source === data.source && target === data.target && rows.get(region);
    if (row) row.alerts = [...new Set([...(row.alerts ?? []), rule])];
  }
  if (data.rows.some((row) => row.alerts)) return;
  for (const part of all(".of-alerts", panel)) part.remove();
  restoreControls();
}

function drawnPanel(panel) {
  if (!drawnPanels.has(panel)) {
    const data = readData(one("script", panel));
    const terms = termsOf(data.terms);
    markAlerts(panel, data);
    const update = drawRegions(panel, data, panel.closest("[data-folder]").dataset.folder, terms);
    drawnPanels.set(panel, { data, terms, update, hasCards: false });
  }
  return drawnPanels.get(panel);
}

function showMap(source, panel, { data, terms }) {
  const [mapping, place, map] = [one(".mapping", source), one(".map-place", panel), one(".map", source)];
  if (mapping.parentNode !== place) place.append(mapping);
  if (!map) return;
  if (!drawnMaps.has(map)) drawnMaps.set(map, sourceMap(map, source.dataset.folder));
  drawnMaps.get(map)(data, terms);
}

function showTarget() {
  const [source, panel] = [shownSource(), shownPanel()];
  if (source) carrySource(source.dataset.is);
  if (!panel) return;
  carryTarget(panel.dataset.is);
  for (const link of all(".targets a[data-target]", source)) link.ariaCurrent = link.dataset.target === panel.dataset.is;
  if (panel.dataset.file) return void loadPanel(panel);
  const drawn = drawnPanel(panel);
  if (!drawn.hasCards) drawCards(panel, drawn.data, drawn.terms);
  drawn.hasCards = true;
  showMap(source, panel, drawn);
}

// Printing cannot wait for a file, so what it needs of the other sources is loaded beforehand.
function loadForPaper(source) {
  const [map, panel] = [one(".map", source), one(".summary:not([hidden])", source)];
  if (map) loadLayer(layerAddress(map, source.dataset.folder)).catch(() => null);
  if (panel?.dataset.file) loadPanel(panel);
}

for (const source of all("[data-folder]")) drawLines(source);
unlinkSignalsWithoutLine();
onChoice(["source", "target", "map", ...all(".map").map((map) => `layer-${map.dataset.choice}`)], showTarget);
onChoice(["source", "target", "search", "show"], () => drawnPanels.get(shownPanel())?.update(true));
onChoice(["target"], () => all("[data-folder][hidden]").forEach(loadForPaper));
onPrint(() => (isPrinting ? printEverything() : backToScreen()));
