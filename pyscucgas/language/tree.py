"""The parse tree of one statement.

The parser judges nothing. A statement that is malformed, or uses what only AMPL has, gets some tree, and then the
translator's error.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import Literal

NodeKind = Literal[
    "name", "literal", "call", "group", "indexing", "item", "iterated", "if", "unary",
    "logic", "relation", "set", "range", "text", "sum", "product", "power",
]  # fmt: skip

RELATIONS = ("<=", ">=", "=", "==", "<", ">", "<>", "!=")
# From the loosest to the tightest.
_LEVELS: tuple[tuple[NodeKind, tuple[str, ...]], ...] = (
    ("logic", ("or", "||", "==>", "<==", "<==>")),
    ("logic", ("and", "&&")),
    ("relation", (*RELATIONS, "in", "within", "not", "!")),
    ("set", ("union", "diff", "symdiff")),
    ("set", ("inter",)),
    ("set", ("cross",)),
    ("range", ("..", "by")),
    ("text", ("&",)),
    ("sum", ("+", "-", "less")),
    ("product", ("*", "/", "div", "mod")),
    ("power", ("^", "**")),
)
_LEVEL = {word: level for level, (_, words) in enumerate(_LEVELS) for word in words}
_VALUE = _LEVEL["union"]  # an expression that ends at a relation
_PREFIXES = {"-": _LEVEL["^"], "+": _LEVEL["^"], "not": _LEVEL["in"], "!": _LEVEL["in"]}
_ITERATED = {
    **dict.fromkeys(("sum", "prod", "min", "max"), _LEVEL["*"]),
    **dict.fromkeys(("forall", "exists"), _LEVEL["and"]),
    "setof": _LEVEL["&"],
}
_CLOSING = (")", "]", "}", ";")
_FLAGS = (",", ":", "integer", "binary", "symbolic", "logical", "ordered", "circular")


@dataclass(eq=False, slots=True)
class Node:
    """The tokens from `start` up to `end`.

    A name's parts are its subscripts, and its `binder` is the item that makes it a dummy index. An item's parts are its
    dummies and then its set. An indexing's parts are its items and then any condition.
    """

    kind: NodeKind
    start: int
    end: int
    word: str = ""
    parts: Sequence["Node"] = ()
    operators: Sequence[str] = ()  # between the parts
    binder: "Node | None" = None

    def walk(self) -> Iterator["Node"]:
        """This node and all within it, from left to right."""
        waiting = [self]
        while waiting:
            node = waiting.pop()
            yield node
            waiting += reversed(node.parts)

    @property
    def is_entity(self) -> bool:
        """Whether this is a name that some statement declares."""
        return self.kind == "name" and self.binder is None

    @property
    def bare(self) -> "Node":
        """Without the parentheses around it."""
        return self.parts[0].bare if self.kind == "group" and len(self.parts) == 1 else self

    @property
    def members(self) -> Sequence["Node"]:
        """Of a tuple. Any other node is its own one member."""
        return self.parts if self.kind == "group" else [self]

    @property
    def items(self) -> list["Node"]:
        return [part for part in self.parts if part.kind == "item"]

    @property
    def dummies(self) -> list["Node"]:
        """The new ones of an item. What else stands before its `in` picks a slice."""
        return [part for part in self.parts[:-1] if part.binder is self]

    @property
    def id(self) -> str | None:
        """What a quoted text says."""
        word = self.bare.word
        return word[1:-1].replace(2 * word[0], word[0]) if len(word) > 1 and word[0] in "'\"" else None

    def terms(self, sign: int = 1) -> Iterator[tuple[int, "Node"]]:
        """What is added up here, each with its sign. Parentheses around a sum are opened."""
        node = self.bare
        if node.kind == "sum" and "less" not in node.operators:
            for operator, part in zip(("+", *node.operators), node.parts, strict=True):
                yield from part.terms(-sign if operator == "-" else sign)
        elif node.kind == "unary" and node.word in "+-":
            yield from node.parts[0].terms(-sign if node.word == "-" else sign)
        else:
            yield sign, node


@dataclass(frozen=True)
class Tree:
    """`head` is the statement's own indexing. Each value comes with the word before it: `:`, `<=`, `default`."""

    head: Node | None
    values: Sequence[tuple[str, Node]]
    flags: frozenset[str]  # such as `binary`

    def walk(self) -> Iterator[Node]:
        for node in filter(None, (self.head, *(value for _, value in self.values))):
            yield from node.walk()

    def value(self, *words: str) -> Node | None:
        """The first that follows one of these words."""
        return next((node for word, node in self.values if word in words), None)


def parse_tree(tokens: Sequence[str], start: int) -> Tree:
    """`start` is the position that follows the statement's name."""
    parser = _Parser(tokens, start + (tokens[start][0] in "'\""))  # after any alias
    head = parser.indexing() if parser.next == "{" else None
    values, flags = [], set()
    while parser.at < len(tokens) - 1:
        is_bare_check = parser.at == 1 and parser.next not in (*_CLOSING, ":") and tokens[0] == "check"
        word = ":" if is_bare_check else parser.take()
        if word in _FLAGS and (word != ":" or parser.next == ";"):
            flags.add(word)
        elif parser.next != ";":
            values.append((word, parser.expression(_VALUE)))
    return Tree(head, values, frozenset(flags))


@dataclass
class _Parser:
    tokens: Sequence[str]
    at: int
    scope: dict[str, Node] = field(default_factory=dict)  # the item that binds each dummy

    @property
    def next(self) -> str:
        return self.tokens[self.at]

    def take(self) -> str:
        """The closing semicolon is never passed."""
        word = self.tokens[self.at]
        self.at += word != ";"
        return word

    def skip(self, word: str) -> bool:
        return self.next == word and bool(self.take())

    def expression(self, loosest: int = 0) -> Node:
        node = self._operand()
        while (level := _LEVEL.get(self.next, -1)) >= loosest:
            parts, operators = [node], []
            while _LEVEL.get(self.next) == level:
                operators.append(self.take() if self.next not in ("not", "!") else f"{self.take()} {self.take()}")
                parts.append(self.expression(level + 1))
            node = Node(_LEVELS[level][0], node.start, self.at, "", parts, operators)
        return node

    def indexing(self) -> Node:
        """Its dummies stay in scope."""
        start, parts = self.at, []
        self.take()
        while self.next not in (*_CLOSING, ":"):
            parts.append(self._item())
            self.skip(",")
        if self.skip(":"):
            parts += self._until("}")
        else:
            self.skip("}")
        return Node("indexing", start, self.at, parts=parts)

    def _item(self) -> Node:
        first = self.expression(_VALUE)
        if not self.skip("in"):
            return Node("item", first.start, self.at, parts=[first])
        parts = [*first.members, self.expression(_VALUE)]
        item = Node("item", first.start, self.at, parts=parts)
        for member in first.members:
            if member.kind == "name" and not member.parts and (member.binder is None or member is first):
                member.binder = item
                self.scope = self.scope | {member.word: item}
        return item

    def _operand(self) -> Node:
        start, scope, word = self.at, self.scope, self.next
        if word in _CLOSING:
            return Node("literal", start, start)
        kind: NodeKind
        if word == "{":
            kind, parts = "indexing", self.indexing().parts
        elif self.take() == "(":
            kind, parts = "group", self._until(")")
        elif word == "if":
            kind, parts = "if", [self.expression()]
            parts += [self.expression(_VALUE) for branch in ("then", "else") if self.skip(branch)]
        elif word in _PREFIXES:
            kind, parts = "unary", [self.expression(_PREFIXES[word])]
        elif word in _ITERATED and self.next == "{":
            kind, parts = "iterated", [self.indexing(), self.expression(_ITERATED[word])]
        elif not word.isidentifier():
            kind, parts = "literal", []
        elif self.skip("("):
            kind, parts = "call", self._until(")")
        else:
            kind, parts = "name", self._until("]") if self.skip("[") else []
        self.scope = scope
        return Node(kind, start, self.at, word, parts, (), scope.get(word) if kind == "name" else None)

    def _until(self, closing: str) -> list[Node]:
        parts = []
        while self.next not in _CLOSING:
            parts.append(self.expression())
            self.skip(",")
        self.skip(closing)
        return parts
