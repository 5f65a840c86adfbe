// The map's frame and its controls.
"use strict";

const network = JSON.parse(document.getElementById("network-data").textContent);
const [map, hourSlider, lineSelect, gasSelect] = ["map", "hour", "line-outage", "gas-outage"].map((id) =>
  document.getElementById(id),
);
const sides = ["power", "gas"].filter((name) => network[name]);
// Plotly's own reset would return to the ranges of the last redraw.
const MAP_BUTTONS = [["zoom2d", "pan2d", { name: "Reset axes", icon: Plotly.Icons.home, click: zoomOut }, "toImage"]];
const mapValues = document.querySelector("#map-card .values");
let asked = {}; // by side, the id of the node or line that the reader asked for in a table
let zoomed; // the ranges of the two axes, while the reader has zoomed in

/** The plot's size, and a box for each side: abreast, or one above the other if the screen is narrow or the maps wide. */
function frame() {
  const width = widthOf(map);
  const nodes = greatest(sides.map((name) => network[name].nodes.length));
  const flat = sides.every((name) => network[name].toScale && extentOf(network[name])[1] < 0.6);
  const stacked = sides.length > 1 && (width < 700 || (flat && nodes >= 30));
  const most = isPrinting && stacked ? 350 : width * 1.2; // both sides on one sheet
  const height = Math.min(nodes < 3 ? 260 : nodes < 12 ? 440 : nodes < 60 || stacked ? 580 : 720, most);
  const boxes = sides.map((_, index) =>
    stacked
      ? { corner: [0, (1 - index) * height], size: [width, height] }
      : { corner: [(index * width) / sides.length, 0], size: [width / sides.length, height] },
  );
  return { size: [width, stacked ? 2 * height : height], boxes };
}

/** Scales that hold for all hours and outages, so that a colour or a width always means the same. */
function gasScales() {
  const pressures = network.gas.pressure.flat(2);
  const [cmin, cmax] = [
    -greatest(
      pressures.map((value) => -value),
      -Infinity,
    ),
    greatest(pressures),
  ];
  const colouring = { cmin: Math.floor(cmin), cmax: Math.floor(cmax) + 1, colorscale: PRESSURE_COLOURS };
  return { flow: greatest(network.gas.flow.flat(2).map(Math.abs), 1e-6), colouring };
}
const scales = { power: {}, gas: network.gas && gasScales() };

function drawFuel(drawing, { power, gas }, fuel) {
  const many = fuel.length > 8;
  const obstacles = many ? {} : { sources: gas.points, others: [...gas.sites, ...power.points, ...power.sites] };
  for (const { bus, node, flow, hover } of fuel) {
    const site = network.power.sites.findIndex((one) => one.kind === "gas_unit" && one.node === bus);
    drawing.fuel(bow(gas.points[node], power.sites[site], obstacles), flow, hover, many);
  }
}

function drawMap() {
  const { size, boxes } = frame();
  const ranges = zoomed ?? size.map((length) => [0, length]);
  const zoom = ranges.map(([low, high], axis) => size[axis] / (high - low));
  const toScreen = (point) => point.map((value, axis) => (value - ranges[axis][0]) * zoom[axis]);
  const drawing = new Drawing(size, (point) => point.map((value, axis) => value / zoom[axis] + ranges[axis][0]));

  const hour = hourSlider.value - 1;
  const chosen = (select) => (select.value === "" ? undefined : Number(select.value));
  const hourShown = document.getElementById("hour-shown");
  hourShown.textContent = JSON.parse(hourShown.dataset.names)[hour];
  hourSlider.setAttribute("aria-valuetext", hourShown.textContent);
  document.getElementById("outage-parts").textContent = gasSelect.selectedOptions[0].dataset.parts ?? "";
  const state = (chosen(gasSelect) ?? -1) + 1;
  const places = Object.fromEntries(
    sides.map((name, index) => [name, arrange(network[name], fit(network[name], boxes[index]).map(toScreen))]),
  );
  const fuel = fuelStates(network, hour, state);
  if (fuel.length) drawFuel(drawing, places, fuel);
  const shown = sides.map((name) => {
    const side =
      name === "gas"
        ? gasState(network.gas, hour, state, asked.gas)
        : powerState(network.power, hour, chosen(lineSelect), state, asked.power);
    document.getElementById(`${name}-status`).textContent = side.status;
    drawing.side(network[name], side, places[name], { ...scales[name], few: network[name].nodes.length < 12 });
    return [...side.nodes, ...side.sites, ...side.links];
  });
  const hovers = [...shown.flat(), ...fuel].map(({ hover }) => hover);
  showValues(mapValues, () => [["Element", "Values"], ...hovers.map(([title, ...lines]) => [title, lines.join("; ")])]);

  const axis = (index) => ({ visible: false, range: [...ranges[index]] });
  const layout = {
    template: TEMPLATE,
    width: size[0],
    height: size[1],
    margin: { l: 0, r: 0, t: 0, b: 0 },
    xaxis: axis(0),
    yaxis: axis(1),
    hovermode: "closest",
    dragmode: dragMode(size[0]),
  };
  return Plotly.react(map, drawing.traces(), layout, {
    ...CONFIG,
    doubleClick: false,
    modeBarButtons: MAP_BUTTONS,
  });
}

function followZoom(change) {
  if (!Object.keys(change).some((key) => key.includes("range"))) return;
  zoomed = [[...map.layout.xaxis.range], [...map.layout.yaxis.range]];
  drawMap();
}

function zoomOut() {
  zoomed = undefined;
  drawMap();
}

function showOutage({ select, option, hour, side, element }) {
  lineSelect.value = gasSelect.value = "";
  document.getElementById(select).value = option;
  hourSlider.value = network.hours.indexOf(Number(hour)) + 1;
  asked = { [side]: element };
  zoomOut();
  document.getElementById("networks").scrollIntoView();
  hourSlider.focus({ preventScroll: true });
}

function followControls() {
  asked = {};
  drawMap();
}

for (const name of sides) drawLegend(name, network[name], scales[name], network.coupling.length > 0);
drawMap().then(() => {
  map.on("plotly_relayout", followZoom);
  map.on("plotly_doubleclick", zoomOut);
});

for (const control of [hourSlider, lineSelect, gasSelect]) control.addEventListener("input", followControls);
mapValues.addEventListener("toggle", drawMap);
// After Back, the browser restores the controls without an event of theirs.
for (const event of ["pageshow", "popstate"]) addEventListener(event, () => setTimeout(followControls));
for (const button of document.querySelectorAll("button[data-select]"))
  button.addEventListener("click", () => showOutage(button.dataset));
followWidth(zoomOut);
