"""A Problem on AMPL."""

import os
from collections.abc import Mapping, Sequence
from math import inf, isfinite

import numpy as np

from pyscucgas.engines.ampl.conflict import find_conflict
from pyscucgas.engines.ampl.data import DataFeed, numbers
from pyscucgas.engines.ampl.script import TOTAL
from pyscucgas.engines.ampl.session import Session
from pyscucgas.engines.ampl.variables import Entries, Variables
from pyscucgas.engines.interface import Data, Floats, Index, Outcome, Search, Values
from pyscucgas.engines.source import Model
from pyscucgas.errors import InputError, SolveError
from pyscucgas.runtime.clock import Clock

# The ranges of `solve_result_num`. Any other is a failure, or a solution that the solver itself doubts.
_SOLVED = range(100)
_INFEASIBLE = (*range(200, 300), *range(450, 470))
_UNBOUNDED = range(300, 400)
_LIMIT_WITH_POINT = range(400, 450)
_LIMIT = range(400, 500)


class AmplProblem:
    """See `Problem` for what each method promises."""

    def __init__(self, model: Model, clock: Clock, solver: str) -> None:
        self._model, self._clock, self._solver = model, clock, solver
        self._integers = [name for name in model.names("var") if {"integer", "binary"} & {*model.by_name[name].tokens}]
        self._fixed: Entries = {}
        # Copies of the last solution: AMPL's own values do not outlast a failed solve or a change of data.
        self._values: Entries = {}
        self._duals: Entries = {}
        self._costs = dict.fromkeys(model.names("objective"), 0.0)
        with clock.timing("translating"):
            self._session = Session(model)
        self._data, self._variables = DataFeed(model, self._session), Variables(self._session)

    def update(self, data: Data) -> None:
        with self._clock.timing("translating"):
            self._data.update(data)

    def fix(self, values: Mapping[str, Values]) -> None:
        self._fixed = self._entries(values)

    def fix_integers(self) -> None:
        for name in self._integers:
            rounded = {key: float(round(value)) for key, value in self._values.get(name, {}).items()}
            self._fixed[name] = rounded | self._fixed.get(name, {})

    def solve(self, search: Search | None = None) -> Outcome:
        if self._clock.stop_reason:
            return Outcome("limit")
        try:
            return self._solve(search)
        except (InputError, SolveError) as error:
            if self._clock.interrupted:  # Ctrl-C reaches AMPL and the solver too, and they fail in many ways
                return Outcome("limit")
            if TOTAL in str(error):
                self._read_costs()  # raises again, at the line of the objective that is to blame
            raise

    def values(self, variable: str, index: Index) -> Floats:
        return _array(self._values, variable, index)

    def duals(self, constraint: str, index: Index) -> Floats:
        return _array(self._duals, constraint, index)

    def costs(self) -> dict[str, float]:
        return dict(self._costs)

    def basis(self) -> object:
        return None

    def extend_basis(self, basis: object) -> None:
        """AMPL keeps each problem's basis by itself, and takes none from another."""

    def conflict(self) -> Sequence[str]:
        return find_conflict(self._session, self._model, self._solver, self._options(None))

    def close(self) -> None:
        self._session.close()

    def _solve(self, search: Search | None) -> Outcome:
        with self._clock.timing("translating"):
            self._data.send()
            self._variables.prepare(self._fixed, self._entries(search.start or {}) if search else {})
            if search and not any(map(self._variables.has_free_members, self._integers)):
                search = None
            self._session.run(f"objective {TOTAL};")
            if search:  # a solver that has no bound leaves the suffix as it was
                self._session.run(f"let {TOTAL}.bestbound := -Infinity;")
        code, said = self._session.solve(self._solver, self._options(search), relaxed=search is None)
        # A driver calls any finite objective feasible, which an unfinished LP's is not.
        if code in _SOLVED or (code in _LIMIT_WITH_POINT and search):
            return self._take_solution(search, finished=code in _SOLVED)
        if code in _INFEASIBLE:
            return Outcome("infeasible")
        if code in _UNBOUNDED:
            return Outcome("unbounded")
        if code in _LIMIT:
            return Outcome("limit")
        raise SolveError(f"AMPL's solver {self._solver} failed, with result {code}: {said}")

    def _options(self, search: Search | None) -> str:
        """AMPL keeps a solver's options, so each solve states them all. The user's own come from the environment."""
        options = [os.environ.get(f"{self._solver}_options", "")]
        if isfinite(self._clock.remaining):
            options.append(f"lim:time={max(self._clock.remaining, 0.01):.2f}")
        if search:
            options += [f"mip:gap={search.gap:g}", "mip:bestbound=1"]
        if search and search.node_limit is not None and self._solver == "highs":  # not every driver has this one
            options.append(f"lim:nodes={search.node_limit}")
        return " ".join(options).strip()

    def _take_solution(self, search: Search | None, *, finished: bool) -> Outcome:
        values = {name: self._session.table(name, "val") for name in self._model.names("var")}
        constraints = [] if search else self._model.names("constraint")
        duals = {name: self._session.table(name, "dual") for name in constraints}
        costs = self._read_costs()
        objective = bound = self._session.scalar(TOTAL)
        if search:
            reported = self._session.scalar(f"{TOTAL}.bestbound")
            implied = objective - search.gap * abs(objective) if finished else -inf
            bound = min(max(reported if isfinite(reported) else -inf, implied), objective)
        self._values, self._duals, self._costs = values, duals, costs
        return Outcome("optimal" if finished else "limit", objective, bound)

    def _read_costs(self) -> dict[str, float]:
        return {name: self._session.scalar(name) for name in self._costs}

    def _entries(self, values: Mapping[str, Values]) -> Entries:
        return {name: numbers(given) for name, given in values.items() if name in self._model.names("var")}


def _array(entries: Entries, name: str, index: Index) -> Floats:
    known = entries.get(name, {})
    return np.array([known.get(key, 0.0) for key in index.keys], float).reshape(index.shape)
