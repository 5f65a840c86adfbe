"""A three-way merge of one statement, word by word. It brings steps to the edits of the first release."""

from collections.abc import Sequence
from dataclasses import dataclass
from difflib import SequenceMatcher
from itertools import pairwise

Words = Sequence[str]

_BY_HOUR: dict[tuple[str, ...], str] = {
    ("STEPS",): "HOURS",
    ("last_step",): "horizon",
    ("hour", "[", "t", "]"): "t",
    ("opens", "[", "t", "]", "*"): "",
    ("step_h", "*"): "",
    ("/", "step_h"): "",
}
_OF_STEPS = {"STEPS", "STATE_STEPS", "last_step", "step_h", "hour"}


class _Hourly(str):
    """A word as it reads with hourly steps."""

    in_full: tuple[str, ...] = ()


@dataclass(frozen=True)
class _Change:
    """`words` in the place of the original's words from `start` up to `end`."""

    start: int
    end: int
    words: tuple[str, ...]

    @property
    def order(self) -> tuple[int, int, int]:
        """Of two insertions at one place, a whole term goes outside the other: `a + 2 * x`, and `x * 2 + a`."""
        side = 0 if not self.words else -1 if self.words[-1] in "+-" else 1 if self.words[0] in "+-" else 0
        return self.start, self.end, side

    def collides_with(self, other: "_Change") -> bool:
        overlap = self.start < other.end and other.start < self.end
        return overlap or (self.order == other.order and not self.order[2])


def merged(original: Words, ours: Words, theirs: Words) -> tuple[list[str], bool]:
    """The original with the changes of both sides, and whether all fitted. Where both touch a word, theirs stand."""
    ours, words = (ours, list(original)) if _OF_STEPS & set(original) else _aligned_by_hour(original, ours)
    their_changes = _changes(original, theirs)
    our_changes = [change for change in _changes(original, ours) if change not in their_changes]
    fitting = [change for change in our_changes if not any(map(change.collides_with, their_changes))]
    for change in sorted([*fitting, *their_changes], key=lambda change: change.order, reverse=True):
        words[change.start : change.end] = change.words
    words = [part for word in words for part in (word.in_full if isinstance(word, _Hourly) else [word])]
    is_balanced = sum(word in "([{" for word in words) == sum(word in ")]}" for word in words)
    return (words, fitting == our_changes) if is_balanced else (list(theirs), False)


def _aligned_by_hour(original: Words, ours: Words) -> tuple[Words, list[str]]:
    """Both statements as they read with hourly steps, for an original that knew no others.

    What steps add is spread all over a statement, and would collide with most edits. So it rides on the words beside
    it, and goes if the user has replaced them, which changes nothing while a step is an hour.
    """
    hourly, position = list[_Hourly](), 0
    while position < len(ours):
        rest = tuple(ours[position : position + 5])
        phrase = next((phrase for phrase in _BY_HOUR if rest[: len(phrase)] == phrase), rest[:1])
        if word := _BY_HOUR.get(phrase, phrase[0]):
            hourly.append(_Hourly(word))
        hourly[-1].in_full += phrase
        position += len(phrase)
    words = list(original)
    for i, j, size in SequenceMatcher(None, original, hourly, autojunk=False).get_matching_blocks():
        words[i : i + size] = hourly[j : j + size]
    return hourly, words


def _changes(original: Words, new: Words) -> list[_Change]:
    # Brackets and dummies that happen to recur in a rewritten passage are no sign that anything was kept there.
    kept = [
        (i, j, size)
        for i, j, size in SequenceMatcher(None, original, new, autojunk=False).get_matching_blocks()
        if i + size == len(original) or any(len(word) > 1 for word in original[i : i + size])
    ]
    return [
        _Change(i + size, next_i, tuple(new[j + size : next_j]))
        for (i, j, size), (next_i, next_j, _) in pairwise([(0, 0, 0), *kept])
        if (i + size, j + size) != (next_i, next_j)
    ]
