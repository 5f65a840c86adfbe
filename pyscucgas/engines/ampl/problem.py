"""A Problem on AMPL."""

from collections.abc import Mapping, Sequence
from math import inf, isfinite

import numpy as np

from pyscucgas.engines.ampl import driver
from pyscucgas.engines.ampl.conflict import find_conflict
from pyscucgas.engines.ampl.instance import Entries, Instance, for_ampl
from pyscucgas.engines.ampl.script import TOTAL
from pyscucgas.engines.ampl.session import Session
from pyscucgas.engines.ampl.solution import Solution
from pyscucgas.engines.interface import NO_PRICE, Data, Floats, Index, Key, Outcome, Search, Values, require
from pyscucgas.engines.policy import Attempt, LpPolicy, Options, mip_options
from pyscucgas.errors import InputError, SolveError
from pyscucgas.language import Model
from pyscucgas.language.rewriting import with_defining_rows
from pyscucgas.runtime.clock import Clock

# HiGHS's driver makes a row without a status non-basic, and HiGHS cannot recover from many of those.
_MAKE_NEW_ROWS_BASIC = (
    "let {pyscucgas_0 in 1.._ncons: _con[pyscucgas_0].sstatus = 'none'} _con[pyscucgas_0].sstatus := 'bas';"
)
_BASIS_IN, _BASIS_OUT = 1, 2


class AmplProblem:
    """See `Problem` for what each method promises. AMPL hears of a change only when a solve needs it."""

    def __init__(self, model: Model, clock: Clock, solver: str) -> None:
        self._model, self._clock, self._policy = with_defining_rows(model), clock, LpPolicy()
        self._integers = [name for name in model.names("var") if model.by_name[name].is_integer]
        self._data: dict[str, str] = {}
        self._fixed: Entries = {}
        self._fixed_integers: Entries = {}
        self._dropped: Entries = {}
        self._weights: Entries = {}
        self._solution: Solution | None = None
        self._is_closed = True
        with clock.timing("translating"):
            self._driver = driver.find_driver(solver)
            self._open()
        self._lacks_qp = solver == "highs"  # its QP solvers do not finish a gas network's degenerate steps

    def declares(self, name: str) -> bool:
        return name in self._model.by_name

    def update(self, data: Data) -> None:
        with self._clock.timing("translating"):
            for name, value in data.items():
                if name in self._model.by_name and self._model.by_name[name].takes_data:
                    self._data[name] = for_ampl(name, value)

    def fix(self, values: Mapping[str, Values]) -> None:
        self._fixed, self._fixed_integers = self._by_member(values), {}

    def free_integers(self) -> set[str]:
        return {
            name
            for name in self._integers
            if self.entries(name).keys() - self._fixed.get(name, {}).keys() - self._fixed_integers.get(name, {}).keys()
        }

    def fix_integers(self) -> None:
        self._fixed_integers = {
            name: {key: round(value) for key, value in self.entries(name).items()} for name in self._integers
        }

    def drop(self, rows: Mapping[str, Index]) -> None:
        require(self._model, rows, "constraint")
        self._dropped = {name: dict.fromkeys(index.keys, 0.0) for name, index in rows.items()}

    def weigh_squares(self, weights: Mapping[str, Values]) -> None:
        self._weights = self._by_member(weights)

    def solve(self, search: Search | None = None, *, leeway: float = 0.0) -> Outcome:
        if self._clock.stop_reason:
            return Outcome("limit")
        if self._solution:
            self._solution.expire()
        if self._is_closed:  # by a stop that was not the end of the run
            self._open()
        try:
            with self._session.stoppable():
                return self._solve(search)
        except (InputError, SolveError) as error:
            if self._clock.stop_reason:  # the watchdog has ended AMPL
                self.close()
                return Outcome("limit")
            if TOTAL in str(error):
                for name in self._model.names("objective"):
                    self._session.scalar(name)  # raises again, at the line of the objective that is to blame
            raise

    def entries(self, name: str) -> dict[Key, float]:
        require(self._model, [name], "var", "constraint")
        found = self._solution.entries(name) if self._solution else {}
        dropped = self._dropped.get(name, {})  # AMPL keeps their last duals
        return found | {key: 0.0 for key in dropped if key in found} if dropped else found

    def values(self, variable: str, index: Index) -> Floats:
        require(self._model, [variable], "var")
        return self._shaped(variable, index)

    def duals(self, constraint: str, index: Index) -> Floats:
        require(self._model, [constraint], "constraint")
        return self._shaped(constraint, index)

    def shadow_prices(self, name: str) -> dict[Key, float]:
        require(self._model, [name], "var", "constraint")
        if self._model.by_name[name].kind == "constraint":
            found = self.entries(name)
        else:
            found = self._solution.reduced_costs(name) if self._solution else {}
        return {key: price for key, price in found.items() if abs(price) > NO_PRICE}

    def costs(self) -> dict[str, float]:
        return dict(self._solution.costs) if self._solution else dict.fromkeys(self._model.names("objective"), 0.0)

    def basis(self) -> object:
        return None

    def extend_basis(self, basis: object, renamed: tuple[str, str] | None = None) -> None:
        """AMPL keeps each problem's basis by itself, and takes none from another."""

    def forget_basis(self, *, interior: bool = False) -> None:
        self._has_basis, self._policy = False, LpPolicy(trusts_cold=True, interior=interior)

    def conflict(self) -> Sequence[str]:
        with self._session.stoppable():
            return find_conflict(self._session, self._model, self._driver.solver, self._options({"basis": 0}))

    def close(self) -> None:
        if self._solution:
            self._solution.expire()
        if not self._is_closed:
            self._is_closed = True
            self._session.close()

    def _open(self) -> None:
        self._session = Session(self._model, self._clock)
        self._instance = Instance(self._model, self._session)
        self._is_closed = self._has_basis = False

    def _solve(self, search: Search | None) -> Outcome:
        rounded = {name: {**members, **self._fixed.get(name, {})} for name, members in self._fixed_integers.items()}
        fixed = {**self._fixed, **rounded}
        with self._clock.timing("translating"):
            self._instance.set_data(self._data)
            self._instance.require_members({**self._fixed, **self._dropped})
            self._instance.fix(fixed)
            self._instance.drop(self._dropped)
            objective = self._instance.choose_objective({} if search else self._weights, in_pieces=self._lacks_qp)
            rows = int(self._session.scalar("_ncons"))
        if search and any(self._instance.members(name) - fixed.get(name, {}).keys() for name in self._integers):
            return self._search(search)
        if objective != TOTAL:  # the policy's options and bases are for the model's own LP
            self._has_basis = False
            return self._conclude(objective, *self._run({"basis": 0}, relaxed=True))
        return self._policy.solve(self._attempt, rows, has_basis=self._has_basis)

    def _attempt(self, attempt: Attempt) -> Outcome | None:
        self._has_basis = False
        try:
            if attempt.warm:
                self._session.run(_MAKE_NEW_ROWS_BASIC)
            basis = _BASIS_IN * attempt.warm + _BASIS_OUT * attempt.leaves_basis
            code, said = self._run({**attempt.options, "basis": basis}, relaxed=True)
        except SolveError:
            if attempt.last or self._clock.stop_reason:
                raise
            return None
        if code in driver.SOLVED or code in driver.INFEASIBLE or attempt.last or self._clock.stop_reason:
            self._has_basis = code in driver.SOLVED and attempt.leaves_basis
            return self._conclude(TOTAL, code, said)
        return None

    def _search(self, search: Search) -> Outcome:
        self._instance.start_from(self._by_member(search.start or {}))
        options = mip_options(search, sum(len(self._instance.members(name)) for name in self._integers))
        code, said = self._run({**options, "basis": 0, "start": int(bool(search.start)), "bestbound": 1}, relaxed=False)
        if code not in driver.SOLVED and code not in driver.LIMIT_WITH_POINT:
            return self._conclude(TOTAL, code, said)
        self._solution = Solution(self._model, self._session, self._clock, has_duals=False)
        objective = sum(self._solution.costs.values())
        implied = objective - search.gap * abs(objective) if code in driver.SOLVED else -inf
        bound = min(max(self._reported_bound(), implied), objective)
        return Outcome("optimal" if code in driver.SOLVED else "limit", objective, bound)

    def _reported_bound(self) -> float:
        """A driver without one leaves the suffix undeclared or as it was, and HiGHS's may give 0 in its place."""
        try:
            bound = self._session.scalar(f"{TOTAL}.bestbound")
            self._session.run(f"let {TOTAL}.bestbound := 0;")
        except SolveError:
            return -inf
        return bound if bound and isfinite(bound) else -inf

    def _conclude(self, objective: str, code: int, said: str) -> Outcome:
        """A driver calls any finite objective feasible, which an unfinished LP's is not. So a limit gives none."""
        if code in driver.SOLVED:
            self._solution = Solution(self._model, self._session, self._clock, has_duals=True)
            value = self._session.scalar(objective)
            return Outcome("optimal", value, value)
        if code in driver.INFEASIBLE or code in driver.INFEASIBLE_OR_UNBOUNDED:
            return Outcome("infeasible")
        if code in driver.UNBOUNDED:
            return Outcome("unbounded")
        if code in driver.LIMIT:
            return Outcome("limit")
        raise self._driver.failure(code, said)

    def _run(self, options: Options, *, relaxed: bool) -> tuple[int, str]:
        if self._clock.stop_reason:
            return driver.LIMIT[-1], ""
        return self._session.solve(self._driver.solver, self._options(options), relaxed=relaxed)

    def _options(self, options: Options) -> str:
        """Unless told not to, a driver starts from the last values, which spoils a basis, and computes rays."""
        limit = {"time_limit": round(self._clock.remaining + 0.01, 2)} if isfinite(self._clock.remaining) else {}
        return self._driver.spell({"start": 0, "rays": 0, **limit, **options})

    def _shaped(self, name: str, index: Index) -> Floats:
        known = self.entries(name)
        return np.array([known.get(key, 0.0) for key in index.keys], float).reshape(index.shape)

    def _by_member(self, values: Mapping[str, Values]) -> Entries:
        """Without NaN."""
        require(self._model, values, "var")
        return {
            name: {
                key: number
                for key, number in zip(given.index.keys, given.array.astype(float).tolist(), strict=True)
                if number == number
            }
            for name, given in values.items()
        }
