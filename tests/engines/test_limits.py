"""A model that is too large for GLPK is refused, and the process goes on."""

import shutil
import subprocess
import sys

import pytest
from pytest import approx

from pyscucgas import InputError
from pyscucgas.bundled import MODELS
from pyscucgas.engines.embedded import EmbeddedEngine, limits
from tests.engines.problems import COMMITMENT

EMBEDDED = EmbeddedEngine()
LARGE = "param n;\nvar x >= 0;\nset BIG := 1..n;\n"


@pytest.mark.parametrize(
    ("statement", "size"),
    [
        ("set BIG := 1..1e9;", "1,000,000,000"),
        ("set BIG := 0 .. 10^9 by 10;", "100,000,001"),
        ("param n := 2e7; var x {-1..n};", "20,000,002"),
        ("param total := sum {u in 1..2, i in 1..1e+12: i > 3} i;", "1,000,000,000,000"),
    ],
)
def test_a_long_range_is_refused_with_its_size(open_on, statement, size):
    with pytest.raises(InputError, match=rf"^test\.mod, line 7: a range here has {size} members.* Shorten it"):
        open_on(EMBEDDED, COMMITMENT + statement).solve()


@pytest.mark.parametrize(
    "statement",
    [
        "param p, integer in 1..1e9, default 3; check p in 1..1e9;",
        "set S within 1..1e9 := {3}; check card(S) = 1;",
        "set S := 0..1e9 by 1e8; check card(S) = 11;",
        "set S := 1..1e9 / 1e8; check card(S) = 10;",
        "set S := 1e9..1e9 + 1; check card(S) = 2;",
    ],
)
def test_a_range_that_is_short_or_never_listed_is_taken(open_on, statement):
    assert open_on(EMBEDDED, COMMITMENT + statement).solve().objective == approx(600)


@pytest.mark.parametrize("use", ["subject to many {i in BIG}: x >= i;", "check card(BIG) > 0;"])
def test_glpk_stops_at_its_share_of_the_memory_and_works_again(open_on, monkeypatch, use):
    monkeypatch.setattr(limits, "memory_limit_mb", lambda: 20)
    with pytest.raises(InputError, match=r"^test\.mod, line 4: .* more memory than the 20 MB .* Use smaller sets"):
        open_on(EMBEDDED, LARGE + use, {"n": 1e9}).solve()
    assert open_on(EMBEDDED, COMMITMENT).solve().objective == approx(600)


def test_check_refuses_a_long_range(tmp_path):
    models = shutil.copytree(MODELS, tmp_path / "models")
    with (models / "master.mod").open("a", encoding="utf-8") as file:
        file.write("\nset BIG := 1..1e9;\n")
    command = [sys.executable, "-m", "pyscucgas", "check", "--case", "case1", "--models", models]
    run = subprocess.run(command, capture_output=True, encoding="utf-8")
    assert run.returncode == 2
    assert "1,000,000,000 members" in run.stderr
