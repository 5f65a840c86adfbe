// Draws each chart from the JSON that follows it, in one style.
"use strict";

// From results/charts/style.py, for all the scripts.
const { TEMPLATE, INK, MUTED, ORANGE, ALARM, TEAL, HALO, TONES, SYMBOLS, PRESSURE_COLOURS } = JSON.parse(
  document.getElementById("style-data").textContent,
);
// The buttons are named one by one, so that no release of plotly can add one that goes online.
const CONFIG = {
  displaylogo: false,
  responsive: true,
  modeBarButtons: [["zoom2d", "pan2d", "resetScale2d", "toImage"]],
};

// One at a time, so that the top of the page can be read and used meanwhile.
const chartsDrawn = (async () => {
  for (const chart of document.querySelectorAll(".chart")) {
    await new Promise((resume) => setTimeout(resume));
    const { data, layout } = JSON.parse(chart.nextElementSibling.textContent);
    await Plotly.newPlot(chart, data, { template: TEMPLATE, ...layout }, CONFIG);
  }
})();
