"""Independent solves, here or on workers. A task carries its case and model text, so a worker needs no disk."""

from collections.abc import Callable, Mapping
from concurrent.futures import FIRST_COMPLETED, BrokenExecutor, Executor, Future, wait
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, TypeVar

from pyscucgas.case import Case
from pyscucgas.case.edits import Target, Value, edited
from pyscucgas.engines import Engine
from pyscucgas.errors import InputError, SolveError
from pyscucgas.formulation import Formulation
from pyscucgas.results import Result
from pyscucgas.runtime.parallel import SerialExecutor
from pyscucgas.solver.solving import solve
from pyscucgas.verifier import verify

K = TypeVar("K")
R = TypeVar("R")

_DEAD_WORKER = "A worker process died, perhaps for lack of memory. Run the command again with fewer --workers."


@dataclass(frozen=True, eq=False)
class Task:
    """The arguments of one `solve`, and changes to its case."""

    case: Case
    formulation: Formulation
    engine: Engine
    options: Mapping[str, Any]  # a value for each of `StudyOptions`
    power_demand: float = 1.0
    gas_demand: float = 1.0
    edits: tuple[tuple[Target, Value], ...] = ()


@dataclass(frozen=True)
class Unsolved:
    """Why a task has no result that can be trusted."""

    reason: str


def solve_all(tasks: Mapping[K, Task], executor: Executor, keep: Callable[[K, Result | Unsolved], None]) -> None:
    call_all({key: partial(_solve, task) for key, task in tasks.items()}, executor, keep)


def call_all(
    tasks: Mapping[K, Callable[[], R | Unsolved]], executor: Executor, keep: Callable[[K, R | Unsolved], None]
) -> None:
    """Hand each task's outcome to `keep` as soon as there is one. After Ctrl-C, those that are ready are still kept."""
    if isinstance(executor, SerialExecutor):
        for key, task in tasks.items():
            keep(key, _outcome(task))
        return
    running: dict[Future[R | Unsolved], K] = {}

    def collect() -> None:
        for future in [future for future in running if future.done()]:
            keep(running.pop(future), _outcome(future.result))

    try:
        for key, task in tasks.items():
            try:
                running[executor.submit(task)] = key
            except BrokenExecutor:
                keep(key, Unsolved(_DEAD_WORKER))
        while running:
            wait(running, timeout=0.2, return_when=FIRST_COMPLETED)  # without a timeout, Windows ignores Ctrl-C
            collect()
    except KeyboardInterrupt:
        collect()
        raise
    finally:
        for future in running:
            future.cancel()


def _outcome(get: Callable[[], R | Unsolved]) -> R | Unsolved:
    try:
        return get()
    except (InputError, SolveError) as error:
        return Unsolved(" ".join(str(error).splitlines()))
    except BrokenExecutor:
        return Unsolved(_DEAD_WORKER)
    except Exception as error:  # whatever one task meets, the others are still worth solving
        return Unsolved(f"{type(error).__name__}: {error}")


def _solve(task: Task) -> Result | Unsolved:
    case = edited(task.case, task.edits, task.formulation.own_names) if task.edits else task.case
    options = dict(task.options)
    if not options["linepack"]:  # a sweep may vary one of the two and hold the other
        options["initial_linepack"] = None
    result = solve(
        replace(case, power_demand=case.power_demand * task.power_demand, gas_demand=case.gas_demand * task.gas_demand),
        models=task.formulation,
        engine=task.engine,
        **options,
    )
    if result.status == "interrupted":  # `solve` took the Ctrl-C, which was meant for the whole study
        raise KeyboardInterrupt
    if faults := verify(result).faults:
        return Unsolved(f"The schedule failed verification: {', '.join(fault.name for fault in faults)}.")
    return result
