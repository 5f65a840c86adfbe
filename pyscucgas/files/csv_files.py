"""Reads CSV as spreadsheets save it, and writes CSV in which no text can become a formula."""

import csv
import io
import re
from collections.abc import Callable, Collection, Iterator
from itertools import islice
from math import inf
from pathlib import Path
from typing import Any

import pandas as pd

from pyscucgas.errors import InputError
from pyscucgas.files.problems import Findings
from pyscucgas.files.sheets import HEADER_SEARCH_ROWS, Sheet, find_header, make_sheet, too_many_rows
from pyscucgas.files.text import read_text

_SEPARATORS = ",;\t|"
# Apostrophes that a text starts with are part of the pattern, which makes the escape reversible.
_FORMULA = re.compile(r"'*[=+\-@\t\r]")
_CODE_FENCE = re.compile(r"```\w*(\n.*\n)```\s*", re.DOTALL)  # around a table that was pasted from a page
_PLAIN_NUMBER = re.compile(r"[-+]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][-+]?[0-9]+)?")


def escape(text: str) -> str:
    """Put an apostrophe before a text that a spreadsheet would run as a formula."""
    return f"'{text}" if _FORMULA.match(text) and not _PLAIN_NUMBER.fullmatch(text) else text


def unescape(text: str) -> str:
    return text[1:] if text.startswith("'") and _FORMULA.match(text) else text


def write_csv(frame: pd.DataFrame, path: Path, float_format: Callable[[Any], str] | None = None) -> None:
    """Write the columns of `frame`, without its index, as UTF-8 with every digit."""
    safe = frame.set_axis(range(frame.shape[1]), axis="columns")
    for position, dtype in enumerate(frame.dtypes):
        if not pd.api.types.is_numeric_dtype(dtype):
            cells = safe[position].astype(object)
            safe[position] = [escape(cell) if isinstance(cell, str) else cell for cell in cells]
    header = [escape(str(name)) for name in frame.columns]
    safe.to_csv(path, header=header, index=False, encoding="utf-8", lineterminator="\n", float_format=float_format)


def read_csv(
    path: Path,
    names: Collection[str],
    findings: Findings,
    code_page: str | None = None,
    max_rows: float = inf,
    *,
    row_labels: bool = False,
    label: str | None = None,
) -> Sheet:
    """The table in a file. Its header is the row, and its separator the character, that reveal most of `names`."""
    text = read_text(path, findings, code_page)
    if fenced := _CODE_FENCE.fullmatch(text):
        text = fenced[1]
    separator = max(_SEPARATORS, key=lambda candidate: _header_score(text, candidate, names))
    label = label or path.name
    rows = _split(label, text, separator, max_rows)
    return make_sheet(label, rows, names, findings, separator, row_labels=row_labels)


def _header_score(text: str, separator: str, names: Collection[str]) -> tuple[int, int]:
    """How many of `names` the header has, and then how many cells."""
    rows = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True)
    try:
        top = list(islice(filter(any, rows), HEADER_SEARCH_ROWS))
    except csv.Error:
        return 0, 0
    position, score = find_header(top, names)
    return score, len(top[position]) if top else 0


def _split(file: str, text: str, separator: str, max_rows: float) -> Iterator[list[str]]:
    # The reader's strict mode would also refuse a space after a closing quote. So an open quote is caught by this
    # last line, which it swallows.
    end = "\0"
    number, row = 0, [end]
    rows = csv.reader(io.StringIO(f"{text}\n{end}"), delimiter=separator, skipinitialspace=True)
    try:
        for row in rows:
            number += 1
            if number > max_rows + HEADER_SEARCH_ROWS and any(row) and row != [end]:
                raise too_many_rows(file)
            if not (row and row[-1].endswith(end)):
                yield [unescape(cell.strip()) if "'" in cell else cell.strip() for cell in row]
    except csv.Error:  # a cell of more than 100 kB
        number, row = number + 1, []
    if row != [end]:
        raise InputError(f'{file}, row {number}: a quote (") opens here and never closes. Close or delete it.')
