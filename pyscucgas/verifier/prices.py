"""What the penalties imply for the prices. To check them further would be to solve the case again."""

import numpy as np

from pyscucgas.case.currency import money_unit
from pyscucgas.results.types import ENDED_BY_ITSELF, Result
from pyscucgas.verifier.checks import Check, largest, outside
from pyscucgas.verifier.contingencies import has_begun, probabilities
from pyscucgas.verifier.nodes import shed_at_node_price, shed_prices
from pyscucgas.verifier.reserves import product_price_check
from pyscucgas.verifier.sheets import Sheets, total_at

_PRICE_TOLERANCE = 0.01  # for a MWh or a kSm3, in the case's `money_unit`


def price_checks(result: Result, sheets: Sheets) -> list[Check]:
    """One more unit of demand can be shed, and one less spilt or vented. Where that is done, it sets the price."""
    case, buses, nodes = result.case, sheets["bus_balance"], sheets["node_pressures"]
    unit = money_unit(case)
    tolerance = _PRICE_TOLERANCE * unit
    power_price, power_penalty = buses["price_per_mwh"], case.penalties.power_shed_per_mwh
    ceiling = np.where(case.hourly("power_demand").to_numpy() < 0, np.inf, power_penalty)
    gas_price, vent_penalty = nodes["price_per_ksm3"].copy(), case.penalties.gas_shed_per_ksm3
    gas_price[0] -= gas_price[1:].sum(axis=0)  # the base rows include what each outage adds
    checks = [
        buses.rule("power price range", outside(power_price, -power_penalty, ceiling), "$/MWh", tolerance),
        nodes.rule("gas price range", outside(gas_price, -vent_penalty, shed_prices(case)), "$/kSm³", tolerance),
    ]
    checks.append(product_price_check(case, sheets["reserve_balance"], tolerance))
    if "energy_per_mwh" in result.bus_balance:
        parts = buses["energy_per_mwh"] + buses["congestion_per_mwh"]
        checks.append(buses.rule("parts of the price", np.abs(parts - power_price), "$/MWh", tolerance))
    if "reserve_price_per_mwh" in result.dispatch:
        units, penalty = sheets["dispatch"], case.penalties.reserve_shortfall_per_mwh
        beyond = outside(units["reserve_price_per_mwh"], 0, penalty)
        checks.append(units.rule("reserve price range", beyond, "$/MWh", tolerance))
    if result.status not in ENDED_BY_ITSELF:
        return checks
    # Shedding where the price is below the penalty wastes money, and a finished run wastes no more than its gap.
    allowed = max(result.options.gap * abs(result.total_cost), unit)
    power_waste = largest(
        buses["shed_mw"] * (power_penalty - power_price), buses["spill_mw"] * (power_penalty + power_price)
    )
    shed = shed_at_node_price(case, sheets)
    # What a unit lacks for its contract's sake says nothing of the node's gas.
    under_contract = case.units["gas_node"].where(case.units["gas_contract"] != "")
    shed[0] -= total_at(case.gas_nodes.index, under_contract, sheets["dispatch"]["fuel_shortfall_ksm3_h"])
    weight = probabilities(case, nodes.axes[0])[:, None, None]
    gas_waste = has_begun(case, nodes) * largest(
        shed * (weight * shed_prices(case) - gas_price),
        nodes["vent_ksm3_h"] * (weight * vent_penalty + gas_price),
    )
    return [
        *checks,
        buses.rule("price of shed and spill", case.step_h * power_waste, "$", allowed),
        nodes.rule("price of shed and vent", case.step_h * gas_waste, "$", allowed),
    ]
