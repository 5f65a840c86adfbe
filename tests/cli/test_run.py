import inspect
import json
from dataclasses import replace
from pathlib import Path

import pytest
from pytest import approx

from pyscucgas import SolveError, results
from pyscucgas.case import write_case
from pyscucgas.cli.commands.run import default_folder, run_command
from pyscucgas.solver import solving
from tests.cli.cases import overloaded_pair, pair


def saved(folder):
    return json.loads(Path(folder, "summary.json").read_text(encoding="utf-8"))


@pytest.fixture
def no_solving(monkeypatch):
    monkeypatch.setattr(solving, "solve", lambda *_, **__: pytest.fail("solved in spite of bad input"))


def test_case1_ends_with_the_tables_the_verdict_and_the_verifier(cli):
    ending = cli("run", "--case", "case1", "--engine", "embedded")
    summary = saved("results/case1")
    assert (ending.code, ending.err) == (0, "")
    assert summary["total_cost"] == approx(1_280_412, rel=5e-4)
    assert ending.out.count("\nIteration ") == summary["benders_iterations"]
    expected = ["Case case1: 24 hours, 3 buses", "Engine: ", "HiGHS", "Converged"]
    expected += ["Key figures", "Costs", "5,612", "Gas, outages", "Line pack, lowest"]
    expected += ["an estimate, not a proof", "Not secure", "is overloaded by", "Results: ", "Verified"]
    positions = [ending.out.index(text) for text in expected]
    assert positions == sorted(positions)
    assert f"${summary['total_cost']:,.0f}" in ending.out
    assert "\x1b" not in ending.out


def test_json_is_the_saved_summary_with_every_option(cli, small):
    options = ["--contingencies", "gas", "--gap", "0.01", "--max-iterations", "7", "--time-limit", "600", "--certify"]
    ending = cli("run", "--case", small, "--out", "here", "--json", *options)
    summary = json.loads(ending.out)
    assert (ending.code, ending.err, summary) == (0, "", saved("here"))
    asked = {"power_contingencies": False, "gas_contingencies": True, "gap": 0.01, "max_iterations": 7}
    assert summary["options"].items() >= {**asked, "time_limit": 600, "certify": True}.items()
    assert summary["lower_bound"] <= summary["total_cost"] == approx(1000)


def test_the_defaults_are_the_librarys():
    ours, theirs = inspect.signature(run_command).parameters, inspect.signature(solving.solve).parameters
    shared = (ours.keys() & theirs.keys()) - {"case"}
    assert len(shared) >= 9
    assert {name: ours[name].default for name in shared} == {name: theirs[name].default for name in shared}


def test_warnings_and_notes_show_unless_quiet(cli):
    write_case(pair(), "case")
    Path("case/gas_nodes.csv").write_text("node,min_bar,max_bar\nN,4000000,7000000\n")
    ending = cli("run", "--case", "case")
    assert "Warning: gas_nodes.csv" in ending.err
    assert "Note: " in ending.out
    quiet = cli("run", "--case", "case", "--quiet")
    assert (quiet.code, quiet.out, quiet.err) == (0, "", "")


@pytest.mark.parametrize(
    "arguments",
    [
        ["--gap", "nan"],
        ["--gap", "-1"],
        ["--gap", "5"],
        ["--time-limit", "0"],
        ["--initial-linepack", "inf"],
        ["--max-iterations", "0"],
        ["--workers", "0"],
        ["--contingencies", "some"],
        ["--engine", "embedded", "--solver", "gurobi"],
        ["--models", "nowhere"],
        ["--out", "small"],
        ["--out", "small/case.toml/below"],
        ["--case", "nowhere"],
    ],
)
def test_bad_input_is_named_before_solving(cli, small, no_solving, arguments):
    ending = cli("run", "--case", small, "--quiet", *arguments)
    assert (ending.code, ending.out) == (2, "")
    assert arguments[-2] in ending.err or str(Path(arguments[-1])) in ending.err
    assert not Path("results").exists()


def test_results_are_not_written_over_the_case_being_read(cli, small):
    assert cli("run", "--case", small).code == 0
    assert cli("run", "--case", "results/pair/case").code == 2


def test_a_limit_gives_exit_code_3(cli):
    ending = cli("run", "--case", "case1", "--initial-linepack", "16570", "--max-iterations", "1", "--gap", "0")
    assert (ending.code, saved("results/case1")["status"]) == (3, "iteration_limit")
    assert saved("results/case1")["options"]["initial_linepack_ksm3"] == 16570
    assert "Stopped by the iteration limit" in ending.out


@pytest.mark.parametrize(
    ("error", "message"), [(SolveError("No valid schedule."), "No valid schedule."), (MemoryError(), "out of memory")]
)
def test_a_failure_gives_exit_code_1_and_keeps_the_earlier_results(cli, small, monkeypatch, error, message):
    def fail(*_, **__):
        raise error

    cli("run", "--case", small)
    earlier = saved("results/pair")
    monkeypatch.setattr(solving, "solve", fail)
    ending = cli("run", "--case", small)
    assert (ending.code, saved("results/pair")) == (1, earlier)
    assert ending.err.startswith(f"Error: {message}")


def test_a_fault_in_the_schedule_gives_exit_code_1_even_when_quiet(cli, small, monkeypatch):
    solve = solving.solve
    monkeypatch.setattr(solving, "solve", lambda *case, **options: replace(solve(*case, **options), total_cost=1.0))
    ending = cli("run", "--case", small, "--quiet")
    assert (ending.code, ending.out) == (1, "")
    assert "a wrong cost" in ending.err


def test_the_answer_is_shown_when_the_disk_is_full(cli, small, monkeypatch):
    def full(*_):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(results, "save_result", full)
    ending = cli("run", "--case", small)
    assert (ending.code, ending.err) == (1, "Error: No space left on device.\n")
    assert "Secure" in ending.out
    assert "Results:" not in ending.out


def test_ids_are_shown_as_text(cli):
    write_case(overloaded_pair(ids=["[/red] :smile: {x}", "[link=x]\u202eL"], name="[bold]\x1b[2J../x"), "case")
    ending = cli("run", "--case", "case")
    assert ending.code == 0
    assert "Case [bold]\\x1b[2J../x: " in ending.out
    assert "If line [/red] :smile: {x} fails, line [link=x]\\u202eL is overloaded" in ending.out


@pytest.mark.parametrize(
    ("name", "folder"),
    [
        ("case2", "case2"),
        ("Liège, v1.2", "Liège-v1.2"),
        ("../../etc/x", "etc-x"),
        ("C:\\a\x00b", "C-a-b"),
        ("..", "case"),
        ("NUL", "case-NUL"),
        ("x" * 500, "x" * 60),
    ],
)
def test_the_default_folder_is_one_safe_name(name, folder):
    assert default_folder(name) == Path("results", folder)
