"""The AMPL engine's own cases, which the stand-in can stage."""

import re

import numpy as np
import psutil
import pytest
from pytest import approx

from pyscucgas import InputError, SolveError
from pyscucgas.engines import Index, Search, Values
from pyscucgas.engines.ampl import AmplEngine, process
from pyscucgas.runtime.clock import Clock
from tests.engines.double.driver import BASIC, HIGHS_AUGUST_2026, HIGHS_MARCH_2024, HIGHS_OCTOBER_2026
from tests.engines.double.stand_in import wait_for, way
from tests.engines.problems import BOTH, COMMITMENT, DISPATCH, DISPATCH_DATA, HOURS, OUTPUT

AMPL = AmplEngine()


@pytest.fixture
def staged(stand_in, open_on):
    """Opens a model on the stand-in. It takes on the rest of `behaviour` once the driver has been probed."""

    def stage(text=COMMITMENT, data=None, *, engine=AMPL, clock=None, highs=HIGHS_OCTOBER_2026, **behaviour):
        stand_in.behave(highs=highs)
        problem = open_on(engine, text, data, clock)
        stand_in.behave(records=True, **behaviour)
        return problem, stand_in

    return stage


@pytest.fixture
def fresh(stand_in):
    """The stand-in, with no idle process."""
    process.close_idle()
    return stand_in


@pytest.mark.parametrize(
    ("code", "search", "status", "objective"),
    [
        (99, None, "optimal", 600),
        (299, None, "infeasible", None),
        (350, None, "unbounded", None),
        (402, None, "limit", None),
        (402, Search(0), "limit", 650),
        (450, Search(0), "infeasible", None),
        (472, Search(0), "limit", None),
    ],
)
def test_result_codes(staged, code, search, status, objective):
    problem, _ = staged(codes={"any": code})
    outcome = problem.solve(search)
    assert (outcome.status, outcome.objective) == (status, approx(objective))


@pytest.mark.parametrize("code", [-1, 150, 500])
def test_a_solve_that_fails_or_is_in_doubt_in_every_way_is_an_error(staged, code):
    problem, _ = staged(codes={"any": code})
    with pytest.raises(SolveError, match=f"result {code}"):
        problem.solve()


@pytest.mark.parametrize(
    ("codes", "ways"),
    [
        ({}, ["warm"]),
        ({"warm": 500}, ["warm", "cold"]),
        ({"warm": 200}, ["warm", "cold"]),
        ({"warm": 403, "cold": 100}, ["warm", "cold", "ipm"]),
    ],
)
def test_a_troubled_lp_is_tried_in_other_ways(staged, codes, ways):
    problem, ampl = staged()
    problem.solve()
    ampl.behave(codes=codes)
    assert problem.solve().objective == approx(600)
    assert [way(options) for options, _ in ampl.solves[1:]] == ways


def test_a_warm_start_is_a_basis_alone_with_new_rows_basic_and_a_cap(staged):
    problem, ampl = staged(DISPATCH, DISPATCH_DATA)
    problem.solve()
    hours = Index([1, 2, 3])
    problem.update({"HOURS": hours, "demand": Values(hours, [40, 100, 10])})
    assert problem.solve().objective == approx(3100)
    options, request = ampl.solves[-1]
    assert (options["alg:basis"], options["alg:start"], options["lim:simplexiterationlimit"]) == ("3", "0", "3009")
    assert request.row_status[np.isnan(request.duals)].tolist() == [BASIC] * 3


def test_each_solve_states_all_its_options(staged, monkeypatch):
    monkeypatch.setenv("highs_options", "tech:seed=3")
    problem, ampl = staged(clock=Clock(1000))
    problem.solve(Search(0.01, node_limit=5, start={"on": Values(BOTH, [1, 0])}))
    problem.solve()
    (search, request), (relaxed, _) = ampl.solves
    assert 0 < float(relaxed["lim:time"]) <= float(search["lim:time"]) <= 1000.01
    wanted = {"tech:seed": "3", "mip:relgaptol": "0.01", "lim:nodes": "5", "mip:heur:rins": "0", "alg:start": "1"}
    assert search.items() >= wanted.items()
    assert relaxed["tech:seed"] == "3"
    assert not any(name.startswith("mip:") for name in relaxed)
    assert dict(zip(request.cost[request.integer], request.values[request.integer], strict=True)) == {1000: 1, 50: 0}


@pytest.mark.parametrize("highs", [HIGHS_MARCH_2024, HIGHS_AUGUST_2026, HIGHS_OCTOBER_2026])
def test_a_driver_gets_the_options_that_it_has_and_no_others(staged, highs):
    problem, ampl = staged(highs=highs)
    assert (problem.solve().objective, problem.solve(Search(0)).objective) == (approx(600), approx(650))
    options, _ = ampl.solves[-1]
    assert len(ampl.solves) == 2
    assert "mip:pscostreliability" in options
    assert ("mip:nodecuts" in options) == ("mip:nodecuts" in highs)


def test_the_newest_driver_is_probed_with_one_solve(staged):
    _, ampl = staged()
    assert ampl.notes("commands").count("solve ;") == 1


def test_highs_gets_its_squares_in_straight_pieces(staged):
    # The slope of 2 × x² / 2 is 24 from 8 to 16 MW and 48 from there on, and the dear unit costs $40 more.
    problem, ampl = staged(DISPATCH, DISPATCH_DATA)
    problem.weigh_squares({"output": Values(Index(["cheap"], [1]), 2)})
    assert problem.solve().objective == approx(3000 + 24 * 40 + 16**2)
    assert problem.values("output", OUTPUT) == approx(np.array([[16, 60], [24, 40]]))
    assert not ampl.solves[-1][1].weights.any()


def test_a_mistake_in_the_users_options_is_named(staged, monkeypatch):
    monkeypatch.setenv("highs_options", "tech:sede=3")
    with pytest.raises(SolveError, match=r'Unknown option or invalid key "tech:sede"'):
        staged()


@pytest.mark.parametrize(
    ("solver", "highs", "request_"),
    [
        ("gurobi", HIGHS_OCTOBER_2026, "iisfind"),
        ("highs", HIGHS_OCTOBER_2026, "iis:strategy"),
        ("highs", HIGHS_AUGUST_2026, "pre:solve"),
    ],
)
def test_a_conflict_comes_from_an_iis_or_else_from_a_ray(staged, solver, highs, request_):
    data = {**DISPATCH_DATA, "demand": Values(HOURS, [40, 500])}
    problem, ampl = staged(DISPATCH, data, engine=AmplEngine(solver), highs=highs)
    problem.solve()
    assert sorted(problem.conflict()) == ["balance[2]", "capacity['cheap',2]", "capacity['dear',2]"]
    assert request_ in ampl.solves[-1][0]


@pytest.mark.parametrize(
    ("fixed", "conflict"),
    [
        ({"on": Values(BOTH, [np.nan, 0]), "output": Values(BOTH, [np.nan, 30])}, "capacity[2]"),
        ({"output": Values(BOTH, [-1, np.nan])}, "the bounds of output[1]"),
    ],
)
def test_a_conflict_that_ampl_finds_before_the_solver(staged, fixed, conflict):
    problem, _ = staged()
    problem.fix(fixed)
    assert problem.solve().status == "infeasible"
    assert problem.conflict() == [conflict]


def test_data_goes_in_one_block_and_only_what_is_asked_for_comes_back(staged):
    problem, ampl = staged(DISPATCH, DISPATCH_DATA)
    problem.solve()
    problem.update(DISPATCH_DATA)
    problem.solve()
    problem.duals("balance", HOURS)
    problem.duals("balance", HOURS)
    commands = "\n".join(ampl.notes("commands"))
    assert re.findall(r"^data|(?<=_display )\w+\.\w+", commands, re.MULTILINE) == ["data", "balance.dual"]


def test_the_values_of_a_failed_solve_are_never_taken_for_a_solution(staged):
    problem, _ = staged(DISPATCH, DISPATCH_DATA)
    problem.solve()
    problem.update({"demand": Values(HOURS, [40, 500])})
    problem.solve()
    with pytest.raises(SolveError, match="no longer holds output"):
        problem.values("output", OUTPUT)


def test_one_process_serves_problems_in_turn_and_ends_when_idle(fresh, open_on, monkeypatch):
    before = len(fresh.notes("started"))
    for text, data, cost in [(DISPATCH, DISPATCH_DATA, 3000), (COMMITMENT, {}, 600), (DISPATCH, DISPATCH_DATA, 3000)]:
        problem = open_on(AMPL, text, data)
        assert problem.solve().objective == approx(cost)
        problem.close()
    assert len(fresh.running) == len(fresh.notes("started")) - before == 1
    monkeypatch.setattr(process, "_IDLE_SECONDS", 0)
    open_on(AMPL, COMMITMENT).close()
    wait_for(lambda: not fresh.running)


def test_an_idle_process_that_has_died_is_replaced(fresh, open_on):
    open_on(AMPL, COMMITMENT).close()
    psutil.Process(*fresh.running).kill()
    wait_for(lambda: not fresh.running)
    assert open_on(AMPL, COMMITMENT).solve().objective == approx(600)


def test_an_error_is_not_hidden_by_the_result_of_the_solve_before(staged):
    problem, ampl = staged()
    problem.solve()
    ampl.behave(size_limit=1)
    with pytest.raises(SolveError, match=r"demo license for AMPL is limited to 1 variables$"):
        problem.solve()


@pytest.mark.parametrize(("refusal", "said"), [("Out of memory", "Out of memory"), ("Bad file name", "AMPL failed")])
def test_an_error_in_words_that_neither_we_nor_amplpy_know_is_still_an_error(staged, refusal, said):
    problem, ampl = staged()
    problem.solve()
    ampl.behave(refusal=refusal)
    with pytest.raises(SolveError, match=said):
        problem.solve()


def test_a_lost_licence_is_a_solve_error(staged):
    problem, _ = staged(lapses_at="on")
    with pytest.raises(SolveError, match="lease has expired"):
        problem.solve()


def test_a_problem_whose_ampl_was_ended_by_a_stop_goes_on_in_a_new_one(staged):
    clock = Clock()
    problem, ampl = staged(DISPATCH, DISPATCH_DATA, clock=clock, hangs=True, interrupts=True)
    problem.fix({"output": Values(Index(["dear"], [1]), 30)})
    with clock.catching_interrupts():
        assert problem.solve().status == "limit"
    wait_for(lambda: not ampl.running)
    ampl.reset()
    clock.interrupted = False
    assert problem.solve().objective == approx(4200)


def test_ampl_is_closed_when_it_cannot_read_the_model(fresh, open_on):
    with pytest.raises(InputError):
        open_on(AMPL, "minimize cost: misspelt;")
    assert fresh.running == []
