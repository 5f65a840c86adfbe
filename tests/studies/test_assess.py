"""Every failure against a fixed schedule, on cases that are worked out on paper."""

import json
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pandas as pd
import pytest

from pyscucgas import InputError, SolveError, assess, save_result, solve
from pyscucgas.solver.assessor import Assessor
from tests.builders import make_case
from tests.solver.systems import edited_models, gas_case, pair, pipe, well


def reserve_on_gas(hours=2, well_ksm3_h=10, **gas_unit):
    """A at 10 $/MWh serves 100 MW. G holds 100 MW of reserve, and its well gives the gas for 50 MW."""
    units = [
        {"unit": "A", "bus": "B", "max_mw": 100, "cost_per_mwh": 10, "initial_h": 5},
        {"unit": "G", "bus": "B", "max_mw": 100, "cost_per_mwh": 5, "gas_node": "1", "gas_ksm3_per_mwh": 0.2}
        | gas_unit,
    ]
    parts = {"units": units, "power_demand": {"B": 100}, "reserve": 100, "start": "2026-01-15 06:00"}
    return gas_case({"1": (30, 70)}, {"1": 0}, hours, wells=[well("W", "1", max_ksm3_h=well_ksm3_h)], **parts)


def ring(**parts):
    """Two pipes feed node 2, and a spur goes on to node 3."""
    pipes = [pipe(name, *ends, linepack_constant=1) for name, ends in {"a": "12", "b": "12", "c": "23"}.items()]
    return gas_case(dict.fromkeys("123", (30, 70)), {"2": 20, "3": 10}, 3, pipes=pipes, wells=[well("W", "1")], **parts)


def rows(result, *arguments, **options):
    return assess(result, *arguments, **options).set_index("outage")


@pytest.mark.parametrize("method", ["benders", "consensus"])
def test_reserve_counts_only_as_far_as_its_gas_arrives(method):
    table = rows(solve(reserve_on_gas(), method=method))
    assert table.index[0] == "A"
    assert table.loc["A", "power_shed_mwh"] == pytest.approx(100, abs=0.01)
    assert table.loc["A", "cost"] == pytest.approx(100 * 5000 + 100 * 1 + 20 * 10, rel=1e-4)
    assert table["cost"].iloc[1:].tolist() == [0, 0]


def test_a_later_failure_burns_the_tank_and_then_bites():
    earlier = solve(reserve_on_gas(4, backup_cost_per_mwh=100, backup_mwh=30))
    row = rows(earlier, "A", "09:00").loc["A"]
    assert row[["backup_mwh", "power_shed_mwh", "at_hour", "first_hour"]].tolist() == pytest.approx([30, 20, 3, 4])
    assert row["first_time"] == "2026-01-15 09:00"


def test_a_line_outage_shows_the_overload_that_the_response_relieves():
    row = rows(solve(pair({"limit_mw": 60}, {"limit_mw": 60}), contingencies="none")).loc["L0"]
    assert row[["overload_before_mw", "overload_line", "overload_mw"]].tolist() == [40, "L1", 0]


def test_a_listed_outage_costs_what_it_cost_in_the_run():
    listed = [{"contingency": "dig", "kind": "pipe", "element": "c", "from_hour": 2}]
    result = solve(ring(contingencies=listed))
    table = rows(result)
    assert table.loc["dig", "cost"] == pytest.approx(result.costs.gas_contingency, rel=1e-3)
    assert table.loc["dig", ["kind", "gas_shed_ksm3", "first_hour"]].tolist() == ["contingency", pytest.approx(20), 2]
    assert table.loc[["a", "b"], "cost"].tolist() == [0, 0]


def test_what_the_base_state_sheds_is_not_blamed_on_an_outage():
    units = [{"unit": name, "bus": "B", "max_mw": 40, "cost_per_mwh": 10} for name in "AB"]
    table = rows(solve(make_case(units=units, power_demand={"B": 100})))
    assert table[["power_shed_mwh", "cost"]].to_numpy().tolist() == [[40, 200_000]] * 2


def test_the_results_own_models_hold(tmp_path):
    rule = "subject to slow {s in OUTAGES, t in STEPS: (s, 'a') in PIPES_IN}: pipe_flow[s, 'a', t] <= 16;\n"
    result = solve(ring(), models=edited_models(tmp_path, "subproblem.mod", add=rule))
    assert rows(result, "b").loc["b", "gas_shed_ksm3"] > 1


def test_workers_give_the_same_rows():
    result = solve(ring())
    with ThreadPoolExecutor(2) as executor:
        pd.testing.assert_frame_equal(assess(result, executor=executor), assess(result))


def test_it_keeps_its_rows_and_resumes_with_those_that_are_missing_or_unsolved(monkeypatch):
    result, solve_one, tried = solve(ring()), Assessor.row, []

    def troubled(assessor, name):
        if error := {"b": SolveError("No luck."), "W": KeyboardInterrupt()}.get(name):
            raise error
        return solve_one(assessor, name)

    monkeypatch.setattr(Assessor, "row", troubled)
    with pytest.raises(KeyboardInterrupt):
        assess(result, out="kept")
    kept = pd.read_csv("kept/assessment.csv", keep_default_na=False)
    assert kept[["outage", "status", "note"]].to_numpy().tolist()[1:] == [
        ["a", "solved", ""],
        ["b", "unsolved", "No luck."],
    ]
    monkeypatch.setattr(Assessor, "row", lambda assessor, name: tried.append(name) or solve_one(assessor, name))
    resumed = assess(result, out="kept")
    assert tried == ["b", "W"]
    pd.testing.assert_frame_equal(resumed, assess(result))
    assert assess(result, at=1, out="kept")["at_hour"].tolist() == [1] * 4


def test_a_file_of_the_users_is_not_overwritten(tmp_path):
    (tmp_path / "assessment.csv").write_text("mine")
    with pytest.raises(InputError, match="did not write it"):
        assess(solve(ring()), out=tmp_path)


def test_the_command_ranks_the_outages_for_the_report_until_the_results_are_replaced(cli):
    result = solve(reserve_on_gas())
    save_result(result, "plan")
    ending = cli("assess", "plan")
    assert (ending.code, "The worst is unit A: it costs $500,300" in ending.out) == (0, True)
    assert [row["outage"] for row in json.loads(cli("assess", "plan", "--outage", "W", "--json").out)] == ["W"]
    cli("report", "plan")
    assert "The worst is unit A" in Path("plan/report.html").read_text(encoding="utf-8")
    save_result(result, "plan")
    assert not list(Path("plan").glob("assessment.*"))
