"""A Problem on GLPK and HiGHS."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import cache, cached_property, partial
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from pyscucgas.engines.embedded.basis import Named, NamedBasis, NamedPoint
from pyscucgas.engines.embedded.highs import Answer, LpSolver, infeasible_subset, solve_mip
from pyscucgas.engines.embedded.matrix import Program, Rows
from pyscucgas.engines.embedded.symbols import key_of, subscripts
from pyscucgas.engines.embedded.translator import Translator
from pyscucgas.engines.interface import (
    NO_PRICE,
    Data,
    Floats,
    Index,
    Key,
    Outcome,
    Search,
    UndeclaredError,
    Values,
    require,
)
from pyscucgas.engines.policy import is_small_mip
from pyscucgas.language import Model
from pyscucgas.runtime.clock import Clock

if TYPE_CHECKING:
    from pyscucgas.engines.embedded.quadratic import QpSolver


class EmbeddedProblem:
    """See `Problem` for what each method promises."""

    def __init__(self, model: Model, clock: Clock) -> None:
        self._model, self._clock = model, clock
        self._translator = Translator(model)
        self._matrix = self._translator.matrix
        self._fixed: Mapping[str, Values] = {}
        self._fixed_integers = np.empty(0)
        self._dropped: Mapping[str, Index] = {}
        self._squares: Mapping[str, Values] = {}
        self._lp = LpSolver(clock)
        self._point: NamedPoint | None = None  # where the next solve with squares starts
        self._offered: list[NamedBasis] = []
        # By column and row number, with a spare 0 at the end for number -1.
        self._values = self._duals = np.zeros(1)
        self._reduced_costs: Callable[[], Floats] = partial(np.zeros, 1)  # few solves are asked for them

    def declares(self, name: str) -> bool:
        return name in self._model.by_name

    def update(self, data: Data) -> None:
        with self._clock.timing("translating"):
            self._translator.update(data)

    def fix(self, values: Mapping[str, Values]) -> None:
        require(self._model, values, "var")
        self._fixed, self._fixed_integers = values, np.empty(0)

    def free_integers(self) -> set[str]:
        program, names = self._program(), self._matrix.columns.names
        free = program.columns[program.integer & (program.lower < program.upper)]
        return {names[number].partition("[")[0] for number in free.tolist()}

    def fix_integers(self) -> None:
        program = self._matrix.program()
        integers = program.columns[program.integer]
        self._fixed_integers = np.full(len(self._values) - 1, np.nan)
        self._fixed_integers[integers] = self._values[integers].round()

    def drop(self, rows: Mapping[str, Index]) -> None:
        require(self._model, rows, "constraint")
        self._dropped = rows

    def weigh_squares(self, weights: Mapping[str, Values]) -> None:
        require(self._model, weights, "var")
        self._squares = weights

    def solve(self, search: Search | None = None, *, leeway: float = 0.0) -> Outcome:
        program = self._program()
        if search and (program.integer & (program.lower < program.upper)).any():
            answer = self._lp.whole_answer(program) or self._search(program, search)
        elif self._squares and not search:
            answer = self._solve_with_squares(program, leeway)
        else:
            while self._offered:
                self._lp.basis = self._offered.pop().added_to(self._lp.basis, self._matrix)
            answer = self._lp.solve(program)
        if answer.outcome.objective is not None:
            self._values, self._duals = np.zeros(len(self._matrix.columns) + 1), np.zeros(len(self._matrix.rows) + 1)
        if answer.values is not None:
            self._values[program.columns] = answer.values
        if answer.duals is not None:
            self._duals[program.rows.numbers] = answer.duals
        if answer.outcome.objective is not None:
            is_free = np.isnan(self._by_column(self._fixed)) & (answer.duals is not None)
            self._reduced_costs = cache(partial(_reduced_costs, program, self._duals, is_free))
        if self._squares and answer.duals is not None:
            rows, columns = self._matrix.rows, self._matrix.columns
            self._point = NamedPoint(rows.joined, columns.joined, self._duals[:-1], self._values[:-1])
        return answer.outcome

    def values(self, variable: str, index: Index) -> Floats:
        require(self._model, [variable], "var")
        return self._values.take(self._matrix.columns.find(variable, index)).reshape(index.shape)

    def duals(self, constraint: str, index: Index) -> Floats:
        require(self._model, [constraint], "constraint")
        return self._duals.take(self._matrix.rows.find(constraint, index)).reshape(index.shape)

    def entries(self, name: str) -> dict[Key, float]:
        require(self._model, [name], "var", "defined", "constraint")
        if self._model.by_name[name].kind == "defined":
            pairs = zip(*(part.tolist() for part in self._matrix.defined(name, self._values)), strict=True)
            return {key_of(self._matrix.rows.names[number]): value for number, value in pairs}
        program = self._matrix.program()
        if self._model.by_name[name].kind == "var":
            names, numbers, found = self._matrix.columns.names, program.columns, self._values
        else:
            names, numbers, found = self._matrix.rows.names, program.rows.numbers, self._duals
        members = (number for number in numbers.tolist() if names[number].partition("[")[0] == name)
        return {key_of(names[number]): float(found[number]) for number in members}

    def shadow_prices(self, name: str) -> dict[Key, float]:
        require(self._model, [name], "var", "constraint")
        is_variable = self._model.by_name[name].kind == "var"
        names, prices = (
            (self._matrix.columns, self._reduced_costs()) if is_variable else (self._matrix.rows, self._duals)
        )
        numbers = names.members(name)
        numbers = numbers[np.abs(prices.take(numbers, mode="clip")) > NO_PRICE]
        return {key_of(names.names[number]): float(prices[number]) for number in numbers.tolist()}

    def costs(self) -> dict[str, float]:
        return self._matrix.costs(self._values)

    def basis(self) -> object:
        return self._point or (self._lp.basis and NamedBasis.of(self._lp.basis, self._matrix))

    def extend_basis(self, basis: object, renamed: tuple[str, str] | None = None) -> None:
        if renamed and isinstance(basis, Named):
            basis = basis.renamed(*renamed)
        if isinstance(basis, NamedBasis):
            self._offered.append(basis)
        elif isinstance(basis, NamedPoint):
            self._point = basis

    def forget_basis(self, *, interior: bool = False) -> None:
        self._point, self._offered = None, []
        self._lp.forget_basis(interior=interior)

    def conflict(self) -> Sequence[str]:
        program = self._program()
        rows, columns = infeasible_subset(program, self._clock)
        return [
            *(self._matrix.rows.names[number] for number in program.rows.numbers[rows]),
            *(f"the bounds of {self._matrix.columns.names[number]}" for number in program.columns[columns]),
        ]

    def close(self) -> None:
        self.forget_basis()

    def _search(self, program: Program, search: Search) -> Answer:
        if search.implied and is_small_mip(int(program.integer.sum())):
            names = (self._matrix.columns.names[number].partition("[")[0] for number in program.columns)
            program = replace(program, integer=program.integer & [name not in search.implied for name in names])
        return solve_mip(program, search, self._by_column(search.start or {})[program.columns], self._clock)

    @cached_property
    def _qp(self) -> "QpSolver":
        from pyscucgas.engines.embedded.quadratic import QpSolver

        return QpSolver(self._clock)

    def _solve_with_squares(self, program: Program, leeway: float) -> Answer:
        weights = np.nan_to_num(self._by_column(self._squares)[program.columns])
        start = self._point.within(self._matrix, program) if self._point else None
        return self._qp.solve(program, weights, start, leeway)

    def _program(self) -> Program:
        with self._clock.timing("translating"):
            program = self._translator.program()
            for variable, given in self._fixed.items():
                unknown = (self._matrix.columns.find(variable, given.index) < 0) & ~np.isnan(given.array)
                self._translator.require_members(variable, [given.index.keys[at] for at in np.flatnonzero(unknown)])
            fixed = self._by_column(self._fixed)
            earlier = fixed[: len(self._fixed_integers)]
            np.copyto(earlier, self._fixed_integers, where=np.isnan(earlier))
            fixed = fixed[program.columns]
            free = np.isnan(fixed)
            lower, upper = np.where(free, program.lower, fixed), np.where(free, program.upper, fixed)
            return replace(program, rows=self._less_dropped(program.rows), lower=lower, upper=upper)

    def _less_dropped(self, rows: Rows) -> Rows:
        """A dropped row stays, without its bounds, so that a basis still fits."""
        if not self._dropped:
            return rows
        numbers = [self._matrix.rows.find(name, index) for name, index in self._dropped.items()]
        for (name, index), found in zip(self._dropped.items(), numbers, strict=True):
            if not (is_there := np.isin(found, rows.numbers)).all():
                raise UndeclaredError(f"The model has no row {name}{subscripts(index)[is_there.argmin()]} to drop.")
        gone = np.isin(rows.numbers, np.concatenate(numbers))
        return replace(rows, lower=np.where(gone, -np.inf, rows.lower), upper=np.where(gone, np.inf, rows.upper))

    def _by_column(self, values: Mapping[str, Values]) -> Floats:
        spread = np.full(len(self._matrix.columns) + 1, np.nan)
        for variable, given in values.items():
            spread[self._matrix.columns.find(variable, given.index)] = given.array
        return spread


def _reduced_costs(program: Program, duals: Floats, is_free: NDArray[np.bool_]) -> Floats:
    """By column number."""
    rows, reduced = program.rows, np.zeros(len(is_free))
    terms = rows.values * duals[rows.numbers].repeat(rows.lengths)
    reduced[program.columns] = program.cost - np.bincount(rows.columns, terms, len(program.columns))
    return reduced * is_free
