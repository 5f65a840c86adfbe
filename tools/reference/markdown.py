"""Tables that read well as plain text too."""

import re
from collections.abc import Iterable, Sequence


def table(header: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    first, *rest = (_row(cells) for cells in (header, *rows))
    return "\n".join([first, "|---" * len(header) + "|", *rest])


def _row(cells: Sequence[str]) -> str:
    return "| " + " | ".join(" ".join(cell.split()) for cell in cells) + " |"


def with_names_as_code(text: str) -> str:
    return re.sub(r"\b[a-z0-9]+(?:_[a-z0-9]+)+\b", r"`\g<0>`", text)
