"""The values and duals of the user's own variables and constraints, of those that were kept, and of limits."""

from collections import Counter
from collections.abc import Collection
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import pandas as pd

from pyscucgas.case.steps import END_DECIMALS
from pyscucgas.engines import Key, Problem
from pyscucgas.formulation.layout import COMMON, POWER
from pyscucgas.formulation.limits import Savings, has_only_integers, read_savings
from pyscucgas.formulation.types import Formulation
from pyscucgas.language import Statement

Entries = dict[str, dict[Key, float]]  # by statement and subscripts

_NO_DUAL = "No dual: this rule has only whole numbers, which are fixed for pricing. Solve without it to see its cost."


@dataclass(frozen=True)
class Answers:
    """From one problem, or from several that make up a schedule."""

    values: Entries = field(default_factory=dict)
    duals: Entries = field(default_factory=dict)
    costs: dict[str, float] = field(default_factory=dict)  # of the user's own objectives
    # By the gas states of the problem. It has several sets of duals if it was probed for kinks.
    savings: dict[tuple[str, ...], list[Savings]] = field(default_factory=dict)

    def merged(self, *others: "Answers") -> "Answers":
        """Costs add up. Of an entry that several have, the first stands."""
        parts, costs = (self, *others), dict[str, float]()
        for name, cost in (item for part in parts for item in part.costs.items()):
            costs[name] = costs.get(name, 0.0) + cost
        savings = {states: found for part in reversed(parts) for states, found in part.savings.items()}
        return Answers(_union([part.values for part in parts]), _union([part.duals for part in parts]), costs, savings)

    def with_duals_of(self, other: "Answers") -> "Answers":
        return replace(self, duals=other.duals, savings=other.savings)

    def with_zero_duals(self) -> "Answers":
        duals = {name: dict.fromkeys(entries, 0.0) for name, entries in self.duals.items()}
        return replace(self, duals=duals, savings={})

    def of_outage(self, outage: str) -> "Answers":
        """For a problem that stood in for this outage under another name."""
        [found] = self.savings.values()
        return replace(self, savings={(outage,): found})


def _union(parts: list[Entries]) -> Entries:
    united: Entries = {}
    for name, entries in (item for part in parts for item in part.items()):
        so_far = united.setdefault(name, {})
        so_far |= {key: number for key, number in entries.items() if key not in so_far}
    return united


def read_answers(formulation: Formulation, problem: Problem, states: Collection[str]) -> Answers:
    """The last solution of a problem that holds these gas states."""
    found = Answers(savings={tuple(states): [read_savings(formulation.limits, problem)]})
    if not formulation.edits and not formulation.kept:
        return found
    for name, statement in formulation.answered.items():
        is_power = formulation.problems[name] in (POWER, COMMON)
        if problem.declares(name) and (is_power or formulation.states.named_in(statement) <= set(states)):
            (found.duals if statement.kind == "constraint" else found.values)[name] = problem.entries(name)
    own = {statement.name for statement in formulation.added("objective")}
    return replace(found, costs={n: cost for n, cost in problem.costs().items() if n in own})


def answer_tables(formulation: Formulation, answers: Answers, step_h: float) -> dict[str, pd.DataFrame]:
    """`Result.own`: a column for each subscript, and then `value` or `dual`. A step goes by its end."""
    tables = {}
    for name, statement in formulation.answered.items():
        column, entries = ("dual", answers.duals) if statement.kind == "constraint" else ("value", answers.values)
        members = entries.get(name, {})
        headings = _headings(formulation, statement, len(next(iter(members))) if members else None)
        table = pd.DataFrame(list(members), columns=headings, index=range(len(members)))
        axes = formulation.declarations.subscripts(statement)
        if step_h < 1 and len(axes) == len(headings):
            for heading in (heading for heading, axis in zip(headings, axes, strict=True) if axis == "step"):
                table[heading] = (table[heading].astype(float) * step_h).round(END_DECIMALS)
        table[column] = np.array(list(members.values()), float) + 0.0  # no -0.0
        if has_only_integers(formulation, statement):
            table = table.assign(dual=np.nan, note=_NO_DUAL)
        tables[formulation.written_name(name)] = table.sort_values(headings, key=_rank, ignore_index=True)
    return tables


def _rank(subscripts: "pd.Series[Any]") -> "pd.Series[Any]":
    """Numbers rise, and ids keep the order in which they first came."""
    return subscripts if pd.api.types.is_numeric_dtype(subscripts) else pd.Series(pd.factorize(subscripts)[0])


def _headings(formulation: Formulation, statement: Statement, count: int | None) -> list[str]:
    """Each subscript is headed by what it stands for, or else by its dummy index or its position."""
    axes, head = formulation.declarations.subscripts(statement), statement.tree.head
    dummies = [word for item in head.items for word in [d.word for d in item.dummies] or [""]] if head else []
    axes = axes if count in (None, len(axes)) else ("",) * (count or 0)
    dummies = dummies if len(dummies) == len(axes) else [""] * len(axes)
    axes = tuple("hour" if axis == "step" else axis for axis in axes)
    names = [(axis != "text" and axis) or dummy or "index" for axis, dummy in zip(axes, dummies, strict=True)]
    counts = Counter([*names, "value", "dual", "index"])
    return [name if counts[name] == 1 else f"{name}_{position}" for position, name in enumerate(names, 1)]
