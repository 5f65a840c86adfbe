"""Several copies of one model in one problem."""

from collections.abc import Mapping

from pyscucgas.language.rewriting import renamed
from pyscucgas.language.statements import Model, Statement


def with_objectives_in(model: Model, variable: Statement) -> Model:
    """The model without objectives, and with this variable and a row that makes it their sum."""
    objectives = [statement for statement in model.statements if statement.kind == "objective"]
    terms = "".join(f" - ({_expression(objective)})" for objective in objectives)
    row = variable.with_text(f"s.t. {variable.name}__is: {variable.name}{terms} = 0;")
    return Model((*(statement for statement in model.statements if statement.kind != "objective"), variable, row))


def copy_of(model: Model, names: Mapping[str, str]) -> Model:
    """The model with other names for what it declares."""
    return Model(tuple(renamed(statement, names, dummies=False) for statement in model.statements))


def _expression(objective: Statement) -> str:
    head, body = objective.tree.head, " ".join(objective.words(objective.tree.values[0][1]))
    return f"sum {' '.join(objective.words(head))} ({body})" if head else body
