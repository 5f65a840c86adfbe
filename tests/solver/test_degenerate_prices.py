"""A price is what one more unit adds, also where one unit less would save something else."""

import pytest

from tests.builders import make_case
from tests.solver.systems import column, one_bus, pair, pipe, well


def prices(result):
    return pytest.approx(column(result.bus_balance, "price_per_mwh"))


@pytest.mark.parametrize("least", [40, 0])
def test_a_unit_at_its_minimum(solved, least):
    unit = {"unit": "g", "bus": "A", "max_mw": 100, "cost_per_mwh": 20, "min_mw": least, "must_run": "yes"}
    assert prices(solved(make_case(3, units=[unit], power_demand={"A": [50, least, 100]}))) == [20, 20, 5000]


def test_a_line_just_at_its_limit(solved):
    case = pair({"limit_mw": 100})
    case.units["must_run"] = True
    assert prices(solved(case)) == [10, 50]


def test_a_ramp_just_at_its_limit(solved):
    """More demand in hour 1 would lower the price of hour 2, so no one set of duals has both prices."""
    case = one_bus([50, 60], {"ramp_up_mw": 10, "initial_h": 1, "initial_mw": 50})
    case.units["must_run"] = True
    assert prices(solved(case)) == [10, 100]


@pytest.mark.parametrize("method", ["benders", "consensus"])
def test_gas_that_nobody_burns(solved, method):
    units = [
        {"unit": "gt", "bus": "A", "max_mw": 100, "cost_per_mwh": 2, "gas_node": "d", "gas_ksm3_per_mwh": 0.2},
        {"unit": "coal", "bus": "A", "max_mw": 100, "cost_per_mwh": 15},
    ]
    nodes = [{"node": node, "min_bar": 30, "max_bar": 70} for node in "sd"]
    pipes = [pipe("a", "s", "d", linepack_constant=10)]
    case = make_case(4, units=units, gas_nodes=nodes, pipes=pipes, wells=[well("w", "s")], power_demand={"A": 50})
    assert column(solved(case, method=method).node_pressures, "price_per_ksm3") == pytest.approx([100] * 8, rel=1e-3)
