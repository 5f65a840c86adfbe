"""The four experiments of Correa-Posada, Sánchez-Martín and Lumbreras (2017), and their findings beside ours."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal

from pyscucgas.case.schema import BASE_STATE
from pyscucgas.results import Result
from pyscucgas.results.paper_tables import costs_table, totals_table
from pyscucgas.results.violations import violations
from pyscucgas.results.words.phrases import count, figure, listing, name_hours
from pyscucgas.studies.comparison import compare

SOURCE = "Correa-Posada, Sánchez-Martín and Lumbreras (2017), doi:10.1007/s40565-017-0287-y"
CAVEAT = (
    "The paper's data could not be obtained, so case1 and case2 are reconstructions with costs of our own. Compare "
    "the directions of the findings: the amounts are not expected to agree."
)
_AT_LIMIT_BAR = 0.01


@dataclass(frozen=True)
class Experiment:
    """How we run one, and what the paper's Tables 1 and 2 give for it, in the order of `_FIGURES`."""

    case: str
    purpose: str
    published: tuple[float, ...]
    contingencies: Literal["all", "none"] = "all"
    initial_linepack: float | None = None

    @property
    def options(self) -> dict[str, object]:
        return {"contingencies": self.contingencies, "initial_linepack": self.initial_linepack}


EXPERIMENTS = {
    "Exp1": Experiment("case1", "high line pack", (24.0, 0, 3.7, 436.6, 5.612, 0.924, 0.638, 0.99, 0.925, 0.11, 2.663)),
    "Exp2": Experiment(
        "case1",
        "low line pack",
        (28.4, 0.2, 1.9, 430.5, 5.612, 1.414, 0.663, 1.131, 1.414, 0.115, 3.323),
        initial_linepack=16570.0,
    ),
    "Exp3": Experiment("case2", "no outages", (42.19, 0, 15.36, 447.4, 53.0, 0, 7.013, 6.545, 0, 0, 13.558), "none"),
    "Exp4": Experiment("case2", "all outages", (38.71, 0, 12.70, 430.0, 53.0, 0.002, 7.948, 6.949, 0.002, 0, 14.899)),
}
_FIGURES = (
    *("gas_production", "well_deviation", "storage", "linepack", "power_production", "overload"),
    *("power_base", "gas_base", "power_contingency", "gas_contingency", "total"),
)
_PAPER_UNITS = {"kSm³": ("MSm³", 1e3), "MWh": ("GWh", 1e3), "$": ("M$", 1e6)}


@dataclass(frozen=True)
class Figure:
    """A figure of Table 1 or 2 for one experiment, in the paper's unit."""

    label: str
    unit: str
    paper: float
    ours: float


@dataclass(frozen=True)
class Finding:
    subject: str
    paper: str
    ours: str


def figures(experiment: Experiment, result: Result) -> dict[str, Figure]:
    entries, found = totals_table(result).entries | costs_table(result).entries, {}
    for name, published in zip(_FIGURES, experiment.published, strict=True):
        unit, size = _PAPER_UNITS[entries[name].unit]
        found[name] = Figure(entries[name].label, unit, published, entries[name].value / size)
    return found


def findings(results: Mapping[str, Result]) -> list[Finding]:
    """What the paper's section 4 concludes, and the same question put to our results."""
    high, low, free, secured = (results[name] for name in EXPERIMENTS)
    return [
        Finding("Exp1, hour 2 (an input to our case)", "U1 91, U2 72, U3 41 MW", _outputs(high, 2)),
        Finding("Exp2: the unit held back most", "U2, from 72 to 34 MW in hour 2", _held_back(high, low)),
        Finding("Exp2: at minimum pressure", "node 4, in hour 2", _at_minimum(low, [BASE_STATE]) or "no node"),
        _change("Low line pack: gas produced", "gas_production", "Exp1", "Exp2", results),
        _change("Low line pack: overloads", "overload", "Exp1", "Exp2", results),
        _change("Low line pack: total cost", "total", "Exp1", "Exp2", results),
        _change("Security: gas produced", "gas_production", "Exp3", "Exp4", results),
        _change("Security: total cost", "total", "Exp3", "Exp4", results),
        Finding("Security: units' energy", "down: U1, U4; up: U2, U3, U5, U6", _shifts(free, secured)),
        Finding("Exp4: overloads left", "8–9 when 8–10 fails, in hour 3", _overloads(secured)),
        Finding("Exp4: worst pipe outage", "4–8: node 16 at 50 bar in hours 8–24", _worst_pipe(secured)),
    ]


def _change(subject: str, name: str, before: str, after: str, results: Mapping[str, Result]) -> Finding:
    def growth(old: float, new: float) -> str:
        return f"{new / old - 1:+.1%}" if old > 0 else f"from 0 to {figure(new)} {a.unit}"

    a, b = (figures(EXPERIMENTS[key], results[key])[name] for key in (before, after))
    return Finding(subject, growth(a.paper, b.paper), growth(a.ours, b.ours))


def _outputs(result: Result, hour: int) -> str:
    rows = result.dispatch[result.dispatch["hour"] == hour]
    return ", ".join(f"{unit} {mw:.0f}" for unit, mw in zip(rows["unit"], rows["output_mw"], strict=True)) + " MW"


def _held_back(high: Result, low: Result) -> str:
    rows = high.dispatch.merge(low.dispatch, on=["hour", "unit"], suffixes=("", "_low"))
    rows = rows[rows["unit"].map(high.case.units["gas_node"]) != ""]
    drops = rows.assign(drop=rows["output_mw"] - rows["output_mw_low"]).query("drop > 0.5").nlargest(1, "drop")
    for hour, unit, before, after in drops[["hour", "unit", "output_mw", "output_mw_low"]].itertuples(index=False):
        return f"{unit}, from {before:.0f} to {after:.0f} MW in hour {hour}"
    return "no gas-fired unit"


def _at_minimum(result: Result, states: list[str]) -> str:
    """The node that spends the most hours at its minimum pressure, in one of these states."""
    rows = result.node_pressures[result.node_pressures["state"].isin(states)]
    rows = rows[rows["pressure_bar"] < rows["node"].map(result.case.gas_nodes["min_bar"]).astype(float) + _AT_LIMIT_BAR]
    if rows.empty:
        return ""
    (state, node), longest = max(rows.groupby(["state", "node"]), key=lambda group: len(group[1]))
    cause = "" if state == BASE_STATE else f"{state}: "
    return (
        f"{cause}node {node} at {longest['pressure_bar'].min():.0f} bar in {name_hours(result.case, longest['hour'])}"
    )


def _worst_pipe(result: Result) -> str:
    pipes = result.case.pipes
    return _at_minimum(result, pipes.index[pipes["contingency"]].tolist()) or "none takes a node to its minimum"


def _shifts(free: Result, secured: Result) -> str:
    energy = compare(free, secured).dispatch.sum()
    ways = {"down": energy.index[energy < -0.5], "up": energy.index[energy > 0.5]}
    named = {way: [unit for unit in free.case.units.index if ("unit", unit) in moved] for way, moved in ways.items()}
    return "; ".join(f"{way}: {listing(units, 10) or 'none'}" for way, units in named.items())


def _overloads(result: Result) -> str:
    found = [
        f"{one.element} when {one.outage.element} fails, in {name_hours(result.case, one.hours)}"
        for one in violations(result)
        if one.kind == "overload" and one.outage
    ]
    more = [count(len(found) - 3, "other")] if len(found) > 3 else []
    return "; ".join(found[:3] + more) or "none"
