"""The shape of a statement: its brackets, its terms, and which of its names are dummy indices.

Nothing here judges a statement. One that is malformed gets some answer, and then the engine's error.
"""

import re
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

from pyscucgas.engines.source import Statement, parse_model

Words = Sequence[str]

RELATIONS = ("<=", ">=", "=", "==", "<", ">", "<>", "!=")
_WORD = re.compile(
    r"""(?P<comment>\#[^\n]*|/\*.*?\*/)|'(?:[^'\n]|'')*'|"(?:[^"\n]|"")*"|s\.t\.|[A-Za-z_]\w*"""
    r"|(?:\d+(?:\.(?!\.)\d*)?|\.\d+)(?:[eE][-+]?\d+)?|<==>|==>|<==|<<|>>|[:<>=!]=|<>|\.\.|\*\*|&&|\|\||\S",
    re.DOTALL | re.ASCII,
)
_DEPTH = {"(": 1, "[": 1, "{": 1, ")": -1, "]": -1, "}": -1}
_ITERATED = ("sum", "prod", "min", "max", "setof", "forall", "exists")
_BEFORE_AN_OPERAND = ("then", "else", "if", "in", "by", "and", "or", "not", "div", "mod", "less", "default")


def spans(text: str) -> list[re.Match[str]]:
    """Each name, number, text and operator, with its position."""
    return [match for match in _WORD.finditer(text) if not match.lastgroup]


def words_of(statement: Statement) -> list[str]:
    return [match[0] for match in spans(statement.text)]


def rewritten(statement: Statement, changes: Mapping[int, str]) -> Statement:
    """The statement with the words at these positions replaced. Every word stays on its line."""
    if not changes:
        return statement
    text = statement.text
    for position, match in reversed(list(enumerate(spans(text)))):
        if position in changes:
            text = text[: match.start()] + changes[position] + text[match.end() :]
    return with_text(statement, text)


def with_text(statement: Statement, text: str) -> Statement:
    """Another statement in the place of this one."""
    return replace(parse_model(text, statement.file).statements[0], line=statement.line)


def outermost(words: Words, marks: Collection[str], start: int = 0, end: int | None = None) -> Iterator[int]:
    """The positions of these marks, from `start` on, that lie in no further bracket."""
    depth = 0
    for position in range(start, len(words) if end is None else end):
        if depth == 0 and words[position] in marks:
            yield position
        depth += _DEPTH.get(words[position], 0)


def closing(words: Words, opening: int) -> int:
    """The position of the bracket that closes this one."""
    return next(outermost(words, (")", "]", "}"), opening + 1), len(words) - 1)


def is_balanced(words: Words) -> bool:
    return sum(_DEPTH.get(word, 0) for word in words) == 0


def term_end(words: Words, start: int) -> int:
    """The position after the additive term that begins here. An `if` takes in all the terms that follow it."""
    in_if = in_condition = False
    for position in outermost(words, {*RELATIONS, *"+-,:;)]}", "if", "then", "else"}, start):
        word = words[position]
        if word == "if" or (in_if and word in ("then", "else")):
            in_if, in_condition = True, word == "if"
        elif word in "+-":
            if not in_if and position > start and _ends_an_operand(words[position - 1]):
                return position
        elif not (in_condition and word in RELATIONS):
            return position
    return len(words)


def _ends_an_operand(word: str) -> bool:
    return word in (")", "]") or ((word[-1].isalnum() or word[-1] in "_.'\"") and word not in _BEFORE_AN_OPERAND)


@dataclass(frozen=True)
class Item:
    """One factor of an indexing expression: `(s, k) in PIPES_IN`, or `HOURS` without any dummies."""

    start: int
    dummies: tuple[str, ...]
    domain: tuple[str, ...]
    end: int


@dataclass(frozen=True)
class Indexing:
    """A pair of braces. Its dummies hold up to `scope_end`."""

    start: int
    items: tuple[Item, ...]
    end: int
    scope_end: int


def after_name(statement: Statement) -> int:
    """The position of the word that follows a statement's name."""
    first = statement.tokens[0]
    return 3 if first in ("subject", "subj") else 1 if statement.kind == "check" or first == statement.name else 2


def own_indexing(statement: Statement) -> Indexing | None:
    """The subscripts of the entity that a statement declares."""
    return next((indexing for indexing in indexings(statement) if indexing.start == after_name(statement)), None)


def indexings(statement: Statement) -> Iterator[Indexing]:
    """Every pair of braces, from left to right."""
    words = words_of(statement)
    for start in (position for position, word in enumerate(words) if word == "{"):
        end = closing(words, start)
        if start == after_name(statement):
            scope_end = len(words)
        elif words[start - 1] in ("forall", "exists"):
            scope_end = next(outermost(words, (*")]};", "then", "or"), end + 1), len(words))
        else:
            scope_end = term_end(words, end + 1) if words[start - 1] in _ITERATED else end
        condition = next(outermost(words, ":", start + 1, end), end)
        commas = list(outermost(words, ",", start + 1, condition))
        items = (
            _item(words, left + 1, right) for left, right in zip([start, *commas], [*commas, condition], strict=True)
        )
        yield Indexing(start, tuple(items), end, scope_end)


def _item(words: Words, start: int, end: int) -> Item:
    split = next(outermost(words, ("in",), start, end), None)
    if split is None:
        return Item(start, (), tuple(words[start:end]), end)
    dummies = " ".join(words[start:split]).removeprefix("( ").removesuffix(" )").split(" , ")
    return Item(start, tuple(dummies), tuple(words[split + 1 : end]), end)


def dummy_positions(statement: Statement) -> set[int]:
    """The positions of the words that stand for a dummy index."""
    words = words_of(statement)
    return {
        position
        for indexing in indexings(statement)
        for item in indexing.items
        for position in (*range(item.start, item.end - len(item.domain)), *range(item.end, indexing.scope_end))
        if words[position] in item.dummies and words[position].isidentifier()
    }


def free_names(statement: Statement) -> set[str]:
    """The names that a statement takes from elsewhere, and the language's own words."""
    dummies, first = dummy_positions(statement), after_name(statement)
    return {w for i, w in enumerate(words_of(statement)) if i >= first and i not in dummies and w.isidentifier()}


def renamed(statement: Statement, names: Mapping[str, str], *, dummies: bool) -> Statement:
    """The statement with new names for its dummy indices, or else for entities."""
    if names.keys().isdisjoint(statement.tokens):
        return statement
    bound, words = dummy_positions(statement), enumerate(words_of(statement))
    return rewritten(statement, {i: names[word] for i, word in words if word in names and (i in bound) == dummies})


def unused_name(name: str, taken: Collection[str]) -> str:
    while name in taken:
        name += "_"
    return name
