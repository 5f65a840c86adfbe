"""What a user's edits need of the grid, of which a model otherwise holds only the parts that bind."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from pyscucgas.engines.source import Statement
from pyscucgas.formulation import Formulation
from pyscucgas.solver.power.grid import Flags

_BY_BUS = {"shed", "spill", "net_injection", "pool_load", "NODAL", "UNITS_AT", "RENEWABLES_AT", "BATTERIES_AT"}


def needs_every_bus(formulation: Formulation) -> bool:
    statements = (*_edited(formulation), *formulation.answered.values())
    return any(not _BY_BUS.isdisjoint(statement.tokens) for statement in statements)


def needed_lines(formulation: Formulation, lines: pd.Index) -> Flags:
    """The lines whose flows the edits use: those that they name, or all of them where that cannot be told."""
    needed = np.full(len(lines), not {"line_flow", "power_flow"}.isdisjoint(formulation.kept))
    for statement in _edited(formulation):
        tokens = statement.tokens
        for position in (position for position, token in enumerate(tokens[:-2]) if token == "line_flow"):
            named = _values_of(tokens[position + 2], tokens, formulation) if tokens[position + 3] == "," else None
            needed |= True if named is None else lines.isin(named)
    return needed


def _edited(formulation: Formulation) -> Iterator[Statement]:
    for file, names in formulation.edits.items():
        yield from (statement for statement in formulation.files[file].statements if statement.name in names)


def _values_of(subscript: str, tokens: tuple[str, ...], formulation: Formulation) -> list[str] | None:
    """The ids that a subscript can take, if it is an id or runs over sets that are written out."""
    if subscript[0] in "'\"":
        return [_unquoted(subscript)]
    domains = [tokens[at + 2 :] for at, token in enumerate(tokens[:-1]) if (token, tokens[at + 1]) == (subscript, "in")]
    members = [_members(domain, formulation) for domain in domains]
    if not members or None in members:
        return None
    return [member for listed in members for member in listed or ()]


def _members(tokens: tuple[str, ...], formulation: Formulation) -> list[str] | None:
    """Of the set that these tokens begin with: `{'a', 'b'}`, or a name that stands for such a list."""
    end = tokens.index("}") if tokens[0] == "{" else 0
    if tokens[end + 1] not in (",", ":", "}", ";"):
        return None
    if end:
        items = tokens[1:end:2]
        return list(map(_unquoted, items)) if all(item[0] in "'\"" for item in items) else None
    declaration = next((s.tokens for s in _edited(formulation) if s.name == tokens[0]), ())
    return _members(declaration[declaration.index(":=") + 1 :], formulation) if ":=" in declaration else None


def _unquoted(text: str) -> str:
    return text[1:-1].replace(2 * text[0], text[0])
