// Draws a layer of shapes, and lets it be zoomed and moved.
"use strict";

const MOST_ZOOM = 16;
const [SMALLEST_DOT, LARGEST_DOT] = [2, 6]; // radii in pixels
const MARK_PIXELS = 11;
const MOST_MARKED = 300; // with more shapes than this, marks would hide them
const MOST_DOTTED = 1000;

let hatchings = 0;

// Each drawing needs its own pattern, since one defined in a hidden SVG paints nothing.
function hatching() {
  const size = { width: 5, height: 5 };
  const stripe = svgElement("rect", { ...size, width: 1, fill: "#aab2b9" });
  const ground = svgElement("rect", { ...size, fill: "#fff" });
  return svgElement("pattern", { id: `hatched-${++hatchings}`, patternUnits: "userSpaceOnUse", ...size }, ground, stripe);
}

// A place has its `link`, which holds its shape, and a `dot` if that is too small to point at.
function drawPlaces(layer) {
  const smallest = Math.max(layer.width, layer.height) * Math.min(0.015, 0.06 / Math.sqrt(layer.shapes.length));
  return layer.shapes.map(([code, name, page, population, path, x, y, size]) => {
    const isSmall = !path || (size < smallest && layer.shapes.length <= MOST_DOTTED);
    const dot = isSmall ? svgElement("circle", { cx: x, cy: y }) : null;
    const link = svgElement("a", { tabindex: -1 }, svgElement("path", { d: path }), ...(dot ? [dot] : []));
    return (link.place = { code, name, page, population, path, x, y, size, dot, link });
  });
}

// In pixels around its own origin. It is drawn, since a letter this small would blur.
function alertPin() {
  const sign = svgElement("path", { d: "M0 -3.2V0.6M0 3.1v0.1" });
  return svgElement("g", { class: "pin" }, svgElement("circle", { r: 6 }), sign);
}

// A place that is only a point gets a square.
const outlineOf = ({ path, x, y }) => path || `M${x - 20} ${y - 20}h40v40h-40z`;

function drawLayer(canvas, layer) {
  const places = drawPlaces(layer);
  const [pattern, marks] = [hatching(), svgElement("g", { class: "marks" })];
  const [outline, ring] = [svgElement("path", { class: "chosen" }), svgElement("circle", { class: "chosen" })];
  const isDense = places.length > MOST_MARKED;
  const alerts = svgElement("g", { class: "alerts" });
  const svg = svgElement(
    "svg",
    { "aria-hidden": true, class: isDense ? "dense" : "" },
    pattern,
    svgElement("path", { class: "land", d: layer.land }),
    svgElement("g", { class: "places" }, ...places.map((place) => place.link)),
    svgElement("path", { class: "borders", d: layer.borders }),
    marks,
    alerts,
    outline,
    ring,
  );
  const view = { zoom: 1, x: layer.width / 2, y: layer.height / 2, pixel: 1, chosen: null };

  // Dots, marks and hatching keep their size on the screen.
  function resize() {
    if (!canvas.clientWidth) return;
    view.pixel = Math.max(layer.width / canvas.clientWidth, layer.height / canvas.clientHeight) / view.zoom;
    const room = layer.width / view.pixel / Math.sqrt(places.length); // in pixels, for each place
    const radius = view.pixel * Math.max(SMALLEST_DOT, Math.min(room / 15, LARGEST_DOT));
    for (const { dot } of places) dot?.setAttribute("r", radius);
    ring.setAttribute("r", view.chosen?.dot ? radius : 0);
    pattern.setAttribute("patternTransform", `rotate(45) scale(${view.pixel})`);
    marks.setAttribute("font-size", MARK_PIXELS * view.pixel);
    for (const mark of marks.children) mark.style.display = mark.size > 1.3 * MARK_PIXELS * view.pixel ? "" : "none";
    view.radius = radius;
    for (const pin of isDense ? [] : alerts.children) {
      const { x, y, size } = pin.place;
      // Beside an arrow, and off a shape so small that the pin would hide its colour.
      const aside = marks.children.length || size < 2 * MARK_PIXELS * view.pixel ? "translate(9 -7)" : "";
      pin.setAttribute("transform", `translate(${x} ${y}) scale(${view.pixel}) ${aside}`);
    }
  }

  function moveTo(x, y) {
    const [width, height] = [layer.width / view.zoom, layer.height / view.zoom];
    view.x = Math.max(width / 2, Math.min(x, layer.width - width / 2));
    view.y = Math.max(height / 2, Math.min(y, layer.height - height / 2));
    svg.setAttribute("viewBox", `${view.x - width / 2} ${view.y - height / 2} ${width} ${height}`);
  }

  return {
    places,
    view,
    resize,
    moveTo,
    show() {
      canvas.style.aspectRatio = layer.width / layer.height;
      canvas.replaceChildren(svg);
      this.zoomBy(1);
    },
    zoomBy(factor) {
      view.zoom = Math.max(1, Math.min(view.zoom * factor, MOST_ZOOM));
      canvas.classList.toggle("zoomed", view.zoom > 1);
      moveTo(view.x, view.y);
      resize();
    },
    alertKey() {
      const key = isDense ? svgElement("rect", { class: "alerted", x: -8, y: -6, width: 16, height: 12 }) : alertPin();
      return svgElement("svg", { viewBox: "-9 -7 18 14", "aria-hidden": true }, key);
    },
    paint(classOf, alerted) {
      if (isDense) alerts.replaceChildren(svgElement("path", { class: "alerted", d: alerted.map(outlineOf).join("") }));
      else alerts.replaceChildren(...alerted.map((place) => Object.assign(alertPin(), { place })));
      marks.replaceChildren();
      for (const place of places) {
        const { colour, mark } = classOf(place);
        place.link.setAttribute("fill", colour ?? `url(#${pattern.id})`);
        if (!mark || isDense) continue;
        marks.append(Object.assign(svgElement("text", { x: place.x, y: place.y }, mark), { size: place.size }));
      }
      resize();
    },
    outline(place) {
      view.chosen = place;
      outline.setAttribute("d", place?.path ?? "");
      for (const [name, value] of [["cx", place?.x], ["cy", place?.y], ["r", place?.dot && view.radius]]) {
        ring.setAttribute(name, value ?? 0);
      }
    },
  };
}
