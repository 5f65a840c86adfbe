"""AMPL with a model read. AMPL's complaints come out as our two errors."""

import re
from collections.abc import Iterator, Mapping
from contextlib import AbstractContextManager, contextmanager
from typing import Any

import amplpy

from pyscucgas.engines.ampl.process import AMPLPY_ERRORS, borrow, close_idle, give_back
from pyscucgas.engines.ampl.script import indexing, script
from pyscucgas.engines.ampl.texts import marked, unmarked
from pyscucgas.engines.interface import Key
from pyscucgas.errors import InputError, SolveError
from pyscucgas.language import Model
from pyscucgas.runtime.clock import Clock

PRESOLVE_INFEASIBLE = 299

_GRACE_SECONDS = 3  # past the time limit, for the solver to stop by itself and hand over its incumbent
_MODEL_FILE, _DATA_FILE = "pyscucgas-model.mod", "pyscucgas-data.dat"
_CULPRIT = re.compile(r"error processing (?:set|param|var|constraint|objective) (\w+)")
_PRESOLVE = re.compile(r"presolve[:,]|cannot hold|infeasible constraints", re.IGNORECASE)
_NO_RESULT = re.compile(r"error (executing|processing)|^sorry|<BREAK>", re.IGNORECASE | re.MULTILINE)


class Session:
    """The only code that speaks to AMPL about a model."""

    def __init__(self, model: Model, clock: Clock) -> None:
        self._model, self._clock = model, clock
        self._data_lines: list[str] = []  # the name on each line of the last data file
        self._has_failed = False
        self._last_words = ""  # of a solve that broke off, after which AMPL is gone or out of step with amplpy
        text = script(model)
        try:
            self._process = borrow()
        except AMPLPY_ERRORS as error:
            raise SolveError(_message(error)) from error
        self._ampl = self._process.ampl
        try:
            with self._checked():
                self._ampl.read(self._file(_MODEL_FILE, text))
        except BaseException:
            self._process.close()
            raise

    def stoppable(self) -> AbstractContextManager[None]:
        """Ctrl-C or the time limit ends AMPL and its solver in the midst of the calls inside, which then fail."""
        return self._process.watched(self._clock.remaining + _GRACE_SECONDS)

    def run(self, statements: str) -> None:
        with self._checked():
            self._ampl.eval(marked(statements))

    def load(self, statements: Mapping[str, str]) -> None:
        """Clear these sets and parameters, and refill them from one file: amplpy would send each entry by itself."""
        if statements:
            self.run(f"reset data {', '.join(statements)};")
        self._data_lines = [name for name, text in statements.items() if text]
        if self._data_lines:
            with self._checked():
                self._ampl.read_data(self._file(_DATA_FILE, "".join(statements.values())))

    def scalar(self, expression: str) -> float:
        with self._checked():
            return float(self._ampl.get_value(marked(expression)))

    def table(self, name: str, suffix: str) -> dict[Key, Any]:
        """A suffix, such as `dual`, of each member of a variable or constraint."""
        return {tuple(map(unmarked, row[:-1])): row[-1] for row in self._rows(name, suffix)}

    def solved_values(self, variable: str) -> dict[Key, Any]:
        """Without the members that no row uses: the solver has not seen them, so their values mean nothing."""
        rows = self._rows(variable, "val", "astatus")
        return {tuple(map(unmarked, row[:-2])): row[-2] for row in rows if row[-1] != "unused"}

    def reduced_costs(self, variable: str) -> dict[Key, Any]:
        """Of the members that the solver has seen."""
        rows = self._rows(variable, "rc", "astatus")
        return {tuple(map(unmarked, row[:-2])): row[-2] for row in rows if row[-1] == "in"}

    def solve(self, solver: str, options: str, *, relaxed: bool, is_probe: bool = False) -> tuple[int, str]:
        """AMPL's `solve_result_num`, and what was said.

        Only amplpy's handlers tell an error from other output. But it chokes on "No such file or directory", which is
        how a missing solver shows, so a probe takes all as plain text.
        """
        with self._checked():
            self._ampl.set_option("relax_integrality", int(relaxed))
            self._ampl.set_option(f"{solver}_options", options)
            heard = self._process.heard
            heard.begin()
            try:
                heard.printed.append(self._ampl.solve(solver=solver, return_output=is_probe) or "")
            except AMPLPY_ERRORS as error:
                self._last_words = "".join([*heard.printed, str(error)])
                raise RuntimeError(self._last_words) from error
            said = "\n".join([*map(_message, heard.complaints), "".join(heard.printed)]).strip()
            heard.complaints.clear()
            # After an error the result code may be that of the solve before. A mere warning leaves it true.
            if not heard.has_error and not _NO_RESULT.search(said):
                return int(self._ampl.get_value("solve_result_num")), said
            if _PRESOLVE.search(said):
                return PRESOLVE_INFEASIBLE, said
            raise RuntimeError(said)

    def close(self) -> None:
        """Leave AMPL for the next model, unless it is in doubt or the run is over."""
        if self._has_failed or self._clock.stop_reason:
            self._process.close()
            close_idle()
        else:
            give_back(self._process)

    def _rows(self, name: str, *suffixes: str) -> list[tuple[Any, ...]]:
        """amplpy may fail on an empty table, and its own count of members is 0 after any error."""
        members = indexing(self._model.by_name[name])
        if members and not self.scalar(f"card({members})"):
            return []
        with self._checked():
            rows = self._ampl.get_data(*(f"{name}.{suffix}" for suffix in suffixes)).to_list()
        return [row if isinstance(row, tuple) else (row,) for row in rows]

    def _file(self, name: str, text: str) -> str:
        path = self._process.folder / name
        path.write_text(marked(text), encoding="utf-8")
        return str(path)

    @contextmanager
    def _checked(self) -> Iterator[None]:
        if self._last_words:
            raise self._explained(RuntimeError(self._last_words))
        complaints = self._process.heard.complaints
        try:
            yield
        except AMPLPY_ERRORS as error:
            complaints.append(error)
        if complaints:
            first, self._has_failed = complaints[0], True
            complaints.clear()
            raise self._explained(first) from first

    def _explained(self, error: Exception) -> Exception:
        message = _message(error)
        if place := self._place(error):
            return InputError(f"{place}: {' '.join(message.split())}. Correct this statement, or its data.")
        return SolveError(f"AMPL failed: {message}")

    def _place(self, error: Exception) -> str | None:
        """Where in the model the fault is, if it is there."""
        message, statements = _message(error), self._model.by_name
        culprits = _CULPRIT.findall(message)
        if isinstance(error, amplpy.AMPLException):
            file, line = error.get_source_name(), error.get_line_number()
            if file.endswith(_MODEL_FILE):
                return self._model.place_of(line)
            if file.endswith(_DATA_FILE):
                culprits += self._data_lines[line - 1 : line]
        if places := [statements[name].place for name in culprits if name in statements]:
            return places[-1]
        if re.search(r"\bcheck\b.*\bfails\b", message):
            return " or ".join(statements[name].place for name in self._model.names("check"))
        return None


def _message(error: Exception) -> str:
    """Without amplpy's closing advertisement."""
    text = error.get_message() if isinstance(error, amplpy.AMPLException) else str(error)
    return str(text).partition("For support/feedback")[0].strip().rstrip(".")
