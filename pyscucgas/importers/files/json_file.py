"""JSON whose values know their way back to a line of the file, and whether they were read."""

import json
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field
from math import isfinite

from pyscucgas.errors import InputError
from pyscucgas.files.json_text import TooDeepError, parse_json
from pyscucgas.files.problems import quoted
from pyscucgas.importers.common.intake import Unread
from pyscucgas.importers.files.source import Source

_Path = tuple[str | int, ...]


@dataclass(frozen=True)
class Json:
    """A value and the keys that lead to it."""

    source: Source
    value: object
    path: _Path = ()
    read: set[_Path] = field(default_factory=set)  # these two are shared by the whole file
    passed_over: set[_Path] = field(default_factory=set)

    @property
    def place(self) -> str:
        """The line of the last key on the path, then the path: a whole file is often one line."""
        line = self.source.place(self.source.line_of([key for key in self.path if isinstance(key, str)]))
        return f"{line}, {'/'.join(map(str, self.path))}" if self.path else line

    def error(self, problem: str) -> InputError:
        return InputError(f"{self.place}: {problem}")

    def members(self) -> dict[str, "Json"]:
        if not isinstance(self.value, dict):
            raise self.error("must be an object, in braces.")
        return {key: self._member(key, value) for key, value in self.value.items()}

    def elements(self) -> list["Json"]:
        if not isinstance(self.value, list):
            raise self.error("must be a list, in brackets.")
        return [self._child(index, value) for index, value in enumerate(self.value)]

    def __contains__(self, key: str) -> bool:
        return isinstance(self.value, dict) and key in self.value

    def __getitem__(self, key: str) -> "Json":
        if not isinstance(self.value, dict) or key not in self.value:
            raise self.error(f'"{key}" is missing. Add it.')
        return self._member(key, self.value[key])

    def get(self, key: str, default: object) -> "Json":
        """The member, or `default` where it is absent or null."""
        if not isinstance(self.value, dict):
            raise self.error("must be an object, in braces.")
        return self._member(key, default if self.value.get(key) is None else self.value[key])

    def text(self) -> str:
        if not isinstance(self.value, str):
            raise self.error(f"{json.dumps(self.value)[:40]} must be text, in quotes.")
        return self.value

    def number(self) -> float:
        if not isinstance(self.value, float | bool) or not isfinite(self.value):
            raise self.error(f"{json.dumps(self.value)[:40]} must be a number.")
        return float(self.value)

    def numbers(self, count: int) -> list[float]:
        values = [element.number() for element in self.elements()]
        if len(values) != count:
            raise self.error(f"has {len(values)} values and needs {count}.")
        return values

    def pass_over(self, *keys: str) -> None:
        """Take these members, or without keys the whole value, as having no bearing or as reported already."""
        self.passed_over.update([(*self.path, key) for key in keys] or [self.path])

    def unread(self) -> Iterator[Unread]:
        """The keys below this value that hold something, and were neither asked for nor passed over."""
        if self.path in self.passed_over:
            return
        if isinstance(self.value, list):
            for index, value in enumerate(self.value):
                if isinstance(value, dict | list):
                    yield from self._child(index, value).unread()
        elif isinstance(self.value, dict):
            for key, value in self.value.items():
                if (path := (*self.path, key)) in self.read:
                    yield from self._child(key, value).unread()
                elif path not in self.passed_over and value not in (None, [], {}):
                    yield *self._owner(), quoted(key)

    def _owner(self) -> tuple[str, str]:
        kind, *name = map(str, self.path or ("File", self.source.name))
        return (kind, "/".join(name)) if name else ("Section", kind)

    def _member(self, key: str, value: object) -> "Json":
        member = self._child(key, value)
        self.read.add(member.path)
        return member

    def _child(self, key: str | int, value: object) -> "Json":
        return Json(self.source, value, (*self.path, key), self.read, self.passed_over)


def read_json(source: Source) -> Json:
    def without_repeats(pairs: list[tuple[str, object]]) -> dict[str, object]:
        members = dict(pairs)
        if len(members) < len(pairs):
            key = Counter(key for key, _ in pairs).most_common(1)[0][0]
            raise source.error(None, f'the key "{key}" occurs twice in one object. Rename or remove one.')
        return members

    try:
        return Json(source, parse_json(source.text, object_pairs_hook=without_repeats, parse_int=float))
    except json.JSONDecodeError as error:
        raise source.error(error.lineno, f"broken JSON at column {error.colno}: {error.msg}.") from None
    except TooDeepError:
        raise source.error(None, "the JSON is nested too deeply to be a case.") from None
