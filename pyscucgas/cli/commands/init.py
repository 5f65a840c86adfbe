"""`pyscucgas init`."""

import os
import shlex
from pathlib import Path
from typing import Annotated

import typer

from pyscucgas.cli.commands.options import CaseOption
from pyscucgas.errors import InputError


def init_command(
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="Where models/ and case/ go.")],
    case: CaseOption = "case1",
    xlsx: Annotated[bool, typer.Option("--xlsx", help="Write the case as one workbook, DIR/case.xlsx.")] = False,
) -> None:
    """Write own.mod for your rules, with copies of the models and of a case. Nothing is overwritten."""
    from pyscucgas.case import write_case
    from pyscucgas.cli.terminal import Terminal
    from pyscucgas.files.staging import staged_folder
    from pyscucgas.formulation.folders import write_copies
    from pyscucgas.loading import load_case

    models_path, case_path = folder / "models", folder / ("case.xlsx" if xlsx else "case")
    if taken := [path for path in (models_path, case_path) if os.path.lexists(path)]:
        raise InputError(*(f"{path}: exists, and is never overwritten. Choose another folder." for path in taken))
    original = load_case(case)
    with staged_folder(models_path) as staging:
        write_copies(staging)
        write_case(original, case_path)

    terminal = Terminal()
    terminal.say(f"Wrote {models_path} and {case_path}. Put your rules in own.mod, then run:")
    terminal.say(f"  pyscucgas run --case {_argument(case_path)} --models {_argument(models_path)}", wrap=False)


def _argument(path: Path) -> str:
    """As the user's shell needs it."""
    return f'"{path}"' if os.name == "nt" else shlex.quote(str(path))
