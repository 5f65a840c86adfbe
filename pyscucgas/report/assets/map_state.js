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
const leastBy = (items, measure) =>
  items.reduce((best, item) => (best && measure(best) <= measure(item) ? best : item), undefined);

function flowLine(side, link, flow, unit) {
  const [from, to] = (flow < 0 ? [...link.ends].reverse() : link.ends).map((end) => side.nodes[end]);
  return `${amount(Math.abs(flow))} ${unit} from ${from} to ${to}`;
}

function siteStates(side, hour, state, unit, isOut = () => false) {
  return side.sites.map(({ kind, ids, feed }) => {
    const value = inState(feed, state)[hour];
    const out = ids.filter((id) => isOut({ kind, id }));
    const names = ids.slice(0, 6).join(", ") + (ids.length > 6 ? ` and ${ids.length - 6} more` : "");
    return {
      kind,
      failed: out.length > 0,
      value,
      name:
        ids.length > 1
          ? `${ids.length} ${spoken(kind).replace("gas-fired ", "").replace("battery", "batterie")}s`
          : ids[0],
      hover: [
        `${spoken(kind)} ${names}`,
        `${value < 0 ? "takes" : "gives"} ${amount(Math.abs(value))} ${unit}`,
        ...out.map((id) => `${id} is out`),
      ],
    };
  });
}

const shedLines = (shed, surplus, unit) =>
  Math.abs(shed) > SHED_TOLERANCE ? [`${shed > 0 ? "sheds" : surplus} ${amount(Math.abs(shed))} ${unit}`] : [];

function shedSentence(nodes, unit) {
  const total = nodes.reduce((sum, node) => sum + Math.max(node.shed, 0), 0);
  return total > SHED_TOLERANCE ? ` Shed: ${amount(total)} ${unit}.` : "";
}

/** `outage` is a position in `power.outages`, or undefined. */
function powerState(power, hour, outage) {
  const [before, failed] = [power.flow[0][hour], power.outages[outage]];
  const [limits, limitName] = failed === undefined ? [power.limit, "limit"] : [power.emergencyLimit, "emergency limit"];
  const links = power.links.map((link, line) => {
    if (line === failed) return { id: link.id, tone: "out", flow: 0, loading: 0, hover: [`line ${link.id}`, "out"] };
    const flow = before[line] + (failed === undefined ? 0 : power.factors[outage][line] * before[failed]);
    const limit = flow < 0 && "backLimit" in link ? link.backLimit : limits[line];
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
    const [demand, price, shed] = [power.demand, power.price, power.shed].map((values) => values[0][hour][bus]);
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
  const status = worst ? `Most loaded: ${worst.title}, at ${worst.share}.` : "";
  return { nodes, links, sites: siteStates(power, hour, 0, "MW"), status: status + shedSentence(nodes, "MW") };
}

/** `outage` is a position in `gas.outages`, or undefined. */
function gasState(gas, hour, outage) {
  const state = outage === undefined ? 0 : outage + 1;
  const isOut = ({ kind, id }) =>
    gas.outages[outage]?.some((failed) => failed.kind === kind && failed.id === id && failed.hours.includes(hour));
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
    if (isOut(link)) return { id: link.id, tone: "out", flow: 0, hover: [title, "out"] };
    const [from, to] = (flow < 0 ? [...link.ends].reverse() : link.ends).map((end) => amount(nodes[end].pressure));
    const hover = [title, flowLine(gas, link, flow, "kSm³/h"), `${from} to ${to} bar`];
    return { id: link.id, tone: link.kind === "closed_valve" ? "shut" : "gas", flow, hover };
  });
  const worst = leastBy(
    nodes.filter((node) => node.low < node.high),
    (node) => node.pressure - node.low,
  );
  const status = worst
    ? `Least margin: node ${worst.id}, at ${amount(worst.pressure)} bar against a minimum of ${amount(worst.low)}.`
    : "";
  const sites = siteStates(gas, hour, state, "kSm³/h", isOut);
  return { nodes, links, sites, status: status + shedSentence(nodes, "kSm³/h") };
}
