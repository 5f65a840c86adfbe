"""Finds a case by name or path, and reads it for the models that will solve it."""

from os import PathLike
from pathlib import Path

from pyscucgas.bundled import bundled_cases
from pyscucgas.case import Case, read_case
from pyscucgas.case.restepping import in_steps
from pyscucgas.errors import InputError
from pyscucgas.files.problems import did_you_mean
from pyscucgas.formulation import Formulation, read_formulation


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
    return in_steps(lambda changes: read_case(path, own_names=own_names, changes=changes), step_minutes, own_names)


def find_case(source: str | PathLike[str]) -> Path:
    path, bundled = Path(source), bundled_cases()
    # The user's own case wins over a bundled one, but a folder that only shares its name does not.
    if isinstance(source, str) and source in bundled and not (path / "case.toml").is_file():
        return bundled[source]
    if not path.exists():
        remedy = did_you_mean(str(source), bundled, f"Give a case folder, a workbook, or one of {', '.join(bundled)}.")
        raise InputError(f'There is no case "{source}". {remedy}')
    return path
