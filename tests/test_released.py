"""Folders that a release wrote must open whole, for good."""

import json
from dataclasses import replace
from pathlib import Path

import pandas as pd
import pytest

from pyscucgas import Case, load_case, load_result, verify
from pyscucgas.case.schema import FORMAT
from pyscucgas.formulation import read_formulation
from pyscucgas.results import RESULT_TABLES

RELEASED = Path(__file__).with_name("released")
FOLDERS = sorted(RELEASED.glob("format*"))


def test_the_present_format_has_a_folder():
    assert RELEASED / f"format{FORMAT}" in FOLDERS


@pytest.mark.parametrize("folder", FOLDERS, ids=lambda folder: folder.name)
def test_results_open_whole_and_verify(folder):
    result = load_result(folder)
    assert verify(result).faults == ()
    assert result.total_cost == json.loads((folder / "summary.json").read_bytes())["total_cost"]
    for file in folder.glob("*.csv"):
        stored = pd.read_csv(file)
        assert file.stem in RESULT_TABLES
        assert result.table(file.stem)[stored.columns].shape == stored.shape


@pytest.mark.parametrize("folder", FOLDERS, ids=lambda folder: folder.name)
def test_the_case_solves_to_the_stored_cost(solved, folder):
    assert solved(load_case(folder / "case")).total_cost == pytest.approx(load_result(folder).total_cost, rel=5e-4)


def test_a_program_builds_a_case_from_the_fields_of_the_first_release(solved):
    folder = RELEASED / "format1"
    case = load_case(folder / "case")
    tables = [file.stem for file in (folder / "case").glob("*.csv")]
    names = ["name", "description", "hours", "power", "gas", "penalties", *tables]
    built = Case(**{name: getattr(case, name) for name in names})
    assert solved(built).total_cost == pytest.approx(load_result(folder).total_cost, rel=5e-4)
    sections = [case.power, case.gas, case.penalties]
    assert {replace(section) for section in sections} == set(sections)


@pytest.mark.parametrize("folder", FOLDERS, ids=lambda folder: folder.name)
def test_a_new_run_starts_from_stored_results(solved, folder):
    last = load_result(folder).node_pressures.query("state == 'base'").groupby("node", sort=False).last()
    result = solved(replace(load_case(folder / "case"), start=None), after=folder)
    assert result.case.gas_nodes["initial_bar"].tolist() == pytest.approx(last["pressure_bar"].tolist(), abs=1e-4)


# A folder modelsN holds a release's models as shipped and as edited, and the results of the edited ones on case1.
MODELS = sorted(RELEASED.glob("models*"))


@pytest.mark.parametrize("folder", MODELS, ids=lambda folder: folder.name)
def test_an_unedited_copy_is_todays_models(folder):
    formulation = read_formulation(folder / "shipped")
    assert formulation.edits == {}
    assert formulation.own_texts == {}


@pytest.mark.parametrize("folder", MODELS, ids=lambda folder: folder.name)
def test_edited_models_keep_their_answer(solved, folder):
    stored = load_result(folder / "solved")
    assert verify(stored).faults == ()
    kept, edited = (
        [s.tokens for s in read_formulation(folder / name).joint.statements] for name in ("solved", "edited")
    )
    assert kept == edited
    result = solved(stored.case, models=folder / "edited")
    assert result.total_cost == pytest.approx(stored.total_cost, rel=2e-4)
    assert result.added_costs == pytest.approx(stored.added_costs, rel=2e-4)
    assert result.model_edits.items() >= stored.model_edits.items()
    # Results of an earlier release lack the record of the release from which the edits stem.
    assert result.models == {".original.json": result.models[".original.json"], **stored.models}
