"""Finds a case by name or path, and reads it for the models that will solve it."""

from os import PathLike
from pathlib import Path
from typing import Any

from pyscucgas.bundled import bundled_cases
from pyscucgas.case import Case, read_case
from pyscucgas.case.restepping import in_steps
from pyscucgas.errors import InputError
from pyscucgas.files.problems import did_you_mean
from pyscucgas.formulation import Formulation, read_formulation
from pyscucgas.results.folder.contents import unlisted_own_names
from pyscucgas.results.folder.layout import CASE_FOLDER, SUMMARY_FILE
from pyscucgas.results.folder.summary_file import read_summary


def load_case(
    source: str | PathLike[str],
    *,
    models: str | PathLike[str] | Formulation | None = None,
    step_minutes: int | None = None,
) -> Case:
    """Read and check a case, and return it as a `Case`.

    Args:
        source: The name of a bundled case, a case folder or an .xlsx workbook.
        models: A folder of edited .mod files. A column that neither they nor the format know is then an error here,
            and not only in `solve`.
        step_minutes: The length of a step, in place of the case's own.

    Raises:
        InputError: The case cannot be read, or is not consistent.
    """
    if models is not None and not isinstance(models, Formulation):
        models = read_formulation(models)
    own_names = None if models is None else models.own_names
    path = find_case(source)
    kept = _own_in_results(path)
    return in_steps(lambda steps: read_case(path, own_names=own_names, changes=kept | steps), step_minutes, own_names)


def _own_in_results(path: Path) -> dict[str, Any]:
    """The key `own` for the case of earlier results, which lacks it. The user may since have added columns of ours."""
    results = path.resolve().parent
    if path.resolve().name != CASE_FOLDER or not (results / SUMMARY_FILE).is_file():
        return {}
    try:
        summary = read_summary(results)
    except InputError:
        return {}
    declared = {name.removeprefix("own_") for name in summary.get("model_edits", ())}
    own = tuple(name for name in unlisted_own_names(summary) if name.rpartition(".")[2] in declared)
    return {"own": own} if own else {}


def find_case(source: str | PathLike[str]) -> Path:
    path, bundled = Path(source), bundled_cases()
    # The user's own case wins over a bundled one, but a folder that only shares its name does not.
    if isinstance(source, str) and source in bundled and not (path / "case.toml").is_file():
        return bundled[source]
    if not path.exists():
        remedy = did_you_mean(str(source), bundled, f"Give a case folder, a workbook, or one of {', '.join(bundled)}.")
        raise InputError(f'There is no case "{source}". {remedy}')
    return path
