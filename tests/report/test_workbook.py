"""`export`, on a result worked out on paper."""

from dataclasses import replace
from datetime import datetime

import pandas as pd
import pytest
from openpyxl import load_workbook

from pyscucgas import InputError, export, save_result, write_report
from pyscucgas.cli import execute
from pyscucgas.report.workbook import tables
from pyscucgas.results.schema import TABLES
from tests.builders import make_case
from tests.solver.test_binding import tank
from tests.verifier.everything import everything


def exported(result, folder):
    export(result, folder / "book.xlsx")
    return {sheet.title: list(sheet.values) for sheet in load_workbook(folder / "book.xlsx")}


def test_a_summary_comes_first_and_then_every_table_with_the_hours_across(tmp_path):
    result = everything()
    book = exported(result, tmp_path)
    assert list(book) == ["Summary", *(name for name in TABLES if len(result.table(name)))]
    summary = {row[0]: row[1:] for row in book["Summary"]}
    assert summary["Total ($)"][0] == result.total_cost
    assert summary["line CB"] == (10_000, "In hour 1, line AB is overloaded by up to 5.00 MW.")
    assert book["dispatch"][2:5] == [("Quantity", "Unit", 1, 2), ("On", "G", 1, 1), ("Output (MW)", "G", 60, 60)]
    assert ("Shed (kSm³/h)", "P2", "end", 40, 40) in book["node_pressures"]
    assert ("Line", "CB", "AB", "AB") in book["line_outages"]


def test_the_limits_that_cost_most_are_in_the_summary_and_on_the_first_page(solved, tmp_path):
    result = solved(tank())
    book = exported(result, tmp_path)
    assert ("Tank of unit G", 30, "$30.00 per MWh, over the day.") in [row[:3] for row in book["Summary"]]
    assert book["binding"][-1][:5] == ("tank", "G", "base", None, 30)
    write_report(result, tmp_path / "report.html")
    first_page = (tmp_path / "report.html").read_text(encoding="utf-8").partition("</section>")[0]
    assert "Tank of unit G" in first_page and "$30.00 per MWh" in first_page


def test_rows_in_any_order_gaps_and_clock_times(tmp_path):
    result = everything()
    wells = result.well_production.assign(production_ksm3_h=range(len(result.well_production)))
    overloads = result.overloads.query("hour == 2")
    case = replace(result.case, start=datetime(2027, 1, 12, 23))
    changed = replace(result, case=case, well_production=wells.sample(frac=1, random_state=0), overloads=overloads)
    book = exported(changed, tmp_path)
    assert book["overloads"][2] == ("Begins at", None, None, "2027-01-12 23:00", "2027-01-13 00:00")
    assert ("Overload (MW)", "CB", "AB", None, 5) in book["overloads"]
    cells = {
        (state, hour, well): row[hour - 1] for _, state, well, *row in book["well_production"][4:] for hour in (1, 2)
    }
    assert cells == wells.set_index(["state", "hour", "well"])["production_ksm3_h"].to_dict()
    assert book["Summary"][3][0] == "Not verified: do not rely on these results."


def test_a_users_text_is_never_a_formula_a_number_or_an_error(solved, tmp_path):
    ids = ["=1+1", "007", "#N/A", "2024-01-01"]
    units = {"unit": ids, "bus": "@B", "max_mw": 9, "cost_per_mwh": 1}
    case = make_case(name="=A1", units=units, power_demand={"@B": 5})
    long = "a_name_that_is_longer_than_a_title"
    own = {long: pd.DataFrame({"value": [float("inf")]}), long.upper(): pd.DataFrame({"hour": [1], "dual": [2.5]})}
    book = exported(replace(solved(case), own=own, notes=("=bell\a",)), tmp_path)
    assert [row[1] for row in book["dispatch"][3:7]] == ids
    assert [rows[-1] for rows in list(book.values())[-2:]] == [("inf",), ("Dual", 2.5)]
    assert max(map(len, book)) == 31
    cells = [cell for sheet in load_workbook(tmp_path / "book.xlsx") for row in sheet for cell in row]
    assert {cell.data_type for cell in cells} == {"s", "n"}


@pytest.mark.parametrize(("limit", "most"), [("MOST_ROWS", 50), ("MOST_COLUMNS", 4)])
def test_a_table_that_is_too_large_is_said_to_be_left_out(tmp_path, monkeypatch, limit, most):
    monkeypatch.setattr(tables, limit, most)
    with pytest.warns(UserWarning, match="is left out") as warnings:
        book = exported(everything(), tmp_path)
    assert "dispatch" in book and "node_pressures" not in book
    (said,) = (row[2] for row in book["Summary"] if row[0] == "node_pressures")
    assert "node_pressures.csv" in said and said in [str(warning.message) for warning in warnings]


def test_only_an_unchanged_export_is_replaced_unasked(tmp_path, capsys):
    save_result(everything(), tmp_path / "results")
    file = tmp_path / "book.xlsx"
    command = ["export", str(tmp_path / "results"), str(file)]
    assert execute(command) == execute(command) == 0
    book = load_workbook(file)
    book["Summary"]["E1"] = "my own note"
    book.save(file)
    edited = file.read_bytes()
    assert execute(command) == 2 and "--overwrite" in capsys.readouterr().err
    assert file.read_bytes() == edited
    assert execute([*command, "--overwrite"]) == 0 and file.read_bytes() != edited


@pytest.mark.parametrize(
    ("name", "message"), [("a.csv", "End it in .xlsx"), ("folder.xlsx", "is a folder"), ("text.xlsx", "your own work")]
)
def test_a_wrong_place_is_refused(tmp_path, name, message):
    (tmp_path / "folder.xlsx").mkdir()
    (tmp_path / "text.xlsx").write_text("mine")
    with pytest.raises(InputError, match=message):
        export(everything(), tmp_path / name)


def test_save_result_warns_that_it_makes_a_folder(tmp_path):
    with pytest.warns(UserWarning, match="a folder of results, not a workbook"):
        save_result(everything(), tmp_path / "results.XLSX")
    assert (tmp_path / "results.XLSX" / "summary.json").exists()
