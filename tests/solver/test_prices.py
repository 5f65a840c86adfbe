"""Prices against finite differences. A price lies between the slopes to the left and to the right."""

from dataclasses import replace

import pytest

from pyscucgas import load_case
from tests.builders import make_case
from tests.solver.systems import column

OPTIONS = {"initial_linepack": 16570, "gap": 1e-7}  # gas is short, and a pipe outage binds


@pytest.fixture(scope="module")
def base(solved):
    return solved(load_case("case1"), **OPTIONS)


def slopes(solved, base, table, element, hour, step):
    found = []
    for change in (-step, step):
        demand = base.case.table(table).copy()
        demand.loc[hour, element] += change
        moved = solved(replace(base.case, **{table: demand}), **OPTIONS)
        assert moved.dispatch["on"].equals(base.dispatch["on"])
        found.append((moved.total_cost - base.total_cost) / change)
    return found


@pytest.mark.parametrize(("bus", "hour"), [("2", 1), ("1", 9), ("2", 19)])
def test_power_price(solved, base, bus, hour):
    left, right = slopes(solved, base, "power_demand", bus, hour, 0.25)
    (price,) = column(base.bus_balance, "price_per_mwh", bus=bus, hour=hour)
    assert right - left < 0.02 * abs(price)  # no kink here, so the test has teeth
    assert price == pytest.approx((left + right) / 2, rel=0.01)


@pytest.mark.parametrize(("node", "hour"), [("4", 1), ("7", 12)])
def test_gas_price_includes_the_outage_states(solved, base, node, hour):
    left, right = slopes(solved, base, "gas_demand", node, hour, 1.0)
    (price,) = column(base.node_pressures, "price_per_ksm3", state="base", node=node, hour=hour)
    assert price == pytest.approx((left + right) / 2, rel=0.01)


def test_reserve_price_is_the_profit_that_the_unit_which_holds_it_gives_up(solved):
    units = [
        {"unit": "cheap", "bus": "A", "max_mw": 100, "cost_per_mwh": 10},
        {"unit": "dear", "bus": "A", "max_mw": 100, "cost_per_mwh": 50, "max_reserve_mw": 0},
    ]
    result = solved(make_case(3, units=units, power_demand={"A": [50, 120, 120]}, reserve=[20, 20, 150]))
    assert column(result.dispatch, "reserve_price_per_mwh", unit="cheap") == pytest.approx([0, 40, 1000])
