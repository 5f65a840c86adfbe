"""Keeps what GLPK translated, statement by statement, so that a change of data redoes only the rows that it touches."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, replace
from itertools import groupby, repeat
from weakref import WeakKeyDictionary

import numpy as np
from numpy.typing import NDArray

from pyscucgas.engines.embedded.glpk import Translation
from pyscucgas.engines.embedded.symbols import subscripts
from pyscucgas.engines.interface import Floats, Index

Ints = NDArray[np.intp]


class Numbering:
    """Gives each row or column name a number that it keeps through all translations."""

    def __init__(self) -> None:
        self.names: list[str] = []
        self._numbers: dict[str, int] = {}
        self._joined = (0, "")
        self._order: list[int] = []
        self._grouped, self._members = 0, dict[str, Ints]()
        self._found: WeakKeyDictionary[Index, dict[str, tuple[int, Ints]]] = WeakKeyDictionary()

    def __len__(self) -> int:
        return len(self.names)

    def enter(self, names: list[str]) -> Ints:
        """The numbers of these names, new ones included."""
        numbers = self.look_up(names)
        new = [names[position] for position in np.flatnonzero(numbers < 0)]
        numbers[numbers < 0] = fresh = range(len(self), len(self) + len(new))
        self._numbers.update(zip(new, fresh, strict=True))
        self.names += new
        return numbers

    def look_up(self, names: Iterable[str]) -> Ints:
        """The numbers of these names, with -1 for an unknown one."""
        return np.fromiter(map(self._numbers.get, names, repeat(-1)), np.intp)

    @property
    def joined(self) -> str:
        """The names as one text, which is cheap to keep and to pickle."""
        if self._joined[0] != len(self):
            self._joined = len(self), "\n".join(self.names)
        return self._joined[1]

    def look_up_joined(self, names: str) -> Ints:
        return np.arange(len(self)) if names == self.joined else self.look_up(names.split("\n"))

    def in_order(self) -> Ints:
        """The numbers, with their names in alphabetical order."""
        if len(self._order) != len(self):
            self._order = sorted([*self._order, *range(len(self._order), len(self))], key=self.names.__getitem__)
        return np.array(self._order, np.intp)

    def members(self, entity: str) -> Ints:
        """The numbers of all that one variable or constraint has ever had."""
        if self._grouped < len(self):
            new = defaultdict(list)
            for number, name in enumerate(self.names[self._grouped :], self._grouped):
                new[name.partition("[")[0]].append(number)
            self._members |= {name: np.append(self._members.get(name, _NO_INTS), more) for name, more in new.items()}
            self._grouped = len(self)
        return self._members.get(entity, _NO_INTS)

    def find(self, entity: str, index: Index) -> Ints:
        """`look_up` for the members of one variable or constraint."""
        found = self._found.setdefault(index, {})
        if entity not in found or found[entity][0] != len(self):
            found[entity] = len(self), self.look_up([entity + subscript for subscript in subscripts(index)])
        return found[entity][1]


@dataclass(frozen=True)
class Rows:
    """Consecutive rows. `numbers` and `columns` count as the two Numberings do."""

    numbers: Ints
    lower: Floats
    upper: Floats
    lengths: Ints
    columns: Ints
    values: Floats


@dataclass(frozen=True)
class Program:
    """A whole problem for HiGHS. `rows.columns` counts positions in `columns`."""

    rows: Rows
    columns: Ints
    lower: Floats
    upper: Floats
    integer: NDArray[np.bool_]
    cost: Floats
    offset: float


_NO_INTS, _NO_FLOATS = np.empty(0, np.intp), np.empty(0)
_NO_ROWS = Rows(_NO_INTS, _NO_FLOATS, _NO_FLOATS, _NO_INTS, _NO_INTS, _NO_FLOATS)


class Matrix:
    """The latest translation of every constraint and objective."""

    def __init__(self, constraints: Iterable[str], objectives: Iterable[str], defined: Iterable[str] = ()) -> None:
        self.rows, self.columns = Numbering(), Numbering()
        self._constraints = dict.fromkeys(constraints, _NO_ROWS)
        self._objectives = dict.fromkeys(objectives, _NO_ROWS)
        self._defined = dict.fromkeys(defined, _NO_ROWS)  # variables, whose rows are in no program
        self._attributes = np.empty((3, 0))  # each column's lower bound, upper bound and integrality
        self._program: Program | None = None

    def enter(self, statements: Collection[str], translation: Translation) -> dict[str, Rows]:
        """Number a new translation of these statements, and give the rows of each constraint and objective."""
        columns, self._program = self.columns.enter(translation.columns.names), None
        self._attributes = np.pad(self._attributes, ((0, 0), (0, len(self.columns) - self._attributes.shape[1])))
        self._attributes[:, columns] = translation.columns.lower, translation.columns.upper, translation.integer
        rows, starts = translation.rows, translation.starts
        numbers = self.rows.enter(rows.names)
        blocks, first = {}, 0
        for statement, members in groupby(name.partition("[")[0] for name in rows.names):
            last = first + len(list(members))
            entries = slice(starts[first], starts[last])
            blocks[statement] = Rows(
                numbers[first:last],
                rows.lower[first:last],
                rows.upper[first:last],
                np.diff(starts[first : last + 1]),
                columns[translation.indices[entries]],
                translation.values[entries],
            )
            first = last
        self._defined |= {name: blocks.get(name, _NO_ROWS) for name in self._defined if name in statements}
        return {
            name: blocks.get(name, _NO_ROWS) for name in (*self._constraints, *self._objectives) if name in statements
        }

    def replace(self, blocks: Mapping[str, Rows], appended: Collection[str] = ()) -> None:
        """Those that are `appended` keep their old rows too."""
        for name, rows in blocks.items():
            whole = _stack([self.rows_of(name), rows]) if name in appended else rows
            (self._constraints if name in self._constraints else self._objectives)[name] = whole
            self._program = None

    def rows_of(self, statement: str) -> Rows:
        return (self._constraints | self._objectives)[statement]

    def program(self) -> Program:
        """All constraints, the sum of the objectives, and the columns that they use.

        The columns go by name, so that a solution does not depend on the order in which data arrived.
        """
        if self._program is None:
            rows, costs = _stack(self._constraints.values()), _stack(self._objectives.values())
            used, order = np.zeros(len(self.columns), bool), self.columns.in_order()
            used[rows.columns] = used[costs.columns] = True
            columns, positions = order[used[order]], np.zeros_like(order)
            positions[columns] = np.arange(len(columns))
            lower, upper, integer = self._attributes[:, columns]
            self._program = Program(
                rows=replace(rows, columns=positions[rows.columns]),
                columns=columns,
                lower=lower,
                upper=upper,
                integer=integer > 0,
                cost=np.bincount(costs.columns, costs.values, len(used))[columns].astype(float),
                offset=-float(costs.lower.sum()),
            )
        return self._program

    def costs(self, solution: Floats) -> dict[str, float]:
        """Each objective's value, given a value for each column number."""
        return {
            name: dot(rows.values, solution[rows.columns]) - float(rows.lower.sum())
            for name, rows in self._objectives.items()
        }

    def defined(self, name: str, solution: Floats) -> tuple[Ints, Floats]:
        """The row number and the value of each member of a defined variable."""
        rows = self._defined[name]
        members = np.repeat(np.arange(len(rows.numbers)), rows.lengths)
        return rows.numbers, np.bincount(members, rows.values * solution[rows.columns], len(rows.numbers)) - rows.lower


def dot(one: Floats, other: Floats) -> float:
    """Not by BLAS, whose threads would go on spinning on the cores that the workers need."""
    return float((one * other).sum())


def _stack(blocks: Iterable[Rows]) -> Rows:
    fields = zip(*(vars(block).values() for block in (_NO_ROWS, *blocks)), strict=True)
    return Rows(*map(np.concatenate, fields))
