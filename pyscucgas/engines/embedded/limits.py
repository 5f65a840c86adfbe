"""Keeps a model that is too large from ending the process, or filling the machine's memory."""

import re
from collections.abc import Callable
from concurrent.futures import Future, wait
from functools import cache
from threading import Event, Thread
from typing import TypeVar

import psutil
from swiglpk import _swiglpk as glp

from pyscucgas.engines.source import Model
from pyscucgas.errors import InputError

T = TypeVar("T")

_LONGEST_RANGE = 10_000_000  # GLPK stores each member, and this many take a gigabyte
_NO_LIMIT_MB = 2**31 - 1

# Only where the members are listed: `param p in 1..1e9` just tests a value.
_LISTING = r"(?::=|default|\{|,|[{,] (?!integer |binary |symbolic )\w+ in)"
_TERM = r"((?:- )?\w[\w.+-]*(?: (?:\^|\* ?\*) \d+)?)"
_RANGE = re.compile(rf"{_LISTING} {_TERM} \. ?\. {_TERM}(?: by {_TERM})?(?= (?:[;}},:]|cross|union|diff))")


class AbortedError(Exception):
    """GLPK has met an error from which it cannot return."""


def refuse_long_ranges(model: Model) -> None:
    """Those whose length shows without any data."""
    for statement in model.statements:
        for first, last, step in _RANGE.findall(" ".join(statement.tokens)) if ".." in statement.text else ():
            try:
                length = (_number(last, model) - _number(first, model)) // _number(step or "1", model) + 1
            except (ValueError, ArithmeticError):
                continue
            if length > _LONGEST_RANGE:
                raise InputError(
                    f"{statement.place}: a range here has {length:,.0f} members, and GLPK can list at most "
                    f"{_LONGEST_RANGE:,}. Shorten it, or write a condition such as n <= {last} in its place."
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


def _number(term: str, model: Model) -> float:
    """A numeral, a power, or a parameter that is set to one. Raises ValueError for anything else."""
    if power := re.fullmatch(r"(\S+) (?:\^|\* ?\*) (\d+)", term):
        return _number(power[1], model) ** int(power[2])
    if (
        term in model.by_name
        and (value := " ".join(model.by_name[term].tokens[:-1]).partition(" := ")[2])[:1].isdigit()
    ):
        return _number(value, model)
    return float(term.replace(" ", ""))
