"""One commitment for several scenarios."""

import os
import signal
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from pyscucgas import InputError, load_case, save_result, solve, verify
from pyscucgas.case.currency import counted_in
from pyscucgas.case.scenarios import scenario_case
from pyscucgas.runtime.parallel import open_executor
from pyscucgas.solver.scenarios.bundles import dealt
from pyscucgas.solver.tuning import Tuning
from tests.builders import make_case
from tests.engines.conftest import engine, installed_stand_in, stand_in  # noqa: F401

IN_PAIRS = Tuning(least_bundle=2, bundle_unit_hours=0)
GAS = {
    "gas_nodes": "node,min_bar,max_bar,initial_bar\nW,30,70,60\nG,30,70,60",
    "pipes": "pipe,from_node,to_node,flow_constant,linepack_constant\nP,W,G,600,0",
    "wells": "well,node,max_ksm3_h,cost_per_ksm3\nW,W,100,100",
}


def two_loads(likelihood=0.1, b=None, with_gas=False, **parts):
    """A costs 10. B costs 50, with or without its gas, and 400 while it is on. The load is 80 or 150."""
    fuel = {"cost_per_mwh": 30, "gas_node": "G", "gas_ksm3_per_mwh": 0.2} if with_gas else {"cost_per_mwh": 50}
    common = {"bus": "N", "max_mw": 100, "initial_h": 5}
    given = {
        "units": [
            {"unit": "A", "cost_per_mwh": 10, **common},
            {"unit": "B", "no_load_cost_per_h": 400, **fuel, **common, **(b or {})},
        ],
        "power_demand": {"N": 100},
        "scenarios": {
            "scenario": ["low", "high"],
            "probability": [1 - likelihood, likelihood],
            "power_demand": [0.8, 1.5],
        },
    }
    return make_case(**{**given, **(GAS if with_gas else {}), **parts})


def many_loads(count=7, **parts):
    units = [
        {"unit": f"U{n}", "bus": "N", "min_mw": 15, "max_mw": 40, "cost_per_mwh": 10 + 7 * n, "startup_cost": 90 * n}
        for n in range(5)
    ]
    shares = np.arange(count, 0, -1) ** 4.0
    scenarios = {
        "scenario": range(count),
        "probability": shares / shares.sum(),
        "power_demand": np.linspace(0.6, 1.5, count),
    }
    penalties = {"power_shed_per_mwh": 300}
    return make_case(
        3, units=units, power_demand={"N": [70, 120, 90]}, scenarios=scenarios, penalties=penalties, **parts
    )


def checked(case, **options):
    result = solve(case, **options)
    assert result.status == "converged"
    assert verify(result).faults == ()
    return result


KNOWN = [
    ({}, 1, 1470, 3900),
    ({"b": {"quick_start": True}}, None, 1110, 3900),
    ({"likelihood": 0.001}, 0, 1050.2, 5804),
    ({"likelihood": 0.001, "risk": {"alpha": 0.99, "omega": 0.5}}, 1, 1202.7, 1470),
]


@pytest.mark.parametrize("method", [None, "benders", "consensus"])
@pytest.mark.parametrize(("parts", "on", "cost", "cvar"), KNOWN)
def test_known_answers(parts, on, cost, cvar, method):
    result = checked(two_loads(with_gas=bool(method), **parts), method=method or "auto")
    assert (result.total_cost, result.cvar) == pytest.approx((cost, cvar), rel=1e-4)
    assert result.commitment["B"].tolist() == [on] if on is not None else result.commitment["B"].isna().all()
    assert result.secure == (on != 0)


@pytest.mark.parametrize("method", ["benders", "consensus"])
def test_on_both_engines(engine, method):  # noqa: F811
    parts, _, cost, cvar = KNOWN[-1]
    result = checked(two_loads(with_gas=True, **parts), engine=engine, method=method)
    assert (result.total_cost, result.cvar) == pytest.approx((cost, cvar), rel=1e-4)


@pytest.mark.parametrize("method", [None, "benders", "consensus"])
def test_the_value_of_information(method):
    result = checked(two_loads(with_gas=bool(method)), method=method or "auto", value_of_information=True)
    assert (result.vss, result.evpi) == pytest.approx((24_350, 360), abs=0.5)
    assert result.vss_range == pytest.approx((24_350, 24_350), abs=0.5)


@pytest.mark.parametrize("risk", [{}, {"alpha": 0.9, "omega": 0.6}])
def test_bundles_reach_the_optimum_of_one_problem(risk):
    whole, bundled = (checked(many_loads(risk=risk), gap=1e-6, _tuning=tuning) for tuning in (Tuning(), IN_PAIRS))
    assert bundled.objective == pytest.approx(whole.objective, rel=1e-6)
    assert bundled.benders_iterations > 1
    assert (bundled.convergence["master_value"] <= whole.objective + 1e-6).all()


def test_bundles_share_out_all_of_the_probability():
    weights = dict(zip("abcdefg", np.arange(1, 8) / 28, strict=True))
    bundles = dealt(weights, dict(zip(weights, [3, 9, 1, 4, 7, 5, 2], strict=True)), 3)
    assert [list(bundle) for bundle in bundles] == [["b", "e", "c"], ["b", "f", "g"], ["b", "d", "a"]]
    assert pd.DataFrame(bundles).sum().to_dict() == pytest.approx(weights)


def test_workers_and_closed_scenarios_give_the_same_results():
    case = two_loads(with_gas=True, b={"quick_start": True})
    alone = solve(case, value_of_information=True)
    with open_executor(2) as processes, ThreadPoolExecutor(2) as threads:
        others = [solve(case, value_of_information=True, executor=executor) for executor in (processes, threads)]
    for other in (*others, solve(case, value_of_information=True, _tuning=Tuning(open_size=0))):
        assert (other.total_cost, other.evpi) == (alone.total_cost, alone.evpi)
        pd.testing.assert_frame_equal(other.scenarios["high"].node_pressures, alone.scenarios["high"].node_pressures)


@pytest.mark.parametrize(
    ("rule", "cost"),
    [
        ("subject to cap {t in STEPS}: output['A', t] <= 60;", 2000 * 0.9 + 5500 * 0.1),
        ("minimize tax: sum {t in STEPS} 5 * output['A', t];", 1470 + 5 * 82),
        ("subject to tie {t in STEPS}: output['A', t] - 5 * fuel_burnt['B', t] <= 60;", 1600 * 0.9 + 3900 * 0.1),
        ("subject to flow {t in STEPS}: fuel_burnt['B', t] >= 2;", 1600 * 0.9 + 3900 * 0.1),
    ],
)
def test_an_edit_holds_in_every_scenario(tmp_path, rule, cost):
    (tmp_path / "own.mod").write_text(rule)
    assert checked(two_loads(with_gas=True), models=tmp_path).total_cost == pytest.approx(cost, rel=1e-4)


def test_an_edit_may_tie_the_scenarios(tmp_path):
    (tmp_path / "own.mod").write_text("subject to cap {s in SCENARIOS}: scenario_cost[s] <= 5000;")
    assert checked(two_loads(0.001), models=tmp_path).total_cost == pytest.approx(1202.7)


def test_in_another_currency_and_in_shorter_steps():
    case = counted_in(two_loads(with_gas=True), 1e-6)
    result = checked(case, step_minutes=30, value_of_information=True)
    assert (result.total_cost, result.evpi) == pytest.approx((1470e6, 360e6), rel=1e-3)


def test_a_commitment_is_tested_on_scenarios_that_it_has_not_seen():
    careless = solve(two_loads(0.001))
    assert checked(two_loads(0.1), commitment=careless).total_cost == pytest.approx(25_820)


@pytest.mark.parametrize("with_gas", [False, True])
def test_secure_holds_in_a_scenario_however_unlikely(with_gas):
    result = checked(two_loads(0.001, with_gas=with_gas), secure=True)
    assert (result.secure, result.total_cost) == (True, pytest.approx(1202.7, rel=1e-4))


def test_what_no_commitment_can_secure_is_at_the_penalties_of_the_case():
    result = checked(two_loads(power_demand={"N": 140}), secure=True)
    assert result.total_cost == pytest.approx(0.9 * 2000 + 0.1 * (6400 + 10 * 5000))


@pytest.mark.parametrize("method", [None, "benders", "consensus"])
def test_with_a_response_to_outages(method):
    """B runs at its minimum in the low scenario, to stand in for A."""
    loss = {
        "contingencies": "contingency,kind,element\nloss,unit,A",
        "penalties": {"redispatch_per_mwh": 0, "well_deviation_per_ksm3": 0},
    }
    case, options = two_loads(b={"min_mw": 20}, with_gas=bool(method), **loss), {"method": method or "auto"}
    low, high = (solve(scenario_case(case, name), **options).total_cost for name in ("low", "high"))
    assert low == pytest.approx(2000, rel=1e-3)
    assert checked(case, **options).total_cost == pytest.approx(0.9 * low + 0.1 * high, rel=1e-3)


def test_without_gas_the_bound_is_proven():
    assert checked(two_loads(), certify=True).lower_bound == pytest.approx(1470, rel=1e-4)


def test_scenarios_that_no_commitment_fits_are_named():
    tables = {"high": {"availability": pd.DataFrame({"hour": [1], "B": [0]})}}
    case = replace(two_loads(b={"must_run": True, "forced_outage": True}), scenario_tables=tables)
    with pytest.raises(InputError, match=r'No one commitment fits every scenario.* in "high"'):
        solve(case)


def test_a_limit_leaves_the_schedule_so_far():
    result = solve(many_loads(), max_iterations=1, _tuning=IN_PAIRS)
    assert result.status == "iteration_limit"
    assert result.objective * (1 - result.benders_gap) < solve(many_loads()).objective < result.objective
    assert verify(result).ok


def test_ctrl_c_leaves_the_schedule_so_far():
    pressed = []

    def press_once(progress):
        if progress.iterations and not pressed:
            pressed.append(signal.raise_signal(signal.SIGINT))

    result = solve(many_loads(), time_limit=1000, progress=press_once, _tuning=IN_PAIRS)
    assert (result.status, result.benders_iterations) == ("interrupted", 1)
    assert verify(result).ok


@pytest.mark.parametrize(
    ("case", "option"),
    [(lambda: two_loads(with_gas=True), "certify"), (lambda: two_loads(scenarios=[]), "value_of_information")],
)
def test_what_cannot_be_done_is_refused(case, option):
    with pytest.raises(InputError, match=f"--{option.replace('_', '-')}"):
        solve(case(), **{option: True})


@pytest.mark.parametrize(
    ("omega", "expected"),
    [(0, {"total_cost": 128_085, "evpi": 825, "vss": 0}), (0.5, {"objective": 134_628}), (1, {"cvar": 140_982})],
)
def test_the_three_bus_case_of_most(omega, expected):
    folder = Path(os.environ.get("PYSCUCGAS_SAMPLES", "no samples"), "most", "case3b")
    if not folder.is_dir():
        pytest.skip("PYSCUCGAS_SAMPLES names no folder with most/case3b")
    case = load_case(folder)
    case.risk.alpha, case.risk.omega = 0.8, omega
    result = checked(case, gap=1e-6, value_of_information="vss" in expected)
    assert {name: getattr(result, name) for name in expected} == pytest.approx(expected, abs=1)


def test_with_no_unit_to_commit():
    quick = two_loads()
    quick.units["quick_start"] = True
    assert checked(quick, value_of_information=True).total_cost == pytest.approx(1110)
    scenarios = "scenario,probability,gas_demand\nmild,0.5,0.5\ncold,0.5,1.5"
    only_gas = make_case(**GAS, gas_demand={"G": 20}, scenarios=scenarios)
    assert checked(only_gas, value_of_information=True).total_cost == pytest.approx(2000)


def test_all_scenarios_start_from_one_state_and_leave_out_what_is_out_of_service(tmp_path):
    nodes = "node,min_bar,max_bar\nW,30,70\nG,30,70"
    pipes = "pipe,from_node,to_node,flow_constant,linepack_constant\nP,W,G,2,1"
    case = two_loads(with_gas=True, gas_nodes=nodes, pipes=pipes, gas_demand={"G": 10})
    case.units.loc["C"] = case.units.loc["A"]
    case.units.loc["C", "in_service"] = False
    case.scenarios["gas_demand"] = [1, 2]
    case.scenario_tables = {"high": {"unit_cost": pd.DataFrame({"hour": [1], "C": [1]})}}
    first = checked(case)
    low, high = (one.case.gas_nodes["initial_bar"].tolist() for one in first.scenarios.values())
    assert low == high
    assert list(first.commitment) == ["A", "B"]
    save_result(checked(case, after=first.scenarios["high"]), tmp_path)
    assert verify(tmp_path).ok
    assert checked(case, linepack=False).total_cost == pytest.approx(1470 + 1100, rel=1e-4)


def test_a_table_of_your_own_may_differ_by_scenario(tmp_path):
    (tmp_path / "own.mod").write_text(
        "param levy {UNITS, HOURS} default 0;var paid = sum {u in UNITS} levy[u, 1] * output[u, 1]; minimize tax: paid;"
    )
    levy = pd.DataFrame({"hour": [1], "A": [1]})
    case = replace(two_loads(), own_tables={"levy": levy}, scenario_tables={"high": {"levy": levy.assign(A=3)}})
    result = checked(case, models=tmp_path, keep=["unit_costs"])
    assert result.added_costs == pytest.approx({"tax": 0.9 * 80 + 0.1 * 300})
