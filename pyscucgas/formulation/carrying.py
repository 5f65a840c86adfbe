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


def with_new_terms(theirs: Statement, name: str, today: Model, known: Collection[str]) -> tuple[Statement, bool]:
    """The user's version of today's statement `name`, and whether it has all that is new. `known` existed then."""
    ours = today.by_name[name]

    def is_new(words: Collection[str]) -> bool:
        inputs = (s for s in today.only(set(words) - {name}).statements if s.kind == "var" or s.takes_data)
        return any(statement.name not in known for statement in inputs)

    if ours.kind not in ("constraint", "objective", "defined") or not theirs.tree.values:
        return theirs, not is_new(ours.uses)
    terms = [term for term in _signed_terms(ours) if is_new(term)]
    additions = [term for term in terms if _has_only_new_variables(term, today, known)]
    end = theirs.tree.values[_varying_side(theirs)][1]
    words = " ".join(word for term in additions for word in term)
    statement = rewritten(theirs, {(end.start, end.start): "(", (end.end, end.end): f") {words} "}) if words else theirs
    if statement.uses - theirs.uses - ours.uses:  # the user's version lacks a dummy that the terms need
        return theirs, False
    return statement, len(additions) == len(terms)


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
