"""The order in which an LP is tried, and whether HiGHS takes every option on the way."""

import highspy
import pytest

from pyscucgas.engines import Outcome, Search
from pyscucgas.engines.embedded import EmbeddedEngine, highs
from pyscucgas.engines.policy import LpPolicy, mip_options
from pyscucgas.runtime.fallbacks import counting_fallbacks
from tests.engines.problems import COMMITMENT

SMALL, LARGE = 100, 100_000


def way(attempt):
    return "warm" if attempt.warm else "last" if attempt.last else attempt.options.get("solver", "cold")


def attempts(policy, rows, has_basis=True, **statuses):
    """Those made, if each way ends with its status here and any other fails."""
    made = []

    def run(attempt):
        made.append(attempt)
        return Outcome(statuses[way(attempt)]) if way(attempt) in statuses else None

    policy.solve(run, rows, has_basis=has_basis)
    return made


@pytest.mark.parametrize(
    ("rows", "statuses", "ways"),
    [
        (SMALL, {"warm": "optimal"}, ["warm"]),
        (SMALL, {"warm": "limit"}, ["warm"]),
        (SMALL, {"last": "unbounded"}, ["warm", "cold", "ipx", "last"]),
        (LARGE, {"warm": "infeasible", "cold": "optimal"}, ["warm", "cold"]),
        (LARGE, {"ipx": "optimal"}, ["warm", "ipx"]),
    ],
)
def test_the_order_of_attempts(rows, statuses, ways):
    assert list(map(way, attempts(LpPolicy(), rows, **statuses))) == ways


@pytest.mark.parametrize(("rows", "first"), [(SMALL, "warm"), (LARGE, "ipx")])
def test_only_a_large_lp_gives_the_simplex_up_for_good(rows, first):
    policy = LpPolicy()
    attempts(policy, rows, ipx="optimal")
    assert way(attempts(policy, rows, ipx="optimal")[0]) == first


@pytest.mark.parametrize(("rows", "ways"), [(SMALL, ["cold"]), (LARGE, ["ipx", "cold"])])
def test_a_large_lp_may_begin_with_the_interior_point_method_and_gets_a_basis(rows, ways):
    made = attempts(LpPolicy(interior=True), rows, has_basis=False, cold="optimal")
    assert list(map(way, made)) == ways
    assert made[0].leaves_basis


def test_each_fallback_is_counted_and_bounded():
    with counting_fallbacks() as counts:
        made = attempts(LpPolicy(), SMALL, last="optimal")
    assert counts == {"lp_by_interior_point": 1, "lp_on_defaults": 1}
    assert all("simplex_iteration_limit" in attempt.options for attempt in made if way(attempt) != "ipx")


def test_a_warm_start_is_given_up_sooner_where_a_cold_one_is_known_to_work():
    trusting, other = (attempts(LpPolicy(trusts_cold=known), LARGE, ipx="optimal") for known in (True, False))
    assert list(map(way, trusting)) == ["warm", "cold", "ipx"]
    assert trusting[0].options["simplex_iteration_limit"] < other[0].options["simplex_iteration_limit"]


def test_highs_takes_every_option():
    policies = [(LpPolicy(), SMALL), (LpPolicy(), LARGE), (LpPolicy(trusts_cold=True), LARGE)]
    ways = [attempt.options for policy, rows in policies for attempt in attempts(policy, rows, last="optimal")]
    solver = highspy.Highs()
    for options in (*ways, mip_options(Search(0.01, node_limit=5), integers=10)):
        assert [name for name, value in options.items() if solver.setOptionValue(name, value).value] == []


def test_an_option_that_highs_refuses_gives_a_warning(open_on, monkeypatch):
    monkeypatch.setattr(highs, "mip_options", lambda *_: {"mip_withdrawn": 1})
    with pytest.warns(RuntimeWarning, match="does not take mip_withdrawn = 1"):
        assert open_on(EmbeddedEngine(), COMMITMENT).solve(Search(0)).objective == pytest.approx(650)
