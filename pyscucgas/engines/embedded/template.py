"""Puts new numbers into rows that GLPK has already translated, which is many times quicker than translating again.

GLPK translates a statement once with a distinct marker for each entry of a parameter. Where the markers come out
tells where the entries go.
"""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from pyscucgas.engines.embedded.matrix import Ints, Rows
from pyscucgas.engines.interface import Floats, Values
from pyscucgas.language import Model, Statement
from pyscucgas.language.tree import RELATIONS

_FIELDS = ("values", "lower", "upper")
_FIRST_MARKER = 1e6


def is_plain(model: Model, parameter: str) -> bool:
    """Whether it only ever multiplies a variable or bounds a row, so that its value decides nothing else."""
    tree = model.by_name[parameter].tree
    if tree.flags & {"integer", "binary"} or tree.value(*RELATIONS, "in"):
        return False  # GLPK must check each value
    variables = set(model.names("var"))
    users = (s for s in model.statements if s.name != parameter and parameter in s.tokens)
    return all(
        s.kind in ("constraint", "objective") and _plain_uses(s, parameter, variables) == s.tokens.count(parameter)
        for s in users
    )


def _plain_uses(statement: Statement, parameter: str, variables: set[str]) -> int:
    """As the factor just before a variable, or as the whole right side of an equation."""
    uses = [node for relation, node in statement.tree.values[-1:] if relation == "="]
    for product in (node for node in statement.tree.walk() if node.kind == "product"):
        pairs = zip(product.parts, product.operators, product.parts[1:], strict=False)
        uses += [left for left, operator, right in pairs if operator == "*" and right.word in variables]
    names = (use.parts[0] if use.kind == "unary" and use is not statement.tree.values[-1][1] else use for use in uses)
    return sum(name.word == parameter and bool(name.parts) for name in names)


def with_markers(parameters: Mapping[str, Values]) -> dict[str, Values]:
    """The same entries, with numbers that all differ, and that no sum or multiple is likely to meet."""
    marked, first, random = {}, _FIRST_MARKER, np.random.default_rng(0)
    for name, given in parameters.items():
        markers = first + np.arange(given.array.size) + random.random(given.array.size)
        marked[name] = Values(given.index, np.where(np.isnan(given.array), np.nan, markers).reshape(given.index.shape))
        first += given.array.size
    return marked


@dataclass(frozen=True)
class Template:
    """One statement's rows, and for each field the places that take an entry: where, which one, and its sign."""

    rows: Rows
    parameters: tuple[str, ...]
    slots: dict[str, tuple[Ints, Ints, Floats]]

    @staticmethod
    def of(rows: Rows, marked: Mapping[str, Values]) -> "Template":
        markers, slots = _joined(marked, tuple(marked)), {}
        order = np.argsort(markers)
        for field in _FIELDS:
            numbers = getattr(rows, field)
            entries = order[np.searchsorted(markers, np.abs(numbers), sorter=order).clip(max=len(order) - 1)]
            places = np.flatnonzero(markers[entries] == np.abs(numbers))
            slots[field] = places, entries[places], np.sign(numbers[places])
        return Template(rows, tuple(marked), slots)

    def filled(self, parameters: Mapping[str, Values]) -> Rows:
        entries, fields = _joined(parameters, self.parameters), {}
        for field, (places, which, signs) in self.slots.items():
            fields[field] = getattr(self.rows, field).copy()
            fields[field][places] = signs * entries[which]
        return replace(self.rows, **fields)


def are_alike(one: Rows, other: Rows) -> bool:
    """Whether two translations are the same rows, but for zeros and the order within a row."""
    return all(np.array_equal(a, b) for a, b in zip(_canonical(one), _canonical(other), strict=True))


def _canonical(rows: Rows) -> list[np.ndarray]:
    kept = rows.values != 0
    entries = np.repeat(rows.numbers, rows.lengths)[kept], rows.columns[kept], rows.values[kept]
    order = np.lexsort(entries[:2])
    return [rows.numbers, rows.lower, rows.upper, *(array[order] for array in entries)]


def _joined(parameters: Mapping[str, Values], names: tuple[str, ...]) -> Floats:
    return np.concatenate([parameters[name].array for name in names])
