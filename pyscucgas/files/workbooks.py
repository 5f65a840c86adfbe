"""The values on the sheets of an .xlsx workbook."""

import io
import warnings
import zipfile
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from pyscucgas.errors import InputError
from pyscucgas.files.problems import Findings, printable, quoted
from pyscucgas.files.sheets import HEADER_SEARCH_ROWS, MAX_ROWS, too_many_rows
from pyscucgas.files.text import check_size, read_bytes

Grid = list[list[Any]]


@dataclass(frozen=True)
class Workbook:
    """A workbook read twice: for the values that were saved with its formulas, and for what was typed."""

    saved: Any
    typed: Any

    @property
    def titles(self) -> list[str]:
        """Of the sheets that are not blank."""
        sheets = self.typed.worksheets
        return [sheet.title for sheet in sheets if any(cell.value is not None for row in _rows(sheet) for cell in row)]

    def grid(self, title: str, label: str, findings: Findings) -> Grid | None:
        """A sheet's values, or None if a cell cannot be trusted."""
        grid, faults = [], 0
        pairs = zip(_rows(self.saved[title]), _rows(self.typed[title]), strict=True)
        for number, (cells, sources) in enumerate(pairs, 1):
            if number > MAX_ROWS + HEADER_SEARCH_ROWS and any(cell.value is not None for cell in cells):
                raise too_many_rows(label)
            grid.append([cell.value for cell in cells])
            for cell, source in zip(cells, sources, strict=True):
                if source.data_type == "f" and cell.value is None and cell.data_type == "n":
                    text = "is a formula with no saved value. Open the workbook in a spreadsheet program and save it."
                elif cell.data_type == "e":
                    text = f"holds the error {quoted(str(cell.value))}. Correct its formula."
                else:
                    continue
                findings.problems.add(label, text, row=number, column=f"cell {source.coordinate}", kind="formula")
                faults += 1
        _fill_merged_cells(grid, self.saved[title])
        return None if faults else grid


@contextmanager
def open_workbook(path: Path) -> Iterator[Workbook]:
    """Sheets are parsed as they are read, so damage that shows inside the block is an InputError too."""
    from openpyxl import load_workbook

    check_size(path)
    data = read_bytes(path)
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            check_size(path, sum(member.file_size for member in archive.infolist()))
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and extensions, which hold no data
            yield Workbook(*(load_workbook(io.BytesIO(data), read_only=True, data_only=only) for only in (True, False)))
    except InputError:
        raise
    except Exception as error:  # a damaged workbook fails in any of several parsers
        raise InputError(
            f"{path.name}: is not a readable workbook ({printable(str(error))}). "
            "Save it again as .xlsx, without a password."
        ) from error


def _rows(sheet: Any) -> Iterator[Sequence[Any]]:
    sheet.reset_dimensions()  # some programs state them wrongly
    rows: Iterator[Sequence[Any]] = sheet.iter_rows()
    return rows


def _fill_merged_cells(grid: Grid, sheet: Any) -> None:
    """A merged range stores its value in its first cell alone. Rows and columns with no other use stay blank."""
    used = [[position for position, value in enumerate(row, 1) if value is not None] for row in grid]
    width = max((positions[-1] for positions in used if positions), default=0)
    for left, top, right, bottom in _merged_ranges(sheet):
        if top > len(grid) or left not in used[top - 1]:
            continue
        value, right = grid[top - 1][left - 1], min(right, width)
        if isinstance(value, str) and len(used[top - 1]) == 1 and right > left:
            continue  # a title
        for row, positions in zip(grid[top - 1 : bottom], used[top - 1 : bottom], strict=True):
            if positions:
                row += [None] * (right - len(row))
                row[left - 1 : right] = [value] * (right - left + 1)


def _merged_ranges(sheet: Any) -> Iterator[tuple[int, ...]]:
    """openpyxl's streaming mode, which bounds the memory used, leaves them out."""
    from defusedxml.ElementTree import iterparse
    from openpyxl.utils import range_boundaries

    with sheet._get_source() as source:
        for _, element in iterparse(source):
            if element.tag.endswith("}mergeCell"):
                yield range_boundaries(element.attrib["ref"])
            element.clear()
