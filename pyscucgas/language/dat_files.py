"""Reads .dat files, in AMPL's data format: lists, tables, slices, and several parameters side by side.

The engines could read them too, but would take bus 1 for a number, and would not notice a name that has two sources.
"""

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from pyscucgas.errors import InputError
from pyscucgas.files.problems import quoted

_ITEM = re.compile(
    r"""(?P<skip>\#[^\n]*|/\*.*?\*/|[\s,]+)|'(?:[^'\n]|'')*'|"(?:[^"\n]|"")*"|:=|\(\s*tr\s*\)|[^\s,;:()\[\]'"\#*]+|.""",
    re.DOTALL,
)
_MARKS = (":=", ":", "(tr)", "(", ")", "[", "]", "*", "'", '"')


class Symbol(NamedTuple):
    """An id or a number as it is written, with any quotes."""

    text: str
    line: int


Record = tuple[Symbol, ...]


@dataclass
class Block:
    """The data of one name. A record is the subscripts, and then a set's member or a parameter's value."""

    name: str
    file: str
    line: int
    records: list[Record] = field(default_factory=list)
    default: Symbol | None = None

    @property
    def place(self) -> str:
        return f"{self.file}, line {self.line}"


# For "set" or "param", a name and its place: the number of its subscripts, and the length of a set's members.
Shape = Callable[[str, str, str], tuple[int, int]]


def read_dat(text: str, file: str, shape: Shape) -> Iterator[Block]:
    """Raises InputError at the first fault."""
    items, line = list[Symbol](), 1
    for match in _ITEM.finditer(text):
        if match[0] == ";":
            if items and items[0].text == "end":
                return
            if items and [item.text for item in items] != ["data"]:
                yield from _Statement(items, file, shape).blocks()
            items = []
        elif not match.lastgroup:
            if match[0] in ("set", "param") and items and items[-1].line < line:
                break
            items.append(Symbol("(tr)" if match[0][0] == "(" and len(match[0]) > 1 else match[0], line))
        line += match[0].count("\n")
    if items:
        raise InputError(f"{file}, line {items[0].line}: this statement has no semicolon at its end. Add one.")


class _Statement:
    """One statement, read from left to right."""

    def __init__(self, items: Sequence[Symbol], file: str, shape: Shape) -> None:
        self._rest, self._file, self._shape = list(reversed(items)), file, shape
        self._line = items[0].line

    def blocks(self) -> list[Block]:
        kind = self._take(1, "set or param")[0].text
        if kind not in ("set", "param"):
            raise self._error(f"a .dat file holds only set and param statements, not {quoted(kind)}. Remove it.")
        default = self._default()
        if kind == "param" and self._skip(":"):
            return self._side_by_side(default)
        block, (subscripts, parts) = self._block(kind, self._take(1, "a name")[0])
        if kind == "param":
            block.default = self._default()
            block.records = list(self._records(subscripts, is_set=False))
            return [block]
        prefix = self._bracket("[", "]") if self._next == "[" else []
        if len(prefix) != subscripts:
            raise self._error(f"{block.name} has {subscripts} subscripts. Write as many in [ ] after its name.")
        block.records = [(*prefix, *member) for member in self._records(parts, is_set=True)]
        return [block]

    def _side_by_side(self, default: Symbol | None) -> list[Block]:
        """`param: SET: a b := ...`"""
        names, members = self._symbols(), None
        if len(names) == 1 and self._skip(":"):
            members, names = self._block("set", names[0]), self._symbols()
        if not names or not self._skip(":="):
            raise self._error("the names of the parameters, and then :=, must follow `param:`.")
        blocks, shapes = zip(*(self._block("param", name) for name in names), strict=True)
        size = shapes[0][0]
        if any(shape[0] != size for shape in shapes) or (members and members[1] != (0, size)):
            raise self._error("these names do not have the same subscripts. Give each a statement of its own.")
        while self._rest:
            row = self._take(size + len(blocks), f"a row of {size + len(blocks)} entries")
            if members:
                members[0].records.append(tuple(row[:size]))
            for block, value in zip(blocks, row[size:], strict=True):
                block.records.append((*row[:size], value))
        for block in blocks:
            block.default = default
        return [*(members[:1] if members else ()), *blocks]

    def _records(self, size: int, *, is_set: bool) -> Iterator[Record]:
        template, transposed = [Symbol("*", 0)] * size, False
        while self._rest:
            free = sum(symbol.text == "*" for symbol in template)
            if self._skip(":="):
                continue
            if self._next == ("(" if is_set else "["):
                template, transposed = self._bracket(*("()" if is_set else "[]")), False
                if len(template) != size:
                    raise self._error(f"{len(template)} entries stand in these brackets, and {size} are needed.")
                if is_set and all(symbol.text != "*" for symbol in template):
                    yield tuple(template)
                    template = [Symbol("*", 0)] * size
            elif self._next in (":", "(tr)"):
                transposed |= self._skip("(tr)")
                yield from self._table(template, transposed=transposed, is_set=is_set)
            else:
                wanted = f"a member of {free} parts" if is_set else f"{free} subscripts and a value"
                entries = self._take(free + (not is_set), wanted)
                yield (*_filled(template, entries[:free]), *entries[free:])

    def _table(self, template: Sequence[Symbol], *, transposed: bool, is_set: bool) -> Iterator[Record]:
        self._skip(":")
        if (free := sum(symbol.text == "*" for symbol in template)) != 2:
            raise self._error(f"a table gives 2 subscripts, and {free} are needed. Write a list, or put a slice first.")
        columns = self._symbols()
        if not columns or not self._skip(":="):
            raise self._error("a table's headings must stand between : and :=.")
        while self._rest and self._next not in _MARKS:
            row, *cells = self._take(len(columns) + 1, f"a row of {len(columns) + 1} entries")
            for column, cell in zip(columns, cells, strict=True):
                key = _filled(template, (column, row) if transposed else (row, column))
                if is_set and cell.text not in ("+", "-"):
                    raise self._error(f"a set's table holds + or -, not {quoted(cell.text)}.")
                if not is_set or cell.text == "+":
                    yield key if is_set else (*key, cell)

    def _block(self, kind: str, name: Symbol) -> tuple[Block, tuple[int, int]]:
        block = Block(name.text, self._file, name.line)
        return block, self._shape(kind, block.name, block.place)

    def _default(self) -> Symbol | None:
        return self._take(1, "a default")[0] if self._skip("default") else None

    def _bracket(self, opening: str, closing: str) -> list[Symbol]:
        self._skip(opening)
        inside = self._symbols(allowing="*")
        if not self._skip(closing):
            raise self._error(f"this {opening} is not closed. Add {closing}.")
        return inside

    def _symbols(self, allowing: str = "") -> list[Symbol]:
        found = []
        while self._rest and (self._next not in _MARKS or self._next == allowing):
            found.append(self._pop())
        return found

    def _take(self, count: int, wanted: str) -> list[Symbol]:
        found = [self._pop() for _ in range(min(count, len(self._rest)))]
        if len(found) < count or any(symbol.text in _MARKS for symbol in found):
            written = quoted(" ".join(symbol.text for symbol in found))
            raise self._error(f"{wanted} must stand here, not {written}. Count the entries, and check any quotes.")
        return found

    @property
    def _next(self) -> str:
        return self._rest[-1].text if self._rest else ""

    def _pop(self) -> Symbol:
        self._line = self._rest[-1].line
        return self._rest.pop()

    def _skip(self, mark: str) -> bool:
        return self._next == mark and bool(self._pop())

    def _error(self, text: str) -> InputError:
        return InputError(f"{self._file}, line {self._line}: {text}")


def _filled(template: Sequence[Symbol], entries: Sequence[Symbol]) -> Record:
    rest = iter(entries)
    return tuple(next(rest) if symbol.text == "*" else symbol for symbol in template)
