"""Files as people and spreadsheets save them."""

import re
import unicodedata

import pytest

from pyscucgas.case import read_case
from pyscucgas.case.intake.cells import CellError, parse_number
from tests.case.support import assert_same_case, edit, only_problem


def each_line(change):
    return lambda text: "".join(f"{change(line)}\n" for line in text.splitlines())


def header(change):
    return lambda text: change(text.partition("\n")[0]) + "\n" + text.partition("\n")[2]


FORMS = {
    "crlf": lambda text: text.replace("\n", "\r\n"),
    "cr": lambda text: text.replace("\n", "\r"),
    "no last line end": str.rstrip,
    "semicolons": lambda text: text.replace(",", ";"),
    "tabs": lambda text: text.replace(",", "\t"),
    "decimal commas": lambda text: text.replace(",", ";").replace(".", ","),
    "quoted decimal commas": lambda text: re.sub(r"(\d+)\.(\d+)", r'"\1,\2"', text),
    "separator line": lambda text: "sep=;\n" + text.replace(",", ";"),
    "title": lambda text: "Winter study, 2026\n\n" + text,
    "title and semicolons": lambda text: "Study, by A, B and C;;\n;;\n" + text.replace(",", ";"),
    "blank rows": lambda text: text.replace("\n", "\n,,\n  \n"),
    "code fence": lambda text: f"```csv\n{text}```\n",
    "capitals": header(str.upper),
    "words": header(lambda line: line.replace("_", " ").title()),
    "bracketed units": header(lambda line: line.replace("_mw,", " (MW),").replace("_ksm3,", " [kSm³],")),
    "spaces": lambda text: text.replace(",", " , "),
    "quotes": each_line(lambda line: '"' + line.replace(",", '", "') + '" '),
    "blank columns": each_line(lambda line: f",{line},,"),
    "reversed columns": each_line(lambda line: ",".join(line.split(",")[::-1])),
    "booleans": lambda text: text.replace(",yes", ",TRUE").replace(",no\n", ",False\n"),
    "ones and zeros": lambda text: text.replace(",yes", ",1").replace(",no\n", ",0\n"),
}


@pytest.mark.parametrize("form", FORMS)
def test_a_saved_form_reads_as_the_clean_one(folder, form):
    for path in folder.glob("*.csv"):
        path.write_bytes(FORMS[form](path.read_text()).encode())
    case = read_case(folder, own_names=())
    assert_same_case(case)
    assert case.warnings == ()


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"])
def test_encodings(folder, encoding):
    edit(folder / "units.csv", "U1", "Liège")
    edit(folder / "case.toml", "3 buses", "Besançon")
    expected = read_case(folder)
    for path in folder.iterdir():
        path.write_bytes(path.read_text(encoding="utf-8").encode(encoding))
    case = read_case(folder)
    assert_same_case(case, expected)
    assert any('"Liège"' in warning for warning in case.warnings) == (encoding == "cp1252")


@pytest.mark.parametrize(("name", "encoding"), [("Москва", "cp1251"), ("Łódź", "cp1250"), ("北京电厂", "gbk")])
def test_another_code_page_must_be_named(folder, name, encoding):
    path = folder / "units.csv"
    path.write_bytes(path.read_text().replace("U1", name).encode(encoding))
    assert only_problem(read_case, folder).startswith("units.csv, line 2: the text is not UTF-8")
    edit(folder / "case.toml", "hours", f'encoding = "{encoding}"\nhours')
    assert read_case(folder).units.index[0] == name


def test_accents_match_however_they_are_stored(folder):
    edit(folder / "buses.csv", "3\n", f"3\n{unicodedata.normalize('NFD', 'Liège')}\n")
    edit(folder / "units.csv", "U1,1", "U1,Liège")
    assert read_case(folder).units.loc["U1", "bus"] == "Liège"


def test_hours_may_come_in_any_order_and_ids_in_a_header_in_any_case(folder):
    edit(folder / "case.toml", "hours = 24", "hours = 2")
    for name in ("reserve", "gas_demand", "power_demand"):
        (folder / f"{name}.csv").unlink()
    (folder / "availability.csv").write_text("HOUR,u3\n2,20\n1,\n")
    assert read_case(folder).hourly("availability").to_dict("list") == {
        "U1": [150] * 2,
        "U2": [100] * 2,
        "U3": [120, 20],
    }


@pytest.mark.parametrize(
    ("cell", "mark", "value"),
    [
        ("1,234.5", "", 1234.5),
        ("1.234,5", "", 1234.5),
        ("1\xa0234,5", "", 1234.5),
        ("1'234.5", "", 1234.5),
        ("1,000,000", "", 1e6),
        ("0,125", ".", 0.125),
        ("1,125", ",", 1.125),
        ("1.125", ".", 1.125),
        ("1,5E-03", "", 0.0015),
        ("−2", "", -2),
        ("\uff11\uff12", "", 12),
    ],
)
def test_numbers(cell, mark, value):
    assert parse_number(cell, mark) == value


@pytest.mark.parametrize(
    "cell", ["1,500", "1_000", "1,23,4", "1.234.5", "10²", "5%", "$5", "1 2", "0x10", "1e999", "-"]
)
def test_doubtful_numbers_are_refused(cell):
    with pytest.raises(CellError):
        parse_number(cell, ".")


@pytest.mark.parametrize(
    "row", ['W1,1,"1,500",36', "W1;1;1.500;36", "W1;1;1,500;36", "W1;1;1.500;36,5", "W1\t1\t1,500\t36.5"]
)
def test_an_ambiguous_number_stops_the_reading(folder, row):
    separator = row[2]
    (folder / "wells.csv").write_text(separator.join(["well", "node", "max_ksm3_h", "cost_per_ksm3"]) + f"\n{row}\n")
    assert re.match(r'wells.csv, row 2, max_ksm3_h: "1.500" is ambiguous.*1500', only_problem(read_case, folder))


def test_another_file_can_prove_the_decimal_mark(folder):
    (folder / "compressors.csv").write_text("compressor;from_node;to_node;max_ratio\nC1;2;3;1,125\n")
    (folder / "wells.csv").write_text("well;node;max_ksm3_h;cost_per_ksm3\nW1;1;900;36,5\n")
    assert read_case(folder).compressors.loc["C1", "max_ratio"] == 1.125


def test_harmless_files_are_left_alone(folder):
    for name in ("README", "units.md", "import_notes.txt", "LICENSE", ".DS_Store", "~$units.csv", "._units.csv"):
        (folder / name).write_text("x")
    (folder / "units.csv.bak").write_text("x")
    (folder / "results").mkdir()
    (folder / "wells.csv").rename(folder / "Wells.CSV")
    assert_same_case(read_case(folder))
    assert_same_case(read_case(folder / "case.toml"))
