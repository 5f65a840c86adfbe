"""Translates only the new rows of a constraint whose set has gained members, as the line limits do all through a run.

That is exact if the old rows cannot see what is new: they use no grown set, and no parameter that had a default for
its new entries.
"""

from collections.abc import Mapping
from dataclasses import dataclass

from pyscucgas.language import Model, Node, Statement, parse_model
from pyscucgas.language.rewriting import rewritten


@dataclass(frozen=True)
class Extension:
    """A constraint over a set of the new members, and that set's declaration and data."""

    constraint: Statement
    members: Model
    data: str

    def applied_to(self, model: Model) -> Model:
        name = self.constraint.name
        return self.members + Model(tuple(self.constraint if s.name == name else s for s in model.statements))


def gained(declaration: Statement, before: str, after: str) -> str | None:
    """What a data statement has gained at its end, or None if it has changed in any other way."""
    kept = before.removesuffix(";\n") + " "
    return after.removeprefix(kept) if after.startswith(kept) and "default" not in declaration.tokens else None


def extensions(model: Model, gains: Mapping[str, str]) -> dict[str, Extension]:
    """For those constraints that need no more."""
    affected = model.dependents(gains)
    # A variable or parameter keeps its old members as they were, if a grown set only gives it more of them.
    alike = {name for name in gains if model.by_name[name].kind == "param"}
    alike |= {
        name for name in affected if model.by_name[name].kind == "var" and _grown_set(model, name, gains, affected)
    }
    found = {}
    for name in affected & set(model.names("constraint")):
        if grown := _grown_set(model, name, gains, affected - alike):
            statement, members = model.by_name[name], f"pyscucgas_{name}"
            width = model.by_name[grown.word].tree.value("dimen")
            declared = parse_model(f"set {members} dimen {width.word if width else 1};", statement.file)
            constraint = rewritten(statement, {(grown.start, grown.end): members})
            found[name] = Extension(constraint, declared, f"set {members} := {gains[grown.word]}")
    return found


def _grown_set(model: Model, name: str, gains: Mapping[str, str], changed: set[str]) -> Node | None:
    """The grown set with which a statement's indexing begins, if the statement uses nothing else of `changed`."""
    statement = model.by_name[name]
    if not (head := statement.tree.head):
        return None
    *names, domain = (first := head.parts[0]).parts
    is_whole = len(names) == len(first.dummies) and domain.word in gains and not domain.parts
    return domain if is_whole and changed.isdisjoint(statement.tokens[first.end :]) else None
