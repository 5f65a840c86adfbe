"""What every engine must do. `pytest tests/engines -k real_ampl` runs it on an installed AMPL."""

import pickle
from math import inf, nan

import numpy as np
import pytest
from pytest import approx

from pyscucgas import InputError
from pyscucgas.engines import Index, Search, Values, parse_model
from pyscucgas.engines.ampl import AmplEngine
from pyscucgas.engines.embedded import EmbeddedEngine
from pyscucgas.engines.interface import UndeclaredError
from pyscucgas.runtime.clock import Clock
from tests.engines.problems import BOTH, COMMITMENT, DISPATCH, DISPATCH_DATA, HOURS, OUTPUT, SCALAR, UNITS

EXACT = Search(gap=0)
ODD_IDS = ["01", "1e3", "1", "nan", "NaN", "nan~", "inf", "-inf", "Infinity", "INFINITY", "0x10", "16", "", " ", "~"]
ODD_IDS += ["None", "''", '""', "'nan'", '"q"', "O'Neil 2", "a,b", "a','b", ",", ".", "#empty", "a\\b", "Liège", "東京"]


@pytest.fixture
def dispatch(engine, open_on):
    return open_on(engine, DISPATCH, DISPATCH_DATA)


@pytest.fixture
def commitment(engine, open_on):
    return open_on(engine, COMMITMENT)


def test_an_lp_gives_its_objective_and_values_in_silence(dispatch, capfd):
    outcome = dispatch.solve()
    assert (outcome.status, outcome.objective, outcome.bound) == ("optimal", approx(3000), approx(3000))
    assert dispatch.values("output", OUTPUT) == approx(np.array([[40, 60], [0, 40]]))
    assert capfd.readouterr() == ("", "")


def test_shadow_prices_are_those_of_the_rows_and_bounds_that_bind(dispatch):
    assert dispatch.shadow_prices("output") == {}
    dispatch.solve()
    assert dispatch.shadow_prices("capacity") == {("cheap", 2): approx(-40)}
    assert dispatch.shadow_prices("output") == {("dear", 1): approx(40)}
    dispatch.fix({"output": Values(Index(["dear"], [1]), 5)})
    dispatch.solve()
    assert dispatch.shadow_prices("output") == {}


def test_duals_are_slopes_even_of_rows_with_one_variable(dispatch):
    dispatch.solve()
    assert dispatch.duals("balance", HOURS) == approx([10, 50])
    assert dispatch.duals("capacity", OUTPUT) == approx(np.array([[0, -40], [0, 0]]))


def test_data_that_the_model_lacks_is_passed_over_and_an_absent_member_reads_as_zero(dispatch):
    dispatch.update({"unknown": 1.0})
    dispatch.fix({"output": Values(Index(["absent"], [1]), nan)})
    assert dispatch.solve().objective == approx(3000)
    assert dispatch.values("output", Index(["absent", "cheap"], [2])).ravel() == approx([0, 60])
    assert dispatch.duals("balance", Index([2, 3])) == approx([50, 0])


def test_a_name_that_is_not_declared_as_what_is_asked_for_is_an_error(dispatch):
    dispatch.solve()
    assert (dispatch.declares("balance"), dispatch.declares("unknown")) == (True, False)
    for ask, wrong_kind in [
        (lambda name: dispatch.values(name, HOURS), "balance"),
        (lambda name: dispatch.duals(name, OUTPUT), "output"),
        (dispatch.entries, "demand"),
        (lambda name: dispatch.fix({name: Values(HOURS, 1)}), "balance"),
        (lambda name: dispatch.drop({name: OUTPUT}), "output"),
        (lambda name: dispatch.weigh_squares({name: Values(HOURS, 1)}), "balance"),
    ]:
        for name in ("unknown", wrong_kind):
            with pytest.raises(UndeclaredError, match=name):
                ask(name)
    assert dispatch.solve().objective == approx(3000)


@pytest.mark.parametrize("member", [("absent", 1), ("", 1), ("cheap", "1"), ("cheap", 3), ("cheap",)])
def test_fixing_or_dropping_a_member_that_the_model_lacks_is_an_error(dispatch, member):
    dispatch.fix({"output": Values(Index([member]), 5)})
    with pytest.raises(UndeclaredError, match="output"):
        dispatch.solve()
    dispatch.fix({})
    dispatch.drop({"capacity": Index([member])})
    with pytest.raises(UndeclaredError, match="capacity"):
        dispatch.solve()
    dispatch.drop({})
    assert dispatch.solve().objective == approx(3000)


def test_a_member_that_no_row_uses_can_be_fixed_and_is_no_part_of_a_solution(engine, open_on):
    problem = open_on(engine, "var x {1..3} integer, >= 2; minimize cost: x[1];")
    problem.solve(EXACT)
    assert problem.entries("x") == {(1,): 2}
    problem.fix({"x": Values(Index([2]), 5)})
    problem.fix_integers()
    assert problem.solve().objective == approx(2)
    assert problem.values("x", Index([1, 3])) == approx([2, 0])


def test_a_problem_tells_which_integers_are_still_free(engine, open_on):
    problem = open_on(engine, "var x {1..2} binary; var y binary; var z >= 0; minimize cost: x[1] + x[2] + y + z;")
    for fixed, free in (([1], {"x", "y"}), ([1, 2], {"y"})):
        problem.fix({"x": Values(Index(fixed), 1)})
        problem.solve()
        assert problem.free_integers() == free
    problem.fix_integers()
    problem.solve()
    assert problem.free_integers() == set()


def test_a_variable_may_be_fixed_a_rounding_error_outside_its_bounds_and_rows(commitment):
    commitment.fix({"on": Values(BOTH, [0, 1 + 2e-12]), "output": Values(BOTH, [-2e-12, 30 + 1e-9])})
    assert commitment.solve().objective == approx(650)


def test_an_indexing_may_be_empty_or_hold_any_text(engine, open_on):
    model = """set NONE; var never {NONE}; var x {u in {'a', 'b'}:  # } is no end
        u != '}'} >= 1; minimize cost: x['a'] + 2 * x['b']; subject to nothing {n in NONE}: never[n] >= 0;"""
    problem = open_on(engine, model, {"NONE": Index([])})
    problem.solve()
    assert [problem.entries(name) for name in ("x", "never", "nothing")] == [{("a",): 1, ("b",): 1}, {}, {}]


def test_a_computed_parameter_is_not_replaced(engine, open_on):
    problem = open_on(engine, "param least := 2; var x >= least; minimize cost: x;", {"least": 5})
    assert problem.solve().objective == approx(2)


def test_sets_grow_and_shrink(dispatch):
    dispatch.solve()
    more = Index(["cheap", "dear", "new"])
    dispatch.update({"cost": Values(more, [10, 50, 1]), "UNITS": more})
    assert dispatch.solve().objective == approx(140)
    fewer = Index(["dear"])
    dispatch.update({"UNITS": fewer, "cost": Values(fewer, 50), "limit": Values(fewer, 100)})
    assert dispatch.solve().objective == approx(7000)
    assert dispatch.values("output", OUTPUT) == approx(np.array([[0, 0], [40, 100]]))


def test_a_set_of_tuples_starts_empty_fills_and_empties(engine, open_on):
    model = """set CUTS dimen 2; param level {CUTS}; var x >= 1; minimize cost: x;
        subject to cut {(c, t) in CUTS}: x >= level[c, t];"""
    problem = open_on(engine, model)
    for members, levels, least in [([], [], 1), ([("a", 1), ("b", 2)], [3, 7], 7), ([("a", 1)], [3], 3), ([], [], 1)]:
        cuts = Index(members)
        problem.update({"CUTS": cuts, "level": Values(cuts, levels)})
        assert problem.solve().objective == approx(least)


@pytest.mark.parametrize("limits", [[nan, 100], [nan, nan]])
def test_nan_brings_the_default_back(dispatch, limits):
    dispatch.solve()
    dispatch.update({"limit": Values(UNITS, limits)})
    assert dispatch.solve().objective == approx(1400)


def test_infinity_is_no_bound(engine, open_on):
    model = """param most; var x <= most; var y >= -most; minimize cost: y - x;
        subject to near: -most <= x - y <= 1e9; subject to only_if_limited {i in 1..1: most < Infinity}: x <= 0;
        subject to mirror: x + y = 0;"""
    assert open_on(engine, model, {"most": inf}).solve().objective == approx(-1e9)


def test_ids_stay_text(engine, open_on):
    ids = ["1", "01", "1e0", "NA", "Liège", "O'Neil 2", 'a"b', "x]; solve; #", "two\nlines", "Infinity", "é" * 200]
    units, hour = Index(ids), Index([1])
    limits = np.arange(1, len(ids) + 1)
    data = {"UNITS": units, "HOURS": hour, "cost": Values(units, limits), "limit": Values(units, limits)}
    problem = open_on(engine, DISPATCH, {**data, "demand": Values(hour, limits.sum() - 3)})
    problem.fix({"output": Values(Index(["O'Neil 2", "two\nlines"], [1]), [[5], [7]])})
    problem.solve()
    assert problem.values("output", Index(ids, [1])).ravel() == approx([1, 2, 3, 4, 5, 5, 7, 8, 7, 10, 11])


def test_ids_that_look_like_something_else_come_back_whole_and_can_be_named(engine, open_on):
    model = """set IDS; param least {IDS}; var x {IDS}; subject to floor {i in IDS}: x[i] >= least[i];
        minimize cost: sum {i in IDS} x[i] + x['nan'] + 2 * x["inf"];  # x['nan']"""
    ids = Index(ODD_IDS)
    problem = open_on(engine, model, {"IDS": ids, "least": Values(ids, np.arange(len(ODD_IDS)))})
    problem.fix({"x": Values(Index(["", "NaN"]), 99)})
    problem.drop({"floor": Index(["", "NaN"])})
    problem.solve()
    assert problem.entries("x") == {(name,): n for n, name in enumerate(ODD_IDS)} | {("",): 99, ("NaN",): 99}
    assert problem.entries("floor") == dict.fromkeys(ids.keys, 1) | {("",): 0, ("NaN",): 0, ("nan",): 2, ("inf",): 3}


def test_symbolic_parameters_and_numpy_keys(engine, open_on):
    model = """set UNITS; set HOURS; param bus {UNITS} symbolic; param chosen symbolic; param scale;
        var x {UNITS, HOURS} >= 1; minimize cost: sum {u in UNITS, t in HOURS: bus[u] = chosen} scale * t * x[u, t];"""
    units = Index(np.array(["a", "b", "c"]))
    data = {"UNITS": units, "HOURS": Index(np.arange(1, 3)), "bus": Values(units, np.array(["1", "01", "1"], object))}
    assert open_on(engine, model, {**data, "chosen": "1", "scale": np.True_}).solve().objective == approx(6)


def test_the_sum_of_all_objectives_is_minimised(engine, open_on):
    added = """
        minimize fee: 7;
        minimize tax  # a comment: with {marks
            {u in UNITS, t in HOURS: u = 'cheap' and u != ':}'}:
            if t = 1 then 100 * output[u, t] else 1  # and a last one
        ;
        minimize rebate: -2 + 1;"""
    problem = open_on(engine, DISPATCH + added, DISPATCH_DATA)
    assert problem.solve().objective == approx(4607)
    assert problem.costs() == approx({"running": 4600, "fee": 7, "tax": 1, "rebate": -1})


def test_fixing_replaces_the_fixing_before_and_outlasts_new_data(dispatch):
    dispatch.fix({"output": Values(OUTPUT, [[nan, nan], [30, nan]])})
    assert dispatch.solve().objective == approx(4200)
    dispatch.update({"demand": Values(HOURS, [50, 100])})
    assert dispatch.solve().objective == approx(4300)
    dispatch.fix({"output": Values(OUTPUT, [[nan, 50], [nan, nan]])})
    assert dispatch.solve().objective == approx(3500)
    dispatch.fix({})
    assert dispatch.solve().objective == approx(3100)


def test_a_scalar_variable_is_fixed_and_read(engine, open_on):
    problem = open_on(engine, "var x; var y; minimize cost: y; subject to above: y - 2 * x >= 1;")
    problem.fix({"x": Values(SCALAR, -1.25)})
    problem.solve()
    assert (problem.values("y", SCALAR), problem.duals("above", SCALAR)) == (approx(-1.5), approx(1))


def test_dropping_replaces_the_dropping_before_and_outlasts_new_data(dispatch):
    dispatch.solve()
    dispatch.drop({"capacity": Index(["cheap"], [2])})
    assert dispatch.solve().objective == approx(1400)
    assert dispatch.duals("capacity", OUTPUT) == approx(np.zeros((2, 2)))
    dispatch.update({"limit": Values(UNITS, [30, 100])})
    assert dispatch.solve().objective == approx(1800)
    dispatch.drop({"balance": Index([2])})
    assert dispatch.solve().objective == approx(800)
    dispatch.drop({})
    assert dispatch.solve().objective == approx(4600)


def test_variables_that_are_said_to_follow_may_be_relaxed_but_no_others(engine, open_on):
    model = COMMITMENT + "var both binary; subject to count: on[1] + on[2] - both = 1;"
    assert open_on(engine, model).solve(Search(gap=0, implied=("both",))).objective == approx(650)


@pytest.fixture(params=["embedded", "stand_in"])
def qp_engine(request):
    """AMPL would give HiGHS the squares in pieces."""
    if request.param == "embedded":
        return EmbeddedEngine()
    request.getfixturevalue("stand_in")
    return AmplEngine("gurobi")


def test_weighted_squares_join_a_relaxed_solve_and_stay_out_of_the_costs(qp_engine, open_on):
    dispatch = open_on(qp_engine, DISPATCH, DISPATCH_DATA)
    # In hour 1 the marginal costs meet where 10 + 2 × 20 = 50.
    dispatch.weigh_squares({"output": Values(Index(["cheap", "absent"], [1]), 2)})
    dispatch.solve()
    assert dispatch.values("output", OUTPUT) == approx(np.array([[20, 60], [20, 40]]), abs=1e-3)
    assert dispatch.duals("balance", HOURS) == approx([50, 50], abs=1e-3)
    assert dispatch.costs() == approx({"running": 3800}, abs=0.1)
    dispatch.weigh_squares({"output": Values(Index(["cheap"], [2]), 1)})
    dispatch.solve()
    assert dispatch.values("output", OUTPUT) == approx(np.array([[40, 40], [0, 60]]), abs=1e-3)
    assert dispatch.solve(EXACT).objective == approx(3000)
    dispatch.weigh_squares({})
    assert dispatch.solve().objective == approx(3000)


def test_the_square_of_a_scalar_variable(qp_engine, open_on):
    problem = open_on(qp_engine, "var x; var y >= 0; minimize cost: y - 6 * x; subject to near: x - y <= 10;")
    problem.weigh_squares({"x": Values(SCALAR, 2)})
    problem.solve()
    assert problem.values("x", SCALAR) == approx(3, abs=1e-3)


def test_integers_are_whole_only_in_a_search(commitment):
    assert commitment.solve().objective == approx(600)
    outcome = commitment.solve(EXACT)
    assert (outcome.status, outcome.objective, outcome.bound) == ("optimal", approx(650), approx(650))
    assert commitment.values("on", BOTH) == approx([0, 1])
    assert commitment.solve().objective == approx(600)


def test_a_poor_start_does_not_bind_the_search(commitment):
    search = Search(gap=0, node_limit=100, start={"on": Values(BOTH, [1, 1])})
    assert commitment.solve(search).objective == approx(650)


def test_fixed_integers_give_prices_until_the_next_fix(commitment):
    commitment.solve(EXACT)
    commitment.fix_integers()
    assert commitment.solve().objective == approx(650)
    assert commitment.duals("balance", SCALAR) == approx(20)
    commitment.fix({})
    assert commitment.solve().objective == approx(600)


def test_a_search_without_free_integers_has_the_bound_of_an_lp(commitment):
    commitment.fix({"on": Values(BOTH, [1, 0])})
    outcome = commitment.solve(Search(gap=0.1))
    assert (outcome.objective, outcome.bound) == (approx(1300), approx(1300))


def test_an_infeasible_solve_names_its_conflict_and_keeps_what_was_read(dispatch):
    dispatch.solve()
    dispatch.values("output", OUTPUT)
    dispatch.update({"demand": Values(HOURS, [40, 500])})
    outcome = dispatch.solve()
    assert (outcome.status, outcome.objective) == ("infeasible", None)
    conflict = {name.replace("'", "") for name in dispatch.conflict()}
    assert conflict == {"balance[2]", "capacity[cheap,2]", "capacity[dear,2]"}
    assert dispatch.values("output", OUTPUT) == approx(np.array([[40, 60], [0, 40]]))
    dispatch.update({"demand": Values(HOURS, [40, 60])})
    assert dispatch.solve().objective == approx(1000)


def test_an_unbounded_problem_has_no_solution(engine, open_on):
    outcome = open_on(engine, "var x >= 0; var y >= 0; minimize cost: -x; subject to tie: x - y <= 1;").solve()
    assert (outcome.status, outcome.objective) == ("unbounded", None)


@pytest.mark.parametrize("search", [None, EXACT])
def test_a_spent_clock_stops_the_solver(engine, open_on, search):
    model = """var x {1..40} integer, >= 0, <= 9; minimize cost: sum {j in 1..40} (j mod 7 + 1) * x[j];
        subject to cover {i in 1..30}: sum {j in 1..40} ((i * j + j * j) mod 13) * x[j] >= 100 + i;"""
    outcome = open_on(engine, model, clock=Clock(0)).solve(search)
    assert (outcome.status, outcome.objective) == ("limit", None)


@pytest.mark.parametrize(
    "fault",
    [
        "subject to mine: sum {t in HOURS} output['cheap', t] + * 2 <= 1;",
        "subject to mine: misspelt <= 1;",
        "subject to mine: output['nowhere', 1] <= 1;",
        "minimize mine: output['nowhere', 1];",
        "minimize mine output['cheap', 1];",
        "param missing; subject to mine: output['cheap', 1] <= missing;",
        "check cost['cheap'] > 20;",
    ],
)
def test_a_fault_in_a_model_names_its_file_and_line(engine, open_on, fault):
    mine = f"# Mine.\nminimize\n  several {{t in HOURS}}:\n\n  t;\n\n{fault}\n\nvar last >= 0;"
    model = parse_model(DISPATCH, "first.mod") + parse_model(mine, "second.mod")
    with pytest.raises(InputError, match=r"^second\.mod, line 7: "):
        open_on(engine, model, DISPATCH_DATA).solve()


def test_data_that_breaks_a_declaration_names_its_line(engine, open_on):
    with pytest.raises(InputError, match=r"^test\.mod, line 2: "):
        open_on(engine, "\nparam least >= 0; var x >= 0; minimize cost: least * x;", {"least": -1}).solve()


def test_an_engine_can_be_sent_to_a_worker(engine, open_on):
    copy = pickle.loads(pickle.dumps(engine))
    assert copy.description == engine.description
    assert open_on(copy, COMMITMENT).solve().objective == approx(600)
