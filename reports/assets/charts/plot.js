// Puts Plotly's charts on the page, in the report's style.
"use strict";

const INK = "#22282f";
const MUTED = "#5c6670";

let plotlyLoading;
// Loaded after the page's text and tables are usable, since it is by far the largest file.
const loadPlotly = () => (plotlyLoading ??= loadScript(`${document.body.dataset.root}assets/plotly.min.js`));

// Plotly reads tags in labels, and %{…} in hover text.
const literal = (text) => String(text).replace(/[&<>%]/g, (character) => `&#${character.charCodeAt(0)};`);
const faded = (colour, opacity) =>
  colour +
  Math.round(255 * opacity)
    .toString(16)
    .padStart(2, "0");

// `build(width, height)` gives Plotly's `data` and `layout`, and is called again when the width changes.
async function plot(figure, build) {
  const chart = one(".chart", figure);
  chart.build = build;
  chart.role = "img";
  chart.ariaBusy = "true";
  await loadPlotly();
  await new Promise((next) => setTimeout(next)); // yields, so that the page responds to typing between charts
  if (chart.build !== build) return;
  resizing.observe(chart);
  const [width, height] = [chart.clientWidth, chart.clientHeight];
  chart.drawnWidth = width;
  if (width) {
    const { data, layout } = build(width, height);
    const font = { family: getComputedStyle(chart).fontFamily, size: 12, color: MUTED };
    const hoverlabel = { bgcolor: "#fff", bordercolor: "#c9d0d6", font: { ...font, color: INK }, namelength: -1 };
    const style = { width, height, font, hoverlabel, showlegend: false, dragmode: false };
    await Plotly.react(chart, data, { ...style, ...layout }, { displayModeBar: false, showSendToCloud: false });
    // A viewBox lets the style sheet scale the chart to the width of paper.
    for (const svg of all(".main-svg", chart)) svg.setAttribute("viewBox", `0 0 ${width} ${height}`);
  }
  chart.ariaBusy = null;
}

const resizing = new ResizeObserver((entries) => {
  for (const { target } of entries) {
    if (target.clientWidth && target.clientWidth !== target.drawnWidth) plot(target.parentElement, target.build);
  }
});

// An entry has a `name`, a `colour` and a `style`: that of a trace, or band, thin, hatched or whisker.
function showLegend(figure, entries) {
  const keys = entries.map(({ name, colour, style = "line" }) => {
    const key = element("i", { className: `key ${style}` });
    key.style.color = colour;
    return element("span", {}, key, name);
  });
  one(".legend", figure)?.replaceChildren(...keys);
}
