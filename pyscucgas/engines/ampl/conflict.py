"""Asks AMPL's solver which constraints cannot all hold."""

import re
from collections.abc import Callable
from contextlib import suppress
from typing import Any

from pyscucgas.engines.ampl.driver import INFEASIBLE
from pyscucgas.engines.ampl.session import PRESOLVE_INFEASIBLE, Session
from pyscucgas.engines.interface import Key
from pyscucgas.errors import InputError, SolveError
from pyscucgas.language import Model

_NAMED_BY_PRESOLVE = re.compile(r"\b(constraint|variable) (\w+)(\[.*?\])?")


def find_conflict(session: Session, model: Model, solver: str, options: str) -> list[str]:
    """An irreducible infeasible subset if the driver can find one, and else the rows of a Farkas ray."""
    subset, ray = "iisfind=1", "alg:rays=2"
    if solver == "highs":
        subset, ray = f"{subset} iis:strategy=6", f"{ray} pre:solve=off"
    for request, read in ((subset, _subset), (ray, _ray)):
        with suppress(InputError, SolveError):  # the driver lacks the option, or has not made the suffix
            code, said = session.solve(solver, f"{options} {request}".strip(), relaxed=True)
            if code == PRESOLVE_INFEASIBLE and (named := _named_in(said, model)):
                return named
            if code in INFEASIBLE and (found := read(session, model)):
                return found
    return []


def _subset(session: Session, model: Model) -> list[str]:
    def belongs(status: Any) -> bool:
        return status not in ("non", "0", 0)

    bounds = _members(session, model.names("var"), "iis", belongs)
    return [
        *_members(session, model.names("constraint"), "iis", belongs),
        *(f"the bounds of {name}" for name in bounds),
    ]


def _ray(session: Session, model: Model) -> list[str]:
    return _members(session, model.names("constraint"), "dunbdd", lambda weight: abs(weight) > 1e-9)


def _named_in(said: str, model: Model) -> list[str]:
    """AMPL stops before the solver at a row without free variables, or at bounds that cross."""
    return [
        f"{'the bounds of ' * (kind == 'variable')}{name}{subscripts}"
        for kind, name, subscripts in _NAMED_BY_PRESOLVE.findall(said)
        if name in model.by_name
    ]


def _members(session: Session, names: list[str], suffix: str, chosen: Callable[[Any], bool]) -> list[str]:
    return [_spelt(name, key) for name in names for key, value in session.table(name, suffix).items() if chosen(value)]


def _spelt(name: str, key: Key) -> str:
    return f"{name}[{','.join(map(repr, key))}]" if key else name
