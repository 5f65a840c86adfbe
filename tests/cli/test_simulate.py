import json
from pathlib import Path

import pandas as pd
import pytest

from pyscucgas import save_result, simulate
from pyscucgas.case import write_case
from pyscucgas.simulator import saved_simulations
from tests.simulator.schedules import network, tank, well


@pytest.fixture(scope="module")
def result(solved):
    """100 kSm³/h through two pipes side by side, of which the one with an awkward id may fail."""
    pipes = [tank(name, "A", "007") | {"flow_constant": 100, "contingency": name != "P"} for name in ("P", "=[b]")]
    nodes = {"A": (30, 70, 60), "007": (40, 70, 60)}
    return solved(network(nodes, 6, pipes=pipes, wells=[well("W", "A")], gas_demand={"007": 100}))


@pytest.fixture
def results(result):
    save_result(result, "results")
    return Path("results")


def test_a_replay_writes_every_state_at_every_whole_hour(cli, results):
    ending = cli("simulate", results, "--step-minutes", 25)
    assert (ending.code, ending.err) == (0, "")
    assert "The schedule's pressures are off by up to" in ending.out and "pipe =[b]" in ending.out
    rows = pd.read_csv(results / "replay" / "pressures.csv", dtype={"node": str})
    assert list(rows) == ["state", "hour", "node", "pressure_bar"]
    assert set(rows["state"]) == {"base", "'=[b]"} and set(rows["node"]) == {"A", "007"}
    assert set(range(7)) <= set(rows["hour"])


def test_a_ranking_is_saved_whole_and_shown_in_the_report(cli, result, results):
    ending = cli("simulate", results, "--at", 0.5, "--step-minutes", 20, "--json")
    assert json.loads(ending.out)["states"][0]["outage"] == "well W"
    (saved,), fresh = saved_simulations(results, result), simulate(result, at=0.5, step_minutes=20)
    for name in ("pressures", "impacts", "states"):
        pd.testing.assert_frame_equal(getattr(saved, name), getattr(fresh, name))
    assert cli("report", results).code == 0
    page = (results / "report.html").read_text(encoding="utf-8")
    assert "Outages by time to impact" in page and "Pressures with well W out" in page
    assert ending.err == "" and "report.html is now out of date" in cli("simulate", results, "--step-minutes", 60).err


def test_a_run_adds_the_replay_and_a_later_run_removes_it(cli, result):
    write_case(result.case, "case")
    ending = cli("run", "--case", "case", "--out", "results", "--engine", "embedded", "--simulate")
    assert ending.code == 0 and "Replayed in steps of 2 min" in ending.out
    assert Path("results/replay/pressures.csv").exists()
    save_result(result, "results")
    assert not Path("results/replay").exists()


def test_a_run_without_gas_has_no_replay(cli, small):
    ending = cli("run", "--case", small, "--simulate", "--json")
    assert (ending.code, json.loads(ending.out)["replay"]) == (0, None)


def test_a_file_of_the_users_is_never_overwritten(cli, results):
    Path("pressures.csv").write_text("mine")
    ending = cli("simulate", results, "--out", ".")
    assert ending.code == 2 and "pressures.csv: is not part of a simulation" in ending.err
    assert Path("pressures.csv").read_text() == "mine"


def test_a_damaged_simulation_is_named(cli, results):
    cli("simulate", results, "--step-minutes", 60)
    (results / "replay" / "states.csv").write_text("state,outage\nbase,\n")
    ending = cli("report", results)
    assert ending.code == 2 and "Simulate again, or delete the folder" in ending.err
