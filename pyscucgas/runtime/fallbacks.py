"""Counts how often a run has had to do something in a second way, wherever in it that happens."""

from collections import Counter
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from typing import TypeVar

T = TypeVar("T")
R = TypeVar("R")

_counts: ContextVar[Counter[str] | None] = ContextVar("fallbacks", default=None)


@contextmanager
def counting_fallbacks() -> Iterator[Counter[str]]:
    """Those of this thread, by name."""
    counts = Counter[str]()
    token = _counts.set(counts)
    try:
        yield counts
    finally:
        _counts.reset(token)


def count_fallback(name: str) -> None:
    add_fallbacks({name: 1})


def add_fallbacks(more: Mapping[str, int]) -> None:
    if (counts := _counts.get()) is not None:
        counts.update(more)


def with_fallbacks(task: Callable[[T], R], item: T) -> tuple[R, Counter[str]]:
    """For a worker, which sends its counts home with the result."""
    with counting_fallbacks() as counts:
        return task(item), counts
