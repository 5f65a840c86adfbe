// The map's legend: HTML, so that it wraps on any screen.
"use strict";

const OUTLINES = {
  square: "M-5-5H5V5H-5Z",
  diamond: "M0-7L7 0L0 7L-7 0Z",
  star: "M0-7L1.6-2.2H6.7L2.5 .8L4.1 5.7L0 2.7L-4.1 5.7L-2.5 .8L-6.7-2.2H-1.6Z",
  cross: "M-2-6H2V-2H6V2H2V6H-2V2H-6V-2H-2Z",
  "triangle-up": "M0-6L7 5H-7Z",
  hexagon: "M0-6L5.2-3V3L0 6L-5.2 3V-3Z",
  pentagon: "M0-6L5.7-1.9L3.5 4.9H-3.5L-5.7-1.9Z",
  hourglass: "M-5-5H5L-5 5H5Z",
  bowtie: "M-5-5V5L5-5V5Z",
  "diamond-wide": "M0-4L8 0L0 4L-8 0Z",
  "diamond-tall": "M0-5L3 0L0 5L-3 0Z",
};

/** Only constants and numbers go into this markup: never an id. */
function drawLegend(name, side, scales, coupled) {
  const entry = (text, shape) => `<li><svg viewBox="-11 -8 22 16" width="22" height="16">${shape}</svg>${text}</li>`;
  const stroke = ({ name: text, color, width, dash }) =>
    entry(
      text,
      `<path d="M-11 0H11" stroke="${color}" stroke-width="${width}" stroke-dasharray="${dash ? "6 3" : "none"}"/>`,
    );
  const symbol = ([, { name: text, symbol: shape, color }]) =>
    entry(
      text,
      `<path d="${OUTLINES[shape.replace("-open", "")]}" stroke="${color}" fill="${shape.endsWith("-open") ? "none" : color}"/>`,
    );
  const ring = (text, color, width = 2.5) =>
    entry(text, `<circle r="5" fill="white" stroke="${color}" stroke-width="${width}"/>`);
  const mark = (text, outline, fill) => entry(text, `<path d="${outline}" stroke="${MUTED}" fill="${fill}"/>`);
  const alarmed = (text, outline) => entry(text, `<path d="${outline}" stroke="${ALARM}" stroke-width="2" fill="white"/>`);
  const has = (key) => side.sites.some((site) => site[key]?.flat().some(Boolean));
  const cross = entry("out", `<path d="M-11 0H11" stroke="${INK}" stroke-dasharray="2 2"/><path d="M-4-4L4 4M-4 4L4-4" stroke="${INK}" stroke-width="3"/>`);
  const gradient = ({ cmin, cmax }) =>
    `<li>${cmin}<i style="background: linear-gradient(90deg, ${PRESSURE_COLOURS.map((stop) => stop[1])})"></i>${cmax} bar</li>`;

  const kinds = new Set([...side.sites, ...side.links].map((element) => element.kind));
  const tones = name === "gas" ? ["gas"] : ["light", "busy", "near", "over"];
  document.getElementById(`${name}-legend`).innerHTML = [
    ...(side.links.length ? tones.map((tone) => stroke(TONES[tone])) : []),
    ...(name === "gas"
      ? [ring("node", TEAL, 1.2), gradient(scales.colouring), ring("at a limit", ORANGE), ring("beyond it, shed or vent", ALARM)]
      : [ring("bus", INK, 1.2), ring("shed or spill", ALARM)]),
    ...Object.entries(SYMBOLS)
      .filter(([kind]) => kinds.has(kind))
      .map(symbol),
    ...(side.sites.length ? [mark("hollow: idle", OUTLINES[name === "gas" ? "hexagon" : "square"], "white")] : []),
    ...(has("backup") ? [mark("on backup fuel", OUTLINES.diamond, BROWN)] : []),
    ...(has("lost") ? [alarmed("short of gas", OUTLINES.diamond)] : []),
    ...(side.outages.flat().some((one) => one.shareLeft) ? [alarmed("derated", OUTLINES["triangle-up"])] : []),
    ...(side.links.length ? [mark("flow", "M5 0L-4-3.5V3.5Z", MUTED)] : []),
    ...(side.outages.length ? [cross] : []),
    ...(kinds.has("closed_valve") ? [stroke(TONES.shut)] : []),
    ...(coupled && name === "power" ? [stroke(TONES.fuel)] : []),
  ].join("");
}
