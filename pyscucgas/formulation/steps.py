"""Finds the edits that would take a step for an hour. The two are the same only while a step lasts 60 minutes."""

from collections.abc import Iterator

from pyscucgas.formulation.axes import Declarations
from pyscucgas.formulation.layout import BOTH, GAS, POWER
from pyscucgas.formulation.types import Formulation
from pyscucgas.language import Node, Statement

_SCALES = {"step_h", "steps_per_hour"}


def hourly_edits(formulation: Formulation) -> Iterator[tuple[str, str]]:
    """The place of each such edit, and what to write there."""
    for statement in formulation.edited(POWER, GAS, BOTH):
        original = formulation.adopted.originals.get(statement.name)
        if fault := next(faults(statement, formulation.declarations, original), None):
            name = formulation.written_name(statement.name)
            yield statement.place, f"{name} is written for hourly steps, and those of this case are shorter. {fault}"


def faults(statement: Statement, declarations: Declarations, original: Statement | None) -> Iterator[str]:
    """`original` is the shipped statement that this one is a change of."""
    for used, subscripts in declarations.subscripted(statement):
        for axis, node in subscripts:
            is_step = declarations.counts_steps(node)
            if axis == "step" and not (is_step or (original and statement.words(node) == ("1",))):
                yield (
                    f"{used.name} has a value for each step, so index it by `t in STEPS`, pick hours by hour[t], "
                    "and multiply a rate by step_h where you add it up over time."
                )
            elif axis == "hour" and is_step:
                yield f"{used.name} has a value for each hour, so write hour[t] for its step t."
    sums_steps = False
    for node in statement.tree.walk():
        if node.kind == "relation" and declarations.of_dummy(node.parts[0]) == "step" and _is_hour(node.parts[1]):
            step, hour = (part.word for part in node.parts[:2])
            yield f"{step} counts steps, so compare hour[{step}] with {hour}."
        elif node.kind == "iterated" and node.word == "sum":
            dummies = (dummy for item in node.parts[0].items for dummy in item.dummies)
            sums_steps |= any(declarations.of_dummy(dummy) == "step" for dummy in dummies)
    no_rates = "If it has no rates, write step_h * steps_per_hour for 1."
    if original is None and sums_steps and _SCALES.isdisjoint(statement.tokens):
        yield f"Multiply each rate in its sum by step_h. {no_rates}"
    if original and statement.tokens.count("step_h") < original.tokens.count("step_h"):
        yield f"It has lost a factor step_h, which the shipped one has: put it back. {no_rates}"


def _is_hour(node: Node) -> bool:
    """0 and 1 mark the start, whatever the step."""
    return node.word == "horizon" or (node.word.isdecimal() and int(node.word) > 1)
