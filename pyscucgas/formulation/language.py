"""Says what is wrong with a statement that leaves the language of the models."""

from collections.abc import Collection, Iterator
from itertools import chain, islice

from pyscucgas.engines.source import Statement
from pyscucgas.formulation.syntax import after_name, closing, dummy_positions, outermost, spans, words_of

_ORDER = "Sets have no order here: index by numbers, such as t in HOURS, and write t - 1."
_LOGIC = "State the rule with a binary variable and a linear constraint, such as output[u, t] <= 300 * on[u, t]."
_AMPL_ONLY = {
    **dict.fromkeys(("ordered", "circular"), _ORDER),
    **dict.fromkeys(("first(", "last(", "next(", "prev(", "nextw(", "prevw(", "ord(", "member("), _ORDER),
    **dict.fromkeys(("==>", "<==", "<==>", "complements"), _LOGIC),
    "<<": "Give each straight piece a variable of its own.",
}
_FUNCTIONS = ("abs", "sqrt", "exp", "log", "log10", "sin", "cos", "atan", "min", "max", "round", "floor", "ceil")


def not_linear(statement: Statement, variables: Collection[str]) -> list[str]:
    """The first such term, with its line. No engine may take one, since the method rests on linear programs."""
    words, dummies = words_of(statement), dummy_positions(statement)
    used = {i for i in range(after_name(statement), len(words)) if words[i] in variables} - dummies
    return _placed(statement, _not_linear(words, used))


def ampl_only(statement: Statement, declared: Collection[str]) -> list[str]:
    """The first use of what MathProg lacks or reads differently, with its line."""
    words = words_of(statement)
    names = dummy_positions(statement) | {i for i, word in enumerate(words) if word in declared}
    return _placed(statement, chain(_ampl_only(words, names), _definitions(statement, words)))


def _placed(statement: Statement, faults: Iterator[tuple[int, str]]) -> list[str]:
    starts = [match.start() for match in spans(statement.text)]
    lines = ((statement.line + statement.text.count("\n", 0, starts[position]), text) for position, text in faults)
    return [f"{statement.file}, line {line}: {text}" for line, text in islice(lines, 1)]


def _ampl_only(words: list[str], names: Collection[int]) -> Iterator[tuple[int, str]]:
    for position, word in enumerate(words[2:-1], 2):
        remedy = _AMPL_ONLY.get(word) or (words[position + 1] == "(" and _AMPL_ONLY.get(f"{word}("))
        if remedy and position not in names:
            yield position, f'"{word}" is AMPL only, and the embedded engine cannot read it. {remedy}'


def _definitions(statement: Statement, words: list[str]) -> Iterator[tuple[int, str]]:
    """After := or `if`, = compares."""
    position = next(outermost(words, ("=", ":=", "if")), 0)
    if statement.kind in ("set", "param") and words[position] == "=":
        yield position, f"use := in place of = to give {statement.name} its value."
    if statement.kind == "var" and words[position] in ("=", ":="):
        text = f"a variable with {words[position]} is AMPL only. Declare it without, and tie it down in a constraint."
        yield position, text


def _not_linear(words: list[str], variables: Collection[int]) -> Iterator[tuple[int, str]]:
    remedy = "and the model must stay linear. Approximate it by straight pieces, or use a binary variable."
    for start, word in enumerate(words):
        end = _operand_end(words, start)
        inside = [words[position] for position in range(start, end) if position in variables]
        if not inside or words[start - 1] in _FUNCTIONS:
            continue
        following = range(end + 1, _operand_end(words, end + 1))
        if word in _FUNCTIONS and start not in variables:
            yield start, f"{word}() of the variable {inside[0]} is not linear, {remedy}"
        elif words[end] in ("^", "**") or words[start - 1] in ("^", "**", "/"):
            yield start, f"a power of the variable {inside[0]}, or a division by it, is not linear, {remedy}"
        elif words[end] == "*" and any(position in variables for position in following):
            yield start, f"a product of {inside[0]} and another variable is not linear, {remedy}"


def _operand_end(words: list[str], start: int) -> int:
    """The position after a bracket, or after a name with its subscripts or arguments."""
    if start >= len(words) - 1 or not (words[start] == "(" or words[start].isidentifier()):
        return start
    if words[start] == "(":
        return min(closing(words, start) + 1, len(words) - 1)
    is_applied = words[start + 1] == "[" or (words[start + 1] == "(" and words[start] in _FUNCTIONS)
    return min(closing(words, start + 1) + 1, len(words) - 1) if is_applied else start + 1
