"""The consensus method gives what the joint LP and the paper-and-pencil answers do."""

from dataclasses import replace
from itertools import count
from types import SimpleNamespace

import numpy as np
import pytest
from pytest import approx

from pyscucgas import InputError, load_case, solve
from pyscucgas.cli.exits import STATUS_CODES
from pyscucgas.engines.embedded import EmbeddedEngine, interior_point, quadratic
from pyscucgas.formulation import read_formulation
from pyscucgas.results import summary
from pyscucgas.results.words.remarks import ending
from pyscucgas.runtime.parallel import open_executor
from pyscucgas.solver.method import choose_method, engine_for
from pyscucgas.solver.tuning import Tuning
from tests.oracle.event_cases import event_case
from tests.oracle.optimum import best_cost_like
from tests.oracle.random_cases import random_case
from tests.solver.systems import column, edited_models, gas_case, pipe, well
from tests.solver.test_parallel import assert_same

WIDE = (10, 70)


def fragile(**more):
    """A plant whose second pipe may fail. The first carries at most √(1 · (70² − 10²)) = 69.28 kSm³/h."""
    units = [
        {"unit": "gas", "bus": "B", "max_mw": 100, "cost_per_mwh": 0, "gas_node": "b", "gas_ksm3_per_mwh": 1},
        {"unit": "oil", "bus": "B", "max_mw": 100, "cost_per_mwh": 300},
    ]
    pipes = [pipe("thin", "a", "b", flow_constant=1), pipe("wide", "a", "b", contingency="yes")]
    parts = {"units": units, "power_demand": {"B": 100}, "pipes": pipes, "wells": [well("W", "a")]}
    return gas_case({"a": WIDE, "b": WIDE} | more.pop("nodes", {}), {"b": 0}, **parts | more)


def test_an_outage_holds_a_plant_back_and_sets_the_prices(solved):
    result = solved(fragile(), method="consensus")
    most = np.sqrt(70**2 - 10**2)
    assert (result.options.method, result.status, result.secure) == ("consensus", "converged", True)
    assert result.total_cost == approx(100 * most + 300 * (100 - most), rel=1e-3)
    assert column(result.bus_balance, "price_per_mwh") == approx([300], rel=1e-3)
    assert column(result.node_pressures, "price_per_ksm3", state="base", node="b") == approx([300], rel=1e-2)


def test_in_a_long_or_limited_run_a_schedule_comes_before_any_outage_is_active(solved):
    assert solved(fragile(), method="consensus").convergence["best_cost"].max() == approx(16_143.6, rel=1e-3)
    limited = solved(fragile(), method="consensus", time_limit=600)
    assert solved(fragile(), method="consensus", max_iterations=1).status == "iteration_limit"
    for result in (limited, solved(fragile(), method="consensus", _tuning=Tuning(quick_flows=0))):
        assert result.convergence["best_cost"].iloc[0] > 2 * result.total_cost


def test_a_large_network_with_modes_has_a_schedule_before_any_outage_is_active(solved):
    spur = [{"regulator": "R", "from_node": "a", "to_node": "c", "can_shut": True}]
    result = solved(fragile(nodes={"c": WIDE}, regulators=spur), method="consensus", _tuning=Tuning(few_flows=0))
    assert result.convergence["best_cost"].iloc[0] > 2 * result.total_cost
    assert result.total_cost == approx(16_143.6, rel=1e-3)


def test_an_outage_that_a_worse_one_covers_leaves_the_active_set(solved):
    """Without pipe A, the others carry 69.28 kSm³/h, and without B 83.14."""
    constants = {"A": 1, "B": 0.64, "C": 0.04}
    pipes = [pipe(name, "a", "b", flow_constant=k, contingency=name != "C") for name, k in constants.items()]
    result = solved(fragile(pipes=pipes), method="consensus", time_limit=600)
    assert result.convergence["gas_outages"].iloc[[0, -1]].tolist() == [2, 1]
    assert result.total_cost == approx(16_143.6, rel=1e-3)
    assert result.secure


def test_quadratic_steps_find_the_steady_start_that_linear_ones_do(solved):
    case = load_case("case1")
    case = replace(case, gas_nodes=case.gas_nodes.assign(initial_bar=np.nan))
    linear, quadratic = (
        solved(case, method="consensus", gap=0.01, contingencies="none", _tuning=Tuning(many_pipes=many)).case.gas_nodes
        for many in (1000, 0)
    )
    assert quadratic["initial_bar"].sum() == approx(linear["initial_bar"].sum(), rel=0.01)


@pytest.mark.parametrize("gap", [1e-4, 1e-3, 1e-2])
def test_what_the_rounds_leave_unsettled_is_not_shed(solved, gap):
    result = solved(fragile(), method="consensus", gap=gap, time_limit=600)
    assert result.secure
    assert result.total_cost == approx(16_143.6, rel=max(gap, 1e-3))


def test_the_gap_is_honest_when_the_rounds_are_cut_short(solved):
    hasty = Tuning(most_rounds=1, closing_rounds=0)
    result = solved(fragile(), method="consensus", max_iterations=2, time_limit=600, _tuning=hasty)
    optimum = solved(fragile(), method="benders").total_cost
    assert result.total_cost > 1.01 * optimum
    assert result.total_cost * (1 - result.benders_gap) <= optimum


def test_an_edit_of_one_state_is_honoured_in_every_block(solved, tmp_path):
    rule = "subject to floor_at_b {s in STATES, t in HOURS}: pressure[s, 'b', t] >= 56;"
    result = solved(fragile(), method="consensus", models=edited_models(tmp_path, "subproblem.mod", rule))
    assert column(result.dispatch, "output_mw", unit="gas") == approx([42], rel=1e-2)  # √(70² − 56²)


@pytest.mark.parametrize(("overshoot", "method"), [(16, "consensus"), (0, "benders")])
def test_a_gas_edit_that_limits_the_fuel_is_not_called_infeasible(solved, tmp_path, overshoot, method):
    models = edited_models(tmp_path, "subproblem.mod", "subject to nominated: fuel_burnt['gas', 1] <= 40;")
    loose = Tuning(firmness=0.01, most_overshoot=overshoot)  # the power side ends above 40
    result = solved(fragile(), method="consensus", models=models, gap=0.01, contingencies="none", _tuning=loose)
    assert result.total_cost == approx(40 * 100 + 60 * 300, rel=0.01)
    assert column(result.dispatch, "output_mw", unit="gas")[0] <= 40 + 1e-6
    assert result.options.method == method
    assert any("began again" in note for note in result.notes) == (method == "benders")


def test_a_run_that_cannot_close_its_gap_has_stalled(solved):
    result = solved(fragile(), method="consensus", _tuning=Tuning(progress=0))
    assert (result.status, result.benders_gap > result.options.gap) == ("stalled", True)
    assert ending(result).startswith("Stalled after")
    assert STATUS_CODES[result.status] == 0


@pytest.mark.parametrize("piqp_fails", [False, True])
def test_piqp_and_then_the_simplex_method_take_over_and_are_counted(solved, monkeypatch, piqp_fails):
    monkeypatch.setattr(interior_point.InteriorPoint, "solve", lambda *given: None)
    if piqp_fails:
        monkeypatch.setattr(quadratic, "by_piqp", lambda qp, scaled: None)
    result = solved(fragile(), method="consensus")
    assert result.total_cost == approx(16_143.6, rel=1e-3)
    counts = summary(result)["fallbacks"]
    assert counts["qp_by_piqp"] > 2
    left_over = counts.get("qp_by_simplex", 0) / counts["qp_by_piqp"]
    assert left_over == 1 if piqp_fails else left_over < 0.1


def test_the_run_goes_on_after_a_step_that_no_solver_finishes(solved, monkeypatch):
    calls, solve = count(), interior_point.InteriorPoint.solve

    def failing_at_first(*given):
        found = solve(*given)
        return None if next(calls) < 3 else found

    monkeypatch.setattr(interior_point.InteriorPoint, "solve", failing_at_first)
    monkeypatch.setattr(quadratic, "by_piqp", lambda qp, scaled: None)
    monkeypatch.setattr(quadratic, "_SIMPLEX_WORK", 0)
    result = solved(fragile(), method="consensus")
    assert result.fallbacks["qp_unsolved"] >= 2
    assert result.total_cost == approx(16_143.6, rel=1e-3)


@pytest.mark.parametrize(("make", "seed"), [(random_case, 103), (random_case, 109), (event_case, 4), (event_case, 355)])
def test_it_agrees_with_ipopt(solved, make, seed):
    result = solved(make(seed), method="consensus")
    assert result.total_cost == approx(best_cost_like(result, starts=1), rel=1e-3)


def test_its_schedule_can_be_certified(solved):
    result = solved(random_case(109), method="consensus", certify=True)
    assert 0.9 * result.total_cost < result.lower_bound <= best_cost_like(result, starts=1) * (1 + 1e-6)


def test_workers_give_the_serial_result(solved):
    case = random_case(103)
    serial = solved(case, method="consensus")
    assert serial.convergence["gas_outages"].max() > 0
    with open_executor(workers=2) as executor:
        assert_same(solved(case, method="consensus", executor=executor), serial)


@pytest.mark.parametrize(
    ("asked", "hours", "engine", "solver", "method", "used"),
    [
        ("auto", 75, EmbeddedEngine(), "highs", "benders", "embedded"),
        ("auto", 76, EmbeddedEngine(), "highs", "consensus", "embedded"),
        ("benders", 76, EmbeddedEngine(), "highs", "benders", "embedded"),
        ("auto", 75, SimpleNamespace(name="ampl", fallback=EmbeddedEngine()), "highs", "benders", "ampl"),
        ("auto", 76, SimpleNamespace(name="ampl", fallback=EmbeddedEngine()), "highs", "consensus", "embedded"),
        ("auto", 76, SimpleNamespace(name="ampl", fallback=None), "highs", "benders", "ampl"),
        ("auto", 76, SimpleNamespace(name="ampl", fallback=None), "gurobi", "consensus", "ampl"),
    ],
)
def test_auto_goes_by_gas_nodes_and_hours(asked, hours, engine, solver, method, used):
    case = replace(load_case("case2"), hours=hours)  # 20 nodes
    assert choose_method(asked, case, read_formulation(), engine, solver) == method
    assert engine_for(method, engine).name == used


def test_an_edit_that_ties_the_networks_is_refused(tmp_path):
    models = edited_models(
        tmp_path, "coupling.mod", "subject to tie: output['gas', 1] - pressure['base', 'b', 1] <= 0;"
    )
    with pytest.raises(InputError, match="--method benders"):
        solve(fragile(), method="consensus", models=models)
    with pytest.raises(InputError, match="Give auto, benders or consensus"):
        solve(fragile(), method="admm")
