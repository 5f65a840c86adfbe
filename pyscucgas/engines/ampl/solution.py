"""A solution that stays in AMPL, and is read a variable or a constraint at a time."""

from collections.abc import Callable
from typing import Any

from pyscucgas.engines.ampl.session import Session
from pyscucgas.engines.interface import Key
from pyscucgas.errors import SolveError
from pyscucgas.language import Model
from pyscucgas.runtime.clock import Clock


class Solution:
    """What has been read stays. The rest is lost with the next solve, which must call `expire`."""

    def __init__(self, model: Model, session: Session, clock: Clock, *, has_duals: bool) -> None:
        self._model, self._clock = model, clock
        self._session: Session | None = session
        self._has_duals = has_duals
        self._read: dict[tuple[str, str], dict[Key, float]] = {}
        self.costs = {name: session.scalar(name) for name in model.names("objective")}

    def entries(self, name: str) -> dict[Key, float]:
        if self._model.by_name[name].kind == "var":
            return self._table(name, "val", lambda session: session.solved_values(name))
        return self._table(name, "dual", lambda session: session.table(name, "dual")) if self._has_duals else {}

    def reduced_costs(self, name: str) -> dict[Key, float]:
        return self._table(name, "rc", lambda session: session.reduced_costs(name)) if self._has_duals else {}

    def _table(self, name: str, suffix: str, read: Callable[[Session], dict[Key, Any]]) -> dict[Key, float]:
        if (name, suffix) not in self._read:
            try:
                if self._session is None:
                    raise SolveError(f"AMPL no longer holds {name}: a later solve has failed.")
                with self._clock.timing("translating"):
                    table = read(self._session)
            except SolveError:
                self._clock.check()  # a stop may have ended AMPL
                raise
            self._read[name, suffix] = {key: float(value) for key, value in table.items()}
        return self._read[name, suffix]

    def expire(self) -> None:
        self._session = None
