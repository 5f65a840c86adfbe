// The map's colours and symbols.
"use strict";

const { INK, MUTED, ORANGE, ALARM, TEAL, TONES, SYMBOLS, PRESSURE_COLOURS } = STYLE;
const HALO = "1px 0 1px white, -1px 0 1px white, 0 1px 1px white, 0 -1px 1px white";
