"""JSON whose values know their way back to a line of the file."""

import json
from collections import Counter
from dataclasses import dataclass
from math import isfinite

from pyscucgas.errors import InputError
from pyscucgas.files.json_text import TooDeepError, parse_json
from pyscucgas.importers.files.source import Source


@dataclass(frozen=True)
class Json:
    """A value and the keys that lead to it."""

    source: Source
    value: object
    path: tuple[str | int, ...] = ()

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
        return {key: Json(self.source, value, (*self.path, key)) for key, value in self.value.items()}

    def elements(self) -> list["Json"]:
        if not isinstance(self.value, list):
            raise self.error("must be a list, in brackets.")
        return [Json(self.source, value, (*self.path, index)) for index, value in enumerate(self.value)]

    def __getitem__(self, key: str) -> "Json":
        if not isinstance(self.value, dict) or key not in self.value:
            raise self.error(f'"{key}" is missing. Add it.')
        return Json(self.source, self.value[key], (*self.path, key))

    def get(self, key: str, default: object) -> "Json":
        """The member, or `default` where it is absent or null."""
        if not isinstance(self.value, dict):
            raise self.error("must be an object, in braces.")
        return Json(self.source, default if self.value.get(key) is None else self.value[key], (*self.path, key))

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
