"""What each subscript of an entity stands for: a unit, an hour, a member of one of the user's sets."""

from collections.abc import Mapping
from itertools import pairwise

from pyscucgas.case.schema import TABLES
from pyscucgas.engines.source import Statement
from pyscucgas.formulation.syntax import Words, after_name, closing, outermost, own_indexing, words_of

Axes = tuple[str, ...]  # a heading for each subscript, or "" where nothing is known

# The table of the case in which each kind of id is listed.
TABLE_OF = {spec.columns[0].name: name for name, spec in TABLES.items() if spec.keyed}
TEXT_AXES = {*TABLE_OF, "state", "kind", "device", "text"} - {"hour"}
_SHIPPED: dict[str, Axes] = {
    **{table.upper(): (axis,) for axis, table in TABLE_OF.items()},
    "HOURS": ("hour",),
    "NODES": ("node",),
    "GAS_UNITS": ("unit",),
    "BACKUP_UNITS": ("unit",),
    "STATES": ("state",),
    "NODAL": ("bus",),
    "WATCHED": ("line", "step"),
    "SECURED": ("outage", "line", "step"),
    "FLOWING": ("state", "pipe", "step"),
    "RUNNING": ("state", "kind", "device", "step"),
    "STEPS": ("step",),
    "STATE_STEPS": ("step",),
    "HANDOVERS": ("step",),
    "DERATED_STEPS_OF": ("step",),
    "OUT_HOURS_OF": ("hour",),
    "COMPRESSING": ("state", "compressor", "step"),
    "DEVICES": ("kind", "device"),
    "PIPES_IN": ("state", "pipe"),
    "WELLS_IN": ("state", "well"),
    "DEVICES_IN": ("state", "kind", "device"),
}


class Declarations:
    """`own` are the names that the user declared."""

    def __init__(self, statements: Mapping[str, Statement], own: Mapping[str, str]) -> None:
        self.statements, self._own = statements, own

    def subscripts(self, statement: Statement) -> Axes:
        head, axes = own_indexing(statement), list[str]()
        bound: set[str] = set()
        for item in head.items if head else ():
            found = self._of(item.domain, {statement.name})
            if not item.dummies:
                axes += found
                continue
            found = found if len(found) == len(item.dummies) else ("",) * len(item.dummies)
            # A number, a text or an earlier dummy picks a slice, and is no subscript.
            for dummy, axis in zip(item.dummies, found, strict=True):
                if dummy.isidentifier() and dummy not in bound:
                    axes.append(axis or ("hour" if dummy == "t" else ""))
                    bound.add(dummy)
        return tuple(axes)

    def members(self, statement: Statement, seen: frozenset[str] = frozenset()) -> Axes:
        """The parts of a set's members, or the set in which a parameter's value lies."""
        words = words_of(statement)
        marks = list(
            outermost(words, ("within", "in", "dimen", ":=", "default", "symbolic", ",", ";"), after_name(statement))
        )
        attributes = {words[start]: words[start + 1 : end] for start, end in reversed(list(pairwise(marks)))}
        size = int(dimen[0]) if (dimen := attributes.get("dimen")) and dimen[0].isdigit() else None
        for attribute in ("within", "in", ":=", "default") if statement.kind == "set" else ("in",):
            if attribute in attributes:
                found = self._of(attributes[attribute], {*seen, statement.name})
                if size in (None, len(found)) and any(found):
                    return found
                size = size or len(found)
        is_plain = statement.name in self._own and statement.kind == "set" and size in (None, 1)
        name = self._own.get(statement.name, "").lower()
        return (
            (f"{name}_member" if name in (*TEXT_AXES, "hour", "step") else name,) if is_plain else ("",) * (size or 1)
        )

    def of_set(self, words: Words) -> Axes:
        return self._of(words, set())

    def _of(self, words: Words, seen: set[str]) -> Axes:
        """The axes of a set expression."""
        if not words:
            return ("",)
        if (position := next(outermost(words, ("union", "diff", "symdiff", "inter")), None)) is not None:
            return self._of(words[:position], seen)
        if (position := next(outermost(words, ("cross",)), None)) is not None:
            return self._of(words[:position], seen) + self._of(words[position + 1 :], seen)
        if any(outermost(words, ("..",))):
            return ("step" if "last_step" in words else "hour" if "horizon" in words else "",)
        if words[0] in "({":
            return self._of(words[1:-1], seen) if words[0] == "(" else self._of_braces(words[1:-1], seen)
        if words[0] == "setof":
            return ("",) * (1 + len(list(outermost(words, ",", closing(words, 1) + 2))))
        if words[0] in _SHIPPED and words[0] not in self._own:
            return _SHIPPED[words[0]]
        statement = self.statements.get(words[0])
        return self.members(statement, frozenset(seen)) if statement and words[0] not in seen else ("",)

    def _of_braces(self, words: Words, seen: set[str]) -> Axes:
        end = next(outermost(words, ":"), len(words))
        items = [words[left + 1 : right] for left, right in pairwise([-1, *outermost(words, ",", 0, end), end])]
        first = items[0]
        if first and ("in" in first or ".." in first or first[0] in self.statements):
            domains = (item[next(outermost(item, ("in",)), -1) + 1 :] for item in items)
            return tuple(axis for domain in domains for axis in self._of(domain, seen))
        return tuple("text" if word[0] in "'\"" else "" for word in first if word not in "(,)-") or ("",)
