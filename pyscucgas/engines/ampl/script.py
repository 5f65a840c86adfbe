"""The model as AMPL gets it. AMPL minimises one objective, so a last one adds up all the others."""

from dataclasses import replace

from pyscucgas.errors import InputError
from pyscucgas.language import Model, Statement

TOTAL = "pyscucgas_total"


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
    return " ".join(statement.words(statement.tree.head)) if statement.tree.head else ""


def _as_sum(objective: Statement) -> str:
    """`minimize name {indexing}: terms;` as `sum {indexing} (terms)`, on as many lines."""
    head = objective.tree.head
    if (terms := objective.tree.value(":")) is None:
        raise InputError(f"{objective.place}: syntax error. Write a colon between the objective's name and its terms.")
    colon = objective.spans[terms.start - 1][1]
    breaks = "\n" * objective.text.count("\n", 0, colon)
    return f"{breaks}{f'sum {indexing(objective)} ' if head else ''}({objective.text[colon:-1]})"
