"""Writes the workbook, and never over a file that somebody has worked on."""

import io
import warnings
import zipfile
from collections.abc import Iterable
from hashlib import sha256
from math import isfinite
from os import PathLike
from pathlib import Path
from typing import Any

import pandas as pd
from openpyxl import Workbook
from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE, WriteOnlyCell
from openpyxl.styles import Alignment, Font
from openpyxl.utils import get_column_letter

from pyscucgas.errors import InputError
from pyscucgas.files.staging import explaining, staged_file
from pyscucgas.report.workbook.summary import left_out, summary_blocks
from pyscucgas.report.workbook.tables import Row, TableSheet, table_sheets
from pyscucgas.results import Result
from pyscucgas.verifier.loading import load_whole

_BOLD, _WRAPPED = Font("Calibri", 11, bold=True), Alignment(wrap_text=True, vertical="top", indent=1)
_SUMMARY_WIDTHS = {"A": 34, "B": 16, "C": 80}  # in characters
_LINE_HEIGHT = 15  # points


def export(result: Result | str | PathLike[str], path: str | PathLike[str], *, overwrite: bool = False) -> None:
    """Write a workbook for people: a summary, then a sheet for each table, with the hours across.

    A table that is too large for a sheet is left out. The summary says so, and so does a warning.

    Args:
        result: A result, or the folder that holds one.
        path: The .xlsx file to write. An earlier export is replaced, unless it has been saved again since.
        overwrite: Replace any file of that name.

    Raises:
        InputError: The file is in the way, or cannot be written.
    """
    for remark in write_workbook(result, Path(path), overwrite):
        warnings.warn(remark, stacklevel=2)


def write_workbook(result: Result | str | PathLike[str], path: Path, overwrite: bool) -> list[str]:
    """Gives a sentence for each table that is left out."""
    _check_place(path, overwrite)
    result = result if isinstance(result, Result) else load_whole(Path(result))
    sheets, content = table_sheets(result), io.BytesIO()  # on a full disk, openpyxl would leave its archive open
    with staged_file(path) as staging:
        book = Workbook(write_only=True)
        _write_summary(book.create_sheet("Summary"), summary_blocks(result, sheets))
        for table in filter(TableSheet.fits, sheets):
            _write_table(book.create_sheet(table.title), table)
        book.save(content)
        with zipfile.ZipFile(content, "a") as archive:
            archive.comment = _seal(archive)
        staging.write_bytes(content.getvalue())
    return [left_out(table) for table in sheets if not table.fits()]


def _check_place(path: Path, overwrite: bool) -> None:
    if path.suffix.lower() != ".xlsx":
        raise InputError(f"{path}: is not the name of a workbook. End it in .xlsx.")
    with explaining(path):
        if path.is_dir():
            raise InputError(f"{path}: is a folder. Choose another name.")
        if path.exists() and not overwrite and not _is_untouched_export(path):
            raise InputError(
                f"{path}: exists, and may hold your own work. Choose another name, or give --overwrite "
                "(in Python, overwrite=True)."
            )


def _is_untouched_export(path: Path) -> bool:
    try:
        with zipfile.ZipFile(path) as archive:
            return archive.comment == _seal(archive)
    except (zipfile.BadZipFile, NotImplementedError, ValueError):
        return False


def _seal(archive: zipfile.ZipFile) -> bytes:
    """The archive's comment, which no longer fits once any program has changed the workbook."""
    members = str([(member.filename, member.CRC) for member in archive.infolist()])
    return f"pyscucgas export {sha256(members.encode()).hexdigest()}".encode()


def _write_summary(sheet: Any, blocks: Iterable[list[Row]]) -> None:
    for letter, width in _SUMMARY_WIDTHS.items():
        sheet.column_dimensions[letter].width = width
    sheet.page_setup.fitToHeight, sheet.sheet_properties.pageSetUpPr.fitToPage = 0, True
    rows = [(row, place == 0) for block in blocks for place, row in enumerate([*block, []])]
    for number, (row, is_heading) in enumerate(rows, 1):
        if len(row) == 1:  # a sentence takes the whole width
            sheet.merged_cells.add(f"A{number}:C{number}")
        widths = [sum(_SUMMARY_WIDTHS.values())] if len(row) == 1 else _SUMMARY_WIDTHS.values()
        lines = [len(text) // (width - 4) for text, width in zip(row, widths, strict=False) if isinstance(text, str)]
        sheet.row_dimensions[number].height = _LINE_HEIGHT * (1 + max(lines, default=0))  # merged cells do not grow
        cells = [_cell(sheet, value, is_heading, "#,##0") for value in row]
        for cell in cells:
            cell.alignment = _WRAPPED
        sheet.append(cells)


def _write_table(sheet: Any, table: TableSheet) -> None:
    headings, is_across = table.headings(), table.has_hours_across
    for number, heading in enumerate(headings[-1], 1):
        is_dated = len(headings) > 2 and not isinstance(heading, str)
        width = (
            26
            if is_across and number == 1
            else len(headings[1][-1]) + 3
            if is_dated
            else max(len(str(heading)) + 5, 13)
        )
        sheet.column_dimensions[get_column_letter(number)].width = width
    fixed, top = len(table.labels) + 1 if is_across else 0, len(headings) + 1
    sheet.freeze_panes = f"{get_column_letter(fixed + 1)}{top + 1}"
    sheet.append([_cell(sheet, f"{table.meaning}.")])
    for row in headings:
        sheet.append([_cell(sheet, value, is_heading=True) for value in row])
    last, style = top, "#,##0.000" if is_across else "General"
    for row in table.rows():
        sheet.append([None if pd.isna(value) else _cell(sheet, value, False, style) for value in row])
        last += 1
    sheet.auto_filter.ref = f"A{top}:{get_column_letter(fixed or len(headings[-1]))}{last}"


def _cell(sheet: Any, value: Any, is_heading: bool = False, number_format: str = "General") -> Any:
    if isinstance(value, float) and not isfinite(value):
        value = str(value)
    cell = WriteOnlyCell(sheet, ILLEGAL_CHARACTERS_RE.sub("\ufffd", value) if isinstance(value, str) else value)
    if isinstance(value, str):
        cell.data_type, cell.number_format = "s", "@"  # never a formula, and 01 stays 01 when it is edited
    elif isinstance(value, float):
        cell.number_format = number_format
    if is_heading:
        cell.font = _BOLD
    return cell
