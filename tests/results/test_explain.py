"""What `explain` says of cases whose answers can be worked out on paper."""

from pathlib import Path

import pytest

from pyscucgas import InputError, explain, load_result, save_result
from pyscucgas.cli import execute
from tests.solver.systems import one_bus, pair
from tests.solver.test_binding import in_an_outage, one_node, under_contract


@pytest.fixture(scope="module")
def congested(solved):
    return solved(pair({"emergency_limit_mw": 60}, {}, hours=2, demand=[50, 100]))


def test_a_bus_has_its_marginal_unit(congested):
    assert explain(congested, bus="B").splitlines() == [
        "Over the day the price ranges from $10.00 to $50.00. In hour 2 power at bus B costs $50.00 per MWh: "
        "$50.00 for energy, and $0 for congestion.",
        "Unit dear at bus B is marginal, at $50.00 per MWh. So is 1 other.",
    ]
    assert "with no congestion.\nUnit cheap at bus A is marginal" in explain(congested, bus="B", hour=1)


@pytest.mark.parametrize("redispatch", [False, True])
def test_a_limit_and_its_outage_make_up_the_difference(solved, redispatch):
    lines = [{"to_bus": "M", "emergency_limit_mw": 10}, {"from_bus": "M"}, {"contingency": False}, {}]
    lines[0]["contingency"] = lines[1]["contingency"] = False
    case = pair(*lines, penalties={"redispatch_per_mwh": 100})
    said = explain(solved(case, redispatch=redispatch), bus="M")
    assert "power at bus M costs $90.00" in said
    assert said.endswith("$40.00 above bus B: the emergency limit of line L0 under the outage of line L3 adds $40.00.")


def test_a_node_has_its_marginal_well_and_the_outage_that_adds_to_it(solved):
    result = solved(in_an_outage())
    said = explain(result, node="S")
    assert "Well W at node S is marginal, at $100 per kSm³." in said
    said = explain(result, node="N")
    assert "The price is $20.00 above that: the outage of pipe Q adds $20.00." in said
    assert "the minimum pressure of node N in hour 1" in said


def test_a_margin_counts_gas_at_the_price_of_its_node(solved):
    result = solved(one_node(unit={"max_mw": 60, "startup_cost": 300}))
    assert "At these prices it earns $4,500, after $300 for 1 start." in explain(result, unit="G")
    said = explain(result, unit="G", hour=1)
    assert "Its marginal cost is $20.00 per MWh, and it earns $4,800 an hour.\nIt gives its maximum" in said


@pytest.mark.parametrize(
    ("unit", "demand", "sentence"),
    [
        ({"cost_per_mwh": 150, "min_mw": 10}, [50], "no output would earn its costs"),
        ({"startup_cost": 20_000}, [50, 50], "would not pay for a start"),
        ({"min_mw": 80}, [50], "would earn up to $9,000 at these prices, after any start. These prices hold only"),
        ({"initial_h": -1, "min_down_h": 3}, [50] * 3, "In hours 1–2 its minimum down time of 3 h holds it off."),
        ({"cost_per_mwh": 150, "min_mw": 10, "must_run": True}, [50], "at a loss, but it must run"),
        ({"cost_per_mwh": 150, "min_mw": 10, "initial_h": 1, "min_up_h": 2}, [50] * 2, "its minimum up time of 2 h"),
        ({"cost_per_mwh": 150, "min_mw": 100, "must_run": True}, [150], "it can give neither more nor less"),
        ({"startup_max_mw": 20}, [50], "held below its best output by its cap for the first hour on"),
        ({"ramp_up_mw": 10, "initial_h": 9, "must_run": True}, [50], "held below its best output by its ramp limits"),
    ],
)  # fmt: skip
def test_what_holds_a_unit(solved, unit, demand, sentence):
    assert sentence in explain(solved(one_bus(demand, unit)), unit="U")


def test_a_contract_holds_its_unit(solved):
    said = explain(solved(under_contract(max_ksm3_h=15)), unit="G", hour=2)
    assert "held below its best output by the hourly cap of contract K" in said


def test_results_of_every_release_are_explained_as_far_as_they_go():
    for summary in (Path(__file__).parents[1] / "released").glob("format*/**/summary.json"):
        result = load_result(summary.parent)
        for kind, table in (("unit", "units"), ("bus", "buses"), ("node", "gas_nodes")):
            for name in result.case.table(table).index:
                said = explain(result, **{kind: name})
                assert "$nan" not in said
                assert ("An earlier release saved" in said) == (result.rules < 3)


@pytest.mark.parametrize(
    ("question", "error"),
    [
        ({}, "exactly one of"),
        ({"unit": "dear", "bus": "B"}, "exactly one of"),
        ({"unit": "daer"}, 'is not in units.csv. Did you mean "dear"'),
        ({"node": "N"}, "This case has none"),
        ({"bus": "B", "hour": 1.5}, "Give one from 1 to 2"),
    ],
)
def test_a_wrong_question_is_told_its_remedy(congested, question, error):
    with pytest.raises(InputError, match=error):
        explain(congested, **question)


def test_the_command_prints_the_same(congested, tmp_path, capsys):
    save_result(congested, tmp_path)
    code = execute(["explain", str(tmp_path), "--unit", "cheap", "--hour", "2"])
    assert (code, capsys.readouterr().out) == (0, explain(congested, unit="cheap", hour=2) + "\n")
