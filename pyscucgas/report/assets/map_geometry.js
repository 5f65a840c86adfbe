// Where things go on the map, in pixels of the screen as it is zoomed now, with y upwards.
"use strict";

const clamp = (value, low, high) => Math.min(Math.max(value, low), high);
const between = (a, b, share) => [a[0] + (b[0] - a[0]) * share, a[1] + (b[1] - a[1]) * share];
const toward = (point, angle, length) => [point[0] + length * Math.cos(angle), point[1] + length * Math.sin(angle)];
const direction = (a, b) => Math.atan2(b[1] - a[1], b[0] - a[0]);
const distance = (a, b) => Math.hypot(b[0] - a[0], b[1] - a[1]);
const greatest = (values, floor = 0) => values.reduce((a, b) => Math.max(a, b), floor);
const extentOf = (side) => [0, 1].map((axis) => greatest(side.points.map((point) => point[axis])));

/** A side's points, centred in a box. A computed layout may be stretched a little; coordinates may not. */
function fit(side, box) {
  const extent = extentOf(side);
  const padding = Math.min(side.nodes.length < 12 ? 85 : 48, box.size[0] / 5);
  const scales = extent.map((size, axis) => (box.size[axis] - 2 * padding) / Math.max(size, 1e-6));
  const most = Math.min(...scales) * (side.toScale ? 1 : 1.7);
  return side.points.map((point) =>
    point.map(
      (value, axis) =>
        box.corner[axis] + box.size[axis] / 2 + (value - extent[axis] / 2) * Math.min(scales[axis], most),
    ),
  );
}

/** The size of the nodes, the course of each link, and a place beside its node for each site. */
function arrange(side, points) {
  const radius = clamp(spacing(points) / 4.2, 2.5, 13);
  const pairOf = ({ ends }) => `${Math.min(...ends)} ${Math.max(...ends)}`;
  const parallel = new Map();
  side.links.forEach((link) => parallel.set(pairOf(link), [...(parallel.get(pairOf(link)) ?? []), link]));

  const taken = points.map(() => []); // the directions in use at each node
  const courses = side.links.map((link) => {
    const [from, to] = link.ends;
    const angle = direction(points[from], points[to]);
    taken[from].push(angle);
    taken[to].push(angle + Math.PI);
    const group = parallel.get(pairOf(link));
    const shift = (group.indexOf(link) - (group.length - 1) / 2) * Math.min(radius * 0.85, (2 * radius) / group.length);
    return link.ends.map((end) => toward(points[end], angle + Math.PI / 2, from < to ? shift : -shift));
  });
  const sites = side.sites.map(({ node }) => {
    const angle = widestGap(taken[node]);
    taken[node].push(angle);
    return toward(points[node], angle, radius * 2.35);
  });
  return { points, radius, courses, sites };
}

/** The typical distance from a point to the nearest other, from a sample. Points that coincide count as one. */
function spacing(points) {
  const sample = points.filter((_, index) => index % Math.ceil(points.length / 100) === 0);
  const nearest = sample.map((point) =>
    points
      .map((other) => distance(point, other))
      .reduce((least, gap) => (gap > 3 && gap < least ? gap : least), Infinity),
  );
  return nearest.sort((a, b) => a - b)[Math.floor(nearest.length / 2)];
}

function widestGap(angles) {
  if (!angles.length) return Math.PI / 2;
  const turn = 2 * Math.PI;
  const sorted = angles.map((angle) => ((angle % turn) + turn) % turn).sort((a, b) => a - b);
  const gaps = sorted.map((angle, index) => (sorted[index + 1] ?? sorted[0] + turn) - angle);
  const widest = gaps.indexOf(greatest(gaps));
  return sorted[widest] + gaps[widest] / 2;
}

/** 41 points along a curve, bent so as to miss the symbols: above all those that could pass for its source. */
function bow(from, to, { sources = [], others = [] }) {
  const courses = [0.12, -0.12, 0.2, -0.2, 0.05, -0.05, 0.28, -0.28, 0.36, -0.36].map((bend) => {
    const control = toward(between(from, to, 0.5), direction(from, to) + Math.PI / 2, bend * distance(from, to));
    const along = (share) => between(between(from, control, share), between(control, to, share), share);
    return Array.from({ length: 41 }, (_, step) => along(step / 40));
  });
  const met = (course, points) => points.filter((one) => course.some((point) => distance(point, one) < 19)).length;
  const hits = courses.map((course) => 10 * met(course, sources) + met(course, others));
  return courses[hits.indexOf(Math.min(...hits))];
}

/** Hands out room for labels, first come first served. A label avoids links if it can, and symbols always. */
class Room {
  static CELL = 3;
  #symbols = new Set();
  #links = new Set();

  constructor(size) {
    this.size = size;
  }

  holds(point, margin = [0, 0]) {
    return point.every((value, axis) => value >= margin[axis] && value <= this.size[axis] - margin[axis]);
  }

  addSymbol(point, radius) {
    if (this.holds(point)) this.#cells(point, [radius, radius]).forEach((cell) => this.#symbols.add(cell));
  }

  addLink(from, to) {
    const steps = clamp(distance(from, to) / Room.CELL, 1, 1000);
    for (let step = 0; step <= steps; step++) this.#links.add(this.#cells(between(from, to, step / steps), [0, 0])[0]);
  }

  /** The centre for a label that stands `gap` away from `point`, or undefined if there is no room and it can be spared. */
  place(point, gap, half, urgent) {
    if (!this.holds(point)) return undefined;
    const ways = [2, 6, 0, 4, 1, 3, 7, 5].map((eighth) => toward([0, 0], (eighth * Math.PI) / 4, 1));
    const around = (urgent ? [gap + 3, gap + 9, gap + 16] : [gap + 3, gap + 6])
      .flatMap((reach) =>
        ways.map((way) => way.map((share, axis) => point[axis] + share * reach + Math.round(share) * half[axis])),
      )
      .filter((centre) => this.holds(centre, half));
    const clearOf = (taken) => (centre) => !this.#cells(centre, half).some((cell) => taken.has(cell));
    const free = around.filter(clearOf(this.#symbols));
    const centre = free.find(clearOf(this.#links)) ?? free[0] ?? (urgent ? around[0] : undefined);
    if (centre) this.#cells(centre, half).forEach((cell) => this.#symbols.add(cell));
    return centre;
  }

  #cells(centre, half) {
    const edge = (axis, sign) => Math.round((centre[axis] + sign * half[axis]) / Room.CELL);
    const cells = [];
    for (let x = edge(0, -1); x <= edge(0, 1); x++)
      for (let y = edge(1, -1); y <= edge(1, 1); y++) cells.push(x * 1e6 + y);
    return cells;
  }
}
