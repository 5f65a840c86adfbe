"""A table as text, before any cell is understood: the one form that files, workbooks and DataFrames all take."""

import re
import unicodedata
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass
from functools import lru_cache

from pyscucgas.errors import InputError
from pyscucgas.files.problems import Findings, quoted

MAX_ROWS = 200_000
HEADER_SEARCH_ROWS = 50
UNNAMED = "Unnamed: 0"  # what pandas calls a first column that has no heading
_NOTE_NAMES = {f"{word}{end}" for word in ("note", "remark", "comment", "description") for end in ("", "s")} | {
    *("bemerkung", "bemerkungen", "kommentar", "remarque", "remarques", "commentaire", "notas", "observaciones")
}
_DECORATION = re.compile(r"[ _\-.()\[\]]")
_NUMBER_LIKE = re.compile(r"[-+]?[\d.,]+")


@dataclass(frozen=True)
class Sheet:
    """Trimmed cells, column by column. A blank is ""."""

    label: str  # how messages name it
    header: Sequence[str]
    columns: Sequence[Sequence[str]]
    rows: Sequence[int]  # as a spreadsheet numbers them
    header_row: int = 1
    separator: str = ""  # of a CSV file
    short_rows: Sequence[int] = ()  # those that end before the header does


@lru_cache(maxsize=4096)
def plain_name(name: str) -> str:
    """What is left of a name without its letter case, spaces and brackets: "Max (MW)" is "max_mw"."""
    return _DECORATION.sub("", unicodedata.normalize("NFKC", name).strip().casefold())


def is_note(heading: str) -> bool:
    """Whether the heading is one that people give to a column of free text."""
    return plain_name(heading) in _NOTE_NAMES


def too_many_rows(label: str) -> InputError:
    return InputError(f"{label}: has more than {MAX_ROWS:,} rows, which is the limit. Shorten it.")


def find_header(rows: Sequence[Sequence[str]], names: Collection[str]) -> tuple[int, int]:
    """The position of the row that has most of `names`, and how many it has."""
    wanted = {plain_name(name) for name in names}
    scores = [len(wanted.intersection(map(plain_name, row))) for row in rows[:HEADER_SEARCH_ROWS]]
    best = max(scores, default=0)
    # A line such as "Date, 15 January" above the table lacks the first of the names, or is narrower than the header.
    first = plain_name(next(iter(names)))
    tied = [position for position, score in enumerate(scores) if score == best]
    return max(
        tied if best else [], key=lambda i: (first in map(plain_name, rows[i]), sum(map(bool, rows[i]))), default=0
    ), best


def make_sheet(
    label: str,
    grid: Iterable[Sequence[str]],
    names: Collection[str],
    findings: Findings,
    separator: str = "",
    *,
    row_labels: bool = False,
) -> Sheet:
    """The table in a grid of trimmed cells, without titles, blank rows, blank columns and pandas' row numbers.

    With `row_labels`, the first column may have any heading or none, in which case it is called `UNNAMED`.
    """
    filled = {number: row for number, row in enumerate(grid, 1) if any(row)}
    if not filled:
        raise InputError(f"{label}: is empty. Give it a header and rows, or delete it.")
    numbers, rows = list(filled), list(filled.values())
    start, score = find_header(rows, names)
    if row_labels and not score:
        widths = [max(i for i, cell in enumerate(row) if cell) for row in rows[:HEADER_SEARCH_ROWS]]
        start = widths.index(max(widths))
    header = list(rows[start])
    if not (score or row_labels):
        raise InputError(
            f"{label}, row {numbers[0]}: {quoted(', '.join(header))} is not a header. "
            f"The table needs a row that names its columns, such as {quoted(next(iter(names)))}."
        )
    for number, row in zip(numbers[:start], rows, strict=False):
        if _looks_like_data(row, header):
            text = f"looks like data, but the header is below it, in row {numbers[start]}. Move the header to the top."
            findings.problems.add(label, text, row=number, kind="above the header")

    firsts = [row[0] for row in rows[start + 1 :]]
    if header[0] in ("", UNNAMED) and firsts and all(firsts) and (row_labels or _are_row_numbers(firsts)):
        header[0] = UNNAMED
    named = [position for position, name in enumerate(header) if name]
    width = named[-1] + 1
    body = dict(zip(numbers[start + 1 :], rows[start + 1 :], strict=True))
    for number, row in body.items():
        if len(row) > len(named):
            _check_unnamed_cells(label, number, row, header, findings)
    if header[0] == UNNAMED and not row_labels and _are_row_numbers(firsts):
        del named[0]
    padded = [row if len(row) >= width else [*row, *[""] * (width - len(row))] for row in body.values()]
    return Sheet(
        label,
        header=[header[position] for position in named],
        columns=[[row[position] for row in padded] for position in named],
        rows=list(body),
        header_row=numbers[start],
        separator=separator,
        short_rows=[number for number, row in body.items() if separator and len(row) < width],
    )


def _are_row_numbers(cells: Sequence[str]) -> bool:
    return all(map(str.isdigit, cells)) and len(set(cells)) == len(cells)


def _looks_like_data(row: Sequence[str], header: Sequence[str]) -> bool:
    """A title is short, or all words. Sorting a sheet with its header leaves real rows above it."""
    cells = [cell for cell in row if cell]
    wide = len(cells) >= max(3, sum(map(bool, header)) / 2)
    return wide and sum(bool(_NUMBER_LIKE.fullmatch(cell)) for cell in cells) >= 2


def _check_unnamed_cells(
    label: str, number: int, row: Sequence[str], header: Sequence[str], findings: Findings
) -> None:
    for position, cell in enumerate(row):
        if cell and not (position < len(header) and header[position]):
            text = (
                f"{quoted(cell)} is in a column that has no name. Name or delete the column, "
                "or look for a stray separator or decimal comma in this row."
            )
            findings.problems.add(label, text, row=number, column=f"column {position + 1}", kind="unnamed")
            return
