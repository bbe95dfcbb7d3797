// A source's map: its legend, the figures of the region that is pointed at, and its mouse, touch and keys.
"use strict";

const mapLayers = new Map(); // by address; each layer's script adds itself
const loadingLayers = new Map();
const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };
const DRAG_PIXELS = 5;

// The nearest place in a direction. Distance to the side counts double.
function neighbour(places, from, [across, down]) {
  let [nearest, least] = [from, Infinity];
  for (const place of places) {
    const [x, y] = [place.x - from.x, place.y - from.y];
    const [ahead, aside] = [x * across + y * down, Math.abs(x * down + y * across)];
    if (ahead > aside / 3 && ahead + 2 * aside < least) [nearest, least] = [place, ahead + 2 * aside];
  }
  return nearest;
}

function mapFigures(place, data, terms, scale) {
  const { row } = place;
  if (!row) return [small(`No counts of ${terms.label}`)];
  const end = dayNumber(row.end ?? data.end);
  if (row.silent) return [small(row.end ? `Not reported since ${longDay(end)}` : "Never reported")];
  const line = (label, ...parts) => element("p", {}, small(label), ...parts);
  const perHead = (amount) => {
    const rate = scale.perHead(amount, place);
    return rate > 0 && ` · ${toDigits(rate, 2)} per\u00a0100,000`;
  };
  const [amount, soFar] = lastWeek(row, terms);
  const [median, lower, upper] = row.ahead[data.horizon - 1] ?? [];
  return [
    row.alerts && element("p", {}, alertBadge(row), small(row.alerts.join("; "))),
    line(heading(terms.span(end, longDay).replace("the ", "")), element("b", {}, amount), perHead(latestOf(row)), soFar),
    line("Trend", trend(row, terms)),
    row.intensity && line("Intensity", ...intensity(row)),
    median != null &&
      line(
        `Forecast for ${terms.span(terms.after(dayNumber(data.end), data.horizon))}`,
        element("b", {}, terms.about(median)),
        perHead(terms.isCount ? Math.round(median) : median),
        small(`95% range ${terms.range(lower, upper)}`),
      ),
  ];
}

function mapLegend(classes) {
  const patch = (colour) => svgElement("rect", { width: 18, height: 14, fill: colour });
  const stripes = () => svgElement("path", { d: "M0 6l6-6M0 14l14-14M8 14l10-10", stroke: "#aab2b9" });
  return classes.map(({ colour, label }) => {
    const parts = colour ? [patch(colour)] : [patch("#fff"), stripes()];
    return element("li", {}, svgElement("svg", { "aria-hidden": true }, ...parts), label);
  });
}

const layerAddress = (section, folder) => `${folder}/map-${chosen(`layer-${section.dataset.choice}`)}.js`;

function loadLayer(address) {
  if (!loadingLayers.has(address)) loadingLayers.set(address, loadScript(address));
  return loadingLayers.get(address);
}

// Colours a drawing for a target, with its caption and legend. Returns the scale.
function paintMap(section, drawing, data, terms) {
  const rows = new Map(data.rows.map((row) => [row.code, row]));
  for (const place of drawing.places) place.row = rows.get(place.code);
  const scale = mapScale(chosen(`map-${section.dataset.choice}`), drawing.places, data, terms);
  const alerted = drawing.places.filter((place) => place.row?.alerts);
  drawing.paint(scale.classOf, alerted);
  one(".caption", section).textContent = scale.caption;
  one(".canvas", section).ariaLabel = `Map. ${scale.caption}`;
  const legend = mapLegend(scale.legend(new Set(drawing.places.map(scale.classOf))));
  if (alerted.length) legend.push(element("li", { className: "of-alerts" }, drawing.alertKey(), "Alert raised"));
  one(".classes", section).replaceChildren(...legend);
  return scale;
}

// On screen one map serves all of a source's targets. On paper each needs its own.
function copyMap(section, place, folder, data, terms) {
  const layer = mapLayers.get(layerAddress(section, folder));
  if (!layer) return;
  const copy = section.cloneNode(true);
  copy.classList.add("copy");
  for (const part of all(".choices, .keys", copy)) part.remove();
  place.append(copy);
  const drawing = drawLayer(one(".canvas", copy), layer);
  drawing.show();
  paintMap(copy, drawing, data, terms);
}

// Returns `show(data, terms)`, for a target. One map serves them all, and keeps its zoom.
function sourceMap(section, folder) {
  const [canvas, readout] = [one(".canvas", section), one(".readout", section)];
  const [zoomIn, zoomOut] = all(".zoom button", section);
  const drawings = new Map();
  let drawing, scale, target, press;

  const linkTo = (page) => `${page}#${new URLSearchParams({ target: target.data.target })}`;
  const ranked = () =>
    drawing.places
      .map((place) => [scale.value(place) ?? -Number.MAX_VALUE, place])
      .sort(([a], [b]) => b - a)
      .map(([, place]) => place);

  function point(place) {
    drawing.outline(place);
    if (!place) {
      const touched = matchMedia("(hover: none)").matches;
      return readout.replaceChildren(small(`${touched ? "Tap" : "Point at"} a region for its figures, and ${touched ? "tap again" : "click"} to open it.`));
    }
    const name = element("a", { href: linkTo(`${folder}/${place.page}`) }, place.name);
    const figures = mapFigures(place, target.data, target.terms, scale).filter(Boolean);
    readout.replaceChildren(element("h3", {}, name, place.row?.within && small(place.row.within)), ...figures);
  }

  function zoom(factor) {
    drawing.zoomBy(factor);
    const { chosen: place, zoom: times } = drawing.view;
    if (place && factor > 1 && place.isSelected) drawing.moveTo(place.x, place.y);
    [zoomIn.ariaDisabled, zoomOut.ariaDisabled] = [times === MOST_ZOOM, times === 1];
  }

  // Selects a place by tap or key. Zooming centres on such a place, but not on one that the mouse only passed over.
  function selectPlace(place) {
    point(Object.assign(place, { isSelected: true }));
  }

  function goTo(place) {
    selectPlace(place);
    drawing.moveTo(place.x, place.y);
  }

  function onKey(event) {
    if (event.altKey || event.ctrlKey || event.metaKey) return;
    const [from, step] = [drawing.view.chosen, { PageDown: 1, PageUp: -1 }[event.key]];
    if (event.key === "Enter" && from) location.href = from.link.getAttribute("href");
    else if (["+", "=", "-"].includes(event.key)) zoom(event.key === "-" ? 1 / 2 : 2);
    else if (event.key in ARROWS) goTo(from ? neighbour(drawing.places, from, ARROWS[event.key]) : ranked()[0]);
    else if (event.key === "Home" || event.key === "End") goTo(ranked().at(event.key === "End" ? -1 : 0));
    else if (step) {
      const order = ranked();
      goTo(order.at((order.indexOf(from) + step) % order.length));
    } else return;
    event.preventDefault();
  }

  function onMove(event) {
    const place = event.target.closest("a")?.place;
    if (press && event.buttons && drawing.view.zoom > 1) {
      const [x, y] = [event.clientX - press.clientX, event.clientY - press.clientY];
      press.dragged ||= Math.hypot(x, y) > DRAG_PIXELS;
      if (press.dragged) drawing.moveTo(press.x - x * drawing.view.pixel, press.y - y * drawing.view.pixel);
    } else if (place && event.pointerType !== "touch" && place !== drawing.view.chosen) {
      point(Object.assign(place, { isSelected: false }));
    }
  }

  // A finger cannot point without pressing, so its first tap only shows the figures.
  function onClick(event) {
    const place = event.target.closest("a")?.place;
    const isFirstTap = press?.pointerType === "touch" && place && place !== press.chosen;
    if (press?.dragged || isFirstTap) event.preventDefault();
    if (isFirstTap && !press.dragged) selectPlace(place);
    press = null;
  }

  function listen() {
    Object.assign(canvas, { onkeydown: onKey, onpointermove: onMove, onclick: onClick, ondragstart: () => false });
    canvas.onpointerdown = ({ clientX, clientY, pointerType }) => (press = { ...drawing.view, clientX, clientY, pointerType });
    canvas.onfocus = () => canvas.matches(":focus-visible") && !drawing.view.chosen && goTo(ranked()[0]);
    zoomIn.onclick = () => zoom(2);
    zoomOut.onclick = () => zoom(1 / 2);
    new ResizeObserver(() => drawing.resize()).observe(canvas);
  }

  function paint() {
    const fragment = linkTo("");
    for (const place of drawing.places) place.link.setAttribute("href", `${folder}/${place.page}${fragment}`);
    for (const link of all(".shapeless a", section)) link.hash = fragment;
    scale = paintMap(section, drawing, target.data, target.terms);
    point(drawing.view.chosen);
  }

  return async function show(data, terms) {
    const own = (target = { data, terms });
    const address = layerAddress(section, folder);
    if (!drawings.has(address)) drawings.set(address, loadLayer(address).then(() => drawLayer(canvas, mapLayers.get(address))));
    section.ariaBusy = true;
    const loaded = await drawings.get(address).catch(() => null);
    if (own !== target) return; // something else was chosen meanwhile
    section.ariaBusy = null;
    if (!loaded) return readout.replaceChildren(small("The map’s shapes are missing. Copy the report’s whole folder."));
    if (loaded !== drawing) {
      if (!drawing) listen();
      drawing = loaded;
      drawing.show();
      zoom(1);
    }
    paint();
  };
}
