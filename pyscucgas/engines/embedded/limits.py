"""Keeps a model that is too large from ending the process, or filling the machine's memory."""

import math
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, wait
from functools import cache
from threading import Event, Thread
from typing import TypeVar

import psutil
from swiglpk import _swiglpk as glp

from pyscucgas.errors import InputError
from pyscucgas.language import Model, Node

T = TypeVar("T")

_LONGEST_RANGE = 10_000_000  # GLPK stores each member, and this many take a gigabyte
_NO_LIMIT_MB = 2**31 - 1


class AbortedError(Exception):
    """GLPK has met an error from which it cannot return."""


def refuse_long_ranges(model: Model) -> None:
    """Those whose length shows without any data."""
    for statement in model.statements:
        if ".." not in statement.tokens:
            continue
        # Only where the members are listed: `param p in 1..1e9` just tests a value.
        listed = [statement.tree.head, *(node for word, node in statement.tree.values if word not in ("in", "within"))]
        for node in _ranges(filter(None, listed)):
            try:
                first, last, step = [*(_number(part, model) for part in node.parts), 1.0][:3]
                length = (last - first) // step + 1
            except (ValueError, ArithmeticError):
                continue
            if length > _LONGEST_RANGE:
                end = " ".join(statement.words(node.parts[1]))
                raise InputError(
                    f"{statement.place}: a range here has {length:,.0f} members, and GLPK can list at most "
                    f"{_LONGEST_RANGE:,}. Shorten it, or write a condition such as n <= {end} in its place."
                )


@cache
def memory_limit_mb() -> int:
    """Half of the machine's, since the solver needs as much again."""
    return int(psutil.virtual_memory().total) >> 21


def guarded(work: Callable[[], T], log: list[str]) -> T:
    """Do this work with GLPK, whose messages go to `log`. Raises AbortedError where GLPK would abort the process.

    GLPK aborts once it has printed a fatal error. So it works in a thread, which never returns from that printing.
    """
    outcome: Future[T] = Future()

    def hear(message: str) -> None:
        if message.startswith("Error detected in file"):
            glp.glp_term_hook(None)
            glp.glp_free_env()
            outcome.set_exception(AbortedError(log[-1].strip()))
            Event().wait()
        log.append(message)

    def within_limit() -> T:
        is_ours = glp.glp_init_env() == 0  # else another library in this process uses GLPK too
        glp.glp_term_hook(hear)
        glp.glp_mem_limit(memory_limit_mb())
        try:
            return work()
        finally:
            glp.glp_term_hook(None)
            glp.glp_mem_limit(_NO_LIMIT_MB)
            if is_ours:
                glp.glp_free_env()

    def run() -> None:
        try:
            outcome.set_result(within_limit())
        except BaseException as error:
            outcome.set_exception(error)

    Thread(target=run, name="GLPK", daemon=True).start()
    try:
        return outcome.result()
    finally:
        wait([outcome])  # even after Ctrl-C, since GLPK can do only one thing at a time


def _ranges(nodes: Iterable[Node]) -> Iterator[Node]:
    for node in nodes:
        if node.kind == "range":
            yield node
        elif node.kind != "relation":
            yield from _ranges(node.parts)


def _number(node: Node, model: Model) -> float:
    """A numeral, a power, or a parameter that is set to one. Raises ValueError for anything else."""
    node = node.bare
    if node.kind == "power":
        return math.pow(_number(node.parts[0], model), _number(node.parts[1], model))
    if node.kind == "unary" and node.word == "-":
        return -_number(node.parts[0], model)
    declared = model.by_name.get(node.word) if node.is_entity else None
    value = declared.tree.value(":=") if declared and declared.name not in declared.uses else None
    return _number(value, model) if value else float(node.word if node.kind == "literal" else "")
