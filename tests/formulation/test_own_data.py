"""The data of users' own sets and parameters."""

from dataclasses import replace

import pandas as pd
import pytest

from pyscucgas import InputError, load_case, load_result, save_case, save_result, solve
from pyscucgas.engines import Index
from pyscucgas.formulation import check_own_data, own_data, read_formulation
from tests.builders import make_case
from tests.formulation.support import models_with
from tests.solver.systems import pair

BIDS = "param bid {UNITS, HOURS} default 0;\nminimize bids: sum {u in UNITS, t in HOURS} bid[u, t] * output[u, t];"
TWO_BUSES = make_case(
    2,
    units=[
        {"unit": "G 1", "bus": "1", "max_mw": 9, "cost_per_mwh": 1},
        {"unit": "G2", "bus": "2", "max_mw": 9, "cost_per_mwh": 1},
    ],
    lines=[{"line": "L", "from_bus": "1", "to_bus": "2", "reactance_pu": 0.1}],
)


def data_of(folder, declarations, dat, case=TWO_BUSES):
    formulation = read_formulation(models_with(folder, master=declarations, dat=dat))
    check_own_data(formulation, case)
    return {
        name: given.keys if isinstance(given, Index) else dict(zip(given.index.keys, given.array, strict=True))
        for name, given in own_data(formulation, case).items()
    }


@pytest.mark.parametrize(
    "dat",
    [
        "param p := 1 1 5, 1 2 6, 2 2 -7e0;",
        "data;\nparam p: 1 2 :=\n1 5 6\n2 . -7;\nend;",
        "param p (tr): 1 2 :=\n1 5 .\n2 6 -7;",
        "param p := [1, *] 1 5 2 6 ['2', 2] -7; # a comment; with a semicolon",
        "param: p := 1 1 5  1 2 6  2 2 -7;",
        "param p: 1 := 1 5 : 2 := 1 6 2 -7;",
    ],
)
def test_each_form_of_a_parameter(tmp_path, dat):
    """Buses are text and hours are numbers, though both are written 1 and 2."""
    assert data_of(tmp_path, "param p {BUSES, HOURS};", dat) == {"p": {("1", 1): 5, ("1", 2): 6, ("2", 2): -7}}


@pytest.mark.parametrize(
    "dat",
    [
        "set S := ('G 1', 1) (G2, 2);",
        'set S := "G 1" 1 G2 2;',
        "set S := (*, 1) 'G 1' (G2, *) 2;",
        "set S: 1 2 := 'G 1' + - G2 - +;",
    ],
)
def test_each_form_of_a_set(tmp_path, dat):
    assert data_of(tmp_path, "set S within UNITS cross BUSES;", dat) == {"S": [("G 1", "1"), ("G2", "2")]}


def test_a_set_with_its_parameters(tmp_path):
    declarations = "set Z; param size {Z}; param hub {Z} symbolic in BUSES;"
    assert data_of(tmp_path, declarations, "param: Z: size hub := north 3 1  7 4 2;") == {
        "Z": [("north",), (7,)],
        "size": {("north",): 3, (7,): 4},
        "hub": {("north",): "1", (7,): "2"},
    }


@pytest.mark.parametrize(
    ("dat", "words"),
    [
        ("\nparam p := g2 1;", r'line 2: "g2" is not in units\.csv\. Did you mean "G2"'),
        ("param p := G2 1,5;", "line 1: 1 subscripts? and a value must stand here"),
        ("param p := G2 five;", '"five" is not a number'),
        ("param p := G2 1 G2 2;", "twice"),
        ("param p := G2 1;\nparam p := 'G 1' 2;", r"line 2: p also takes its data from mine\.dat, line 1"),
        ("param p := G2 1\nparam q := 3 1;", "line 1: .*semicolon"),
        ("param q := 3 1;", '"3" is no hour of the case'),
        ("param pp := G2 1;", 'not declared. Did you mean "p"'),
        ("param max_mw := G2 1;", "not a set or parameter of your own"),
        ("set p := G2;", "p is a param in master.mod"),
        ("let p['G2'] := 1;", "only set and param statements"),
    ],
)
def test_a_fault_in_a_data_file(tmp_path, dat, words):
    with pytest.raises(InputError, match=rf"^mine\.dat.*{words}"):
        data_of(tmp_path, "param p {UNITS}; param q {HOURS};", dat)


def test_two_sources_are_refused(tmp_path):
    case = replace(TWO_BUSES, units=TWO_BUSES.units.assign(p=1.0))
    with pytest.raises(InputError, match=r"mine\.dat, line 1: p also takes its data from units\.csv"):
        data_of(tmp_path, "param p {UNITS};", "param p := G2 1;", case)


def test_a_yes_no_column_gives_a_set_and_a_column_fits_that_set(tmp_path):
    case = replace(TWO_BUSES, units=TWO_BUSES.units.assign(COAL=["no", "Yes"], ash=[0.0, 2.0]))
    assert data_of(tmp_path, "set COAL within UNITS; param ash {COAL};", None, case) == {
        "COAL": [("G2",)],
        "ash": {("G2",): 2},
    }


def test_an_indexed_set_three_subscripts_and_a_default(solved, tmp_path):
    edit = """set ZONES; set PLANTS {ZONES} within UNITS; param most {ZONES, UNITS, HOURS};
    subject to zonal {z in ZONES, u in PLANTS[z], t in HOURS}: output[u, t] <= most[z, u, t];"""
    dat = "set ZONES := west east; set PLANTS[west] := cheap; param most default 30 := [west, cheap, *] 2 60;"
    result = solved(pair({}, hours=2), models=models_with(tmp_path, master=edit, dat=dat))
    assert result.total_cost == pytest.approx(300 + 3500 + 600 + 2000)


@pytest.mark.parametrize(
    "table",
    ["hour,cheap\n1,\n2,45\n", "unit,1,2\ncheap,0,45\n", "hour,unit,bid ($/MWh)\n1,cheap,0\n2,cheap,45\n"],
    ids=["wide", "transposed", "long"],
)
def test_an_hourly_table(tmp_path, table):
    save_case(pair({}, hours=2), tmp_path / "case")
    (tmp_path / "case" / "bid.csv").write_text(table, encoding="utf-8")
    case = load_case(tmp_path / "case", models=models_with(tmp_path, master=BIDS))
    assert case.own_tables["bid"].fillna(0).to_dict("list") == {"cheap": [0, 45]}


def test_results_and_workbooks_keep_the_data(solved, tmp_path):
    bids = pd.DataFrame({"cheap": [0, 45]}, pd.RangeIndex(1, 3, name="hour"))
    save_case(replace(pair({}, hours=2), own_tables={"bid": bids}), tmp_path / "case.xlsx")
    models = models_with(tmp_path, master=f"{BIDS} param fee; minimize fees: fee;", dat="param fee := 7;")
    for _ in range(2):  # the second time in place of the first
        save_result(solved(load_case(tmp_path / "case.xlsx"), models=models), tmp_path / "out")
    again = solved(load_result(tmp_path / "out").case, models=tmp_path / "out")
    assert again.total_cost == pytest.approx(1000 + 5000 + 7)
    save_result(solved(pair({})), tmp_path / "out")
    assert not [path for path in (tmp_path / "out").rglob("*") if path.name in ("bid.csv", "mine.dat")]


def test_an_hourly_table_must_fit_the_models(tmp_path):
    case = replace(pair({}), own_tables={"bid": pd.DataFrame({"cheep": [1]}, pd.RangeIndex(1, 2, name="hour"))})
    with pytest.raises(InputError, match=r'"bid".*is not a table'):
        solve(case)
    with pytest.raises(InputError, match=r'bid\.csv: "cheep" is not in units\.csv\. Did you mean "cheap"'):
        solve(case, models=models_with(tmp_path, master=BIDS))
