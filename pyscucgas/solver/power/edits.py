"""What a user's edits need of the grid, of which a model otherwise holds only the parts that bind."""

import numpy as np

from pyscucgas.case import Case
from pyscucgas.case.grid import Flags
from pyscucgas.engines import Index
from pyscucgas.formulation import Formulation, own_data
from pyscucgas.language import Node


def needs_every_bus(formulation: Formulation) -> bool:
    """Whether an edit or a kept answer uses what a pooled bus lacks."""
    statements, shipped = (*formulation.in_effect, *formulation.answered.values()), formulation.adopted.shipped
    if not statements:
        return False
    by_bus = {s.name for s in shipped.statements if s.kind == "var" and "bus" in formulation.declarations.subscripts(s)}
    by_bus |= shipped.dependents(["NODAL", "pool_load"])
    return any(statement.name in by_bus or not by_bus.isdisjoint(statement.uses) for statement in statements)


def needed_lines(formulation: Formulation, case: Case) -> Flags:
    """The lines whose flows the edits use: those that they name, or all of them where that cannot be told."""
    lines = case.lines.index
    needed = np.full(len(lines), not {"line_flow", "power_flow"}.isdisjoint(formulation.kept))
    for statement in formulation.in_effect:
        for use in statement.tree.walk():
            if use.is_entity and use.word == "line_flow":
                named = _values_of(use.parts[0].bare, formulation, case) if use.parts else None
                needed |= True if named is None else lines.isin(named)
    return needed


def _values_of(subscript: Node, formulation: Formulation, case: Case) -> list[str] | None:
    """The ids that a subscript can take, if it is an id or runs over a set whose members are known."""
    if subscript.id is not None:
        return [subscript.id]
    if not (item := subscript.binder):
        return None
    if item.parts[-1].word == "SECURED":  # whose lines are always watched
        return []
    return _members(item.parts[-1], formulation, case) if len(item.parts) == 2 else None


def _members(members: Node, formulation: Formulation, case: Case) -> list[str] | None:
    """Of `{'a', 'b'}`, or of a name for such a list or for the user's own data."""
    if members.kind == "indexing":
        ids = [item.parts[0].id if len(item.parts) == 1 else None for item in members.parts]
        return None if None in ids else [member for member in ids if member is not None]
    if not members.is_entity or formulation.edits.get(members.word) != "added":
        return None
    if isinstance(given := own_data(formulation, case).get(members.word), Index):
        return [str(key[0]) for key in given.keys]
    value = formulation.written.by_name[members.word].tree.value(":=")
    return _members(value, formulation, case) if value else None
