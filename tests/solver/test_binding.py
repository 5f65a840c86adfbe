"""The values of binding.csv, against what solving again with the limit moved saves."""

from dataclasses import replace

import pytest
from pytest import approx

from pyscucgas import load_result, roll, save_result
from tests.builders import make_case
from tests.formulation.support import models_with
from tests.solver.systems import column, gas_case, one_bus, pair, pipe, well

METHODS = pytest.mark.parametrize("method", ["benders", "consensus"])
EXACT = {"gap": 1e-6}


def worth(result, limit, element=""):
    return sum(column(result.binding, "value_per_unit", limit=limit, element=element))


def moved(case, table, element, name, by):
    frame = case.table(table).astype({name: float})
    frame.loc[element, name] += by
    return replace(case, **{table: frame})


def plant(**columns):
    """A gas unit at node N, whose gas costs $20 a MWh from the cheap well, beside a unit at $100."""
    fired = {"unit": "G", "bus": "B", "max_mw": 500, "cost_per_mwh": 0, "gas_node": "N", "gas_ksm3_per_mwh": 0.2}
    return {"units": [fired | columns, {"unit": "oil", "bus": "B", "max_mw": 500, "cost_per_mwh": 100}]}


def one_node(hours=1, demand=100, cheap=None, unit=None, **parts):
    wells = [well("W", "N", **cheap or {}), well("dear", "N", 300)]
    parts = {"wells": wells, "power_demand": {"B": 100}, **plant(**unit or {}), **parts}
    return gas_case({"N": (30, 70)}, {"N": demand}, hours, **parts)


def two_nodes(**parts):
    nodes = {"S": (30, 50), "N": (45, 70)}
    parts = {"pipes": [pipe("P", "S", "N")], "wells": [well("W", "S"), well("dear", "N", 300)], **parts}
    return gas_case(nodes, {"N": 400}, **parts)


def with_compressor(**columns):
    compressors = [{"compressor": "C", "from_node": "S", "to_node": "N", "max_ratio": 2, **columns}]
    return two_nodes(pipes=[], compressors=compressors)


def with_storage(**columns):
    storage = {"storage": "S", "node": "N", "max_ksm3": 500, "initial_ksm3": 0, **columns}
    return one_node(2, [0, 400], {"max_ksm3_h": 200}, storages=[storage])


def with_battery(**columns):
    battery = {"battery": "E", "bus": "B", "max_mwh": 100, "initial_mwh": 0, **columns}
    return one_bus([10, 190], {}, batteries=[battery])


def ramping(demand, **ramps):
    return one_bus(demand, {"must_run": True, **ramps})


def under_contract(**columns):
    return one_node(2, unit={"gas_contract": "K"}, gas_contracts=[{"contract": "K", **columns}])


def in_an_outage():
    pipes = [pipe("P", "S", "N"), pipe("Q", "S", "N", contingency=True)]
    return two_nodes(pipes=pipes)


def tank():
    wells = [well("W", "N", 400)]
    return one_node(2, unit={"backup_cost_per_mwh": 50, "backup_mwh": 30}, wells=wells)


# The case, the limit and its element, and the table, the column and the way in which that gives more room.
LIMITS = [
    (lambda: pair({"limit_mw": 60, "contingency": False}), "line_limit", "L0", "lines", "limit_mw", 1),
    (lambda: pair({"emergency_limit_mw": 60}, {}), "line_emergency_limit", "L0", "lines", "emergency_limit_mw", 1),
    (lambda: ramping([20, 90], ramp_up_mw=30), "ramp_up_limit", "U", "units", "ramp_up_mw", 1),
    (lambda: ramping([90, 20], ramp_down_mw=30), "ramp_down_limit", "U", "units", "ramp_down_mw", 1),
    (lambda: with_battery(max_mwh=40), "max_level", "E", "batteries", "max_mwh", 1),
    (lambda: with_battery(max_charge_mw=40), "max_charge", "E", "batteries", "max_charge_mw", 1),
]
GAS_LIMITS = [
    (two_nodes, "min_pressure", "N", "gas_nodes", "min_bar", -0.01),
    (two_nodes, "max_pressure", "S", "gas_nodes", "max_bar", 0.01),
    (in_an_outage, "min_pressure", "N", "gas_nodes", "min_bar", -0.01),
    (lambda: with_compressor(max_ksm3_h=250), "compressor_max_flow", "C", "compressors", "max_ksm3_h", 1),
    (lambda: one_node(cheap={"max_ksm3_h": 50}), "max_production", "W", "wells", "max_ksm3_h", 1),
    (lambda: one_node(2, [0, 400], {"ramp_up_ksm3_h": 50}), "well_ramp_limit", "W", "wells", "ramp_up_ksm3_h", 1),
    (lambda: with_storage(max_ksm3=50), "max_level", "S", "storages", "max_ksm3", 1),
    (lambda: with_storage(max_out_ksm3_h=50), "max_withdrawal", "S", "storages", "max_out_ksm3_h", 1),
    (tank, "tank", "G", "units", "backup_mwh", 1),
    (lambda: under_contract(max_ksm3=15), "contract_daily_cap", "K", "gas_contracts", "max_ksm3", 1),
    (lambda: under_contract(max_ksm3_h=15), "contract_hourly_cap", "K", "gas_contracts", "max_ksm3_h", 1),
]


def check_by_moving(solved, build, limit, element, table, name, by, **options):
    result = solved(case := build(), **EXACT, **options)
    saving = (result.total_cost - solved(moved(case, table, element, name, by), **EXACT).total_cost) / abs(by)
    assert saving > 1
    assert worth(result, limit, element) == approx(saving, rel=0.02)
    assert set(column(result.binding, "caution", limit=limit, element=element)) == {""}


@pytest.mark.parametrize("limit", LIMITS, ids=lambda limit: limit[1])
def test_a_limit_of_the_grid_is_worth_what_moving_it_saves(solved, limit):
    check_by_moving(solved, *limit)


@METHODS
@pytest.mark.parametrize("limit", GAS_LIMITS, ids=lambda limit: limit[1])
def test_a_limit_of_the_gas_network_is_worth_what_moving_it_saves(solved, limit, method):
    check_by_moving(solved, *limit, method=method)


@METHODS
def test_a_limit_in_an_outage_has_its_state(solved, method):
    rows = solved(in_an_outage(), method=method).binding
    assert set(column(rows, "state", limit="min_pressure", caution="")) == {"Q"}


@pytest.mark.parametrize("redispatch", [False, True])
def test_a_line_after_an_outage_has_that_as_its_state(solved, redispatch):
    case = pair({"emergency_limit_mw": 60}, {}, penalties={"redispatch_per_mwh": 5})
    rows = solved(case, redispatch=redispatch).binding
    assert rows[["limit", "element", "state", "hour"]].to_numpy().tolist() == [["line_emergency_limit", "L0", "L1", 1]]
    assert rows["value_per_unit"].tolist() == [approx(10 if redispatch else 40, abs=0.05)]


def test_reserve_is_worth_the_output_that_it_displaces(solved):
    units = [{"unit": "U", "max_mw": 100, "cost_per_mwh": 10}, {"unit": "V", "max_mw": 99, "cost_per_mwh": 50}]
    units = [unit | {"bus": "B", "max_reserve_mw": most} for unit, most in zip(units, (100, 10), strict=True)]
    result = solved(make_case(units=units, power_demand={"B": 120}, reserve=30))
    assert (worth(result, "reserve_requirement"), worth(result, "max_reserve", "V")) == approx((40, 40))


def test_a_constraint_of_ones_own_goes_by_its_name_and_subscripts(solved, tmp_path):
    own = """subject to energy: sum {t in STEPS} step_h * output['U', t] <= 150;
             subject to cap {u in UNITS, t in STEPS: u = 'U' and t = 1}: output[u, t] <= 60;
             subject to starts: sum {t in HOURS} start['U', t] <= 1;"""
    case = one_bus([100, 100], {}, unit_cost={"backup": [120, 100]})
    rows = solved(case, models=models_with(tmp_path, own=own)).binding.fillna({"hour": 0})
    found = rows[["limit", "element", "hour", "value_per_unit"]].to_numpy().tolist()
    assert found == [["energy", "", 0, approx(90)], ["cap", "U", 1, approx(20)]]


def test_a_line_that_just_carries_the_demand_is_at_a_kink(solved):
    rows = solved(pair({"limit_mw": 100, "contingency": False})).binding
    assert rows[["value_per_unit", "most_per_unit", "caution"]].to_numpy().tolist() == [[0, approx(40), "kink"]]


def test_parallel_lines_save_nothing_alone_and_share_their_value(solved):
    rows = solved(pair({"limit_mw": 30}, {"limit_mw": 30}), contingencies="none").binding
    found = rows[["element", "value_per_unit", "most_per_unit", "caution"]].to_numpy().tolist()
    assert found == [["L0", 0, approx(40), "kink"], ["L1", 0, approx(40), "kink"]]


def test_a_coarse_gap_makes_every_value_of_a_gas_case_unreliable(solved):
    assert set(solved(two_nodes(), gap=0.01).binding["caution"]) == {"gap"}


def test_what_is_idle_has_no_limit_that_binds(solved):
    unit = {"ramp_up_mw": 5, "ramp_down_mw": 5, "startup_cost": 1e6}
    assert solved(one_bus([50, 50], unit)).binding.empty
    assert solved(one_node()).binding.empty  # the dear well is at its minimum of 0


def test_a_short_step_has_its_share_of_the_hour(solved):
    rows = solved(pair({"limit_mw": 60, "contingency": False}), step_minutes=30).binding
    assert rows[["hour", "value_per_unit"]].to_numpy().tolist() == [[0.5, approx(20)], [1, approx(20)]]


def test_values_are_in_the_currency_of_the_case(solved):
    case = pair({"limit_mw": 60, "contingency": False}, penalties={"power_shed_per_mwh": 1e10})
    case.units["cost_per_mwh"] *= 1e6
    result = solved(case)
    assert worth(result, "line_limit", "L0") == approx(40e6)
    assert result.bus_balance["congestion_per_mwh"].tolist() == approx([-40e6, 0])


def test_energy_is_the_mean_price_of_the_demand_in_each_island(solved):
    units = [
        {"unit": bus, "bus": bus, "max_mw": 300, "cost_per_mwh": cost}
        for bus, cost in zip("ABC", (10, 50, 7), strict=True)
    ]
    case = pair({"limit_mw": 20, "contingency": False}, units=units, power_demand={"A": 25, "B": 75, "C": 1})
    rows = solved(case).bus_balance.set_index("bus").loc[["A", "B", "C"]]
    assert rows["energy_per_mwh"].tolist() == approx([40, 40, 7])
    assert rows["congestion_per_mwh"].tolist() == approx([-30, 10, 0])


def test_a_roll_keeps_each_windows_limits_and_the_folder_keeps_them_all(tmp_path):
    case = replace(
        one_node(4, cheap={"max_ksm3_h": 50}, unit={"backup_cost_per_mwh": 50, "backup_mwh": 30}),
        start="2030-01-01T00:00",
    )
    result = roll(case, window=3, keep=2, engine="embedded")
    assert column(result.binding, "hour", limit="max_production") == [1, 2, 3, 4]
    assert column(result.binding, "hour", limit="tank")[0] == 2
    save_result(result, tmp_path)
    assert load_result(tmp_path).binding.equals(result.binding)


def test_scenarios_give_their_own_values_and_the_expected_ones(solved, tmp_path):
    scenarios = "scenario,probability,power_demand\nlow,0.75,0.5\nhigh,0.25,1"
    save_result(solved(pair({"limit_mw": 60, "contingency": False}, scenarios=scenarios)), tmp_path)
    result = load_result(tmp_path)
    assert [worth(one, "line_limit", "L0") for one in (*result.scenarios.values(), result)] == approx([0, 40, 10])
    assert "line_limit" in (tmp_path / "binding.csv").read_text(encoding="utf-8")
