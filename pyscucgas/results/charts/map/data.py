"""The data from which the scripts assets/map*.js draw both networks, for any hour and outage.

Values are nested lists by state, hour and element. A value that is the same in all states is stored once, as those
of the grid mostly are: the page works out the flows after a plain line outage from that line's outage factors.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from pyscucgas.case.contingencies import Contingency
from pyscucgas.case.grid import build_grid
from pyscucgas.case.schema import BASE_STATE, GAS_LINKS
from pyscucgas.case.states import contingencies_named, grid_states, plain_line_outages
from pyscucgas.results.charts.arrays import Floats, by_state
from pyscucgas.results.charts.gas import DEVICES
from pyscucgas.results.charts.kit import Spec, numbers
from pyscucgas.results.charts.map.fuel import Fuelling, fuelling
from pyscucgas.results.charts.map.grid_states import GridStates
from pyscucgas.results.charts.map.positions import has_coordinates, positions
from pyscucgas.results.charts.outages import Exposure
from pyscucgas.results.states import Outage
from pyscucgas.results.types import Result
from pyscucgas.results.violations import Violation
from pyscucgas.results.words.phrases import listing

MOST_NUMBERS = 400_000  # each for the hours, the line outages and the gas outages: about 2 MB
_POWER_LINKS = ("line", "dc_line")


@dataclass(frozen=True)
class Choices:
    """What the page's selectors offer. A large case offers the worst of each, and `note` says so."""

    hours: list[float]  # the ends of the steps
    first_hour: float
    line_outages: list[str]
    gas_outages: list[Outage]  # and all others that have a state
    note: str


def choices(result: Result, found: Sequence[Violation], lines: Sequence[Exposure], gas: Sequence[Exposure]) -> Choices:
    case = result.case
    gas_size = 4 * len(case.gas_nodes) + sum(len(case.table(name)) for name in (*GAS_LINKS, "wells", "storages"))
    gas_size += 2 * int((case.units["gas_node"] != "").sum())
    power_size = 4 * len(case.buses) + len(case.lines)
    demand = case.hourly("power_demand" if len(case.buses) else "gas_demand").sum(axis="columns")
    busiest = demand.sort_values(ascending=False).index.tolist()
    by_interest = [*(one.worst_hour for one in found), busiest[0], *(one.hour for one in (*gas, *lines)), *busiest]
    hours = list(dict.fromkeys(by_interest))[: max(MOST_NUMBERS // (power_size + 4 * gas_size), 24)]

    studied = dict.fromkeys(studied_lines(result))
    ranked = dict.fromkeys([*(one.outage.element for one in lines if one.outage.element in studied), *studied])
    line_outages = list(ranked)[: max(MOST_NUMBERS // max(len(case.lines), 1), 5)]
    responding = grid_states(case, result.options)
    exposed = sorted(
        [*gas, *(one for one in lines if one.outage.element in responding)], key=lambda one: -round(one.penalty)
    )
    states = dict.fromkeys(
        [*(one.outage for one in exposed), *(Outage(one.kind, name) for name, one in responding.items())]
    )
    gas_outages = list(states)[
        : max(MOST_NUMBERS // max((gas_size + power_size * bool(responding)) * len(hours), 1), 3)
    ]
    sizes = {
        "hours" if case.step_minutes == 60 else "steps": (len(hours), case.step_count),
        "line outages": (len(line_outages), len(ranked)),
        "other outages" if responding else "gas outages": (len(gas_outages), len(states)),
    }
    cut = [f"{kept:,} of {every:,} {noun}" for noun, (kept, every) in sizes.items() if kept < every]
    note = f"To keep this file small, the map offers the most severe {' and '.join(cut)}." if cut else ""
    return Choices(sorted(hours), hours[0], line_outages, gas_outages, note)


def studied_lines(result: Result) -> list[str]:
    """The lines whose outages the run secured without a response."""
    lines = result.case.lines
    listed = lines.index[plain_line_outages(result.case, result.options)]
    return listed.difference([outage.line for outage in result.islanding_outages], sort=False).tolist()


def network_data(result: Result, offered: Choices) -> Spec:
    reader = _Reader(result, offered)
    power = _power(reader) if len(result.case.buses) else None
    gas = _gas(reader) if len(result.case.gas_nodes) else None
    coupling = _coupling(reader)
    if power and gas and coupling:
        _untangle(power, gas, coupling)
    return {"hours": offered.hours, "power": power, "gas": gas, "coupling": coupling}


def _untangle(power: Spec, gas: Spec, coupling: list[Spec]) -> None:
    """Turn a computed layout upside down, if the fuel lines then cross less."""
    heights = np.array([(power["points"][one["bus"]][1], gas["points"][one["node"]][1]) for one in coupling])
    free = power if gas["toScale"] else gas
    if (heights - heights.mean(axis=0)).prod(axis=1).sum() < 0 and not free["toScale"]:
        x, y = np.array(free["points"], float).T
        free["points"] = numbers(np.column_stack([x, y.max() - y]), 5)


@dataclass(frozen=True)
class _Reader:
    """Reads the hours and the states that are on offer."""

    result: Result
    offered: Choices

    @property
    def states(self) -> list[str]:
        return [BASE_STATE, *(outage.element for outage in self.offered.gas_outages)]

    @cached_property
    def units(self) -> Fuelling:
        return fuelling(self.result, self.states)

    @cached_property
    def grid(self) -> GridStates:
        return GridStates(self.result, self.states)

    @cached_property
    def failures(self) -> list[list[Spec]]:
        named = contingencies_named(self.result.case, self.states)
        return [_failures(contingency, self.offered.hours) for contingency in named.values()]

    def on_offer(self, values: Floats) -> Floats:
        return values[:, self.result.case.step_ends.get_indexer(pd.Index(self.offered.hours))]

    def values(self, table: str, column: str) -> Floats:
        """A state that leaves the gas network as it is has the base state's."""
        values = self.on_offer(by_state(self.result, table, column, self.states))
        return np.where(np.isnan(values).all(axis=(1, 2), keepdims=True), values[0], values)

    def with_changes(self, scheduled: Floats, kind: str) -> Floats:
        return scheduled + self.on_offer(self.grid.change(kind))

    def net(self, table: str, given: str, taken: str) -> Floats:
        return self.values(table, given) - self.values(table, taken)

    def demand(self, table: str) -> Any:
        return numbers(self.result.case.hourly(table).loc[self.offered.hours].to_numpy()[None])


def _power(reader: _Reader) -> Spec:
    case = reader.result.case
    failing = case.lines.index.get_indexer(pd.Index(reader.offered.line_outages, dtype=str))
    units, burns_gas = reader.units, (case.units["gas_node"] != "").to_numpy()
    fired = {"feed": units.output_mw, "backup": units.backup_mw, "lost": units.lost_mw}
    sites = {
        "unit": (case.units["bus"][~burns_gas], {"feed": reader.on_offer(units.output_mw)[..., ~burns_gas]}),
        "gas_unit": (
            case.units["bus"][burns_gas],
            {key: reader.on_offer(mw)[..., burns_gas] for key, mw in fired.items()},
        ),
        "renewable": (
            case.renewables["bus"],
            {"feed": reader.with_changes(reader.values("renewable_output", "output_mw"), "renewable")},
        ),
        "battery": (
            case.batteries["bus"],
            {"feed": reader.with_changes(reader.net("battery_levels", "discharge_mw", "charge_mw"), "battery")},
        ),
    }
    pull = case.buses.index.isin(case.units["bus"][burns_gas]).astype(float)
    links = pd.concat([case.table(f"{kind}s")[["from_bus", "to_bus"]].assign(kind=kind) for kind in _POWER_LINKS])
    graph, dc_lines = _graph(case.buses, links, pull), case.dc_lines
    for link, limit in zip(graph["links"][len(case.lines) :], numbers(dc_lines["max_backward_mw"], 3), strict=True):
        link["backLimit"] = limit
    factors = build_grid(case).outage_factors(failing) if len(failing) else np.zeros((0, len(case.lines)))
    return {
        **graph,
        "sites": _sites(case.buses, sites),
        "flow": numbers(reader.on_offer(reader.grid.flows()), 3),
        "failures": [
            own if state in reader.grid.outages else None
            for state, own in zip(reader.states[1:], reader.failures, strict=True)
        ],
        "limit": numbers([*case.lines["limit_mw"], *dc_lines["max_forward_mw"]], 3),
        "emergencyLimit": numbers([*case.lines["emergency_limit_mw"], *dc_lines["max_forward_mw"]], 3),
        "outages": failing.tolist(),
        "factors": numbers(np.pad(factors, ((0, 0), (0, len(dc_lines)))), 5),  # a DC line keeps its flow
        "demand": reader.demand("power_demand"),
        "price": numbers(reader.values("bus_balance", "price_per_mwh")),
        "shed": numbers(reader.on_offer(reader.grid.shed())[: None if reader.grid.outages else 1], 3),
    }


def _gas(reader: _Reader) -> Spec:
    case, kinds = reader.result.case, ("pipe", *DEVICES)
    links = pd.concat([case.table(f"{kind}s")[["from_node", "to_node"]].assign(kind=kind) for kind in kinds])
    closed = (links["kind"] == "valve").to_numpy() & links.index.isin(case.valves.index[~case.valves["open"]])
    mean_flow = (reader.values("pipe_flows", "inflow_ksm3_h") + reader.values("pipe_flows", "outflow_ksm3_h")) / 2
    flows = [mean_flow, *(reader.values(f"{kind}_flows", "flow_ksm3_h") for kind in DEVICES)]
    scheduled, cut_back = (
        reader.net(table, "out_ksm3_h", "in_ksm3_h") for table in ("storage_levels", "outage_storage_levels")
    )
    sites = {
        "well": (case.wells["node"], {"feed": reader.values("well_production", "production_ksm3_h")}),
        "storage": (case.storages["node"], {"feed": np.where(np.isnan(cut_back), scheduled, cut_back)}),
    }
    pull = -case.gas_nodes.index.isin(case.units["gas_node"]).astype(float)
    return {
        **_graph(case.gas_nodes, links.assign(kind=np.where(closed, "closed_valve", links["kind"])), pull),
        "sites": _sites(case.gas_nodes, sites),
        "flow": numbers(np.concatenate(flows, axis=-1)),
        "outages": reader.failures,
        "minBar": numbers(case.gas_nodes["min_bar"], 3),
        "maxBar": numbers(case.gas_nodes["max_bar"], 3),
        "pressure": numbers(reader.values("node_pressures", "pressure_bar"), 3),
        "demand": reader.demand("gas_demand"),
        "price": numbers(reader.values("node_pressures", "price_per_ksm3")[:1]),
        "shed": numbers(reader.net("node_pressures", "shed_ksm3_h", "vent_ksm3_h"), 3),
    }


def _failures(contingency: Contingency, hours: Sequence[float]) -> list[Spec]:
    """The elements that it takes out or derates, each with the positions of the hours in which it does."""
    return [
        {
            "kind": failure.kind,
            "id": failure.element,
            "shareLeft": failure.share_left,
            "hours": [at for at, hour in enumerate(hours) if failure.from_hour - 1 < hour <= failure.to_hour],
        }
        for failure in contingency.failures
    ]


def _graph(nodes: pd.DataFrame, links: pd.DataFrame, pull: Floats) -> Spec:
    """`links` has the two ends as its first columns. Points are scaled to fit a unit square."""
    ends = np.column_stack([nodes.index.get_indexer(pd.Index(links.iloc[:, end])) for end in (0, 1)])
    points = positions(nodes, ends, pull)
    return {
        "nodes": nodes.index.tolist(),
        "points": numbers((points - points.min(axis=0)) / (np.ptp(points, axis=0).max() or 1.0), 5),
        "toScale": has_coordinates(nodes),
        "links": [
            {"id": name, "kind": kind, "ends": pair}
            for name, kind, pair in zip(links.index, links["kind"], ends.tolist(), strict=True)
        ],
    }


def _sites(nodes: pd.DataFrame, kinds: dict[str, tuple[pd.Series, dict[str, Floats]]]) -> list[Spec]:
    """One symbol for all the elements of a kind at a node, with the sums of their amounts by state and hour."""
    return [
        {
            "kind": kind,
            "node": nodes.index.get_loc(node),
            "ids": at.index[members].tolist(),
            **{key: _once_if_same(values[..., members].sum(axis=-1)) for key, values in amounts.items()},
        }
        for kind, (at, amounts) in kinds.items()
        for node, members in at.groupby(at).indices.items()
    ]


def _once_if_same(by_state_and_hour: Floats) -> Any:
    states = numbers(by_state_and_hour)
    return states[:1] if all(state == states[0] for state in states) else states


def _coupling(reader: _Reader) -> list[Spec]:
    case, fuel = reader.result.case, reader.on_offer(reader.units.gas_ksm3_h)
    pairs: dict[Any, Any] = case.units.groupby(["bus", "gas_node"]).indices
    return [
        {
            "bus": case.buses.index.get_loc(bus),
            "node": case.gas_nodes.index.get_loc(node),
            "units": listing(case.units.index[members].tolist()),
            "fuel": _once_if_same(fuel[..., members].sum(axis=-1)),
        }
        for (bus, node), members in pairs.items()
        if node
    ]
