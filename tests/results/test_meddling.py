"""Folders that something else has changed, or is still writing."""

import os
from dataclasses import replace

import pytest

from pyscucgas import load_case, save_result, simulate, solve, sweep
from pyscucgas.case.stored.writing import case_digest
from pyscucgas.files.json_text import parse_json
from pyscucgas.simulator import save_simulation, saved_simulations
from tests.case.support import only_problem

DEEP = {"lists": "[" * 100_000, "objects": '{"a":' * 100_000, "closed": "[" * 500 + "]" * 500}


@pytest.fixture(scope="module")
def replay():
    return simulate(solve("case1", contingencies="none", engine="embedded"), step_minutes=30)


def test_a_simulation_is_not_saved_into_other_results(replay, tmp_path):
    save_result(replay.result, tmp_path)
    save_simulation(replay, tmp_path / "replay")
    assert len(saved_simulations(tmp_path, replay.result)) == 1
    save_result(replace(replay.result, seconds=replay.result.seconds + 1), tmp_path)
    assert "another run" in only_problem(save_simulation, replay, tmp_path / "replay")
    assert saved_simulations(tmp_path, replay.result) == []


@pytest.mark.parametrize("form", DEEP)
def test_deep_json_is_refused(replay, tmp_path, form):
    with pytest.raises(ValueError, match="nested too deeply"):
        parse_json(DEEP[form])
    save_simulation(replay, tmp_path / "replay")
    (tmp_path / "replay/simulation.json").write_text(DEEP[form])
    assert "nested too deeply" in only_problem(saved_simulations, tmp_path, replay.result)


def test_a_second_sweep_into_a_folder_is_refused(tmp_path):
    def run(values, **more):
        return sweep("case1", {"power-demand": values}, out=tmp_path / "out", contingencies="none", **more)

    refusals = []
    assert len(run([1], progress=lambda _: refusals.append(only_problem(run, [0.9])))) == 1
    assert "another sweep is writing there" in refusals[0]
    assert run([1])["status"].tolist() == ["converged"]


def test_a_digest_is_the_same_on_windows(monkeypatch):
    case = load_case("case1")
    here = case_digest(case)
    monkeypatch.setattr(os, "linesep", "\r\n")
    assert case_digest(case) == here


def test_a_sweep_with_a_deep_record_is_refused(tmp_path):
    (tmp_path / "sweep.json").write_text(DEEP["lists"])
    assert "holds no sweep" in only_problem(sweep, "case1", {"power-demand": [1]}, out=tmp_path)
