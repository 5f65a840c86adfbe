// Draws each chart from the JSON that follows it, in one style.
"use strict";

// From results/charts/style.py, for all the scripts.
const { TEMPLATE, INK, MUTED, ORANGE, ALARM, TEAL, BROWN, HALO, TONES, SYMBOLS, PRESSURE_COLOURS } = JSON.parse(
  document.getElementById("style-data").textContent,
);
const [PAPER_WIDTH, PAPER_HEIGHT] = [680, 950]; // pixels, within the margins of A4 and of Letter
const PHONE_WIDTH = 480; // of a chart
const CHARACTER_WIDTH = 7.5;
// The buttons are named one by one, so that no release of plotly can add one that goes online.
const CONFIG = { displaylogo: false, modeBarButtons: [["zoom2d", "pan2d", "resetScale2d", "toImage"]] };
let isPrinting = false;

const widthOf = (plot) => (isPrinting ? PAPER_WIDTH : plot.clientWidth);
/** A swipe must scroll the page, so on a touch screen a drag zooms only after the magnifier is chosen. */
const dragMode = (width) => (navigator.maxTouchPoints > 0 || width < PHONE_WIDTH ? false : "zoom");

/** Calls `redraw` when the page changes its width, goes to paper or comes back. Paper does not wait for promises. */
function followWidth(redraw) {
  const [paper, page] = [matchMedia("print"), document.documentElement];
  let width = page.clientWidth;
  const print = (starts) => {
    isPrinting = starts;
    redraw();
  };
  addEventListener("beforeprint", () => print(true));
  addEventListener("afterprint", () => print(false));
  paper.addEventListener("change", () => print(paper.matches));
  addEventListener("resize", () => {
    if (!isPrinting && width !== page.clientWidth) redraw();
    width = page.clientWidth;
  });
}

/** The axis, with only as many ticks as have room for their labels. */
function thinned(axis, room) {
  if (!axis.dtick || !axis.range) return axis;
  const lines = Object.values(axis.labelalias ?? ["000"]).flatMap((label) => label.split("<br>"));
  const label = CHARACTER_WIDTH * lines.reduce((most, line) => Math.max(most, line.length + 1), 0);
  const spacing = (room * axis.dtick) / (axis.range[1] - axis.range[0]);
  return { ...axis, dtick: axis.dtick * Math.ceil(label / spacing) };
}

function legendRows(data, room) {
  const names = data.filter((trace) => trace.name && trace.showlegend !== false).map((trace) => trace.name.length);
  const abreast = Math.floor(room / (45 + CHARACTER_WIDTH * Math.max(0, ...names)));
  return Math.ceil(names.length / Math.max(abreast, 1));
}

const figureOf = (chart) => JSON.parse(chart.nextElementSibling.textContent);

function drawChart(chart) {
  const [{ data, layout }, width] = [figureOf(chart), widthOf(chart)];
  const isNarrow = width < PHONE_WIDTH;
  const names = data[0]?.type === "heatmap" ? layout.yaxis.ticktext : [];
  const margins = names.length ? 120 + CHARACTER_WIDTH * Math.max(...names.map((name) => name.length)) : 100;
  layout.xaxis = thinned(layout.xaxis, Math.max(width - margins, 60));
  if (isNarrow) layout.xaxis.title.text = layout.xaxis.title.text.replace(", from ", ",<br>from ");
  const wanted = Number(chart.dataset.height) + 19 * Math.max(legendRows(data, width - margins) - 2, 0);
  const height = isPrinting ? Math.min(wanted, PAPER_HEIGHT - 90) : wanted; // with its heading
  const frame = { template: TEMPLATE, width, height, dragmode: dragMode(width) };
  return Plotly.react(chart, data, { ...layout, ...frame }, { ...CONFIG, displayModeBar: !isNarrow && "hover" });
}

const charts = document.querySelectorAll(".chart");

/** One at a time, so that the top of the page can be read and used meanwhile. */
async function drawCharts() {
  for (const chart of charts) {
    await new Promise((resume) => setTimeout(resume));
    if (chart.layout?.width !== widthOf(chart)) await drawChart(chart);
  }
}

let chartsDrawn = drawCharts();
followWidth(() => {
  if (!isPrinting) chartsDrawn = drawCharts();
  else for (const chart of charts) if (chart.layout?.width !== PAPER_WIDTH) drawChart(chart);
});
for (const chart of charts) {
  const details = chart.parentElement.querySelector(".values");
  details.addEventListener("toggle", () => showValues(details, () => chartValues(figureOf(chart))));
}
