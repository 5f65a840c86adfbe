"""What each subscript of an entity stands for: a unit, an hour, a member of one of the user's sets."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass

from pyscucgas.case.schema import TABLES
from pyscucgas.language import Node, Statement

Axes = tuple[str, ...]  # a heading for each subscript, or "" where nothing is known

# The table of the case in which each kind of id is listed.
TABLE_OF = {spec.columns[0].name: name for name, spec in TABLES.items() if spec.keyed}
TEXT_AXES = {*TABLE_OF, "state", "kind", "device", "text"} - {"hour"}
_IN_STEPS = {"first_step", "last_step", "steps_per_hour", "step_before"}
_AXIS_OF_SET = {table.upper(): axis for axis, table in TABLE_OF.items()}


@dataclass(frozen=True)
class Declarations:
    """`own` has what the user calls each set of theirs. A shipped set has a table's name, or a tag such as @(unit)."""

    statements: Mapping[str, Statement]
    own: Mapping[str, str]

    def subscripts(self, statement: Statement) -> Axes:
        head = statement.tree.head
        return tuple(axis for item in head.items for axis in self.of_item(item, {statement.name})) if head else ()

    def members(self, statement: Statement, seen: frozenset[str] = frozenset()) -> Axes:
        """The parts of a set's members, or the set in which a parameter's value lies."""
        if tag := next((tag for tag in statement.tags if tag.startswith("(")), None):
            return tuple(tag.strip("()").split(", "))
        if statement.name in _AXIS_OF_SET and statement.name not in self.own:
            return (_AXIS_OF_SET[statement.name],)
        dimen = statement.tree.value("dimen")
        size = int(dimen.word) if dimen and dimen.word.isdigit() else None
        for attribute in ("within", "in", ":=", "default") if statement.kind == "set" else ("in",):
            if value := statement.tree.value(attribute):
                found = self._of(value, {*seen, statement.name})
                if size in (None, len(found)) and any(found):
                    return found
                size = size or len(found)
        if statement.name not in self.own or size not in (None, 1):
            return ("",) * (size or 1)
        name = self.own[statement.name].lower()
        return (f"{name}_member" if name in (*TEXT_AXES, "hour", "step") else name,)

    def of_item(self, item: Node, seen: set[str]) -> Axes:
        """A number, a text or an earlier dummy picks a slice, and is no subscript."""
        *names, domain = item.parts
        axes = self._of(domain, seen)
        if not names:
            return axes
        pairs = zip(names, axes if len(axes) == len(names) else [""] * len(names), strict=True)
        return tuple(axis or ("hour" if name.word == "t" else "") for name, axis in pairs if name.binder is item)

    def of_dummy(self, name: Node) -> str:
        if not (item := name.binder):
            return ""
        return dict(zip((dummy.word for dummy in item.dummies), self.of_item(item, set()), strict=True))[name.word]

    def counts_steps(self, node: Node) -> bool:
        """Whether an expression is a number of steps. The step in hour[t] or opens[t] is not."""
        if node.is_entity and node.word in ("hour", "opens"):
            return False
        return node.word in _IN_STEPS or self.of_dummy(node) == "step" or any(map(self.counts_steps, node.parts))

    def subscripted(self, statement: Statement) -> Iterator[tuple[Statement, list[tuple[str, Node]]]]:
        """Each entity that a statement uses, with the axis and the expression of each subscript."""
        for node in statement.tree.walk():
            if node.is_entity and (used := self.statements.get(node.word)):
                yield used, list(zip(self.subscripts(used), node.parts, strict=False))

    def ties_steps(self, rule: Statement) -> bool:
        """Whether a row of a constraint has variables of more than one step."""
        steps = set[tuple[str, ...]]()
        for used, subscripts in self.subscripted(rule):
            if used.kind == "var":
                step = next((node.bare for axis, node in subscripts if axis == "step"), None)
                if not (step and rule.tree.head and step.binder in rule.tree.head.items):
                    return True
                steps.add(rule.words(step))
        return len(steps) > 1

    def _of(self, node: Node, seen: set[str]) -> Axes:
        """The axes of a set expression."""
        node = node.bare
        if node.kind == "set":
            parts = node.parts if node.operators[0] == "cross" else node.parts[:1]
            return tuple(axis for part in parts for axis in self._of(part, seen))
        if node.kind == "range":
            is_hour = any(part.word == "horizon" for part in node.walk())
            return ("step" if self.counts_steps(node) else "hour" if is_hour else "",)
        if node.kind == "iterated":
            return ("",) * len(node.parts[1].members)
        if node.kind == "indexing" and node.items:
            first = node.items[0].parts[0]
            if len(node.items[0].parts) > 1 or first.kind in ("range", "set") or self._is_set(first):
                return tuple(axis for item in node.items for axis in self.of_item(item, seen))
            return tuple("" if member.id is None else "text" for member in first.members)
        if self._is_set(node) and node.word not in seen:
            return self.members(self.statements[node.word], frozenset(seen))
        return ("",)

    def _is_set(self, node: Node) -> bool:
        return node.is_entity and node.word in self.statements and self.statements[node.word].kind == "set"
