"""Electrolysers and electric compressors, on cases worked out on paper."""

from dataclasses import replace

import pytest

from pyscucgas import InputError, verify
from tests.solver.systems import column, gas_case, well

METHODS = pytest.mark.parametrize("method", ["benders", "consensus"])
MAKER = {"electrolyser": "E", "bus": "B", "node": "N", "max_mw": 40, "gas_ksm3_per_mwh": 0.06}
DRIVE = {"compressor": "K", "from_node": "low", "to_node": "high", "max_ratio": 2, "bus": "B"}
# Of 100 kSm³/h, from 40 to 60 bar.
DRIVE_MW = 100 * 0.7965 / 3.6 * 466 * 281.15 * 0.8 * 1.3 / 0.3 * (1.5 ** (0.3 / 1.3) - 1) / 1e6


def windy(wind=100, price=200, **parts):
    parts = {
        "renewables": [{"renewable": "wind", "bus": "B", "max_mw": wind}],
        "power_demand": {"B": 50},
        "wells": [well("W", "N", price)],
        "electrolysers": [MAKER],
        **parts,
    }
    return gas_case({"N": (40, 70)}, {"N": 10}, **parts)


def pumped(drive=None, limit=1000, **parts):
    """A town of 100 kSm³/h behind a compressor at bus B. Power costs $10 at A, and $50 at B."""
    parts = {
        "units": [
            {"unit": "cheap", "bus": "A", "max_mw": 300, "cost_per_mwh": 10},
            {"unit": "dear", "bus": "B", "max_mw": 300, "cost_per_mwh": 50},
        ],
        "lines": [
            {"line": "L", "from_bus": "A", "to_bus": "B", "reactance_pu": 0.1, "limit_mw": limit, "contingency": False}
        ],
        "power_demand": {"B": 20},
        "wells": [well("W", "low", 1)],
        "compressors": [DRIVE | (drive or {})],
        **parts,
    }
    return gas_case({"low": (30, 40), "high": (60, 70)}, {"high": 100}, **parts)


@METHODS
def test_spare_wind_becomes_gas(solved, method):
    result = solved(windy(), method=method, gap=1e-5)
    assert result.total_cost == pytest.approx(1520, abs=0.05)
    assert result.electrolyser_output.iloc[0].tolist() == pytest.approx([1, "E", 40, 2.4], abs=1e-3)


@METHODS
def test_an_electrolyser_at_the_margin_sets_the_price_of_power(solved, method):
    result = solved(windy(wind=70), method=method, gap=1e-5)
    assert result.total_cost == pytest.approx(200 * (10 - 20 * 0.06), abs=0.05)
    assert column(result.bus_balance, "price_per_mwh") == pytest.approx([200 * 0.06], rel=0.01)


@pytest.mark.parametrize(("cost", "load"), [(11, 40), (13, 0)])
def test_a_unit_runs_for_it_only_below_the_worth_of_the_gas(solved, cost, load):
    result = solved(windy(wind=50, units=[{"unit": "U", "bus": "B", "min_mw": 30, "max_mw": 90, "cost_per_mwh": cost}]))
    assert column(result.electrolyser_output, "load_mw") == pytest.approx([load])


@METHODS
def test_its_gas_flows_on_when_a_well_fails(solved, method):
    result = solved(windy(wells=[well("W", "N", 200, contingency=True)]), method=method, gap=1e-5)
    assert result.costs.gas_contingency == pytest.approx(7.6 * 3000, abs=0.5)


@METHODS
@pytest.mark.parametrize(("limit", "cost"), [(1000, 10 * (20 + DRIVE_MW)), (20, 10 * 20 + 50 * DRIVE_MW)])
def test_a_drive_pays_the_price_of_its_bus(solved, method, limit, cost):
    result = solved(pumped(limit=limit), method=method, gap=1e-4)
    assert result.costs.power_base == pytest.approx(cost, rel=1e-3)
    assert column(result.compressor_flows, "power_mw") == pytest.approx([DRIVE_MW], rel=0.01)
    assert result.secure


@METHODS
def test_a_compressor_moves_only_the_gas_that_its_power_allows(solved, method):
    units = [{"unit": "cheap", "bus": "A", "max_mw": 300, "cost_per_mwh": 10}]
    result = solved(pumped(limit=DRIVE_MW / 4, units=units, power_demand={"B": 0}), method=method)
    assert column(result.node_pressures, "shed_ksm3_h", node="high") == pytest.approx([75], abs=0.3)


@METHODS
def test_a_drive_burns_no_surplus_that_it_has_no_work_for(solved, method):
    wind = [{"renewable": "wind", "bus": "B", "max_mw": 100, "cost_per_mwh": -30}]
    result = solved(pumped(renewables=wind), method=method)
    at_most_ratio = DRIVE_MW * (2 ** (0.3 / 1.3) - 1) / (1.5 ** (0.3 / 1.3) - 1)
    assert column(result.compressor_flows, "power_mw") == pytest.approx([at_most_ratio], rel=0.01)


def test_the_verifier_counts_both_as_loads(solved):
    result = solved(pumped())
    free = replace(result, case=pumped({"bus": "", "max_power_mw": 9}, buses=["A", "B"]))
    assert verify(free).faults[0].name == "bus balance"
    result = solved(windy())
    for change, check in (({"load_mw": 41.0}, "electrolyser limits"), ({"gas_ksm3_h": 3.0}, "electrolyser gas")):
        wrong = replace(result, electrolyser_output=result.electrolyser_output.assign(**change))
        assert check in [one.name for one in verify(wrong).faults]


def test_a_drive_is_electric_or_burns_gas():
    with pytest.raises(InputError, match="has an electric drive, and also burns gas"):
        pumped({"gas_ksm3_per_mwh": 0.3})


def test_each_scenario_has_its_own_loads(solved):
    scenarios = {"scenario": ["mild", "cold"], "probability": [0.5, 0.5], "gas_demand": [0.5, 1]}
    result = solved(pumped(scenarios=scenarios))
    assert result.costs.power_base == pytest.approx(10 * (20 + 0.75 * DRIVE_MW), rel=1e-3)
    scenarios = {"scenario": ["calm", "gale"], "probability": [0.5, 0.5], "renewable_max": [0.5, 1]}
    assert solved(windy(scenarios=scenarios)).total_cost == pytest.approx((2000 + 1520) / 2)
