"""Results from disk, for showing them."""

from pathlib import Path

from pyscucgas.errors import InputError
from pyscucgas.results import Result, load_result
from pyscucgas.results.scenarios import ScenarioResult
from pyscucgas.verifier.sheets import read_sheets


def load_whole(folder: Path) -> Result:
    """Refuse a folder whose tables have holes, which a sum or a chart would hide."""
    result = load_result(folder)
    schedules = result.scenarios.values() if isinstance(result, ScenarioResult) else [result]
    if holes := [hole for one in schedules for hole in read_sheets(one)[1]]:
        raise InputError(*(f"{folder}: {hole.where}. Restore the file, or run the case again." for hole in holes))
    return result
