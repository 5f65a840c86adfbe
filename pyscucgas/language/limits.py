"""Says what is wrong with a statement that leaves the language of the models."""

from collections.abc import Collection, Iterator
from itertools import islice

from pyscucgas.language.statements import Statement
from pyscucgas.language.tree import Node

_ORDER = "Sets have no order here: index by numbers, such as t in HOURS, and write t - 1."
_LOGIC = "State the rule with a binary variable and a linear constraint, such as output[u, t] <= 300 * on[u, t]."
_AMPL_ONLY = {
    **dict.fromkeys(("ordered", "circular"), _ORDER),
    **dict.fromkeys(("first(", "last(", "next(", "prev(", "nextw(", "prevw(", "ord(", "member("), _ORDER),
    **dict.fromkeys(("==>", "<==", "<==>", "complements"), _LOGIC),
    "<<": "Give each straight piece a variable of its own.",
}


def not_linear(statement: Statement, variables: Collection[str]) -> list[str]:
    """The first such term, with its line. No engine may take one, since the method rests on linear programs."""
    remedy = "and the model must stay linear. Approximate it by straight pieces, or use a binary variable."
    return _first(statement, ((at, f"{term} is not linear, {remedy}") for at, term in _curved(statement, variables)))


def ampl_only(statement: Statement, declared: Collection[str]) -> list[str]:
    """The first use of what MathProg lacks or reads differently, with its line."""
    return _first(statement, _ampl_only(statement, declared))


def _first(statement: Statement, faults: Iterator[tuple[int, str]]) -> list[str]:
    return [f"{statement.place_of(position)}: {text}" for position, text in islice(faults, 1)]


def _ampl_only(statement: Statement, declared: Collection[str]) -> Iterator[tuple[int, str]]:
    words, dummies = statement.tokens, {node.start for node in statement.tree.walk() if node.binder}
    for position, word in enumerate(words[2:-1], 2):
        remedy = _AMPL_ONLY.get(word) or (words[position + 1] == "(" and _AMPL_ONLY.get(f"{word}("))
        if remedy and word not in declared and position not in dummies:
            yield position, f'"{word}" is AMPL only, and the embedded engine cannot read it. {remedy}'
    for word, value in statement.tree.values:
        if word == ":=" and statement.kind == "var":
            yield value.start - 1, "a variable with := is AMPL only. Leave it out, or write = to define the variable."
        elif word == "=" and statement.kind in ("set", "param"):
            yield value.start - 1, f"use := in place of = to give {statement.name} its value."
        if word == ":=":  # after it, = compares
            break


def _curved(statement: Statement, variables: Collection[str]) -> Iterator[tuple[int, str]]:
    def inside(node: Node) -> str:
        return next((name.word for name in node.walk() if name.is_entity and name.word in variables), "")

    for node in statement.tree.walk():
        if node.kind in ("call", "iterated") and node.word not in ("sum", "forall") and (name := inside(node)):
            yield node.start, f"{node.word}() of the variable {name}"
        elif node.kind in ("product", "power"):
            factors = zip(("*", *node.operators), node.parts, strict=True)
            varying = [(operator, part.start, inside(part)) for operator, part in factors if inside(part)]
            for operator, position, name in varying:
                if node.kind == "power" or operator != "*":
                    yield position, f"a power of the variable {name}, or a division by it,"
                elif len(varying) > 1:
                    yield position, f"a product of {name} and another variable"
