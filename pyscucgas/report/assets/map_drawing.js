// Turns the state of the networks into plotly traces.
"use strict";

/** Text that plotly shows as it is. It would obey some HTML tags, and fill in %{...}. */
const plain = (text) => text.replace(/[&<>%]/g, (character) => `&#${character.charCodeAt(0)};`);
const short = (text) =>
  [...text].length > 16 ? `${[...text].slice(0, 7).join("")}…${[...text].slice(-8).join("")}` : text;
const hoverText = ([title, ...lines]) => [`<b>${plain(title)}</b>`, ...lines.map(plain)].join("<br>");

/** Collects strokes, symbols and labels in pixels, and gives them out as few traces. */
class Drawing {
  #strokes = new Map();
  #symbols = [];
  #nodes = [];
  #labels = [];
  #texts = [];

  constructor(size, toData) {
    this.room = new Room(size);
    this.toData = toData;
  }

  side(side, state, { points, radius, courses, sites }, scales) {
    state.links.forEach((link, index) => this.#link(link, side.links[index].kind, courses[index], radius, scales));
    state.sites.forEach((site, index) => this.#site(site, sites[index], points[side.sites[index].node], radius));
    const roomy = radius >= 8.5 && side.nodes.every((id) => id.length <= (radius >= 11 ? 3 : 2));
    const nodes = state.nodes.map((node, index) => this.#node(node, points[index], radius, roomy, scales));
    this.#nodes.push([nodes.sort((a, b) => a.ringWidth - b.ringWidth), scales]); // those in trouble on top
  }

  /** The way from a gas node to the units that it fuels. */
  fuel(course, flow, hover, faint) {
    const { name, ...line } = TONES.fuel;
    this.#stroke(faint ? { ...line, color: "#e08a0070", width: 1 } : line, course);
    if (!faint) course.slice(1).forEach((point, step) => this.room.addLink(course[step], point));
    this.#symbols.push({
      at: course[20],
      symbol: "arrow",
      color: line.color,
      size: faint ? 5 : 9,
      angle: direction(course[19], course[21]),
      hover,
    });
    if (flow >= 0.005) {
      const text = `${amount(flow)} kSm³/h`;
      this.#labels.push({ rank: faint ? 7 : 2, at: course[20], gap: 6, text, size: 11, color: "#9a5b00", bold: !faint });
    }
  }

  traces() {
    const strokes = [...this.#strokes].map(([line, points]) => ({
      ...this.#scatter(points),
      mode: "lines",
      line: JSON.parse(line),
      hoverinfo: "skip",
    }));
    this.#labels.sort((a, b) => a.rank - b.rank);
    for (const label of this.#labels) {
      const lines = label.text.split("\n").map((line) => line.length);
      const at = this.room.place(
        label.at,
        label.gap,
        [Math.max(...lines) * label.size * 0.29 + 1, label.size * (0.65 * lines.length - 0.15)],
        label.rank <= 0,
      );
      if (at) this.#texts.push({ ...label, at, shadow: HALO });
    }
    const column = (key) => this.#texts.map((text) => text[key]);
    const texts = {
      ...this.#scatter(column("at")),
      name: "labels",
      mode: "text",
      text: column("text").map((text) => plain(text).replaceAll("\n", "<br>")),
      hoverinfo: "skip",
      textfont: {
        size: column("size"),
        color: column("color"),
        shadow: column("shadow"),
        weight: column("bold").map((bold) => (bold ? 700 : 400)),
      },
    };
    const nodes = this.#nodes.map(([symbols, scales]) => this.#markers(symbols, scales.colouring));
    return [...strokes.sort((a, b) => a.line.width - b.line.width), ...nodes, this.#markers(this.#symbols), texts];
  }

  #link(link, kind, [from, to], radius, scales) {
    const { name, ...line } = TONES[link.tone];
    if (link.tone === "gas") line.width = 1.5 + Math.round(5 * Math.sqrt(Math.abs(link.flow) / scales.flow));
    line.width *= clamp(radius / 9, 0.5, 1);
    this.#stroke(line, [from, to]);
    this.room.addLink(from, to);

    const [length, device] = [distance(from, to), SYMBOLS[kind]];
    // A station's two nodes often share their coordinates, and its symbol would hide them.
    const middle = toward(between(from, to, 0.5), -Math.PI / 2, length < 2 * radius ? 2 * radius : 0);
    const flowing = Math.abs(link.flow) >= 0.005;
    const color = link.tone === "gas" ? TEAL : link.tone === "light" ? "#8794a1" : line.color;
    const angle = link.flow < 0 ? direction(to, from) : direction(from, to);
    const size = flowing && length > 2 * radius + 12 ? clamp(radius * 0.55, 4, 7) + 2 * line.width : 0.1;
    const arrow = {
      at: toward(middle, angle, size / 2),
      symbol: "arrow",
      color,
      size,
      angle,
      ring: "white",
      ringWidth: size > 1 ? 0.7 : 0,
      hover: link.hover,
    };
    if (link.tone === "out") {
      this.#symbol({ at: middle, symbol: "x", color: INK, size: 14, ring: "white", hover: link.hover });
      this.#labels.push({
        rank: -1,
        at: middle,
        gap: 8,
        text: `${short(link.id)} out`,
        size: 12,
        color: INK,
        bold: true,
      });
    } else if (device) {
      this.#symbol({
        symbol: device.symbol,
        color: device.color,
        at: middle,
        size: clamp(radius * 1.2, 5, 14) * (kind === "short_pipe" ? 0.6 : 1),
        hover: link.hover,
      });
      if (length > 110) this.#symbols.push({ ...arrow, at: toward(middle, angle, length / 4) });
    } else {
      this.#symbols.push(arrow);
      this.room.addSymbol(middle, size * 0.3);
    }
    if (link.derating) {
      const text = `${short(link.id)} ${link.derating}`;
      this.#labels.push({ rank: -1, at: middle, gap: 8, text, size: 11, color: ALARM, bold: true });
    }
    const hot = link.tone === "over" || link.tone === "near";
    if (flowing && (link.tone === "over" || length > (hot ? 30 : 45))) {
      const text = amount(Math.abs(link.flow)) + (hot ? ` (${(100 * link.loading).toFixed(0)}%)` : "");
      const ink = { over: ALARM, near: "#8a5a00", gas: "#3d4a57" }[link.tone] ?? MUTED;
      this.#labels.push({
        rank: link.tone === "over" ? 0 : hot ? 2 : link.tone === "gas" ? 4.5 : 6,
        at: middle,
        gap: Math.max(5, size * 0.4),
        text,
        size: hot ? 11 : 10,
        color: ink,
        bold: hot,
      });
    }
  }

  #site(site, at, node, radius) {
    const [{ symbol, color }, active, size] = [
      SYMBOLS[site.kind],
      Math.abs(site.value) >= 0.005,
      clamp(radius * 1.15, 4, 14),
    ];
    this.#stroke({ color: "#b4bec8", width: 1 }, [node, at]);
    const note = [
      site.derating,
      site.backup && (site.backup < site.value - 0.05 ? `${amount(site.backup)} on backup` : "on backup"),
      site.lost && `${amount(site.lost)} lost`,
    ]
      .filter(Boolean)
      .join(", ");
    const fill = !active ? "white" : site.backup > site.value / 2 ? BROWN : color;
    const ring = site.lost || site.derating ? { ring: ALARM, ringWidth: 2.5 } : { ring: site.backup ? BROWN : color };
    const look = site.failed ? { symbol: "x", color: INK } : { symbol, color: fill, ...ring };
    this.#symbol({ ...look, at, size, hover: site.hover });
    // A note goes on a line of its own, since a long label seldom finds room.
    const name = short(site.name) + (site.failed && !active ? " out" : active ? `: ${amount(site.value)}` : "");
    if (radius >= 8 || note) {
      this.#labels.push({
        rank: site.derating || site.lost ? -1 : note ? 1 : 4,
        at,
        gap: size * 0.65,
        text: note && !site.failed ? `${name}\n${note}` : name,
        size: 11,
        color: active || note ? INK : MUTED,
        bold: active,
      });
    }
  }

  #node(node, at, radius, roomy, scales) {
    const isGas = node.pressure !== undefined;
    const gap = radius + 1;
    this.room.addSymbol(at, radius * 0.9);
    if (roomy) {
      const dark = isGas && node.pressure > (scales.colouring.cmin + 2 * scales.colouring.cmax) / 3;
      this.#texts.push({
        at,
        text: node.id,
        size: radius >= 11 ? 11 : 10,
        color: dark ? "white" : INK,
        bold: true,
        shadow: "none",
      });
    } else if (radius >= 3.5 || node.tone === "over") {
      this.#labels.push({ rank: node.tone ? 1 : 3, at, gap, text: short(node.id), size: 10, color: INK, bold: true });
    }
    if (isGas && (radius >= 7 || node.tone === "over")) {
      const color = { over: ALARM, near: "#8a5a00" }[node.tone] ?? TEAL;
      this.#labels.push({
        rank: node.tone ? 1 : 5,
        at,
        gap,
        text: `${amount(node.pressure)} bar`,
        size: 10,
        color,
        bold: Boolean(node.tone),
      });
    }
    if (Math.abs(node.shed) > SHED_TOLERANCE) {
      const text = `${node.shed > 0 ? "sheds" : isGas ? "vents" : "spills"} ${amount(Math.abs(node.shed))}`;
      this.#labels.push({ rank: 1, at, gap, text, size: 10, color: ALARM, bold: true });
    }
    if (node.demand && radius >= 13 && scales.few) {
      this.#labels.push({ rank: 7, at, gap, text: `demand ${amount(node.demand)}`, size: 10, color: MUTED });
    }
    const ring = { over: ALARM, near: ORANGE }[node.tone] ?? (isGas ? TEAL : "#3d4a57");
    const ringWidth = (node.tone ? 3.5 : 1.2) * clamp(radius / 8, 0.5, 1);
    return {
      at,
      symbol: "circle",
      size: 2 * radius,
      color: isGas ? node.pressure : "white",
      ring,
      ringWidth,
      hover: node.hover,
    };
  }

  #symbol(symbol) {
    this.#symbols.push(symbol);
    this.room.addSymbol(symbol.at, symbol.size * 0.4);
  }

  #stroke(line, course) {
    const key = JSON.stringify(line);
    if (!this.#strokes.has(key)) this.#strokes.set(key, []);
    this.#strokes.get(key).push(...course, null);
  }

  #scatter(points) {
    const data = points.map((point) => (point ? this.toData(point) : [null, null]));
    return { type: "scatter", x: data.map((point) => point[0]), y: data.map((point) => point[1]), showlegend: false };
  }

  #markers(symbols, colouring = {}) {
    const column = (key, fallback) => symbols.map((symbol) => symbol[key] ?? fallback);
    const marker = {
      symbol: column("symbol"),
      size: column("size"),
      color: column("color"),
      opacity: 1,
      angle: column("angle", Math.PI / 2).map((angle) => 90 - (angle * 180) / Math.PI),
      line: { color: column("ring", "#ffffff00"), width: column("ringWidth", 1.2) },
      ...colouring,
    };
    return {
      ...this.#scatter(column("at")),
      mode: "markers",
      marker,
      hovertext: column("hover").map(hoverText),
      hoverinfo: "text",
    };
  }
}
