// What each node, link and site is doing in one hour and outage. All text here is raw: the drawing escapes it.
"use strict";

const SHED_TOLERANCE = 0.001;
const FLOW_TOLERANCE = 0.01; // MW: the rounding of the outage factors
const BAR_TOLERANCE = 0.0015;

const spoken = (kind) => SYMBOLS[kind]?.name ?? kind;
const amount = (value) => {
  const size = Math.abs(value);
  return value === null
    ? "unknown"
    : (size < 0.005 ? 0 : value).toLocaleString("en-US", {
        maximumFractionDigits: size >= 100 ? 0 : size >= 10 ? 1 : 2,
      });
};
/** A value that is the same in every state is stored once. */
const inState = (values, state) => values[state] ?? values[0];
const extent = (share) => (share ? `at ${amount(100 * share)}%` : "out");
const leastBy = (items, measure) =>
  items.reduce((best, item) => (best && measure(best) <= measure(item) ? best : item), undefined);

function flowLine(side, link, flow, unit) {
  const [from, to] = (flow < 0 ? [...link.ends].reverse() : link.ends).map((end) => side.nodes[end]);
  return `${amount(Math.abs(flow))} ${unit} from ${from} to ${to}`;
}

/** Gives the share of its capacity that an element has in that hour. */
function sharesIn(failures, hour) {
  const now = (failures ?? []).filter((failure) => failure.hours.includes(hour));
  return ({ kind, id }) =>
    Math.min(1, ...now.filter((one) => one.kind === kind && one.id === id).map((one) => one.shareLeft));
}

function siteStates(side, hour, state, unit, shareLeft) {
  return side.sites.map(({ kind, ids, ...amounts }) => {
    const [value, backup, lost] = ["feed", "backup", "lost"].map((key) =>
      key in amounts ? inState(amounts[key], state)[hour] : 0,
    );
    const hit = ids.filter((id) => shareLeft({ kind, id }) < 1);
    const names = ids.slice(0, 6).join(", ") + (ids.length > 6 ? ` and ${ids.length - 6} more` : "");
    return {
      kind,
      names,
      failed: ids.every((id) => shareLeft({ kind, id }) === 0),
      derating: hit.map((id) => (ids.length > 1 ? `${id} ` : "") + extent(shareLeft({ kind, id }))).join(", "),
      value,
      backup,
      lost,
      name:
        ids.length > 1
          ? `${ids.length} ${spoken(kind).replace("gas-fired ", "").replace("battery", "batterie")}s`
          : ids[0],
      hover: [
        `${spoken(kind)} ${names}`,
        `${value < 0 ? "takes" : "gives"} ${amount(Math.abs(value))} ${unit}`,
        ...(backup ? [`${amount(backup)} MW on backup fuel`] : []),
        ...(lost ? [`${amount(lost)} MW lost for lack of gas`] : []),
        ...hit.map((id) => `${id} is ${extent(shareLeft({ kind, id }))}`),
      ],
    };
  });
}

/** The gas that reaches the units of each bus from each node. */
function fuelStates({ coupling, power, gas }, hour, state) {
  return coupling.map(({ bus, node, units, fuel }) => {
    const flow = inState(fuel, state)[hour];
    const way = `${amount(flow)} kSm³/h from node ${gas.nodes[node]} to bus ${power.nodes[bus]}`;
    return { bus, node, flow, hover: [`fuel for ${units}`, way] };
  });
}

/** Such as " On backup fuel: 300 MW at U1." */
function fuelSentence(sites, key, opening) {
  const hit = sites.filter((site) => site[key]);
  const total = hit.reduce((sum, site) => sum + site[key], 0);
  const where = hit.length > 3 ? `${hit.length} buses` : hit.map((site) => site.names).join(", ");
  return hit.length ? ` ${opening}: ${amount(total)} MW at ${where}.` : "";
}

const shedLines = (shed, surplus, unit) =>
  Math.abs(shed) > SHED_TOLERANCE ? [`${shed > 0 ? "sheds" : surplus} ${amount(Math.abs(shed))} ${unit}`] : [];

function shedSentence(nodes, unit) {
  const total = nodes.reduce((sum, node) => sum + Math.max(node.shed, 0), 0);
  return total > SHED_TOLERANCE ? ` Shed: ${amount(total)} ${unit}.` : "";
}

/** `outage` is a position in `power.outages`, or undefined. The status is about the line or bus `asked`, if any. */
function powerState(power, hour, outage, state, asked) {
  const own = power.failures[state - 1]; // a state that the grid has takes the place of a line outage
  const [before, failed] = [inState(power.flow, state)[hour], own ? undefined : power.outages[outage]];
  const [limits, limitName] =
    failed === undefined && !own ? [power.limit, "limit"] : [power.emergencyLimit, "emergency limit"];
  const shareLeft = sharesIn(own, hour);
  const links = power.links.map((link, line) => {
    if (line === failed || shareLeft(link) === 0)
      return { id: link.id, tone: "out", flow: 0, loading: 0, hover: [`line ${link.id}`, "out"] };
    const flow = before[line] + (failed === undefined ? 0 : power.factors[outage][line] * before[failed]);
    const limit = shareLeft(link) * (flow < 0 && "backLimit" in link ? link.backLimit : limits[line]);
    const title = `${spoken(link.kind)} ${link.id}`;
    const loading = limit ? Math.abs(flow) / limit : 0;
    const tone =
      limit && Math.abs(flow) > limit + FLOW_TOLERANCE
        ? "over"
        : loading >= 0.9
          ? "near"
          : loading >= 0.5
            ? "busy"
            : "light";
    const share = limit ? `${(100 * loading).toFixed(1)}% of its ${limitName} of ${amount(limit)} MW` : "no limit";
    return {
      id: link.id,
      tone,
      flow,
      loading,
      share,
      title,
      hover: [title, flowLine(power, link, flow, "MW"), share],
    };
  });
  const nodes = power.nodes.map((id, bus) => {
    const [demand, price, shed] = [power.demand, power.price, power.shed].map(
      (values) => inState(values, state)[hour][bus],
    );
    const hover = [
      `bus ${id}`,
      `demand ${amount(demand)} MW`,
      `price ${amount(price)} $/MWh`,
      ...shedLines(shed, "spills", "MW"),
    ];
    return { id, demand, shed, hover, tone: Math.abs(shed) > SHED_TOLERANCE ? "over" : "" };
  });
  const worst = leastBy(
    links.filter((link) => link.loading),
    (link) => -link.loading,
  );
  const line = failed !== undefined && links.find((link) => link.id === asked && link !== worst);
  const bus = failed === undefined && nodes.find((node) => node.id === asked && node.tone);
  const sites = siteStates(power, hour, state, "MW", ({ kind, id }) => shareLeft({ kind: kind.replace("gas_", ""), id }));
  const sentences = [
    line ? `Line ${line.id} is at ${line.share}. ` : "",
    bus ? `Bus ${bus.id} ${shedLines(bus.shed, "spills", "MW")}. ` : "",
    worst ? `Most loaded: ${worst.title}, at ${worst.share}.` : "",
    shedSentence(nodes, "MW"),
    fuelSentence(sites, "backup", "On backup fuel"),
    fuelSentence(sites, "lost", "Lost for lack of gas, though still in the flows"),
  ];
  return { nodes, links, sites, status: sentences.join("") };
}

function nodeSentence({ id, pressure, low, high, shed }) {
  const limit = pressure > high + BAR_TOLERANCE ? `maximum of ${amount(high)}` : `minimum of ${amount(low)}`;
  return [`${id} is at ${amount(pressure)} bar against a ${limit}`, ...shedLines(shed, "vents", "kSm³/h")].join(", and ");
}

/** State 0 is the base state, and `gas.outages` follow. The status is about the node `asked`, if any. */
function gasState(gas, hour, state, asked) {
  const shareLeft = sharesIn(gas.outages[state - 1], hour);
  const nodes = gas.nodes.map((id, node) => {
    const [pressure, demand, price, shed] = [gas.pressure, gas.demand, gas.price, gas.shed].map(
      (values) => inState(values, state)[hour][node],
    );
    const [low, high] = [gas.minBar[node], gas.maxBar[node]];
    const margin = Math.min(pressure - low, high - pressure);
    const tone = margin < -BAR_TOLERANCE || Math.abs(shed) > SHED_TOLERANCE ? "over" : margin < 0.05 ? "near" : "";
    const hover = [
      `node ${id}`,
      `${amount(pressure)} bar (limits ${amount(low)} to ${amount(high)})`,
      `demand ${amount(demand)} kSm³/h`,
      `price ${amount(price)} $/kSm³`,
      ...shedLines(shed, "vents", "kSm³/h"),
    ];
    return { id, pressure, demand, shed, low, high, tone, hover };
  });
  const links = gas.links.map((link, position) => {
    const [flow, title] = [gas.flow[state][hour][position], `${spoken(link.kind)} ${link.id}`];
    const left = shareLeft(link);
    if (left === 0) return { id: link.id, tone: "out", flow: 0, hover: [title, "out"] };
    const [from, to] = (flow < 0 ? [...link.ends].reverse() : link.ends).map((end) => amount(nodes[end].pressure));
    const hover = [title, flowLine(gas, link, flow, "kSm³/h"), `${from} to ${to} bar`];
    const derating = left < 1 ? extent(left) : "";
    if (derating) hover.push(`${link.id} is ${derating}`);
    return { id: link.id, tone: link.kind === "closed_valve" ? "shut" : "gas", flow, derating, hover };
  });
  const broken = nodes.filter((node) => node.tone === "over");
  const beyond = (node) => Math.max(node.low - node.pressure, node.pressure - node.high);
  const named =
    nodes.find((node) => node.id === asked) ??
    leastBy(broken, (node) => -beyond(node)) ??
    leastBy(
      nodes.filter((node) => node.low < node.high),
      (node) => node.pressure - node.low,
    );
  const opening = named?.id === asked || broken.length ? "Node" : "Least margin: node";
  const others = broken.filter((node) => node !== named).length;
  const status =
    (named ? `${opening} ${nodeSentence(named)}.` : "") +
    (others ? ` ${others} other ${others > 1 ? "nodes break" : "node breaks"} a limit.` : "");
  const sites = siteStates(gas, hour, state, "kSm³/h", shareLeft);
  return { nodes, links, sites, status: status + shedSentence(nodes, "kSm³/h") };
}
