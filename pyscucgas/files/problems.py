"""Collects what is wrong with an input, so that it can all be told at once."""

import re
from collections import Counter
from collections.abc import Collection, Container, Hashable, Iterator
from contextlib import contextmanager
from difflib import get_close_matches
from itertools import islice

from pyscucgas.errors import InputError

SHOWN_OF_A_KIND = 10
_LONGEST_QUOTE = 60
_MOST_CANDIDATES = 20_000


class Messages:
    """Messages in order of arrival. A flood of one kind in one file is cut short."""

    def __init__(self) -> None:
        self._shown: dict[tuple[str, Hashable], list[str]] = {}
        self._counts: Counter[tuple[str, Hashable]] = Counter()

    def add(self, file: str, text: str, *, row: int | None = None, column: str = "", kind: Hashable = None) -> None:
        key = (file, text if kind is None else kind)
        if self.has_room(*key):
            place = [file, f"row {row}" if row else "", printable(column)]
            self._shown.setdefault(key, []).append(f"{', '.join(filter(None, place))}: {text}")
        self._counts[key] += 1

    def has_room(self, file: str, kind: Hashable) -> bool:
        """Whether one more message of this kind would be shown, and so is worth composing."""
        return self._counts[file, kind] < SHOWN_OF_A_KIND

    def __iter__(self) -> Iterator[str]:
        for key, shown in self._shown.items():
            yield from shown
            if hidden := self._counts[key] - len(shown):
                yield f"{key[0]}: and {hidden:,} more like this."


class Findings:
    """Problems stop the run; warnings do not."""

    def __init__(self) -> None:
        self.problems = Messages()
        self.warnings = Messages()
        self._raised: list[str] = []

    @contextmanager
    def collecting(self) -> Iterator[None]:
        """Keep the problems of a step that cannot go on, and carry on after it."""
        try:
            yield
        except InputError as error:
            self._raised += error.problems

    def raise_problems(self) -> None:
        if problems := [*self._raised, *self.problems]:
            raise InputError(*problems)


def printable(text: str) -> str:
    """A user's text, short enough for a message and with invisible characters spelt out."""
    short = text if len(text) <= _LONGEST_QUOTE else f"{text[:_LONGEST_QUOTE]}..."
    return "".join(letter if letter.isprintable() else ascii(letter)[1:-1] for letter in short)


def quoted(text: str) -> str:
    return f'"{printable(text)}"'


def closest(word: str, candidates: Collection[str], cutoff: float = 0.6) -> str | None:
    """The candidate that `word` is most likely a slip for."""
    folded = {candidate.casefold(): candidate for candidate in islice(candidates, _MOST_CANDIDATES)}
    word = word[:_LONGEST_QUOTE].casefold()
    # Slips that similarity ranks badly in short ids: a spreadsheet's number formats, and swapped neighbours.
    swaps = (word[:i] + word[i + 1] + word[i] + word[i + 2 :] for i in range(len(word) - 1))
    slips = (word, word.removesuffix(".0"), f"{word}.0", word.lstrip("0"), f"0{word}", f"00{word}", *swaps)
    matches = [slip for slip in slips if slip in folded] or get_close_matches(word, folded, 1, cutoff)
    return folded[matches[0]] if matches else None


def matching_id(name: str, ids: Container[str]) -> str:
    """The id that `name` stands for. pandas and spreadsheets write 1 as 1.0 in a column that has blanks."""
    whole = re.fullmatch(r"(-?[0-9]+)[.,]0{1,2}", name)
    return whole[1] if whole and name not in ids and whole[1] in ids else name


def did_you_mean(word: str, candidates: Collection[str], otherwise: str) -> str:
    match = closest(word, candidates)
    return otherwise if match is None else f"Did you mean {quoted(match)}?"
