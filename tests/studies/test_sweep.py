import json
import shutil
import signal
from concurrent.futures import Executor, Future
from concurrent.futures.process import BrokenProcessPool
from dataclasses import replace
from pathlib import Path

import pandas as pd
import pytest

from pyscucgas import SolveError, load_result, solve, verify
from pyscucgas.bundled import MODELS
from pyscucgas.case import write_case
from pyscucgas.studies import tasks
from pyscucgas.studies.sweep import Sweep
from tests.cli.cases import pair, pipeline
from tests.results.samples import snapshot

# The pair serves up to 60 MW at $10, and the rest at $50.
SWEEP = ("sweep", "--case", "small", "--engine", "embedded", "--out", "out", "--vary", "power-demand=0.5,1,1.5")
COSTS = [500, 2600, 5100]

pytestmark = pytest.mark.usefixtures("small")


def table():
    return pd.read_csv("out/sweep.csv")


@pytest.fixture
def solves(monkeypatch):
    """The demand of each solve. A function that is put in `mishaps` under a demand changes that solve's result."""

    class Log(list):
        mishaps = None

    log = Log()
    log.mishaps = {}

    def logged(case, **options):
        log.append(case.power_demand.iloc[0, 0])
        return log.mishaps.get(log[-1], lambda result: result)(solve(case, **options))

    monkeypatch.setattr(tasks, "solve", logged)
    return log


def test_a_grid_gives_a_table_a_chart_and_verified_folders(cli):
    ending = cli(*SWEEP, "--vary", "contingencies=all,NONE", "--json")
    assert (ending.code, ending.err) == (0, "")
    rows = table()
    assert rows[["power_demand", "contingencies"]].to_numpy().tolist() == [
        [factor, outages] for factor in (0.5, 1, 1.5) for outages in ("all", "none")
    ]
    assert rows["total_cost"].tolist() == pytest.approx([500, 500, 2600, 1000, 5100, 2700])
    assert [point["total_cost"] for point in json.loads(ending.out)["points"]] == pytest.approx(rows["total_cost"])
    assert all(verify(Path("out", folder)).ok for folder in rows["folder"])
    assert load_result("out/power-demand-1.5_contingencies-none").case.power_demand.iloc[0, 0] == 150
    assert "$5,100" in Path("out/sweep.html").read_text("utf-8")


def test_each_secure_says_what_was_studied(cli):
    out = cli(*SWEEP[:-1], "contingencies=all,none").out
    assert out.count("secure, 2 outages studied") == out.count("secure, no outage studied") == 2
    scopes = [
        "Studied: 2 line outages. Not studied: outages of units.",
        "No outage was studied. That leaves out lines and units.",
    ]
    assert (table()["outages_studied"].tolist(), table()["scope"].tolist()) == ([2, 0], scopes)
    assert all(f"In 1 point: {scope}" in out for scope in scopes)


def test_gas_demand_and_line_pack(cli):
    write_case(pipeline(pipes={"linepack_constant": 1}), "gas")  # it must end with the 50 kSm3 of its initial pressures
    options = ("--vary", "gas_demand=1,2", "--vary", "initial_linepack=45,50")
    assert cli("sweep", "--case", "gas", "--engine", "embedded", *options).code == 0
    costs = pd.read_csv("results/test-sweep/sweep.csv")["total_cost"]
    assert costs.tolist() == pytest.approx([20 * 15, 20 * 10, 20 * 25, 20 * 20])


def test_shed_is_tabulated(cli):
    assert cli(*SWEEP[:-1], "power-demand=4", "--contingencies", "none").code == 0
    assert table().loc[0, ["secure", "power_shed_mwh", "penalties"]].tolist() == pytest.approx([False, 80, 400_000])


def test_workers_give_the_same_table(cli):
    assert cli(*SWEEP, "--workers", "2").code == 0
    assert table()["total_cost"].tolist() == pytest.approx(COSTS)


def test_ctrl_c_keeps_what_is_finished_and_the_same_command_resumes(cli, solves):
    solves.mishaps[100] = lambda result: replace(result, status="interrupted")
    ending = cli(*SWEEP)
    assert (ending.code, table()["status"].tolist()) == (130, ["converged", "pending", "pending"])
    assert "2 points to go" in ending.out
    assert Path("out/sweep.html").exists()
    solves.mishaps.clear()
    assert cli(*SWEEP).code == 0
    assert solves == [50, 100, 100, 150]
    assert table()["total_cost"].tolist() == pytest.approx(COSTS)


def test_ctrl_c_while_a_point_is_saved_does_not_lose_it(cli, monkeypatch):
    keep = Sweep.keep
    monkeypatch.setattr(Sweep, "keep", lambda *arguments: (signal.raise_signal(signal.SIGINT), keep(*arguments)))
    assert cli(*SWEEP).code == 130
    assert table()["status"].tolist() == ["converged", "pending", "pending"]


def test_a_point_is_reused_only_if_nothing_has_changed(cli, solves):
    def redone(*options):
        solves.clear()
        assert cli(*SWEEP[:-1], "power_demand=1.0", *options).code == 0
        return bool(solves)

    assert [redone(), redone()] == [True, False]
    assert [redone("--gap", "0.01"), redone()] == [True, True]

    Path("out/power-demand-1/dispatch.csv").write_text(
        Path("out/power-demand-1/dispatch.csv").read_text() + "1,x,1,1,0,0"
    )
    assert redone()
    assert cli("run", "--case", "small", "--contingencies", "none", "--out", "out/power-demand-1").code == 0
    assert redone()

    shutil.rmtree("small")
    write_case(pair(power_demand={"B": 101}), "small")
    assert redone()
    shutil.copytree(MODELS, "models")
    assert not redone("--models", "models")
    master = Path("models/master.mod")
    master.write_text(master.read_text("utf-8").replace("\nend;", "") + "\nparam mine := 1;\n", "utf-8")
    assert redone("--models", "models")


def _no_schedule(result):
    raise SolveError("No schedule.")


@pytest.mark.parametrize(
    ("mishap", "reason"),
    [
        (_no_schedule, "No schedule."),
        (lambda result: 1 / 0, "ZeroDivisionError"),
        (lambda result: replace(result, total_cost=1.0), "The schedule failed verification"),
    ],
)
def test_it_goes_on_past_a_failed_point_and_tries_it_again(cli, solves, mishap, reason):
    solves.mishaps[100] = mishap
    ending = cli(*SWEEP, "--quiet")
    assert (ending.code, ending.out) == (1, "")
    assert f"power-demand=1 failed. {reason}" in ending.err
    assert table()["status"].tolist() == ["converged", "failed", "converged"]
    assert reason in table().loc[1, "error"]
    solves.mishaps.clear()
    assert (cli(*SWEEP).code, solves[3:]) == (0, [100])


def test_a_point_stopped_by_a_limit_is_kept_and_marked(cli, solves):
    solves.mishaps[100] = lambda result: replace(result, status="time_limit")
    ending = cli(*SWEEP)
    assert (ending.code, table().loc[1, "status"]) == (3, "time_limit")
    assert "secure (time limit)" in ending.out


def test_a_dead_worker_fails_its_points_with_a_remedy():
    class Dying(Executor):
        dead = False

        def submit(self, task):
            if self.dead:
                raise BrokenProcessPool
            self.dead, future = True, Future()
            future.set_exception(BrokenProcessPool())
            return future

    outcomes = {}
    tasks.solve_all({"a": None, "b": None}, Dying(), outcomes.__setitem__)
    assert ["fewer --workers" in outcomes[key].reason for key in "ab"] == [True, True]


@pytest.mark.parametrize("file", ["notes.txt", "sweep.csv", "sweep.json", "summary.json"])
def test_a_folder_that_is_not_a_sweep_is_left_alone(cli, file):
    Path("out").mkdir()
    Path("out", file).write_text('{"format": 1}')
    ending = cli(*SWEEP)
    assert (ending.code, snapshot(Path("out"))) == (2, {file: b'{"format": 1}'})
    assert "holds no sweep" in ending.err


def test_a_case_within_the_sweep_is_never_replaced(cli):
    assert cli(*SWEEP).code == 0
    before = snapshot(Path("out"))
    ending = cli("sweep", "--case", "out/power-demand-1.5/case", *SWEEP[3:])
    assert (ending.code, snapshot(Path("out")) == before) == (2, True)


@pytest.mark.parametrize(
    ("option", "message"),
    [
        ("power-demnd=1", 'Did you mean "power-demand"?'),
        ("contingencies", "there are no values"),
        ("contingencies=some", '"some" is not one of all, power, gas, none'),
        ("power_demand=2", "varied twice"),
        ("power-demand=nan", "not a factor"),
        ("power-demand=-1", "not a factor"),
        ("power-demand=110%", "write 1.1"),
        ("gas-demand=1", "no gas demand to scale"),
        ("initial-linepack=1", "no initial line pack to scale"),
    ],
)
def test_a_bad_vary_is_refused_before_anything_is_written(cli, option, message):
    ending = cli(*SWEEP, "--vary", option)
    assert (ending.code, Path("out").exists()) == (2, False)
    assert message in ending.err


def test_a_secure_sweep_pays_for_the_dear_unit_and_does_not_reuse_priced_points(cli):
    cheap_shed = (*SWEEP[:-1], "penalties.power_shed_per_mwh=20")
    assert cli(*cheap_shed).code == 0
    assert table().loc[0, ["total_cost", "secure"]].tolist() == [pytest.approx(60 * 10 + 40 * 20), False]
    assert cli(*cheap_shed, "--secure").code == 0
    assert table().loc[0, ["total_cost", "secure"]].tolist() == [pytest.approx(60 * 10 + 40 * 50), True]
