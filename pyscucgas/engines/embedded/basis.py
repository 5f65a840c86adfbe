"""Carries a simplex basis, or an interior point, from one Program to the next, and from one problem to another."""

from dataclasses import dataclass, replace
from typing import Self

import highspy
import numpy as np
from highspy import HighsBasisStatus
from numpy.typing import NDArray

from pyscucgas.engines.embedded.matrix import Ints, Matrix, Numbering, Program
from pyscucgas.engines.embedded.symbols import in_name
from pyscucgas.engines.interface import Floats

_STATUSES = np.array([HighsBasisStatus(code) for code in range(len(HighsBasisStatus.__members__))], object)
_UNKNOWN = -1


@dataclass(frozen=True)
class Basis:
    """The status codes of rows and columns, by their numbers."""

    rows: Ints
    columns: Ints

    @staticmethod
    def of(highs: highspy.Highs, program: Program, values: Floats, activities: Floats) -> "Basis":
        """From the basic variables and the solution, since `getBasis` makes a Python object of every status."""
        rows = _at_bound(activities, program.rows.lower, program.rows.upper)
        columns = _at_bound(values, program.lower, program.upper)
        _, basic = highs.getBasicVariables()  # type: ignore[attr-defined]
        rows[-1 - basic[basic < 0]] = columns[basic[basic >= 0]] = int(HighsBasisStatus.kBasic)
        return Basis(_spread(program.rows.numbers, rows), _spread(program.columns, columns))

    def for_highs(self, program: Program) -> highspy.HighsBasis:
        """New rows are basic, and new columns are not, unless the new equations only define new flows and the like."""
        rows = _codes(self.rows, program.rows.numbers, HighsBasisStatus.kBasic)
        columns = _codes(self.columns, program.columns, HighsBasisStatus.kLower)
        equations = _is_new(self.rows, program.rows.numbers) & (program.rows.lower == program.rows.upper)
        defined = _is_new(self.columns, program.columns) & (program.lower < 0) & (program.cost == 0)
        if equations.sum() == defined.sum():
            rows[equations], columns[defined] = int(HighsBasisStatus.kLower), int(HighsBasisStatus.kBasic)
        if _count_basic(rows, columns) > len(rows):  # left to choose, HiGHS may keep a set that is all but singular
            rows[np.isinf(program.rows.lower) & np.isinf(program.rows.upper)] = int(HighsBasisStatus.kBasic)
            columns[program.lower == program.upper] = int(HighsBasisStatus.kLower)
        basis = highspy.HighsBasis()
        basis.row_status, basis.col_status = _STATUSES[rows].tolist(), _STATUSES[columns].tolist()
        # HiGHS repairs an alien basis, at the price of one more factorisation.
        basis.alien = _count_basic(rows, columns) != len(rows)
        basis.valid = True
        return basis


@dataclass(frozen=True)
class Named:
    """Means the same in any problem. The names stand one on each line."""

    row_names: str
    column_names: str

    def renamed(self, old: str, new: str) -> Self:
        """With another first subscript. Where a name then stands twice, the later one counts."""
        before, after = (f"[{in_name(symbol)}," for symbol in (old, new))
        rows, columns = (names.replace(before, after) for names in (self.row_names, self.column_names))
        return replace(self, row_names=rows, column_names=columns)


@dataclass(frozen=True)
class NamedBasis(Named):
    basis: Basis

    @staticmethod
    def of(basis: Basis, matrix: Matrix) -> "NamedBasis":
        return NamedBasis(matrix.rows.joined, matrix.columns.joined, basis)

    def added_to(self, own: Basis | None, matrix: Matrix) -> Basis:
        """`own`, with these statuses where it has none."""
        own = own or Basis(np.empty(0, np.intp), np.empty(0, np.intp))
        return Basis(
            _merged(own.rows, self.row_names, self.basis.rows, matrix.rows),
            _merged(own.columns, self.column_names, self.basis.columns, matrix.columns),
        )


@dataclass(frozen=True)
class NamedPoint(Named):
    duals: Floats
    values: Floats

    def within(self, matrix: Matrix, program: Program) -> tuple[Floats, Floats]:
        """Its values and duals in the Program's order, with 0 for what is new."""
        values, duals = np.zeros(len(matrix.columns) + 1), np.zeros(len(matrix.rows) + 1)
        values[matrix.columns.look_up_joined(self.column_names)] = self.values
        duals[matrix.rows.look_up_joined(self.row_names)] = self.duals
        return values[program.columns], duals[program.rows.numbers]


def _count_basic(rows: Ints, columns: Ints) -> int:
    return int(np.count_nonzero(np.concatenate([rows, columns]) == int(HighsBasisStatus.kBasic)))


def _spread(numbers: Ints, codes: Ints) -> Ints:
    spread = np.full(numbers.max(initial=-1) + 1, _UNKNOWN)
    spread[numbers] = codes
    return spread


def _padded(codes: Ints, length: int) -> Ints:
    return np.append(codes, np.full(max(0, length - len(codes)), _UNKNOWN))


def _at_bound(values: Floats, lower: Floats, upper: Floats) -> Ints:
    return np.where(upper - values < values - lower, int(HighsBasisStatus.kUpper), int(HighsBasisStatus.kLower))


def _is_new(known: Ints, numbers: Ints) -> NDArray[np.bool_]:
    return np.asarray(_padded(known, numbers.max(initial=-1) + 1)[numbers] == _UNKNOWN)


def _codes(known: Ints, numbers: Ints, fresh: HighsBasisStatus) -> Ints:
    codes = _padded(known, numbers.max(initial=-1) + 1)[numbers]
    return np.where(codes == _UNKNOWN, int(fresh), codes)


def _merged(own: Ints, names: str, codes: Ints, numbering: Numbering) -> Ints:
    numbers = numbering.look_up_joined(names)[: len(codes)]
    offered = _padded(_spread(numbers[numbers >= 0], codes[numbers >= 0]), len(numbering))
    own = _padded(own, len(numbering))
    return np.where(own == _UNKNOWN, offered, own)
