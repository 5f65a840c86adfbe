"""Tells which gas states an edit speaks of, so that outages can still be solved apart.

An outage that is solved apart has its own copy of the variables whose first subscript is a state. From the base state
it takes over only the shared variables, or their part for 'base'.
"""

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

from pyscucgas.language import Model, Node, Statement
from pyscucgas.language.rewriting import Span, rewritten

_BASE = "'base'"


@dataclass(frozen=True)
class Reach:
    """The states that a statement, or one term of an objective, speaks of."""

    named: frozenset[str]  # in quotes
    ties: bool


@dataclass(frozen=True)
class States:
    """Reads statements whose defined variables are written out."""

    model: Model
    sets: Collection[str]  # the shipped ones whose members begin with a state
    shared: Collection[str]
    originals: Mapping[str, Sequence[Statement]]  # the shipped versions of changed statements

    @cached_property
    def _by_state(self) -> set[str]:
        """The entities whose first subscript is a state."""
        heads = ((statement.name, statement.tree.head) for statement in self.model.statements)
        return {name for name, head in heads if head and head.items and self._state_set(head.items[0])}

    def ties(self, statement: Statement) -> bool:
        """Whether this statement may mean something else when the states are solved apart."""
        if statement.kind == "objective":
            # Outages are left out while they cost nothing, which holds only if none can earn anything.
            return any(
                reach.ties or (reach.named != {_BASE} and (sign < 0 or self._may_be_negative(statement, term)))
                for sign, term in self._own_terms(statement)
                for reach in [self._reach(statement, term)]
            )
        ties = self._reach(statement).ties
        if statement.kind in ("constraint", "defined") or statement.uses.isdisjoint(self.sets):
            return ties
        return ties or statement.is_integer or statement.takes_data or statement.name not in self._by_state

    def named_in(self, statement: Statement) -> set[str]:
        """The ids of the states without which a variable or constraint has no meaning."""
        return {quoted[1:-1].replace("''", "'") for quoted in self._reach(statement).named}

    def guarded(self, statement: Statement) -> Statement:
        """The statement with no effect in a problem that lacks a state which it names."""
        if statement.kind == "objective":
            parts = [(term, self._reach(statement, term)) for _, term in self._own_terms(statement)]
        elif statement.kind in ("constraint", "defined"):
            parts = [(side, self._reach(statement)) for _, side in statement.tree.values]
        else:
            return statement
        changes: dict[Span, str] = {}
        for node, reach in parts:
            if reach.named and node.start < node.end:
                condition = " and ".join(f"{state} in STATES" for state in sorted(reach.named))
                changes |= {(node.start, node.start): f"(if {condition} then (", (node.end, node.end): "))"}
        return rewritten(statement, changes)

    def _own_terms(self, statement: Statement) -> list[tuple[int, Node]]:
        """The shipped terms of a changed statement are sound as they are, if it still has its subscripts."""
        head = _wording(statement, statement.tree.head)
        originals = (s for s in self.originals.get(statement.name, ()) if _wording(s, s.tree.head) == head)
        shipped = {(sign, _wording(s, term)) for s in originals for sign, term in _terms(s)}
        return [(sign, term) for sign, term in _terms(statement) if (sign, _wording(statement, term)) not in shipped]

    def _may_be_negative(self, statement: Statement, term: Node) -> bool:
        used = (self.model.by_name[word] for word in statement.words(term) if word in self.model.by_name)
        # The lower bound of production is a parameter of at least 0.
        return "-" in statement.words(term) or not all(s.name == "production" or _is_never_negative(s) for s in used)

    def _reach(self, statement: Statement, term: Node | None = None) -> Reach:
        """Of one term of an objective, or of all that the user wrote in any other statement."""
        head = statement.tree.head
        binding = self._state_item(statement, term)
        dummy = _state_of(binding.parts[0]) if binding and len(binding.parts) > 1 else ""
        roots = [term] if term else [*filter(None, [head]), *(node for _, node in self._own_terms(statement))]
        nodes = [node for root in roots for node in root.walk()]
        tested = {self._state_set(node): _state_of(node.parts[0].members[0]) for node in nodes if _tests_member(node)}
        states, ties = set(), False
        for node in (node for node in nodes if node.is_entity):
            used = self.model.by_name.get(node.word)
            if node.word in self.sets and not (binding and node is self._state_set(binding)):
                states.add(member := tested.get(node, "?"))
                ties |= not (binding and member == dummy) and not member.startswith("'")
            elif node.word in self._by_state:
                state = _state_of(node.parts[0]) if node.parts else "?"
                states |= set() if node.word in self.shared and state == _BASE else {state}
            elif used and used.kind == "var" and node.word not in self.shared:
                states.add(_BASE)
        if binding:
            states = (states - {dummy}) | {_BASE if binding.parts[-1].word == "BASE" else dummy}
        named = frozenset(state for state in states or {_BASE} if state.startswith("'"))
        return Reach(named, ties or len(states) > 1 or bool(states - named - ({dummy} if binding else set())))

    def _state_item(self, statement: Statement, term: Node | None) -> Node | None:
        """The item that runs over the states for the whole of a statement or a term."""
        indexings = [*filter(None, [statement.tree.head]), *(_outer_sums(term) if term else ())]
        items = (item for indexing in indexings for item in indexing.items)
        return next((item for item in items if self._state_set(item) and item.parts[0].id is None), None)

    def _state_set(self, item: Node) -> Node | None:
        """The set of states with which the set of an item or of a test with `in` begins."""
        first = next((node for node in item.parts[-1].walk() if node.kind != "set"), None)
        return first if first and first.is_entity and first.word in self.sets else None


def _terms(statement: Statement) -> Iterator[tuple[int, Node]]:
    return (term for _, value in statement.tree.values for term in value.terms())


def _wording(statement: Statement, node: Node | None) -> tuple[str, ...]:
    """Dummy indices gain underscores where a user's name is in their way."""
    return tuple(word.replace("_", "") for word in statement.words(node)) if node else ()


def _outer_sums(node: Node) -> Iterator[Node]:
    """Only factors may stand between them: `2 * sum {t in HOURS} sum {s in STATES} ...`"""
    node = node.bare
    if node.kind == "iterated":
        yield node.parts[0]
    if node.kind in ("iterated", "product"):
        yield from (indexing for part in node.parts for indexing in _outer_sums(part))


def _tests_member(node: Node) -> bool:
    return len(node.parts) > 1 and (node.kind == "item" or (node.kind == "relation" and node.operators[0][-2:] == "in"))


def _state_of(node: Node) -> str:
    """A state's id in single quotes, a dummy's name, or ? for anything else."""
    if node.id is not None:
        return "'" + node.id.replace("'", "''") + "'"
    return node.bare.word if node.bare.binder else "?"


def _is_never_negative(statement: Statement) -> bool:
    bound = statement.tree.value(">=", ">")
    is_bounded = bound is not None and bound.kind == "literal" and bound.word[:1].isdigit()
    is_positive = statement.name in ("step_h", "hour")
    return is_bounded or is_positive or statement.kind == "set" or bool(statement.tree.flags & {"binary", "symbolic"})
