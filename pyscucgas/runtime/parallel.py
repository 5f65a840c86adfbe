"""One executor for all parallel work: local processes, or a Dask cluster."""

import os
import signal
import sys
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import BrokenExecutor, Executor, Future, wait
from contextlib import contextmanager
from typing import ParamSpec, TypeVar

from pyscucgas.errors import InputError, SolveError
from pyscucgas.runtime.clock import Clock, StoppedError
from pyscucgas.runtime.fallbacks import add_fallbacks, with_fallbacks

P = ParamSpec("P")
T = TypeVar("T")
R = TypeVar("R")

_MOST_ON_WINDOWS = 61  # it cannot wait for more processes at once


class SerialExecutor(Executor):
    """Does each task at once, in this process."""

    def submit(self, fn: Callable[P, T], /, *args: P.args, **kwargs: P.kwargs) -> Future[T]:
        future: Future[T] = Future()
        try:
            future.set_result(fn(*args, **kwargs))
        except Exception as error:
            future.set_exception(error)
        return future


@contextmanager
def open_executor(workers: int = 1, scheduler: str | None = None) -> Iterator[Executor]:
    """`workers` local processes, or the Dask cluster whose scheduler is at this address."""
    if workers < 1:
        raise InputError(f"--workers: {workers} is too few. Give 1 or more.")
    if scheduler is not None and workers > 1:
        raise InputError("--workers and --scheduler: give one of the two. A cluster brings its own workers.")
    if scheduler is None and workers == 1:
        yield SerialExecutor()
    else:
        with _process_pool(workers) if scheduler is None else _dask_executor(scheduler) as executor:
            yield executor


@contextmanager
def _process_pool(workers: int) -> Iterator[Executor]:
    from concurrent.futures import ProcessPoolExecutor
    from multiprocessing import get_context

    if sys.platform == "win32":
        workers = min(workers, _MOST_ON_WINDOWS)
    # Forking would copy HiGHS's threads in an unknown state.
    pool = ProcessPoolExecutor(workers, get_context("spawn"), _serve_the_parent)
    try:
        yield pool
    finally:
        processes = list((pool._processes or {}).values())
        pool.shutdown(wait=False, cancel_futures=True)
        for process in processes:  # nobody wants what a task still running would return
            process.terminate()


def _serve_the_parent() -> None:
    """A worker leaves Ctrl-C to its parent, and ends with it, even if that is killed outright."""
    from multiprocessing import parent_process
    from threading import Thread

    def end_with_it() -> None:
        if parent := parent_process():
            parent.join()
            os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    Thread(target=end_with_it, daemon=True).start()


@contextmanager
def _dask_executor(address: str) -> Iterator[Executor]:
    try:
        from distributed import Client
    except ImportError:
        raise InputError('--scheduler needs Dask. In the pyscucgas folder, run: pip install ".[dask]"') from None
    try:
        client = Client(address, timeout=10, set_as_default=False)  # type: ignore[no-untyped-call]
    except (OSError, ValueError) as error:
        raise InputError(
            f'--scheduler: no Dask scheduler answers at "{address}" ({error}). Start one with "dask scheduler", '
            "and give the address that it prints."
        ) from None
    with client:
        yield client.get_executor(pure=False)  # type: ignore[no-untyped-call]


def run_all(
    executor: Executor | None,
    task: Callable[[T], R],
    items: Iterable[T],
    clock: Clock | None = None,
    tell: Callable[[int], object] = int,
) -> list[R]:
    """The task's result for each item, in order. It tells how many are done, and gives up when the clock says so."""
    if executor is None or isinstance(executor, SerialExecutor):
        results: list[R] = []
        for item in items:
            tell(len(results))
            results.append(task(item))
        return results
    futures: list[Future[tuple[R, Counter[str]]]] = []
    try:
        futures.extend(executor.submit(with_fallbacks, task, item) for item in items)
        while waiting := wait(futures, timeout=0.2).not_done:
            tell(len(futures) - len(waiting))
            if clock:
                clock.check()
        done = [future.result() for future in futures]
        add_fallbacks(sum((counts for _, counts in done), Counter[str]()))
        return [result for result, _ in done]
    except BrokenExecutor:
        if clock:
            clock.check()  # a SIGTERM to the whole group ends the workers too
        raise SolveError("A worker process died, perhaps for lack of memory. Try fewer --workers.") from None
    except (InputError, SolveError, StoppedError):
        raise
    except Exception as error:
        raise SolveError(
            f"A worker failed ({error!r}). Each needs this version of pyscucgas, and enough memory."
        ) from error
    finally:
        for future in futures:
            future.cancel()
