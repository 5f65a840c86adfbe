"""The limits that a schedule breaks, and what it pays for them."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from itertools import chain
from typing import Literal

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

from pyscucgas.case import Case
from pyscucgas.case.gas.contracts import cut_prices
from pyscucgas.case.gas.fuel import fuel_shortfall_prices, off_band_price
from pyscucgas.case.gas.networks import network_of_pipes
from pyscucgas.case.gas.pipes import linepack_targets
from pyscucgas.case.reserves import shortfall_prices
from pyscucgas.case.schema import BASE_STATE
from pyscucgas.case.states import gas_states, grid_states
from pyscucgas.results.as_solved import as_solved
from pyscucgas.results.contracts import off_band
from pyscucgas.results.reserves import plain_reserve
from pyscucgas.results.states import Outage, cause, gas_outages, grid_outages, own_rows, probabilities
from pyscucgas.results.types import Costs, Result
from pyscucgas.results.words.phrases import figure, name_hours

TOLERANCE = 0.001

Kind = Literal[
    "power_shed",
    "spill",
    "reserve_shortfall",
    "product_shortfall",
    "overload",
    "gas_shed",
    "fuel_shortfall",
    "fuel_cut",
    "off_band",
    "vent",
    "low_pressure",
    "high_pressure",
    "linepack_shortfall",
    "storage_shortfall",
]

# Each kind's unit, the unit of its sum over hours, and its sentence.
_WORDING: dict[Kind, tuple[str, str, str]] = {
    "power_shed": ("MW", "MWh", "bus {element} sheds {amount}"),
    "spill": ("MW", "MWh", "bus {element} spills {amount}"),
    "reserve_shortfall": ("MW", "MWh", "the reserve is short by {amount}"),
    "product_shortfall": ("MW", "MWh", "the reserve product {element} is short by {amount}"),
    "overload": ("MW", "MWh", "line {element} is overloaded by {amount}"),
    "gas_shed": ("kSm³/h", "kSm³", "node {element} sheds {amount}"),
    "fuel_shortfall": ("kSm³/h", "kSm³", "unit {element} is forced to run, and is short of fuel by {amount}"),
    "fuel_cut": ("kSm³/h", "kSm³", "the gas of unit {element} is cut by {amount}"),
    "off_band": ("kSm³/h", "kSm³", "contract {element} is outside its band by {amount}"),
    "vent": ("kSm³/h", "kSm³", "node {element} vents {amount}"),
    "low_pressure": ("bar", "bar·h", "node {element} is below its minimum pressure by {amount}"),
    "high_pressure": ("bar", "bar·h", "node {element} is above its maximum pressure by {amount}"),
    "linepack_shortfall": ("kSm³", "kSm³", "the line pack{of_network} is below its final target by {amount}"),
    "storage_shortfall": ("kSm³", "kSm³", "storage {element} is below its final level by {amount}"),
}


@dataclass(frozen=True)
class Violation:
    """One limit that one element breaks in one state, over all the hours in which it does."""

    outage: Outage | None  # None in the base state
    kind: Kind
    element: str | None  # None for the reserve, and for the line pack unless several networks each have a target
    hours: tuple[float, ...]  # the ends of its steps
    worst: float  # in `unit`
    worst_hour: float
    total: float  # in `total_unit`
    cost: float  # the penalty, in $, weighted by the outage's probability
    case: Case = field(repr=False, compare=False)

    @property
    def unit(self) -> str:
        return _WORDING[self.kind][0]

    @property
    def total_unit(self) -> str:
        return _WORDING[self.kind][1]

    @property
    def effect(self) -> str:
        """Such as "line 2-3 is overloaded by up to 38.0 MW"."""
        amount = f"{'up to ' if len(self.hours) > 1 else ''}{figure(self.worst)} {self.unit}"
        of_network = f" of the network of node {self.element}" if self.element else ""
        return _WORDING[self.kind][2].format(element=self.element, amount=amount, of_network=of_network)

    @property
    def sentence(self) -> str:
        """Such as "If line 1-2 fails, line 2-3 is overloaded by up to 38.0 MW in hours 1–3, 7." """
        return f"{cause(self.outage)}, {self.effect} in {name_hours(self.case, self.hours)}."


@dataclass(frozen=True)
class _Excess:
    """How far each row of a table is beyond one kind of limit. `rows` has an hour, and may have a state and element."""

    kind: Kind
    rows: pd.DataFrame
    amount: ArrayLike
    price: ArrayLike
    outages: Mapping[str, Outage] = field(default_factory=dict)  # by state

    def weight(self, case: Case) -> float:
        """What turns an amount into its total: a rate lasts for a step, and a final level is counted once."""
        return 1.0 if self.kind in ("linepack_shortfall", "storage_shortfall") else case.step_h


def violations(result: Result) -> list[Violation]:
    """Everything that keeps the schedule from being secure, the costliest first."""
    found = [violation for excess in _excesses(result) for violation in _grouped(result.case, excess)]
    return sorted(found, key=lambda violation: (-violation.cost, -violation.total))


def gas_violations(result: Result) -> list[Violation]:
    """Those of the gas network's states alone, in no order."""
    return [violation for excess in _gas_excesses(result) for violation in _grouped(result.case, excess)]


def penalties_paid(result: Result) -> Costs:
    """The share of each cost that is penalties, even those on amounts too small to be violations."""
    parts = dict.fromkeys(("power_base", "gas_base", "power_contingency", "gas_contingency"), 0.0)
    for side, excesses in (
        ("power", _power_excesses(result)),
        ("gas", chain(_gas_excesses(result), _final_excesses(result))),
    ):
        for excess in excesses:
            paid = np.maximum(np.asarray(excess.amount, float), 0) * np.asarray(excess.price, float)
            paid *= excess.weight(result.case)
            in_outages = paid[excess.rows["state"].isin(list(excess.outages))].sum() if excess.outages else 0.0
            parts[f"{side}_contingency"] += float(in_outages)
            parts[f"{side}_base"] += float(paid.sum() - in_outages)
    return Costs(**parts)


def _excesses(result: Result) -> Iterator[_Excess]:
    return chain(_power_excesses(result), _gas_excesses(result), _final_excesses(result))


def _power_excesses(result: Result) -> Iterator[_Excess]:
    penalties, buses = result.case.penalties, result.bus_balance
    at_buses = buses.rename(columns={"bus": "element"})
    yield _Excess("power_shed", at_buses, buses["shed_mw"], penalties.power_shed_per_mwh)
    yield _Excess("spill", at_buses, buses["spill_mw"], penalties.power_shed_per_mwh)

    hours = pd.DataFrame({"hour": result.case.step_ends})
    held = plain_reserve(result).sum(axis="columns")
    missing = result.case.by_step(result.case.reserve)["reserve_mw"].to_numpy(float) - held.to_numpy(float)
    yield _Excess("reserve_shortfall", hours, missing, penalties.reserve_shortfall_per_mwh)
    products = result.reserve_balance.rename(columns={"product": "element"})
    prices = shortfall_prices(result.case)[products["element"]]
    yield _Excess("product_shortfall", products, products["shortfall_mw"], prices)

    overloads = result.overloads.rename(columns={"outage": "state", "line": "element"})
    after = result.outage_balance.rename(columns={"bus": "element"})
    outages = grid_outages(result) if len(overloads) or len(after) else {}
    has_state = overloads["state"].isin(grid_states(result.case, result.options) if len(overloads) else ())
    weights = np.where(has_state, probabilities(result, overloads["state"]), 1.0)  # a line may have a listed name
    yield _Excess("overload", overloads, overloads["overload_mw"], weights * penalties.overload_per_mwh, outages)
    price = probabilities(result, after["state"]) * penalties.power_shed_per_mwh
    yield _Excess("power_shed", after, after["shed_mw"], price, outages)
    yield _Excess("spill", after, after["spill_mw"], price, outages)


def _gas_excesses(result: Result) -> Iterator[_Excess]:
    penalties, outages = result.case.penalties, gas_outages(result)
    rows = own_rows(result, result.node_pressures).rename(columns={"node": "element"})
    nodes = result.case.gas_nodes.loc[rows["element"]]
    pressure = rows["pressure_bar"].to_numpy(float)
    shed_price = nodes["shed_per_ksm3"].fillna(penalties.gas_shed_per_ksm3)
    shed = rows["shed_ksm3_h"].to_numpy(float)
    if np.any(result.dispatch.get("fuel_shortfall_ksm3_h", 0.0)):  # the base state's shed includes it
        units = result.dispatch.rename(columns={"unit": "element"})
        short, at = units["fuel_shortfall_ksm3_h"], result.case.units["gas_node"][units["element"]].to_numpy()
        yield _Excess("fuel_shortfall", units, short, fuel_shortfall_prices(result.case)[units["element"]])
        by_node = short.groupby([np.full(len(units), BASE_STATE), units["hour"], at]).sum()
        places = pd.MultiIndex.from_frame(rows[["state", "hour", "element"]])
        shed = shed - by_node.reindex(places, fill_value=0.0).to_numpy()
    if len(result.fuel_cuts):  # and an outage's shed includes these
        cuts = result.fuel_cuts.rename(columns={"unit": "element"})
        cut, at = cuts["cut_ksm3_h"], result.case.units["gas_node"][cuts["element"]].to_numpy()
        price = probabilities(result, cuts["state"]) * cut_prices(result.case).reindex(cuts["element"])
        yield _Excess("fuel_cut", cuts, cut, price, outages)
        places = pd.MultiIndex.from_frame(rows[["state", "hour", "element"]])
        shed = shed - cut.groupby([cuts["state"], cuts["hour"], at]).sum().reindex(places, fill_value=0.0).to_numpy()
    if len(result.contract_use):
        strays = off_band(result).rename(columns={"contract": "element"})
        yield _Excess("off_band", strays, strays["off_band_ksm3_h"], off_band_price(result.case))
    weights = probabilities(result, rows["state"])
    vent_price, bar_price = weights * penalties.gas_shed_per_ksm3, weights * penalties.pressure_per_bar_h
    yield _Excess("gas_shed", rows, shed, weights * (shed_price + _for_missing_fuel(result, rows)), outages)
    yield _Excess("vent", rows, rows["vent_ksm3_h"], vent_price, outages)
    yield _Excess("low_pressure", rows, nodes["min_bar"] - pressure, bar_price, outages)
    yield _Excess("high_pressure", rows, pressure - nodes["max_bar"], bar_price, outages)


def _for_missing_fuel(result: Result, rows: pd.DataFrame) -> NDArray[np.float64]:
    """What a row's shed pays on top, for each kSm³, where units that respond are forced to run without their gas."""
    case, shed = result.case, rows["shed_ksm3_h"].to_numpy(float)
    responds = rows["state"].isin([name for name, one in gas_states(case, result.options).items() if one.responds])
    if not shed[responds].any():
        return np.zeros(len(rows))
    demand = case.hourly("gas_demand").stack().reindex(pd.MultiIndex.from_frame(rows[["hour", "element"]])).to_numpy()
    prices = fuel_shortfall_prices(case).groupby(case.units["gas_node"]).max().reindex(rows["element"], fill_value=0.0)
    return np.asarray(
        responds.to_numpy() * prices.to_numpy() * np.maximum(shed - demand, 0.0) / np.maximum(shed, 1e-12)
    )


def _final_excesses(result: Result) -> Iterator[_Excess]:
    case, pipes, levels = result.case, result.pipe_flows, result.storage_levels
    price = case.penalties.gas_shed_per_ksm3
    last = pipes[(pipes["state"] == BASE_STATE) & (pipes["hour"] == case.hours)]
    targets = linepack_targets(as_solved(result).case)
    held = last["linepack_ksm3"].groupby(network_of_pipes(case).reindex(last["pipe"]).to_numpy()).sum()
    lacking = targets - held.reindex(targets.index, fill_value=0.0)
    if result.rules < 2:  # one target for all networks
        lacking = pd.Series({"": lacking.sum()})
    networks = pd.DataFrame(
        {"element": lacking.index if (targets > 0).sum() > 1 else "", "hour": case.hours}, lacking.index
    )
    yield _Excess("linepack_shortfall", networks, lacking, price)

    final = levels[levels["hour"] == case.hours].rename(columns={"storage": "element"})
    missing = case.storages.loc[final["element"], "min_final_ksm3"] - final["level_ksm3"].to_numpy(float)
    yield _Excess("storage_shortfall", final, missing, price)


def _grouped(case: Case, excess: _Excess) -> Iterator[Violation]:
    """A violation for each state and element with an amount above the tolerance."""
    rows, amounts, price = excess.rows, np.asarray(excess.amount, float), excess.price
    if not (amounts > TOLERANCE).any():
        return
    keys = {"state": rows.get("state", ""), "element": rows.get("element", "")}
    broken = rows[["hour"]].assign(**keys, amount=amounts, cost=amounts * np.asarray(price, float))[amounts > TOLERANCE]
    by_place: defaultdict[tuple[str, str], list[tuple[float, float, float]]] = defaultdict(list)
    for hour, state, element, size, cost in broken.itertuples(index=False):
        by_place[state, element].append((hour, size, cost))
    for (state, element), entries in by_place.items():
        hours, sizes, costs = zip(*sorted(entries), strict=True)
        worst = max(sizes), hours[int(np.argmax(np.round(sizes, 6)))]
        outage, weight = excess.outages.get(state), excess.weight(case)
        yield Violation(
            outage, excess.kind, element or None, hours, *worst, weight * sum(sizes), weight * sum(costs), case
        )
