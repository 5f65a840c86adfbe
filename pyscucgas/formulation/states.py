"""Tells which gas states an edit speaks of, so that outages can still be solved apart.

An outage that is solved apart has its own copy of the variables whose first subscript is a state. From the base state
it takes over only the SHARED variables, and the base state's part of the SHARED_BY_STATE ones.
"""

from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property

from pyscucgas.engines import Model
from pyscucgas.engines.source import Statement
from pyscucgas.formulation.syntax import (
    RELATIONS,
    Item,
    after_name,
    closing,
    indexings,
    outermost,
    own_indexing,
    rewritten,
    term_end,
    words_of,
)

SHARED = ("fuel_burnt", "injection", "withdrawal")
SHARED_BY_STATE = ("production", "backup")
_BASE = "'base'"


@dataclass(frozen=True)
class Reach:
    """The states that a statement, or one term of an objective, speaks of."""

    named: frozenset[str]  # as they are quoted in the model
    ties: bool


@dataclass(frozen=True)
class States:
    """Reads the statements of subproblem.mod. `own` are the names that the user added or changed there."""

    model: Model
    own: Collection[str]
    originals: Mapping[str, Statement]  # of changed statements, where they are known

    @cached_property
    def sets(self) -> set[str]:
        """The shipped sets whose members begin with a state. The shipped files call a state `s`."""
        found = {"STATES", "BASE", "OUTAGES"}
        for statement in self.model.statements:
            if statement.name not in self.own:
                items = (item for indexing in indexings(statement) for item in indexing.items)
                found.update(item.domain[0] for item in items if item.dummies[:1] == ("s",) and item.domain)
        return found

    @cached_property
    def _by_state(self) -> set[str]:
        """The entities whose first subscript is a state."""
        heads = ((statement.name, own_indexing(statement)) for statement in self.model.statements)
        return {name for name, head in heads if head and not self.sets.isdisjoint(head.items[0].domain[:1])}

    def ties(self, statement: Statement) -> bool:
        """Whether this statement may mean something else when the states are solved apart."""
        if statement.kind == "objective":
            words = words_of(statement)
            # Outages are left out while they cost nothing, which holds only if none can earn anything.
            return any(
                reach.ties or (reach.named != {_BASE} and any(map(self._may_be_negative, words[start:end])))
                for start, end in self._own_terms(statement)
                for reach in [self.reach(statement, start, end)]
            )
        if statement.name == "fuel_link":  # the one rule that holds only in an outage solved apart
            return True
        reach = self.reach(statement)
        if statement.kind == "constraint" or self.sets.isdisjoint(statement.tokens):
            return reach.ties
        is_integer = statement.kind == "var" and not {"integer", "binary"}.isdisjoint(statement.tokens)
        return reach.ties or is_integer or statement.takes_data or statement.name not in self._by_state

    def _own_terms(self, statement: Statement) -> list[tuple[int, int]]:
        """The shipped terms of a changed statement are sound as they are, if it still has its subscripts."""
        words, body = _body(statement)
        original = self.originals.get(statement.name)
        before = words_of(original) if original else []
        shipped = [before[i:j] for i, j in _terms(original)] if original and before[:body] == words[:body] else []
        return [(start, end) for start, end in _terms(statement) if words[start:end] not in shipped]

    def _may_be_negative(self, word: str) -> bool:
        used = self.model.by_name.get(word)
        if used is None or used.kind == "set" or word == "production":  # whose bound is a parameter of at least 0
            return word == "-"
        words = words_of(used)
        attributes = words[: next(outermost(words, (":=", "if")), len(words))]
        bounds = (words[i + 1 : i + 3] for i in outermost(attributes, (">=", ">")))
        is_bounded = any(bound[0][0].isdigit() and bound[1] not in "+-*/" for bound in bounds if len(bound) == 2)
        return not is_bounded and {"binary", "symbolic"}.isdisjoint(attributes)

    def reach(self, statement: Statement, start: int = 0, end: int | None = None) -> Reach:
        words = words_of(statement)
        end = len(words) if end is None else end
        dummy, binding = self._state_dummy(statement, start, end)
        states, ties = set(), False
        ours = {i for term in set(_terms(statement)) - set(self._own_terms(statement)) for i in range(*term)}
        for position in sorted(set(range(max(start, after_name(statement)), end)) - ours):
            word, used = words[position], self.model.by_name.get(words[position])
            if word in self.sets and not (binding and position == binding.end - len(binding.domain)):
                member = _member_tested(words, position)
                states.add(member)
                ties |= member != dummy and not _is_quoted(member)
            elif word in self._by_state:
                state = _first_subscript(words, position)
                if word not in SHARED_BY_STATE or state != _BASE:
                    states.add(state)
            elif used and used.kind == "var" and word not in SHARED:
                states.add(_BASE)
        if binding and dummy is not None:
            states = (states - {dummy}) | {_BASE if binding.domain == ("BASE",) else dummy}
        named = frozenset(filter(_is_quoted, states or {_BASE}))
        return Reach(named, ties or len(states) > 1 or bool(states - named - {dummy}))

    def named_in(self, statement: Statement) -> set[str]:
        """The ids of the states without which a variable or constraint has no meaning."""
        return {quoted[1:-1].replace("''", "'") for quoted in self.reach(statement).named}

    def _state_dummy(self, statement: Statement, start: int, end: int) -> tuple[str | None, Item | None]:
        """The dummy that runs over the states for the whole of this part of a statement."""
        whole = [head] if (head := own_indexing(statement)) else []
        if statement.kind == "objective":
            # Only factors may stand between the sums: `2 * sum {t in HOURS} sum {s in STATES} ...`
            braces = set(outermost(words_of(statement), "{", start, end))
            whole += [
                indexing for indexing in indexings(statement) if indexing.start in braces and indexing.scope_end >= end
            ]
        for item in (item for indexing in whole for item in indexing.items):
            if not self.sets.isdisjoint(item.domain[:1]) and not any(map(_is_quoted, item.dummies[:1])):
                return (item.dummies or ("",))[0], item
        return None, None

    def guarded(self, statement: Statement) -> Statement:
        """The statement with no effect in a problem that lacks a state which it names."""
        if statement.kind not in ("constraint", "objective"):
            return statement
        words, changes = words_of(statement), {}
        for start, end in self._own_terms(statement) if statement.kind == "objective" else _sides(statement):
            reach = self.reach(statement, start, end) if statement.kind == "objective" else self.reach(statement)
            if reach.named and start < end:
                start += statement.kind == "objective" and words[start] in "+-"
                condition = " and ".join(f"{state} in STATES" for state in sorted(reach.named))
                changes[start] = f"(if {condition} then ({words[start]}"
                changes[end - 1] = f"{changes.get(end - 1, words[end - 1])}))"
        return rewritten(statement, changes)


def _body(statement: Statement) -> tuple[list[str], int]:
    words = words_of(statement)
    return words, next(outermost(words, ":"), len(words)) + 1


def _terms(statement: Statement) -> Iterator[tuple[int, int]]:
    """The additive terms of an objective or constraint, each with its sign."""
    words, start = _body(statement)
    while start < len(words) - 1:
        end = term_end(words, start)
        if end > start:
            yield start, end
        start = max(end, start + 1)


def _sides(constraint: Statement) -> Iterator[tuple[int, int]]:
    words, start = _body(constraint)
    position = start
    while position < len(words):
        position = max(term_end(words, position), position + 1)
        if position < len(words) and words[position] in (*RELATIONS, ",", ";"):
            if words[start] in RELATIONS:  # after the comma that MathProg allows
                start += 1
            yield start, position
            start = position = position + 1


def _first_subscript(words: list[str], position: int) -> str:
    if words[position + 1] != "[":
        return ""
    end = next(outermost(words, ",", position + 2, closing(words, position + 1)), closing(words, position + 1))
    return _as_quoted(" ".join(words[position + 2 : end]))


def _member_tested(words: list[str], position: int) -> str:
    """The state in `(s, k) in PIPES_IN` or `s in OUTAGES`, given the position of the set."""
    if words[position - 1] != "in":
        return ""
    if words[position - 2] != ")":
        return _as_quoted(words[position - 2])
    opening = next((i for i in range(position - 3, 0, -1) if words[i] == "(" and closing(words, i) == position - 2), 0)
    return _as_quoted(words[opening + 1])


def _as_quoted(text: str) -> str:
    return "'" + text[1:-1].replace('""', '"').replace("'", "''") + "'" if text[:1] == text[-1:] == '"' else text


def _is_quoted(text: str) -> bool:
    return text[:1] == text[-1:] == "'" and "'" not in text[1:-1].replace("''", "")
