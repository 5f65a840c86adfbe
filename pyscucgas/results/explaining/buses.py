"""A bus's price: the plant that is marginal, and the lines' limits that make up the difference."""

from collections.abc import Iterator
from typing import NamedTuple

from pyscucgas.case.grid import build_grid
from pyscucgas.results.binding import knows_limits, ranked
from pyscucgas.results.charts.arrays import by_hour
from pyscucgas.results.explaining.congestion import congestion
from pyscucgas.results.explaining.margins import NEAR, RAMPS, Margins, Market, is_same_price
from pyscucgas.results.explaining.prices import MOST_NAMED, dearest_step, opening
from pyscucgas.results.price_parts import reference_weights
from pyscucgas.results.types import Result
from pyscucgas.results.words.limits import cautions, in_a_row
from pyscucgas.results.words.phrases import count, price

_OF_PLANTS = ("unit", "battery", "dc_line", "contract", "product", "")  # the kinds of element whose limits hold one


class _Source(NamedTuple):
    """What would serve one more MWh at its own bus, at the price there."""

    bus: str
    words: str


def bus_story(result: Result, bus: str, asked: int | None) -> Iterator[str]:
    market, case, grid = Market(result), result.case, build_grid(result.case)
    step = dearest_step(market.power_price[bus]) if asked is None else asked
    prices, at = market.power_price.iloc[step], case.buses.index.get_loc(bus)
    in_island = grid.island == grid.island[at]
    weights = reference_weights(case, grid.island)[step] * in_island
    energy = float(weights @ prices)
    parts = f": {price(energy)} for energy, and {price(prices[bus] - energy)} for congestion"
    parts = ", with no congestion" if is_same_price(case, prices[in_island], energy).all() else parts
    yield opening(case, f"power at bus {bus}", "MWh", market.power_price[bus], asked) + f"{parts}."

    sources = [one for one in _sources(market, step) if in_island[case.buses.index.get_loc(one.bus)]]
    reference = "the price of energy"
    if sources:
        source = min(sources, key=lambda one: (round(abs(prices[one.bus] - prices[bus]), 2), one.bus != bus))
        others = f" So {'is' if len(sources) == 2 else 'are'} {count(len(sources) - 1, 'other')}." * (len(sources) > 1)
        yield f"{source.words}, at {price(prices[source.bus])} per MWh.{others}"
        weights, reference = (case.buses.index == source.bus).astype(float), f"bus {source.bus}"
    else:
        yield "No plant in its island could give more in this step at just the price of its own bus."
        yield from _holding_plants(result, step)
    if not is_same_price(case, prices[bus], weights @ prices) and knows_limits(result):
        yield from congestion(market, grid, step, (case.buses.index == bus) - weights, in_island, reference)


def _sources(market: Market, step: int) -> Iterator[_Source]:
    result, case, prices = market.result, market.case, market.power_price.iloc[step]
    reserve_price = market.reserve_price.iloc[step].to_dict()
    for column, words in (("shed_mw", "Demand is shed"), ("spill_mw", "A surplus is spilt")):
        amounts = by_hour(result, "bus_balance", column).iloc[step]
        yield from (_Source(bus, f"{words} at bus {bus}, which is marginal") for bus in amounts.index[amounts > NEAR])
    for unit, bus in case.units["bus"][market.on.iloc[step] > 0.5].items():
        margins = Margins(market, str(unit))
        if margins.is_marginal[step]:
            gas = f", with gas at {price(margins.gas_price[step])} per kSm³,"
            burns_gas = margins.data["gas_node"] and margins.fuel_price[step] == margins.gas_price[step]
            yield _Source(bus, f"Unit {unit} at bus {bus}{gas * bool(burns_gas)} is marginal")
        elif margins.of(market.reserve)[step] > NEAR and margins.is_marginal_with(reserve_price[unit])[step]:
            reserve = f"which would give up reserve worth {price(reserve_price[unit])} per MWh"
            yield _Source(bus, f"Unit {unit} at bus {bus}, {reserve}, is marginal")
    curtailed = by_hour(result, "renewable_output", "curtailed_mw").iloc[step]
    costs = case.hourly("renewable_cost").iloc[step] - case.renewables["curtailment_per_mwh"]
    for name, bus in case.renewables["bus"][curtailed > NEAR].items():
        if is_same_price(case, costs[str(name)], prices[bus]):
            yield _Source(bus, f"Renewable {name} at bus {bus}, which is curtailed, is marginal")
    charge, discharge = (by_hour(result, "battery_levels", f"{way}_mw").iloc[step] for way in ("charge", "discharge"))
    is_free = (charge > NEAR) | ((discharge > NEAR) & (discharge < case.batteries["max_discharge_mw"] - NEAR))
    for name, bus in case.batteries["bus"][is_free & (charge < case.batteries["max_charge_mw"] - NEAR)].items():
        yield _Source(bus, f"Battery {name} at bus {bus}, which moves energy between steps, is marginal")


def _holding_plants(result: Result, step: int) -> Iterator[str]:
    """The limits that set a plant's worth apart from its cost."""
    rows, ends = result.binding, result.case.step_ends
    is_now = rows["hour"].isna() | (rows["hour"] == ends[step])
    is_now |= rows["limit"].isin(RAMPS) & rows["hour"].isin(ends[step + 1 : step + 2])
    is_power = rows["element_kind"].isin(_OF_PLANTS) | (rows["measured_in"] == "")
    if named := ranked(rows[is_now & is_power], MOST_NAMED):
        yield f"These limits bind then: {in_a_row(result, named)}."
        yield from cautions(named)
