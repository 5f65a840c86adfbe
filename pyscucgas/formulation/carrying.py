"""Carries a change of an earlier release's statement over to today's.

A statement that keeps its name keeps its rows, however it is worded. So the user's version stands as it is, and gains
only the terms of variables that did not exist then.
"""

from collections.abc import Collection, Iterator

from pyscucgas.formulation.merging import merged
from pyscucgas.language import Model, Statement
from pyscucgas.language.rewriting import rewritten


def with_steps(original: Statement, later: Statement, theirs: Statement) -> tuple[Statement, bool]:
    """A change of the first release's statement, made in the later one that knows steps, and whether it all fitted."""
    if later.tokens in (original.tokens, theirs.tokens):
        return theirs, True
    words, fits = merged(original.tokens, later.tokens, theirs.tokens)
    statement = theirs.with_text(" ".join(words))
    lost_a_dummy = statement.uses - later.uses - theirs.uses
    return (theirs, False) if lost_a_dummy else (statement, fits)


def with_new_terms(theirs: Statement, name: str, today: Model, known: Collection[str]) -> tuple[Statement, list[str]]:
    """The user's version of today's statement `name`, and the new inputs that it lacks. `known` existed then."""
    ours, statement = today.by_name[name], theirs
    unmet: Collection[str] = ours.uses
    if ours.kind in ("constraint", "objective", "defined") and theirs.tree.values:
        terms = list(_signed_terms(ours))
        gained = [term for term in terms if _has_only_new_variables(term, today, known)]
        side, words = theirs.tree.values[_varying_side(theirs)][1], " ".join(word for term in gained for word in term)
        longer = rewritten(theirs, {(side.start, side.start): "(", (side.end, side.end): f") {words} "})
        if gained and longer.uses <= theirs.uses | ours.uses:  # or else it lacks a dummy that the terms need
            statement, unmet = longer, ours.uses - {w for term in gained for w in term}
    return statement, sorted(_new_inputs(unmet, today, known) - _new_inputs(theirs.uses, today, known))


def _new_inputs(names: Collection[str], today: Model, known: Collection[str]) -> set[str]:
    """The variables and data behind these names. One that was known stands for today's in the user's version too."""
    found = set()
    for new in (today.by_name[name] for name in names if name in today.by_name and name not in known):
        is_input = new.kind == "var" or new.takes_data
        found |= {new.name} if is_input else _new_inputs(new.uses - {new.name}, today, known)
    return found


def _varying_side(statement: Statement) -> int:
    """The left side, or the middle of `low <= ... <= high`."""
    return int(len(statement.tree.values) == 3)


def _signed_terms(statement: Statement) -> Iterator[tuple[str, ...]]:
    """All that stands in a statement, as if it were on the side of the variables."""
    for side, (_, value) in enumerate(statement.tree.values):
        for sign, term in value.terms(1 if side == _varying_side(statement) else -1):
            yield ("+" if sign > 0 else "-", "(", *statement.words(term), ")")


def _has_only_new_variables(term: Collection[str], today: Model, known: Collection[str]) -> bool:
    variables = today.only(term).names("var")
    return bool(variables) and not any(name in known for name in variables)
