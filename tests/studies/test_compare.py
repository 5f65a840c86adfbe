import json
from dataclasses import replace

import pytest

from pyscucgas import save_result
from pyscucgas.studies.comparison import compare
from tests.cli.cases import overloaded_pair, pair, pipeline
from tests.verifier.everything import everything, with_value


def test_security_moves_40_mw_to_the_dear_unit(cli, solved):
    save_result(solved(pair(2), contingencies="none"), "free")
    save_result(solved(pair(2)), "secured")
    ending = cli("compare", "free", "secured")
    rows = [line.split() for line in ending.out.splitlines()]
    assert (ending.code, ending.err) == (0, "")
    assert ["Total", "$2,000", "$5,200", "+$3,200", "+160.0%"] in rows
    assert rows[-3:] == [["1", "-40.0", "+40.0"], ["2", "-40.0", "+40.0"], ["MWh", "-80.0", "+80.0"]]

    content = json.loads(cli("compare", "free", "secured", "--json").out)
    assert content["costs"]["total"]["change"] == pytest.approx(3200)
    assert content["dispatch"][0] == {"kind": "unit", "id": "cheap", "change_mw": pytest.approx([-40, -40])}
    assert "no differences" in cli("compare", "free", "free").out


def test_cases_may_differ_in_hours_and_producers(solved):
    comparison = compare(solved(pair(3)), everything())
    assert comparison.dispatch.sum().to_dict() == pytest.approx(
        {
            ("unit", "cheap"): -120,
            ("unit", "dear"): -80,
            ("unit", "G"): 120,
            ("renewable", "wind"): 60,
            ("battery", "cell"): 20,
        }
    )
    assert comparison.caveats[0].startswith("A has 3 hours and B has 2.")
    assert "Only in A, and counted as 0 MW in the other: unit cheap, unit dear." in comparison.caveats
    assert comparison.totals["gas_production"].share is None


@pytest.mark.parametrize(
    ("start", "minutes", "changes", "how"),
    [
        ("2027-01-12 02:00+01:00", 60, {3: 0, 4: 5}, "by the clock"),
        ("2027-01-12 01:00+00:00", 30, {3: 0, 4: 5}, "by the clock"),
        ("2027-01-12 02:30+01:00", 60, {3.5: -5}, "by the clock"),
        ("2027-01-11 23:00+01:00", 60, {1: 35}, "by the clock"),
        ("2027-01-15 02:00+01:00", 60, {3: 0, 4: 5}, "by the time of day"),
        ("2027-01-12 12:00+01:00", 60, {}, "so the dispatch is not compared"),
    ],
)
def test_hours_are_matched_by_the_clock(solved, start, minutes, changes, how):
    day = solved(pair(4, power_demand={"B": [10, 20, 30, 40]}, start="2027-01-12 00:00+01:00"))
    later = solved(pair(2, power_demand={"B": [30, 45]}, start=start), step_minutes=minutes)
    comparison = compare(day, later)
    assert comparison.dispatch.sum(axis="columns").to_dict() == pytest.approx(changes)
    assert compare(later, day).dispatch.to_numpy().sum() == pytest.approx(-sum(changes.values()))
    assert how in comparison.caveats[0]


def test_the_screen_adds_up_the_matched_hours_and_says_what_each_studied(cli, solved):
    save_result(solved(overloaded_pair(4, power_demand={"B": [10, 20, 30, 70]}, start="2027-01-12 00:00")), "a")
    save_result(
        solved(overloaded_pair(2, power_demand={"B": [30, 75]}, start="2027-01-12 02:00"), contingencies="none"), "b"
    )
    out = cli("compare", "a", "b").out
    assert [line.split() for line in out.splitlines()[-2:]] == [["4", "+5.00"], ["MWh", "+5.00"]]
    for words in ("Studied: 2 line outages. Not studied", "No outage was studied", "studied different outages"):
        assert words in out
    assert json.loads(cli("compare", "a", "b", "--json").out)["hours"] == [3, 4]


def test_gas_only_results(solved):
    gas = solved(pipeline())
    comparison = compare(gas, solved(pipeline(gas_demand={"D": 15})))
    assert comparison.dispatch.empty
    assert comparison.totals["gas_production"].share == pytest.approx(0.5)
    assert compare(gas, solved(pair())).dispatch.sum().tolist() == pytest.approx([60, 40])


def test_many_units_and_hours_fit_the_screen(cli, solved, monkeypatch):
    monkeypatch.setenv("TTY_COMPATIBLE", "1")
    monkeypatch.setenv("TERM", "dumb")
    units = {"unit": [f"[red]G{n}" for n in range(20)], "bus": "B", "max_mw": 10, "cost_per_mwh": range(1, 21)}
    case = pair(50, units=units)
    save_result(solved(case), "a")
    save_result(solved(replace(case, power_demand=2 * case.power_demand)), "b")
    *table, units_left, hours_left = cli("compare", "a", "b").out.partition("(Table 3)")[2].splitlines()
    assert max(map(len, table)) <= 80
    assert table[1].split()[:2] == ["Hour", "[red]G10"]
    assert table[-1].split()[:2] == ["MWh", "+500"]
    assert units_left.endswith("[red]G19.")
    assert "2 hours" in hours_left


def test_doubtful_folders(cli):
    save_result(everything(), "good")
    save_result(with_value("dispatch", "output_mw", 61), "tampered")
    assert cli("compare", "good", "tampered").err.startswith("Warning: tampered does not pass verification")
    assert cli("compare", "good", "absent").code == 2
