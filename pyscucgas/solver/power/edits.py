"""What a user's edits need of the grid, of which a model otherwise holds only the parts that bind."""

from collections.abc import Iterator

import numpy as np

from pyscucgas.case import Case
from pyscucgas.case.grid import Flags
from pyscucgas.engines import Index
from pyscucgas.engines.source import Statement
from pyscucgas.formulation import Formulation, own_data

_Tokens = tuple[str, ...]

_BY_BUS = {"shed", "spill", "net_injection", "pool_load", "NODAL", "UNITS_AT", "RENEWABLES_AT", "BATTERIES_AT"}


def needs_every_bus(formulation: Formulation) -> bool:
    statements = (*_edited(formulation), *formulation.answered.values())
    return any(not _BY_BUS.isdisjoint(statement.tokens) for statement in statements)


def needed_lines(formulation: Formulation, case: Case) -> Flags:
    """The lines whose flows the edits use: those that they name, or all of them where that cannot be told."""
    lines = case.lines.index
    needed = np.full(len(lines), not {"line_flow", "power_flow"}.isdisjoint(formulation.kept))
    for statement in _edited(formulation):
        for use in _after(statement.tokens, "line_flow"):
            named = _values_of(use[1], statement, formulation, case) if use[:3:2] == ("[", ",") else None
            needed |= True if named is None else lines.isin(named)
    return needed


def _edited(formulation: Formulation) -> Iterator[Statement]:
    for file, names in formulation.edits.items():
        yield from (statement for statement in formulation.files[file].statements if statement.name in names)


def _after(tokens: _Tokens, *words: str) -> list[_Tokens]:
    """What follows these words, wherever they stand."""
    return [tokens[at + len(words) :] for at in range(len(tokens)) if tokens[at : at + len(words)] == words]


def _values_of(subscript: str, statement: Statement, formulation: Formulation, case: Case) -> list[str] | None:
    """The ids that a subscript can take, if it is an id or runs over sets whose members are known."""
    if _is_id(subscript):
        return [_unquoted(subscript)]
    if "WATCHED" in statement.tokens:
        return None
    members = [_members(domain, formulation, case) for domain in _after(statement.tokens, subscript, "in")]
    if not members:
        return [] if statement.name == "outage_flow_limit" else None  # SECURED's lines are always watched
    return None if None in members else [member for listed in members for member in listed or ()]


def _members(tokens: _Tokens, formulation: Formulation, case: Case) -> list[str] | None:
    """Of the set that these tokens begin with: `{'a', 'b'}`, or a name for such a list or for the user's own data."""
    end = tokens.index("}") if tokens[0] == "{" and "}" in tokens else 0
    if tokens[end + 1 : end + 2] not in ((",",), (":",), ("}",), (";",)):
        return None
    if end:
        items = tokens[1:end:2]
        return list(map(_unquoted, items)) if all(map(_is_id, items)) else None
    if isinstance(given := own_data(formulation, case).get(tokens[0]), Index):
        return [str(key[0]) for key in given.keys]
    declaration = next((s.tokens for s in _edited(formulation) if s.name == tokens[0]), ())
    lists = _after(declaration, ":=", "{")
    return _members(("{", *lists[0]), formulation, case) if lists else None


def _is_id(token: str) -> bool:
    return token[0] in "'\""


def _unquoted(text: str) -> str:
    return text[1:-1].replace(2 * text[0], text[0])
