"""Solves a case whose prices are very large or very small in a currency in which they are ordinary.

The solver and the engines have many absolute tolerances on money. This one change of unit serves them all.
"""

import re
from collections.abc import Callable
from dataclasses import replace

from pyscucgas.case import Case
from pyscucgas.case.currency import MONEY_COLUMNS, counted_in, money_unit
from pyscucgas.formulation import Formulation
from pyscucgas.results import Result
from pyscucgas.results.repricing import in_own_currency
from pyscucgas.runtime.progress import Iteration
from pyscucgas.solver.job import Job

_MONEY_NAME = re.compile(r"cost|penalt|saving|price|(?<!ksm3)_per_(mwh|ksm3|bar_h)")


def unit_for(case: Case, formulation: Formulation) -> tuple[float, list[str]]:
    """The unit of money to solve in, and a note if the edits stand in the way of a better one."""
    unit = money_unit(case)
    if unit == 1 or not (names := _edits_with_money(formulation)):
        return unit, []
    return 1.0, [
        f"The prices of this case are far from those that the solver's tolerances suit, and {names[0]} "
        "in the models keeps it from rescaling them. "
        f"For a surer answer, multiply all costs and penalties by {1 / unit:g}."
    ]


def in_ordinary_money(run: Callable[[Job], Result], job: Job) -> Result:
    """The result is in the case's own currency."""
    unit, case = job.money_unit, job.case
    if unit == 1:
        return run(job)
    return in_own_currency(run(replace(job, case=counted_in(case, unit))), case, unit)


def in_own_money(row: Iteration, unit: float) -> Iteration:
    return replace(row, master_value=unit * row.master_value, best_cost=row.best_cost and unit * row.best_cost)


def _edits_with_money(formulation: Formulation) -> list[str]:
    """Those that would mix the case's money with the user's own numbers. An added objective is divided as a whole."""
    own = {name for name, edit in formulation.edits.items() if edit == "added"}.difference(*MONEY_COLUMNS.values())
    return [name for name in formulation.kept if _MONEY_NAME.search(name)] + [
        formulation.written_name(statement.name)
        for statement in formulation.edited()
        if (statement.kind == "objective" and statement.name not in own)
        or any(word.isidentifier() and word not in own and _MONEY_NAME.search(word) for word in statement.tokens)
    ]
