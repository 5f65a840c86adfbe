"""Cases that are made, edited, copied and saved in Python."""

import pickle
from dataclasses import replace

import pandas as pd
import pytest

from pyscucgas import load_case, make_case, save_case, solve, verify
from pyscucgas.case import check_case
from tests.case.support import assert_same_case, only_problem


def pair(**line):
    """If one line fails, the other carries the cheap unit's output up to its emergency limit."""
    ends = {"from_bus": 1, "to_bus": 2, "reactance_pu": 0.1, "limit_mw": 100}
    return make_case(
        hours=1,
        buses=pd.DataFrame({"bus": [1, 2]}),
        lines=pd.DataFrame(ends | line, index=["l1", "l2"]),
        units=pd.DataFrame({"unit": ["a", "b"], "bus": [1, 2], "max_mw": 300, "cost_per_mwh": [10, 50]}),
        power_demand=pd.DataFrame({"hour": [1], 2: [200]}),
    )


def emergency_limits(case):
    return check_case(case).lines["emergency_limit_mw"].tolist()


def test_an_edit_gives_what_the_same_edit_of_the_file_gives(solved):
    case = pair()
    case.lines["limit_mw"] = 60
    assert solved(case).total_cost == pytest.approx(60 * 10 + 140 * 50)


def test_a_blank_default_follows_its_source_however_that_is_edited():
    case = pair()
    original = case.lines.copy()
    case.lines.loc["l1", "limit_mw"] = 60
    assert case.lines["emergency_limit_mw"].tolist() == [60, 100]
    case.lines = original.assign(limit_mw=80)
    for same in (case, case.copy(), pickle.loads(pickle.dumps(case)), check_case(case)):
        assert emergency_limits(replace(same, lines=same.lines.assign(limit_mw=70))) == [70, 70]
    case.units[["initial_h", "min_mw"]] = [[5, 20], [-5, 20]]
    assert check_case(case).units["initial_mw"].tolist() == [20, 0]


def test_a_value_that_was_given_stays(tmp_path):
    save_case(pair(emergency_limit_mw=100), tmp_path)
    given, edited = load_case(tmp_path), pair()
    given.lines["limit_mw"] = edited.lines["limit_mw"] = 60
    edited.lines["emergency_limit_mw"] = 100
    assert emergency_limits(given) == emergency_limits(edited) == [100, 100]


@pytest.mark.filterwarnings("ignore:Setting an item of incompatible dtype")  # the new row has no flags yet
def test_edits_as_people_make_them(solved):
    case = pair()
    case.power_demand *= 1.1
    case.penalties.overload_per_mwh = 500
    case.units.loc["c", ["bus", "max_mw", "cost_per_mwh"]] = ["2", 10, 1]
    new = pd.DataFrame([{"unit": "d", "bus": 2, "max_mw": 5, "cost_per_mwh": 2}])
    case.units = pd.concat([case.units, new])
    case.availability["a"] = 80
    result = solved(case)
    assert result.total_cost == pytest.approx(80 * 10 + 10 * 1 + 5 * 2 + 125 * 50)
    case.power_demand.loc[1, "2"] = case.penalties.overload_per_mwh = 0
    assert result.case.penalties.overload_per_mwh == 500
    assert verify(result).ok


def test_a_copy_shares_nothing():
    case = pair()
    other = case.copy()
    other.lines.loc["l1", "limit_mw"] = other.penalties.overload_per_mwh = other.parameters["cap"] = 1
    assert_same_case(case, pair())


def test_slips_are_refused(tmp_path):
    case = pair()
    with pytest.raises(AttributeError, match='Did you mean "overload_per_mwh"'):
        case.penalties.overload = 5
    with pytest.raises(AttributeError, match='Did you mean "power_demand"'):
        case.power_demands = case.power_demand
    assert "not a table" in only_problem(solve, replace(case, reserve=50))
    assert 'Did you mean "penalties"' in only_problem(make_case, hours=1, buses=case.buses, penalty={})
    case.units.loc["a", "min_mw"] = 400
    assert "is above max_mw" in only_problem(save_case, case, tmp_path / "bad")
    assert not (tmp_path / "bad").exists()


def test_solve_takes_a_path(tmp_path):
    save_case(pair(), tmp_path / "pair.xlsx")
    assert solve(tmp_path / "pair.xlsx", engine="embedded").total_cost == pytest.approx(6000)
    assert 'Did you mean "case1"' in only_problem(solve, "cse1")


def test_notebook_views_are_short_and_keep_text_as_text(solved):
    case = pair()
    case.name = "<b>pair</b>"
    result = solved(case)
    for shown, content in ((case, "<td>lines</td>"), (result, "$6,000"), (verify(result), "<td>ok</td>")):
        assert len(repr(shown)) < 80
        assert content in shown._repr_html_()
        assert "<b>" not in shown._repr_html_()
