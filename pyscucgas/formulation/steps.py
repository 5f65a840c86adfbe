"""Finds the edits that would take a step for an hour. The two are the same only while a step lasts 60 minutes."""

from collections.abc import Iterator
from itertools import pairwise

from pyscucgas.engines.source import Statement
from pyscucgas.formulation.axes import Declarations
from pyscucgas.formulation.releases import shipped_models
from pyscucgas.formulation.syntax import RELATIONS, Words, closing, indexings, outermost, words_of
from pyscucgas.formulation.types import Formulation

_FILES = ("master.mod", "subproblem.mod", "coupling.mod")
_IN_STEPS = {"first_step", "last_step", "steps_per_hour"}
_SCALES = {"step_h", "steps_per_hour"}


def hourly_edits(formulation: Formulation) -> Iterator[tuple[str, str]]:
    """The place of each such edit, and what to write there."""
    shipped = {name: statement for model in shipped_models().values() for name, statement in model.by_name.items()}
    for statement in formulation.edited(*_FILES):
        is_changed = statement not in formulation.added(statement.kind)
        original = shipped.get(statement.name) if is_changed else None
        if fault := next(faults(statement, formulation.declarations, original), None):
            name = formulation.written_name(statement.name)
            yield statement.place, f"{name} is written for hourly steps, and those of this case are shorter. {fault}"


def faults(statement: Statement, declarations: Declarations, original: Statement | None) -> Iterator[str]:
    """`original` is the shipped statement that this one is a change of."""
    words, (in_steps, sums) = words_of(statement), _steps_in(statement, declarations)
    for start, word in enumerate(words[:-1]):
        if words[start + 1] == "[" and word in declarations.statements:
            end = closing(words, start + 1)
            commas = [start + 1, *outermost(words, ",", start + 2, end), end]
            axes = declarations.subscripts(declarations.statements[word])
            for axis, (left, right) in zip(axes, pairwise(commas), strict=False):
                is_step = _counts_steps(words, in_steps, left + 1, right)
                is_first = original is not None and list(words[left + 1 : right]) == ["1"]
                if axis == "step" and not (is_step or is_first):
                    yield (
                        f"{word} has a value for each step, so index it by `t in STEPS`, pick hours by hour[t], "
                        "and multiply a rate by step_h where you add it up over time."
                    )
                elif axis == "hour" and is_step:
                    yield f"{word} has a value for each hour, so write hour[t] for its step t."
        elif start in in_steps and words[start + 1] in RELATIONS and _is_hour(words[start + 2]):
            yield f"{word} counts steps, so compare hour[{word}] with {words[start + 2]}."
    if original is None and sums and _SCALES.isdisjoint(words):
        yield "Multiply each rate in its sum by step_h. If it adds no rates, write step_h * steps_per_hour for 1."
    if original and "step_h" in original.tokens and words.count("step_h") < original.tokens.count("step_h"):
        yield "It has lost a factor step_h. `pyscucgas init DIR` writes today's models: make your edit again there."


def _steps_in(statement: Statement, declarations: Declarations) -> tuple[set[int], bool]:
    """The positions of the dummy indices that run over steps, and whether a sum does."""
    words, positions, sums = words_of(statement), set[int](), False
    for indexing in indexings(statement):
        for item in indexing.items:
            axes = declarations.of_set(item.domain)
            if ".." in item.domain and _counts_steps(words, positions, item.end - len(item.domain), item.end):
                axes = ("step",)
            dummies = {dummy for dummy, axis in zip(item.dummies, axes, strict=False) if axis == "step"}
            new = {at for at in range(item.start, indexing.scope_end) if words[at] in dummies} - positions
            positions |= new
            sums |= bool(new) and words[indexing.start - 1] == "sum"
    return positions, sums


def _counts_steps(words: Words, in_steps: set[int], start: int, end: int) -> bool:
    """Whether an expression is a number of steps. The step in hour[t] or opens[t] is not."""
    while start < end:
        if words[start] in ("hour", "opens") and words[start + 1] == "[":
            start = closing(words, start + 1)
        elif start in in_steps or words[start] in _IN_STEPS:
            return True
        start += 1
    return False


def _is_hour(word: str) -> bool:
    """0 and 1 mark the start, whatever the step."""
    return word == "horizon" or (word.isdecimal() and int(word) > 1)
