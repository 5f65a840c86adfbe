"""What one more unit of room in each limit would save. A limit is a tagged statement, or a user's own constraint."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import NamedTuple

from pyscucgas.case.schema import BASE_STATE
from pyscucgas.engines import Key, Problem
from pyscucgas.formulation.axes import Axes
from pyscucgas.formulation.edited import EditedModel
from pyscucgas.language import Statement

_TAG = re.compile(r"(limit|lower|upper)\((\w+), (.+)\)")
_SIGNS = {"limit": (1, -1), "lower": (1,), "upper": (-1,)}  # of a shadow price
_STATES, _TIMES = ("state", "outage"), ("step", "hour")


class Binding(NamedTuple):
    """One member of a limit."""

    limit: str
    element: str
    state: str
    step: int  # 0 for a limit on the whole day
    element_kind: str
    measured_in: str


@dataclass(frozen=True)
class Limit:
    """One or both sides of a constraint, or of a variable's bounds."""

    statement: str
    axes: Axes
    signs: tuple[int, ...]
    name: str
    measured_in: str = ""  # not known for a user's constraint

    def member(self, key: Key, steps_per_hour: int) -> Binding:
        """A tagged limit is of its last element, and adds up over its other subscripts. A user's rule keeps all."""
        state, step, parts = None, None, []
        for axis, part in zip(self.axes if len(self.axes) == len(key) else [""] * len(key), key, strict=True):
            if axis in _STATES and state is None:
                state = str(part)
            elif axis in _TIMES and step is None and not isinstance(part, str):
                step = int(part) * (steps_per_hour if axis == "hour" else 1)
            else:
                parts.append((axis, str(part)))
        name = self.name
        if parts and parts[0][0] == "kind" and len(parts) > 1:  # of a device
            name = name.replace("device", parts[0][1]) if self.measured_in else name
            parts[:2] = [(parts[0][1], parts[1][1])]
        if parts and parts[0][0] == "load":  # its id begins with its kind
            parts[0] = parts[0][1].partition(" ")[::2]
        if self.measured_in:
            parts = [part for part in parts if part[0]][-1:]
        kind = parts[0][0] if len(parts) == 1 else ""
        element = ", ".join(text for _, text in parts)
        return Binding(name, element, state or BASE_STATE, step or 0, kind, self.measured_in)


Savings = dict[Limit, dict[Key, float]]  # in one solution


def limits_of(model: EditedModel) -> list[Limit]:
    own = {statement.name for statement in model.added("constraint")}
    found = []
    for statement in model.written.statements:
        if statement.kind in ("var", "constraint") and not statement.is_integer:
            sides = list(_tagged_sides(statement))
            if not sides and statement.name in own and not has_only_integers(model, statement):
                sides = [(_SIGNS["limit"], model.written_name(statement.name), "")]
            found += [Limit(statement.name, model.declarations.subscripts(statement), *side) for side in sides]
    return found


def has_only_integers(model: EditedModel, statement: Statement) -> bool:
    """Such a constraint has no dual, since whole numbers are fixed for pricing."""
    used, known = model.expanded.by_name[statement.name].uses, model.written.by_name
    variables = [known[name] for name in used if name in known and known[name].kind == "var"]
    return statement.kind == "constraint" and bool(variables) and all(variable.is_integer for variable in variables)


def read_savings(limits: Iterable[Limit], problem: Problem) -> Savings:
    """In the last solution of a problem."""
    found = {}
    for limit in limits:
        if problem.declares(limit.statement):
            prices = problem.shadow_prices(limit.statement).items()
            found[limit] = {key: abs(price) for key, price in prices if (1 if price > 0 else -1) in limit.signs}
    return found


def _tagged_sides(statement: Statement) -> Iterator[tuple[tuple[int, ...], str, str]]:
    for match in filter(None, map(_TAG.fullmatch, sorted(statement.tags))):
        yield _SIGNS[match[1]], match[2], match[3].replace("kSm3", "kSm³")
