"""Each mistake in a file gives one message, with its place and its remedy."""

import pytest

from pyscucgas.case import read_case
from pyscucgas.files.sheets import MAX_ROWS
from pyscucgas.files.text import MAX_FILE_BYTES
from tests.builders import make_case
from tests.case.support import edit, only_problem, problems_of

MISTAKES = [
    ("units.csv", "U2,2", "U2,02", 'units.csv, row 3, bus: "02" is not in buses.csv. Did you mean "2"?'),
    ("units.csv", "70,4,", "70,4.5,", 'row 3, gas_node: "4.5" is not in gas_nodes.csv.'),
    ("units.csv", "U3", "U1", 'units.csv, row 4, unit: "U1" is in row 2 too'),
    ("units.csv", "U3", "", "row 4, unit: is blank"),
    ("units.csv", "U3", "U\x1b[31m", 'row 4, unit: "U\\x1b[31m" holds a line break or a control character'),
    ("units.csv", "U3", '"U3', 'units.csv, row 4: a quote (") opens here'),
    ("units.csv", ",150,", ",NaN,", 'row 2, max_mw: "NaN" is not a finite number'),
    ("units.csv", ",80,", ",inf,", 'row 2, ramp_up_mw: "inf" is not a finite number'),
    ("units.csv", ",150,", ",150 MW,", 'row 2, max_mw: "150 MW" is not a number'),
    ("units.csv", ",1500,", ",1e30,", 'row 2, startup_cost: "1e30" is beyond the limit'),
    ("units.csv", ",1500,", ",-1,", 'row 2, startup_cost: "-1" is below 0'),
    ("units.csv", ",4,4,8,", ",4.5,4,8,", 'row 2, min_up_h: "4.5" is not a whole number'),
    ("units.csv", ",4,4,8,", ",4,4,x,", 'row 2, initial_h: "x" is not a number'),
    ("units.csv", "4,2.6", "4,2,6", 'row 3, column 19: "6" is in a column that has no name'),
    ("units.csv", "max_mw", "max_mv", 'units.csv, row 1: "max_mv" is not a known column. Did you mean "max_mw"?'),
    ("units.csv", "gas_node", "gasnod", 'Did you mean "gas_node"?'),
    ("units.csv", "shutdown_cost", "Startup Cost", 'the column "startup_cost" is there twice'),
    ("pipes.csv", ",900,", ",wide,", 'row 2, diameter_mm: "wide" is not a number'),
    ("pipes.csv", ",no", ",maybe", 'row 2, contingency: "maybe" is neither yes nor no'),
    ("wells.csv", "well,", "W0,1,0,5,5\nwell,", "wells.csv, row 1: looks like data"),
    ("gas_nodes.csv", "node,", "nod,", 'Did you mean "node"?'),
    ("wells.csv", "43\n", "43\nTotal,1,0,2000,79\n", 'row 4, well: "Total" looks like a row of totals'),
    ("power_demand.csv", "2,41,122,41\n", "", "power_demand.csv, hour: no row for hour 2."),
    ("power_demand.csv", "2,41,122,41\n", "2,41,122,41\n2,1,1,1\n", "row 4, hour: 2 is in row 3 too"),
    ("power_demand.csv", "2,41,122,41\n", "2,41,122,41\n25,1,1,1\n", "row 4, hour: 25 is past the last hour, 24"),
    ("power_demand.csv", "2,41,122,41\n", "2,41,122\n", "row 3: has fewer cells than the header"),
    ("power_demand.csv", "\n2,41", "\n02:00,41", 'row 3, hour: "02:00" is not a number'),
    ("power_demand.csv", "hour,1,2,3", "hour,1,2,9", 'row 1: "9" is not in buses.csv'),
    ("power_demand.csv", "hour,1,2,3", "hour,1,2,2", 'row 1: "2" has two columns'),
    ("power_demand.csv", "hour", "when", 'row 1: the column "hour" is missing'),
    ("buses.csv", "bus", "name", 'is not a header. The table needs a row that names its columns, such as "bus"'),
    ("gas_demand.csv", "2,350", "2,-350", 'gas_demand.csv, row 3, 4: "-350" is below 0'),
    ("reserve.csv", "2,10.2\n", "", "reserve.csv, hour: no row for hour 2."),
    ("case.toml", "format = 1", "format = 2\nnew_key = 1", "has format 2, and this release reads format 1. Upgrade"),
    ("case.toml", "format = 1", "", "case.toml, format: is missing"),
    ("case.toml", "hours = 24", "hours = 1000000000", 'hours: "1000000000" is above the limit of 8784'),
    ("case.toml", "hours = 24", "hours = 0", 'hours: "0" is below 1'),
    ("case.toml", "hours = 24", "hours = true", 'hours: "true" is not a number'),
    ("case.toml", "hours = 24", "hours = [24]", "hours: holds a list"),
    ("case.toml", "hours = 24", 'hours = 24\nencoding = "hex"', '"hex" is not an encoding'),
    (
        "case.toml",
        "= 0.8",
        "= 0,8",
        "is not valid TOML: Expected newline or end of document after a statement (at line 8",
    ),
    ("case.toml", "= 0.8", "= nan", '[gas] compressibility: "nan" is not a finite number'),
    ("case.toml", "= 0.8", "= 0", '[gas] compressibility: "0" is not above 0'),
    ("case.toml", "[penalties]", "[penalty]", 'Did you mean "penalties"?'),
    ("case.toml", "overload_per_mwh", "overload_per_mw", 'Did you mean "overload_per_mwh"?'),
    ("case.toml", "[gas]", "[gas]\noverload_per_mwh = 1", "is in the wrong place. Put it under [penalties]"),
]


@pytest.mark.parametrize(("file", "old", "new", "message"), MISTAKES, ids=[mistake[3] for mistake in MISTAKES])
def test_one_mistake_gives_one_message(folder, file, old, new, message):
    edit(folder / file, old, new)
    problem = only_problem(read_case, folder, own_names=())
    assert problem.startswith(file)
    assert message in problem


def test_all_problems_come_at_once(folder):
    edit(folder / "case.toml", "compressibility", "compresibility")
    edit(folder / "units.csv", "U1,1,20,150,60", "U1,9,200,150,x")
    edit(folder / "lines.csv", "0.1", "0")
    edit(folder / "gas_demand.csv", "2,350,150,150\n", "")
    (folder / "wells.csv").write_text("")
    (folder / "storages.csv").rename(folder / "storage.csv")
    assert {problem.partition(":")[0] for problem in problems_of(read_case, folder)} == {
        "case.toml, [gas] compresibility",
        "units.csv, row 2, bus",
        "units.csv, row 2, min_mw",
        "units.csv, row 2, cost_per_mwh",
        "lines.csv, row 2, reactance_pu",
        "gas_demand.csv, hour",
        "wells.csv",
        "storage.csv",
    }


def test_tables_are_checked_even_if_the_settings_cannot_be_read(folder):
    (folder / "case.toml").unlink()
    edit(folder / "lines.csv", "0.1", "0")
    assert [problem[:9] for problem in problems_of(read_case, folder)] == ["case.toml", "lines.csv"]


def test_rows_are_numbered_as_a_spreadsheet_shows_them(folder):
    (folder / "wells.csv").write_text('Wells\n\nwell,node,max_ksm3_h,cost_per_ksm3,note\nA,1,1,1,"a\nb"\n\nB,1,x,1,\n')
    assert only_problem(read_case, folder).startswith("wells.csv, row 6, max_ksm3_h")


def test_swapped_digits_are_suggested():
    lines = "line,from_bus,to_bus,reactance_pu\nL,4,41,0.1"
    assert only_problem(make_case, buses=["1", "4", "14"], lines=lines).endswith('Did you mean "14"?')


def test_a_flood_is_cut_short():
    units = [{"unit": number, "bus": "A", "max_mw": f"{number} MW", "cost_per_mwh": 1} for number in range(500)]
    problems = problems_of(make_case, units=units)
    assert len(problems) == 11
    assert problems[-1] == "units.csv: and 490 more like this."


def test_a_missing_table_is_one_message(folder):
    (folder / "gas_nodes.csv").unlink()
    assert only_problem(read_case, folder).startswith("gas_nodes.csv: is missing or has no rows, but its ids are used")


def test_a_missing_column_is_one_message(folder):
    (folder / "wells.csv").write_text("well,node,max_ksm3_h\nA,1,1\nB,1,1\n")
    assert only_problem(read_case, folder) == 'wells.csv, row 1: the column "cost_per_ksm3" is missing. Add it.'


@pytest.mark.parametrize("name", ["gas_node.csv", "gas_nodes.cvs", "gas_nodes.csv.txt", "gas_nodes.xlsx", "gas_nodes"])
def test_a_misnamed_file_is_one_message(folder, name):
    (folder / "gas_nodes.csv").rename(folder / name)
    assert only_problem(read_case, folder).startswith(
        f'{name}: is not a file of the case format. Did you mean "gas_nodes.csv"?'
    )


@pytest.mark.parametrize(
    ("name", "content", "message"),
    [
        ("extra.csv", b"a,b", "is not a file of the case format"),
        ("gas nodes.csv", b"node", "is the same table as"),
        ("wells.csv", b"PK\x03\x04...", "is a workbook under another name"),
        ("wells.csv", b"well\0\0\0\0", "is damaged"),
        ("wells.csv", b"\xff\xfew\0e", "starts as UTF-16"),
        ("power_demand.csv", b"hour,1\n", "no row for hours 1 to 24"),
    ],
)
def test_bad_files(folder, name, content, message):
    (folder / name).write_bytes(content)
    assert message in problems_of(read_case, folder)[0]


def test_paths_that_are_not_cases(folder):
    assert "does not exist" in only_problem(read_case, folder / "nowhere")
    assert "is not a case" in only_problem(read_case, folder / "units.csv")
    assert only_problem(read_case, folder.parent).endswith(f"Did you mean {folder}?")
    assert "A case needs a bus or a gas node" in only_problem(make_case)


def test_size_limits(folder):
    with (folder / "wells.csv").open("ab") as file:
        file.truncate(MAX_FILE_BYTES + 1_000_000)
    assert "wells.csv: holds 101 MB, and the limit is 100 MB" in only_problem(read_case, folder)
    (folder / "wells.csv").write_text("well\n" + "W\n" * (MAX_ROWS + 100))
    assert "wells.csv: has more than 200,000 rows" in only_problem(read_case, folder)
    assert "element-hours" in only_problem(make_case, hours=8784, buses=list(range(6000)))


@pytest.mark.parametrize(
    ("file", "old", "new", "hint"),
    [
        (
            "pipes.csv",
            ",900,",
            ",0.9,",
            "pipes.csv, row 2, diameter_mm: 0.9 is outside the usual range. Is it in metres",
        ),
        ("pipes.csv", ",83.18,", ",83180,", "Lengths are in km"),
        ("gas_nodes.csv", "40,65", "40,6500000", "Is it in Pa"),
        ("gas_nodes.csv", "65,65", "65,66", 'initial_bar: 66 is outside the limits of "1"'),
        ("case.toml", "281.15", "8", "It is in kelvin"),
        ("power_demand.csv", ",124,", ",124000,", "Is it in kW"),
        ("lines.csv", "50,50", "50,40", "Are the two swapped?"),
        ("buses.csv", "3\n", "3\nend\n", 'nothing is connected to "end"'),
        ("units.csv", "90,,", "90", "row 2: has fewer cells than the header"),
        ("storages.csv", "S1,7,0,2000,1000,100,100,46", "", "has a header and no rows"),
    ],
)
def test_doubtful_values_are_warnings(folder, file, old, new, hint):
    edit(folder / file, old, new)
    (warning,) = read_case(folder).warnings
    assert hint in warning


@pytest.mark.parametrize(
    ("rate", "curve", "words"),
    [(0.01, 0, '"A" and 1 more burn 0.01 to 0.02 kSm³/MWh'), (0.01, 18, '"B" burns 0.02 kSm³/MWh'), (0, 5, "to 0.05")],
)
def test_units_that_burn_less_than_they_make_are_one_warning(rate, curve, words):
    unit = {"bus": "b", "gas_node": "n", "max_mw": 100, "cost_per_mwh": 0}
    case = make_case(
        hours=1,
        buses=["b"],
        gas_nodes=[{"node": "n", "min_bar": 40, "max_bar": 60}],
        wells=[{"well": "w", "node": "n", "max_ksm3_h": 99, "cost_per_ksm3": 1}],
        units=[unit | {"unit": "A", "gas_ksm3_per_mwh": rate}, unit | {"unit": "B", "gas_ksm3_per_mwh": 0.02}],
        fuel_curves=[{"unit": "A", "output_mw": mw, "gas_ksm3_h": curve * mw / 100} for mw in (0, 100)],
    )
    (warning,) = case.warnings
    assert words in warning
