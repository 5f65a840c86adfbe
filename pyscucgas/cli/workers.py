"""How many processes a command uses when `--workers` does not say."""

import os
from concurrent.futures import Executor
from contextlib import AbstractContextManager

from pyscucgas.case import Case
from pyscucgas.case.size import gas_contingency_count
from pyscucgas.runtime.parallel import open_executor

_LARGE = 50_000  # problems × (pipes and units) × steps; a smaller run is over before the workers have started


def executor_for(
    case: Case, workers: int | None, scheduler: str | None, problems: int | None = None
) -> AbstractContextManager[Executor]:
    """`problems` can be solved side by side: by default, the states of each scenario. A worker starts with its task."""
    if workers is None:
        problems = problems or (1 + gas_contingency_count(case)) * max(len(case.scenarios), 1)
        is_large = problems * (len(case.pipes) + len(case.units)) * case.step_count > _LARGE
        workers = _cores() if is_large and scheduler is None else 1
    return open_executor(workers, scheduler)


def _cores() -> int:
    """Those that this process may use."""
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
