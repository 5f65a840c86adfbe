"""Whole runs on the AMPL engine."""

import shutil
import subprocess
import sys

import pytest
from pytest import approx

from pyscucgas import InputError, SolveError, load_case, load_result, solve, verify
from pyscucgas.bundled import MODELS
from pyscucgas.solver.tuning import Tuning
from tests.solver.responding import C, gas_unit, line, system
from tests.solver.systems import gas_case, pair, pipe, well
from tests.solver.test_consensus import WIDE, fragile

on_ampl = pytest.mark.parametrize("engine", ["stand_in", "real_ampl"], indirect=True)


@on_ampl
def test_the_command_takes_ampl_and_finds_the_one_gas_outage_of_case2_that_binds(engine, tmp_path):
    """The fourth experiment, in a process of its own, on the driver's documented options."""
    command = [sys.executable, "-m", "pyscucgas", "run", "--case", "case2", "--out", tmp_path / "out"]
    run = subprocess.run(command, capture_output=True, encoding="utf-8")
    assert (run.returncode, run.stderr) == (0, "")
    assert "Engine: AMPL + HiGHS." in run.stdout
    result = load_result(tmp_path / "out")
    assert (result.engine, result.status, verify(result).faults) == ("ampl", "converged", ())
    assert result.total_cost == approx(5_599_748, rel=5e-4)
    assert set(result.convergence["gas_outages"]) == {1}


@on_ampl
@pytest.mark.parametrize(
    ("name", "options", "cost"),
    [
        ("case1", {}, 1_280_412),
        ("case1", {"initial_linepack": 16570}, 1_476_494),
        ("case2", {"contingencies": "none"}, 5_306_440),
    ],
)
def test_each_other_experiment_reaches_its_reference_cost(engine, name, options, cost):
    result = solve(load_case(name), engine=engine, **options)
    assert (result.engine, result.status) == ("ampl", "converged")
    assert result.total_cost == approx(cost, rel=5e-4)
    assert verify(result).faults == ()


@pytest.fixture
def failing_ampl(stand_in):
    """Passes its trial, and loses its licence at the first model of a run."""
    stand_in.behave(lapses_at="HOURS")


def test_auto_says_why_ampl_failed_and_finishes_on_the_embedded_engine(failing_ampl):
    steps = []
    result = solve(load_case("case1"), contingencies="none", progress=steps.append)
    assert (result.engine, result.status, verify(result).faults) == ("embedded", "converged", ())
    assert "The lease has expired" in result.notes[0]
    assert result.notes[0] in [step.activity for step in steps]


def test_an_ampl_that_was_asked_for_is_not_replaced(failing_ampl):
    with pytest.raises(SolveError, match="lease has expired"):
        solve(load_case("case1"), engine="ampl")


def test_a_faulty_edit_keeps_ampls_own_message(stand_in, tmp_path):
    models = shutil.copytree(MODELS, tmp_path / "models")
    with (models / "master.mod").open("a") as file:
        file.write("\nsubject to mine: on['nowhere', 1] <= 1;\n")
    with pytest.raises(InputError, match=r"master\.mod, line \d+: error processing constraint mine"):
        solve(load_case("case1"), models=models)


@on_ampl
def test_consensus_runs_on_ampl_with_highs(engine):
    result = solve(fragile(), engine=engine, method="consensus")
    assert (result.engine, result.status, verify(result).faults) == ("ampl", "converged", ())
    assert result.total_cost == approx(16_143.6, rel=1e-3)


@on_ampl
def test_odd_ids_come_back_whole_from_a_run_with_outages(engine):
    """The network of `fragile`, with a plant of 10 MW for each id."""
    ids = ["01", "1e3", "nan", "O'Neil 2", "inf", "0x10", "None", "''", '"a", b', "東京"]
    gas = {"bus": "01", "max_mw": 10, "cost_per_mwh": 0, "gas_node": "1e3", "gas_ksm3_per_mwh": 1}
    units = [*(gas | {"unit": name} for name in ids), {"unit": "1", "bus": "01", "max_mw": 100, "cost_per_mwh": 300}]
    pipes = [pipe("O'Neil 2", "nan", "1e3", flow_constant=1), pipe("inf", "nan", "1e3", contingency="yes")]
    parts = {"units": units, "power_demand": {"01": 100}, "pipes": pipes, "wells": [well("0x10", "nan")]}
    case = gas_case({"nan": WIDE, "1e3": WIDE}, {"1e3": 0}, **parts)
    result = solve(case, engine=engine, keep=["output", "pressure"])
    assert (result.engine, result.status, verify(result).faults) == ("ampl", "converged", ())
    assert result.total_cost == approx(16_143.6, rel=1e-3)
    assert sorted(result.own["output"]["unit"]) == sorted([*ids, "1"])
    assert set(result.own["pressure"]["node"]) == {"nan", "1e3"}


def test_auto_says_that_it_runs_consensus_on_the_embedded_engine(stand_in):
    result = solve(fragile(), method="consensus", contingencies="none")
    assert result.engine == "embedded"
    assert "consensus method runs on the embedded engine" in result.notes[0]


@pytest.mark.parametrize("method", ["benders", "consensus"])
def test_a_response_with_every_kind_of_row(solved, engine, method):
    """G needs a curve and can go out, and the tower's response needs the lines."""
    curve = [{"unit": "G", "output_mw": mw, "gas_ksm3_h": gas} for mw, gas in ((0, 1), (60, 2), (100, 6))]
    units = gas_unit("G", bus="A", min_mw=20), C
    case = system(*units, supply=100, well_fails=True, fuel_curves=curve, lines=[line("L1"), line("L2")])
    result = solved(case, engine=engine, method=method, redispatch=True)
    assert result.total_cost == pytest.approx(2850 + 500, rel=1e-3)


@on_ampl
def test_the_sparse_form_of_the_power_flow(engine):
    case = pair({"limit_mw": 30}, {})
    result = solve(case, engine="ampl", contingencies="none", _tuning=Tuning(many_plant_buses=0))
    assert (result.total_cost, verify(result).faults) == (approx(600 + 2000), ())
