"""Keeps things that are costly to make from one task of a run to the next."""

from collections.abc import Hashable
from contextlib import suppress
from typing import Any, Generic, Protocol, TypeVar
from uuid import uuid4


class _Closable(Protocol):
    def close(self) -> None: ...


T = TypeVar("T", bound=_Closable)


class Shelf(Generic[T]):
    """Threads may share it. Sent to a worker process, it arrives as that process's own shelf for the same run."""

    def __init__(self, run: str | None = None) -> None:
        self._run = run or uuid4().hex
        self._items: dict[Hashable, T] = {}

    def take(self, key: Hashable) -> T | None:
        return self._items.pop(key, None)

    def put(self, key: Hashable, item: T) -> None:
        if self._items.setdefault(key, item) is not item:  # another thread was first
            item.close()

    def clear(self) -> None:
        with suppress(KeyError):
            while True:
                self._items.popitem()[1].close()

    def __reduce__(self) -> tuple[Any, ...]:
        return _arrive, (self._run,)


# An executor gives a worker no other place in which anything outlives a task. The caller's process does not use it.
_in_this_worker: dict[str, Shelf[Any]] = {}


def _arrive(run: str) -> Shelf[Any]:
    """A worker keeps only the shelf of the run that it last worked for."""
    for other in set(_in_this_worker) - {run}:
        _in_this_worker.pop(other, Shelf()).clear()
    return _in_this_worker.setdefault(run, Shelf(run))
