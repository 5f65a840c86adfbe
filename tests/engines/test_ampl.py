"""The AMPL engine's own cases, which a double can stage."""

import amplpy
import pytest
from pytest import approx

from pyscucgas import InputError, SolveError
from pyscucgas.engines import Search, Values
from pyscucgas.engines.ampl import AmplEngine
from pyscucgas.runtime.clock import Clock
from tests.engines.ampl_double import standing_for
from tests.engines.problems import BOTH, COMMITMENT, DISPATCH, DISPATCH_DATA, HOURS

AMPL = AmplEngine()


def raising(error):
    def on_solve():
        raise error

    return on_solve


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
def test_result_codes(install_double, open_on, code, search, status, objective):
    install_double(on_solve=lambda: code)
    outcome = open_on(AMPL, COMMITMENT).solve(search)
    assert (outcome.status, outcome.objective) == (status, approx(objective))


@pytest.mark.parametrize("code", [-1, 150, 500])
def test_a_failed_or_doubtful_solve_is_an_error(install_double, open_on, code):
    install_double(on_solve=lambda: code)
    with pytest.raises(SolveError, match=f"result {code}"):
        open_on(AMPL, COMMITMENT).solve()


def test_each_solve_states_all_its_options(install_double, open_on, monkeypatch):
    started = install_double()
    monkeypatch.setenv("highs_options", "tech:seed=3")
    problem = open_on(AMPL, COMMITMENT, clock=Clock(1000))
    problem.solve(Search(0.01, node_limit=5, start={"on": Values(BOTH, [1, 0])}))
    problem.solve()
    (search, start), (relaxed, _) = started[0].solves
    assert 0 < float(relaxed.pop("lim:time")) <= float(search.pop("lim:time")) <= 1000
    assert search == {"tech:seed": "3", "mip:gap": "0.01", "mip:bestbound": "1", "lim:nodes": "5"}
    assert relaxed == {"tech:seed": "3"}
    assert start == {("on", (1,)): 1, ("on", (2,)): 0}


def test_a_driver_that_can_find_an_iis_is_asked_for_one(install_double, open_on):
    started = install_double()
    problem = open_on(AmplEngine("gurobi"), DISPATCH, {**DISPATCH_DATA, "demand": Values(HOURS, [40, 500])})
    problem.solve()
    assert sorted(problem.conflict()) == ["balance[2]", "capacity['cheap',2]", "capacity['dear',2]"]
    assert started[0].solves[-1][0] == {"alg:iisfind": "1"}


def test_a_conflict_that_ampl_finds_before_the_solver(install_double, open_on):
    said = "presolve: constraint capacity[2] cannot hold:\n\tbody <= 0 cannot be >= 30; difference = -30"
    install_double(on_solve=raising(amplpy.InfeasibilityException(said)))
    problem = open_on(AMPL, COMMITMENT)
    assert problem.solve().status == "infeasible"
    assert problem.conflict() == ["capacity[2]"]


def test_an_error_is_not_hidden_by_the_result_of_the_solve_before(install_double, open_on):
    started = install_double()
    problem = open_on(AMPL, COMMITMENT)
    problem.solve()
    started[0].size_limit = 1
    with pytest.raises(SolveError, match=r"demo license for AMPL is limited to 1 variables$"):
        problem.solve()


def test_a_lost_licence_is_a_solve_error(install_double, open_on):
    install_double(on_solve=raising(SystemError("The lease has expired.")))
    with pytest.raises(SolveError, match="lease has expired"):
        open_on(AMPL, COMMITMENT).solve()


def test_ampl_dying_of_ctrl_c_is_a_stop_and_no_failure(install_double, open_on):
    clock = Clock()

    def ctrl_c():
        clock.interrupted = True
        raise RuntimeError("AMPL is not running")

    install_double(on_solve=ctrl_c)
    assert open_on(AMPL, COMMITMENT, clock=clock).solve().status == "limit"


def test_ampl_is_closed_when_it_cannot_read_the_model(install_double, open_on):
    started = install_double()
    with pytest.raises(InputError):
        open_on(AMPL, "minimize cost: misspelt;")
    assert [ampl.running for ampl in started] == [False]


def test_the_double_is_held_to_amplpys_names_and_signatures():
    with pytest.raises(AttributeError, match="interrupt"):
        standing_for(amplpy.Set)(type("Double", (), {"interrupt": lambda self: None}))
    double = standing_for(amplpy.Set)(type("Double", (), {"set_values": lambda self, members: None, "running": True}))
    with pytest.raises(TypeError):
        double().set_values(members=[])
