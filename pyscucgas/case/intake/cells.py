"""Understands one cell: a number in any locale, a yes or no, an id."""

import math
import re
import unicodedata
from collections.abc import Iterable

from pyscucgas.case.schema import MAX_NUMBER, Column
from pyscucgas.files.problems import did_you_mean, quoted
from pyscucgas.files.sheets import plain_name

Value = float | str | bool

_YES = {"yes", "y", "true", "1", "1.0", "1,0", "wahr", "vrai", "verdadero", "vero", "waar"}
_NO = {"no", "n", "false", "0", "0.0", "0,0", "falsch", "faux", "falso", "onwaar"}
_UNGROUPED = re.compile(r"[-+]?([0-9]+[.,]?[0-9]*|[.,][0-9]+)([eE][-+]?[0-9]+)?")
_GROUPED = re.compile(
    r"[-+]?[1-9][0-9]{0,2}(?P<group>[.,' \u2019])[0-9]{3}((?P=group)[0-9]{3})*(?P<decimals>[.,][0-9]+)?"
)
_AMBIGUOUS = re.compile(r"[-+]?[1-9][0-9]{0,2}([.,])[0-9]{3}")
_NOT_FINITE = {"nan", "inf", "infinity", "∞"}
_CONTROL = re.compile(r"[\x00-\x1f\x7f-\x9f\u2028\u2029\ud800-\udfff]")


class CellError(ValueError):
    """What is wrong with a cell, and the remedy. Errors of one `kind` are counted together."""

    def __init__(self, kind: str, text: str) -> None:
        super().__init__(text)
        self.kind = kind


def decimal_marks(cells: Iterable[str]) -> set[str]:
    """The decimal marks that these cells prove: "2,5" proves a comma, and "2,500" nothing."""
    marks: set[str] = set()
    for cell in set(cells):
        has_nothing_new = "." in marks and "," not in cell and cell.isascii()
        if has_nothing_new or _AMBIGUOUS.fullmatch(cell):
            continue
        if _UNGROUPED.fullmatch(cell):
            marks.update(mark for mark in ".," if mark in cell)
        elif (match := _GROUPED.fullmatch(_ascii_form(cell))) and match["decimals"]:
            marks.add(match["decimals"][0])
    return marks


def parse_number(cell: str, decimal_mark: str) -> float:
    """A finite number. `decimal_mark` ("" if unknown) decides forms such as "1,500", and no others."""
    text = cell if cell.isascii() else _ascii_form(cell)
    if (match := _AMBIGUOUS.fullmatch(text)) and match[1] != decimal_mark:
        whole = text.replace(match[1], "")
        raise CellError(
            "ambiguous",
            f"{quoted(cell)} is ambiguous: its {quoted(match[1])} may mark thousands or decimals. "
            f"Write {whole} for the first, or {text}0 for the second.",
        )
    if _UNGROUPED.fullmatch(text):
        value = float(text.replace(",", "."))
    elif (match := _GROUPED.fullmatch(text)) and not (match["decimals"] or "").startswith(match["group"]):
        value = float(text.replace(match["group"], "").replace(",", "."))
    elif text.lstrip("+-").lower() in _NOT_FINITE:
        value = math.nan
    else:
        raise CellError("number", f"{quoted(cell)} is not a number. Write the number alone, without a unit or words.")
    if not math.isfinite(value):
        raise CellError(
            "finite", f"{quoted(cell)} is not a finite number. Write a number; an optional limit may be left blank."
        )
    return value


def parse_cell(cell: str, column: Column, decimal_mark: str) -> Value:
    if not cell:
        if column.default is None:
            raise CellError("blank", "is blank, and it has no default. Fill it in, or delete the row.")
        return column.default
    if column.kind in ("number", "integer"):
        return _in_range(parse_number(cell, decimal_mark), cell, column)
    if column.kind == "flag":
        if cell.lower() not in _YES | _NO:
            raise CellError("flag", f"{quoted(cell)} is neither yes nor no. Write one of the two.")
        return cell.lower() in _YES
    if column.kind == "id" and _CONTROL.search(cell):
        raise CellError("control", f"{quoted(cell)} holds a line break or a control character. Delete that character.")
    return _choice(cell, column.choices) if column.choices else cell


def number_text(value: float) -> str:
    """The shortest text that reads back as `value`."""
    return repr(float(value)).removesuffix(".0")


def _ascii_form(cell: str) -> str:
    """Plain digits, spaces and signs in place of typographic ones. "10²" must not become 102."""
    if any(unicodedata.category(letter) == "No" for letter in cell):
        return cell
    return unicodedata.normalize("NFKC", cell).replace("−", "-")


def _in_range(value: float, cell: str, column: Column) -> float:
    blank = " Blank means unlimited." if column.default == math.inf else ""
    if column.name == "emergency_limit_mw":
        blank = " Blank means the same as limit_mw."
    if column.kind == "integer" and not value.is_integer():
        fault = "is not a whole number. Round it."
    elif column.positive and value <= 0:
        fault = f"is not above 0. Write a positive number.{blank}"
    elif value < column.minimum:
        fault = f"is below {column.minimum:g}. Write {column.minimum:g} or more.{blank}"
    elif value > column.maximum:
        fault = f"is above the limit of {column.maximum:g}. Write {column.maximum:g} or less."
    elif abs(value) > MAX_NUMBER:
        fault = f"is beyond the limit of {MAX_NUMBER:g} on any number. Check its unit.{blank}"
    else:
        return value
    raise CellError(fault, f"{quoted(cell)} {fault}")


def _choice(cell: str, choices: tuple[str, ...]) -> str:
    for choice in choices:
        if plain_name(cell) == plain_name(choice):
            return choice
    remedy = did_you_mean(cell, choices, "Write one of them.")
    raise CellError("choice", f"{quoted(cell)} is not one of {', '.join(choices)}. {remedy}")
