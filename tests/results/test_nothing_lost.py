"""Results appear whole or not at all, and never at the cost of other files."""

import errno
import os
import shutil
import subprocess
import sys
from dataclasses import replace
from itertools import count
from pathlib import Path

import pytest

from pyscucgas.files import staging
from pyscucgas.files.staging import recover, staged_folder
from pyscucgas.results import check_destination, load_result, save_result
from pyscucgas.results.folder import writing
from tests.case.support import CASE1, only_problem
from tests.results.samples import snapshot

posix_only = pytest.mark.skipif(sys.platform == "win32", reason="needs links and locks")


@pytest.fixture(params=["swap", "no swap"])
def either_system(request, monkeypatch):
    if request.param == "no swap":
        monkeypatch.setattr(staging, "exchange", lambda *_: False)


def test_new_results_replace_all_the_old_ones(sample, saved, either_system):
    (saved / "report.html").write_text("stale")
    save_result(replace(sample, total_cost=5.0, models={}, valve_flows=sample.valve_flows[:0]), saved)
    assert load_result(saved).total_cost == 5
    assert not {"report.html", "models", "valve_flows.csv"} & {path.name for path in saved.iterdir()}
    assert [*saved.parent.rglob(".*")] == []


def test_the_users_files_stay(sample, saved):
    (saved / "plots").mkdir()
    (saved / "empty").mkdir()
    mine = ["notes.txt", "plots/a.png", "case/mine.csv", "models/ideas.txt", ".hidden"]
    for file in mine:
        (saved / file).write_text(file)
    save_result(replace(sample, total_cost=5.0, models={}), saved)
    assert [(saved / file).read_text() for file in mine] == mine
    assert (saved / "empty").is_dir()
    assert load_result(saved).total_cost == 5


def test_a_full_disk_leaves_the_old_results(sample, saved, monkeypatch):
    def fail(*_):
        raise OSError(errno.ENOSPC, "No space left on device")

    before = snapshot(saved.parent)
    monkeypatch.setattr(writing, "write_case_files", fail)
    for folder in (saved, saved.parent / "new"):
        assert "No space left on device" in only_problem(save_result, replace(sample, total_cost=5.0), folder)
    assert snapshot(saved.parent) == before
    assert [*saved.parent.iterdir()] == [saved]


@posix_only
def test_a_kill_leaves_the_old_results_and_the_next_run_tidies_up(sample, saved):
    before = snapshot(saved)
    script = (
        "import os, pathlib, sys; from pyscucgas.files.staging import staged_folder\n"
        "with staged_folder(pathlib.Path(sys.argv[1])) as new: (new / 'dispatch.csv').touch(); os._exit(9)"
    )
    assert subprocess.run([sys.executable, "-c", script, saved], check=False).returncode == 9
    assert snapshot(saved) == before
    assert len([*saved.parent.iterdir()]) == 2
    save_result(sample, saved)
    assert [*saved.parent.iterdir()] == [saved]


def fill(folder, files):
    for file, content in files.items():
        (folder / file).parent.mkdir(parents=True, exist_ok=True)
        (folder / file).write_bytes(content)


def visible(folder):
    return {file: content for file, content in snapshot(folder).items() if not file.startswith(".")}


def crashing(function, steps_left):
    def step(*args, **kwargs):
        if next(steps_left) <= 0:  # a dead process does nothing more, clean-up included
            raise SystemExit
        return function(*args, **kwargs)

    return step


def test_a_crash_at_any_step_leaves_the_old_or_the_new(tmp_path, monkeypatch, either_system):
    old, new = {"a": b"1", "sub/b": b"1", "gone/c": b"1", "mark": b"1"}, {"a": b"2", "sub/d": b"2", "mark": b"2"}

    outcomes = []
    for steps in count():
        folder, steps_left = tmp_path / str(steps), count(steps, -1)
        fill(folder, old)
        with monkeypatch.context() as patch:
            for name in ("rename", "replace", "unlink", "rmdir", "fsync"):
                patch.setattr(os, name, crashing(getattr(os, name), steps_left))
            try:
                with staged_folder(folder, replacing=old, last="mark") as stage:
                    fill(stage, new)
            except SystemExit:
                pass
            else:
                break
        assert visible(folder) in (old, new) or "mark" not in visible(folder)
        recover(folder)
        outcomes.append([old, new].index(visible(folder)))
    assert outcomes == sorted(outcomes)
    assert set(outcomes) == {0, 1}


@posix_only
def test_a_run_that_is_still_writing_is_not_tidied_away(tmp_path):
    with staged_folder(tmp_path / "out", replacing=["a"]) as slow:
        (slow / "a").write_text("slow")
        with staged_folder(tmp_path / "out") as quick:
            (quick / "a").write_text("quick")
    assert snapshot(tmp_path) == {"out/a": b"slow"}


def test_staging_never_overwrites_a_file_that_it_was_not_given(tmp_path):
    def write():
        with staged_folder(tmp_path) as stage:
            (stage / "a").write_text("new")

    (tmp_path / "a").write_text("mine")
    assert "is in the way" in only_problem(write)
    assert snapshot(tmp_path) == {"a": b"mine"}


@pytest.mark.parametrize(
    ("destination", "message"),
    [
        ("study", "holds a case"),
        ("out/case", "holds a case"),
        (".", "is not empty"),
        ("other", "did not write"),
        ("study/units.csv", "is a file"),
        ("study/units.csv/deeper", "is a file"),
        ("x" * 300, "cannot be written"),
    ],
    ids=lambda text: text[:30],
)
def test_what_is_not_ours_is_refused(sample, saved, tmp_path, destination, message):
    shutil.copytree(CASE1, tmp_path / "study")
    (tmp_path / "other").mkdir()
    (tmp_path / "other" / "summary.json").write_text('{"format": 1, "status": "draft"}')
    before = snapshot(tmp_path)
    assert message in only_problem(check_destination, tmp_path / destination)
    assert message in only_problem(save_result, sample, tmp_path / destination)
    assert snapshot(tmp_path) == before


def test_inputs_inside_the_results_are_safe(saved):
    check_destination(saved, inputs=[CASE1, "case1"])
    for part in ("case", "models"):
        assert "which this run reads" in only_problem(check_destination, saved, inputs=[saved / part])
    (saved / "models" / "subproblem.mod").write_text("mine")
    assert "could be overwritten" in only_problem(check_destination, saved)


def test_checking_leaves_nothing_behind(tmp_path):
    check_destination(tmp_path / "a" / "b")
    assert [*tmp_path.iterdir()] == []


def test_the_working_directory_stays_valid(sample, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for cost in (5.0, 6.0):
        save_result(replace(sample, total_cost=cost), ".")
        assert Path.cwd().samefile(tmp_path)
        assert load_result(".").total_cost == cost


@posix_only
def test_links(sample, saved, tmp_path):
    (tmp_path / "link").symlink_to(saved)
    save_result(replace(sample, total_cost=5.0), tmp_path / "link")
    assert (tmp_path / "link").is_symlink()
    assert load_result(saved).total_cost == 5

    (tmp_path / "loop").symlink_to(tmp_path / "loop")
    assert "cannot be written" in only_problem(check_destination, tmp_path / "loop")

    (tmp_path / "mine").write_text("mine")
    (saved / "dispatch.csv").unlink()
    (saved / "dispatch.csv").symlink_to(tmp_path / "mine")
    (saved / "notes.txt").touch()
    save_result(sample, saved)
    assert (tmp_path / "mine").read_text() == "mine"

    (saved / "case").rename(tmp_path / "study")
    (saved / "case").symlink_to(tmp_path / "study")
    assert "could be overwritten" in only_problem(save_result, sample, saved)
