"""The pages of docs/reference/, which are written from the code."""

from pathlib import Path

from tools.reference.columns import inputs_page, results_page
from tools.reference.options import options_page
from tools.reference.python import python_page

FOLDER = Path(__file__).parents[2] / "docs" / "reference"
_NOTICE = "<!-- Written by `python -m tools.reference`. Edit the code that it reads, and not this page. -->"


def pages() -> dict[Path, str]:
    blocks = {
        "inputs.md": inputs_page(),
        "results.md": results_page(),
        "options.md": options_page(),
        "python.md": python_page(),
    }
    return {FOLDER / name: "\n\n".join([*page, _NOTICE]) + "\n" for name, page in blocks.items()}
