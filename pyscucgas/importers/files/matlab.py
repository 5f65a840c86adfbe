"""The literal values that a MATLAB file assigns, each row with its line. Nothing is ever evaluated."""

import re
from collections import Counter
from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from pyscucgas.files.problems import quoted
from pyscucgas.importers.common.intake import Intake, Unread
from pyscucgas.importers.files.source import Source, refuse

_TOKEN = re.compile(r"""[^\s\[\]{};,=%#'"]+|'(?:[^']|'')*'|"[^"]*"|[%#].*|\S""")
_CONTINUATION = re.compile(r"""^([^%#'"]*?)\.\.\..*""")
_NAME = re.compile(r"[A-Za-z]\w*(\.\w+)*")
_HARMLESS = re.compile(r"(function\b.*|end|endfunction|return|define_constants|clear( all)?|clc|\[.*\] = idx_\w+)")
_OPENING, _CLOSING = ("[", "{"), ("]", "}")


@dataclass(frozen=True)
class Matrix:
    """One assigned value. A scalar is a matrix of one cell."""

    name: str
    line: int
    header: tuple[str, ...] = ()  # the words of the comment just above
    rows: list[list[str]] = field(default_factory=list)
    lines: list[int] = field(default_factory=list)

    @property
    def declared_columns(self) -> tuple[str, ...]:
        """The names of a `%column_names%` comment."""
        return self.header[1:] if self.header[:1] == ("column_names",) else ()


@dataclass(frozen=True)
class MatlabFile:
    """The values of a file, by the name of their field. It remembers what was asked for."""

    source: Source
    values: dict[str, Matrix]
    read: set[str] = field(default_factory=set)
    unread_columns: list[Unread] = field(default_factory=list)

    def text(self, name: str) -> str | None:
        self.read.add(name)
        matrix = self.values.get(name)
        return _unquoted(matrix.rows[0][0]) if matrix and matrix.rows else None

    def positive(self, name: str, default: float | None = None) -> float:
        """A scalar, which the file must give unless it has a default."""
        text = self.text(name)
        if text is None:
            if default is None:
                raise self.source.error(None, f"{name} is missing. Add it.")
            return default
        value = float(_numbers(pd.Series([text])).iloc[0])
        if not 0 < value < np.inf or len(self.values[name].rows[0]) > 1:
            raise self.source.error(self.values[name].line, f"{name} must be one plain number above 0.")
        return value

    def share(self, name: str, default: float) -> float:
        """A scalar from 0 to 1."""
        value = float(_numbers(pd.Series([self.text(name) or str(default)])).iloc[0])
        if not 0 <= value <= 1:
            raise self.source.error(self.values[name].line, f"{name} must be one plain number from 0 to 1.")
        return value

    def cells(self, name: str, *, ragged: bool = False) -> pd.DataFrame:
        """A table's cells as text, in columns 0, 1, ..., and each row's `place`. An absent table is empty."""
        self.read.add(name)
        matrix = self.values.get(name, Matrix(name, 0))
        widths = [len(row) for row in matrix.rows]
        if len(set(widths)) > 1 and not ragged:
            usual = Counter(widths).most_common(1)[0][0]
            line, width = next(pair for pair in zip(matrix.lines, widths, strict=True) if pair[1] != usual)
            raise self.source.error(
                line, f"this row of {name} has {width} values and others have {usual}. Give every row the same columns."
            )
        places = pd.Series([self.source.place(line) for line in matrix.lines], dtype=object)
        widest = max(widths, default=0)
        padded = [row + [""] * (widest - len(row)) for row in matrix.rows]
        return pd.DataFrame(padded, dtype=object).assign(place=places)

    def table(self, name: str, columns: Sequence[str], known: Collection[str] | None = None) -> pd.DataFrame:
        """A table's cells under the given column names. Those beyond the names, or not `known`, count as unread."""
        cells = self.cells(name)
        data = cells.drop(columns="place")
        named = data.iloc[:, : len(columns)].set_axis(list(columns[: data.shape[1]]), axis=1)
        strange = [quoted(str(column)) for column in named if known is not None and column not in known]
        beyond = [str(at + 1) for at in range(len(columns), data.shape[1]) if _numbers(data[at]).ne(0).any()]
        self.unread_columns.extend(("Table", name, f"column {column}") for column in (*strange, *beyond))
        return named.assign(place=cells["place"])

    def report_unread(self, intake: Intake, idle: re.Pattern[str]) -> None:
        """Report the data that was never asked for, but for the `idle` fields, which have no bearing on a schedule."""
        unread = {name: matrix for name, matrix in self.values.items() if matrix.rows and name not in self.read}
        candidates = [name for name in unread if name.startswith("ne_")]
        intake.note_on("Field", candidates, "dropped, since candidates for expansion are not built.")
        others = [name for name in unread if name not in candidates and not idle.fullmatch(name)]
        intake.drop_unread([*(("Field", name, "its data") for name in others), *self.unread_columns])


def read_matlab(source: Source) -> MatlabFile:
    """Read the assignments, and refuse a file that computes anything."""
    values: dict[str, Matrix] = {}
    for header, statement in _statements(source):
        line, first = statement[0]
        tokens = [token for _, row in statement for token in row]
        if _is_literal(tokens):
            name = first[0].partition(".")[2] or first[0]
            if name in values:
                raise source.error(line, f"{first[0]} is already set on line {values[name].line}. Keep one of the two.")
            statement[0] = (line, first[2:])
            values[name] = _matrix(Matrix(name, line, header), statement)
        elif not _HARMLESS.fullmatch(" ".join(tokens)):
            code = source.text.split("\n")[line - 1].partition("%")[0].strip()
            raise source.error(
                line,
                f"{quoted(code)} is not a plain value, and code is never run. "
                "If it is a remark, put % before it. If it changes the data, load the case in MATLAB or Octave and "
                "save it again (MATPOWER: savecase).",
            )
    return MatlabFile(source, values)


def numbers(rows: pd.DataFrame, table: str, columns: Iterable[str], *, infinite: bool = False) -> pd.DataFrame:
    """The rows with the given columns as numbers."""
    rows = rows.copy()
    for column in columns:
        if column not in rows:
            refuse(rows.head(1), rows.head(1)["place"].notna(), f"{table} has no {column} column. Add it.")
            rows[column] = pd.Series(dtype=float)
        values = _numbers(rows[column])
        wrong = values.isna() if infinite else ~np.isfinite(values)
        refuse(rows, pd.Series(wrong), f'{table}, {column}: "{{{column}}}" must be a plain number.')
        rows[column] = values
    return rows


def identifiers(rows: pd.DataFrame, table: str, columns: Sequence[str]) -> pd.DataFrame:
    """The rows with the given columns as ids. They are whole numbers, so 7 and 7.0 are one id."""
    rows = numbers(rows, table, columns)
    for column in columns:
        refuse(rows, rows[column] % 1 != 0, f"{table}, {column}: {{{column}}} must be a whole number.")
        rows[column] = rows[column].map("{:.0f}".format).astype(object)
    return rows


def texts(cells: "pd.Series[str]") -> "pd.Series[str]":
    return cells.map(_unquoted)


def _numbers(cells: "pd.Series[str]") -> "pd.Series[float]":
    return pd.to_numeric(cells, errors="coerce").astype(float)


def _unquoted(cell: str) -> str:
    return cell[1:-1].replace("''", "'").strip() if cell[0] in "'\"" else cell


def _is_literal(tokens: list[str]) -> bool:
    if len(tokens) < 3 or tokens[1] != "=" or not _NAME.fullmatch(tokens[0]):
        return False
    if tokens[2] in _OPENING:
        return tokens[-1] in _CLOSING and tokens.count("]") + tokens.count("}") == 1
    is_name = _NAME.match(tokens[2]) and tokens[2].lower() not in ("true", "false", "inf", "nan")
    return len(tokens) == 3 and not is_name


def _matrix(matrix: Matrix, statement: list[tuple[int, list[str]]]) -> Matrix:
    for line, tokens in statement:
        if row := [token for token in tokens if token not in "[]{},"]:
            matrix.rows.append(row)
            matrix.lines.append(line)
    return matrix


def _statements(source: Source) -> Iterator[tuple[tuple[str, ...], list[tuple[int, list[str]]]]]:
    """Each statement as rows of tokens with their lines, after the words of the comment above it."""
    header: tuple[str, ...] = ()
    statement: list[tuple[int, list[str]]] = []
    depth = 0
    for line, tokens in _rows(source.text):
        if tokens[0][0] in "%#":
            if not statement:
                header = tuple(re.findall(r"[^\s%#,]+", tokens[0]))
            continue
        if depth and "=" in tokens:
            break
        statement.append((line, tokens))
        depth += sum(map(tokens.count, _OPENING)) - sum(map(tokens.count, _CLOSING))
        if depth <= 0:
            yield header, statement
            header, statement, depth = (), [], 0
    if statement:
        line, tokens = statement[0]
        raise source.error(
            line, f'{quoted(tokens[0])} has no closing bracket. Add "];", or check that the file is whole.'
        )


def _rows(text: str) -> Iterator[tuple[int, list[str]]]:
    """The tokens between semicolons and line ends. A comment is a row of its own when it fills its line."""
    row: list[str] = []
    block_comments = 0
    for line, content in enumerate(text.split("\n"), 1):
        marker = content.strip()
        block_comments += marker == "%{"
        if block_comments:
            block_comments -= marker == "%}"
            continue
        continued = _CONTINUATION.match(content) if "..." in content else None
        for token in _TOKEN.findall(continued[1] if continued else content):
            if token[0] in "%#":
                if marker[0] in "%#":
                    yield line, [token]
            elif token != ";":
                row.append(token)
            elif row:
                yield line, row
                row = []
        if row and not continued:
            yield line, row
            row = []
