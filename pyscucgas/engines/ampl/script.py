"""The model as AMPL gets it. AMPL minimises one objective, so a last one adds up all the others."""

import re
from dataclasses import replace

from pyscucgas.engines.source import Model, Statement
from pyscucgas.errors import InputError

TOTAL = "pyscucgas_total"

# Comments and texts are matched only to be passed over.
_MARKS = re.compile(r"""\#[^\n]*|/\*.*?\*/|'[^'\n]*'|"[^"\n]*"|[{}:]""", re.DOTALL)


def script(model: Model) -> str:
    """The model's text, line for line, with each objective made a single number. Then the objective TOTAL."""
    statements = tuple(
        replace(statement, text=f"minimize {statement.name}: {_as_sum(statement)};")
        if statement.kind == "objective"
        else statement
        for statement in model.statements
    )
    return f"{Model(statements).text}minimize {TOTAL}: {total(model)};\n"


def total(model: Model) -> str:
    """The sum of the objectives, written out: an objective's name would stand for its last value."""
    return " + ".join(_as_sum(model.by_name[name]) for name in model.names("objective")) or "0"


def indexing(statement: Statement) -> str:
    """The braces that follow a statement's name, or nothing if it has no subscripts."""
    after_name = statement.tokens[statement.tokens.index(statement.name) + 1 :]
    if next(token for token in after_name if token[0] not in "'\"") != "{":  # it may have an alias
        return ""
    depth, opening = 0, None
    for mark in _MARKS.finditer(statement.text):
        depth += {"{": 1, "}": -1}.get(mark[0], 0)
        if mark[0] == "{" and opening is None:
            opening = mark.start()
        if mark[0] == "}" and depth == 0:
            return statement.text[opening : mark.end()]
    return ""


def _as_sum(objective: Statement) -> str:
    """`minimize name {indexing}: terms;` as `sum {indexing} (terms)`, on as many lines."""
    text, depth, opening = objective.text, 0, None
    for mark in _MARKS.finditer(text):
        depth += {"{": 1, "}": -1}.get(mark[0], 0)
        if mark[0] == "{" and opening is None:
            opening = mark.start()
        if mark[0] == ":" and depth == 0:
            breaks = "\n" * text.count("\n", 0, opening or mark.start())
            indexing = f"sum {text[opening : mark.start()]} " if opening else ""
            return f"{breaks}{indexing}({text[mark.end() : -1]})"
    raise InputError(f"{objective.place}: syntax error. Write a colon between the objective's name and its terms.")
