"""Has GLPK translate a model and its data into a matrix."""

import ctypes
import re
from collections.abc import Callable
from dataclasses import dataclass, replace
from itertools import repeat
from pathlib import Path
from threading import Lock
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray
from swiglpk import _swiglpk as glp  # the bare functions: a wrapper around each would double the cost of reading out
from swiglpk import doubleArray, intArray

from pyscucgas.engines.embedded import limits
from pyscucgas.engines.embedded.incidence import grouped
from pyscucgas.engines.interface import Floats
from pyscucgas.engines.portability import c_locale, scratch_folder
from pyscucgas.errors import InputError
from pyscucgas.language import Model, Statement
from pyscucgas.language.rewriting import rewritten

T = TypeVar("T")

_ONE_AT_A_TIME = Lock()  # GLPK's message hook and the locale are global
_ERROR = re.compile(r"(model\.mod|data\.dat):(\d+): (?!warning)(.*)")
_REMEDIES = {
    "no value for": "Give it a default, or data: in a .dat file, or in a column, key or hourly table of the case.",
    "out of domain": "Check the subscripts. Ids are text: write bus 1 as '1'.",
    "not defined": "Check the spelling, or declare it above this line.",
    "syntax error": "Check this line, and the semicolon at the end of the statement before it.",
    "overflow": "A blank limit is infinite. Leave such elements out, as in {u in UNITS: ramp_up_mw[u] < Infinity}.",
    "set too large": "Shorten the range.",
    "of linear forms": "The model must stay linear.",
    "invalid type": "Only numbers can stand here. No variable may be in a condition, a subscript or a function.",
}


@dataclass(frozen=True)
class Vectors:
    """The names and bounds of rows or columns."""

    names: list[str]
    lower: Floats
    upper: Floats


@dataclass(frozen=True)
class Translation:
    """A row-wise matrix. An objective is a row too, whose lower bound is minus its constant."""

    rows: Vectors
    columns: Vectors
    integer: NDArray[np.bool_]
    starts: NDArray[np.int64]
    indices: NDArray[np.int32]
    values: Floats


def translate(model: Model, data: str) -> Translation:
    """Raises InputError, with the file and line, for a fault in the model."""
    return _generated(model, data, _read_out)


def check_form(model: Model) -> None:
    """Raises InputError for a fault that shows without any data."""
    _generated(model, None, lambda problem: None)


def _generated(model: Model, data: str | None, read: Callable[[Any], T]) -> T:
    limits.refuse_long_ranges(model)
    text = Model(tuple(map(_for_glpk, model.statements))).text
    log: list[str] = []

    def generate() -> T:
        translator, problem = glp.glp_mpl_alloc_wksp(), glp.glp_create_prob()
        try:
            failed = glp.glp_mpl_read_model(translator, str(model_file), 1)
            if not failed and data is not None:
                failed = glp.glp_mpl_read_data(translator, str(data_file)) or glp.glp_mpl_generate(translator, None)
                if not failed:
                    glp.glp_mpl_build_prob(translator, problem)
            if failed:
                raise InputError(_explain("".join(log), model, data or ""))
            return read(problem)
        finally:
            glp.glp_delete_prob(problem)
            glp.glp_mpl_free_wksp(translator)

    with _ONE_AT_A_TIME, scratch_folder() as folder, c_locale():
        model_file, data_file = Path(folder, "model.mod"), Path(folder, "data.dat")
        model_file.write_text(f"{text}end;\n", encoding="utf-8")
        data_file.write_text(f"data;\n{data or ''}end;\n", encoding="utf-8")
        try:
            return limits.guarded(generate, log)
        except limits.AbortedError as error:
            raise InputError(_explain_abort(str(error), log, model)) from None


def _for_glpk(statement: Statement) -> Statement:
    text = grouped(statement) if statement.kind == "set" else None
    return replace(statement, text=text) if text else _as_row(statement)


def _as_row(statement: Statement) -> Statement:
    """GLPK drops the constant of every objective but the first, and keeps that of a constraint.

    It has no defined variables, so their rows serve only to work out their values.
    """
    if statement.kind == "defined":
        body = statement.tree.values[0][1]
        return rewritten(statement, {(0, 1): "s.t.", (body.start - 1, body.start): ":", (body.end, body.end): " >= 0"})
    if statement.kind != "objective":
        return statement
    return replace(statement, text=f"s.t.{statement.text.removeprefix('minimize')[:-1]} >= 0;")


def _explain(log: str, model: Model, data: str) -> str:
    match = _ERROR.search(log)
    if match is None:
        return f"GLPK could not read the model: {log.strip().splitlines()[-1]}"
    file, line, message = match[1], int(match[2]), match[3]
    if file == "model.mod":
        place = model.place_of(line)
        remedy = next((text for sign, text in _REMEDIES.items() if sign in message), "Correct this statement.")
    else:
        name = data.split("\n")[line - 2].split()[1]
        place = model.by_name[name].place
        remedy = f"The declaration of {name} must fit its data: the same subscripts, and symbolic if it holds text."
    return f"{place}: {message}. {remedy}"


def _explain_abort(reason: str, log: list[str], model: Model) -> str:
    place = "The model"
    if step := re.match(r"Generating (\w+)|Checking \(line (\d+)", log[-2] if len(log) > 1 else ""):
        place = model.by_name[step[1]].place if step[1] else model.place_of(int(step[2]))
    if "memory" not in reason:
        return f"{place}: GLPK has failed, with: {reason}. Write this in another way, or use --engine ampl."
    size = f"the {limits.memory_limit_mb():,} MB that GLPK may take" if "limit" in reason else "there is"
    return (
        f"{place}: translating this needs more memory than {size}. Use smaller sets, or fewer hours or contingencies."
    )


def _read_out(problem: Any) -> Translation:
    row_count, column_count = glp.glp_get_num_rows(problem), glp.glp_get_num_cols(problem)
    index_buffer, value_buffer = intArray(column_count + 1), doubleArray(column_count + 1)
    index_pointer, value_pointer = index_buffer.cast(), value_buffer.cast()
    # GLPK fills its arrays from element 1.
    index_view = memoryview((ctypes.c_char * (4 * column_count)).from_address(int(index_pointer) + 4))
    value_view = memoryview((ctypes.c_char * (8 * column_count)).from_address(int(value_pointer) + 8))
    indices, values, lengths = bytearray(), bytearray(), [0]
    for row in range(1, row_count + 1):
        length = glp.glp_get_mat_row(problem, row, index_pointer, value_pointer)
        indices += index_view[: 4 * length]
        values += value_view[: 8 * length]
        lengths.append(length)

    def each(getter: Callable[[Any, int], Any], count: int) -> list[Any]:
        return list(map(getter, repeat(problem), range(1, count + 1)))

    def vectors(count: int, *getters: Callable[[Any, int], Any]) -> Vectors:
        names, lower, upper = (each(getter, count) for getter in getters)
        bounds = np.array([lower, upper], float)
        bounds = np.where(np.abs(bounds) >= 1e20, np.copysign(np.inf, bounds), bounds)
        return Vectors(names, *bounds)

    kinds = each(glp.glp_get_col_kind, column_count) if glp.glp_get_num_int(problem) else [glp.GLP_CV] * column_count
    return Translation(
        rows=vectors(row_count, glp.glp_get_row_name, glp.glp_get_row_lb, glp.glp_get_row_ub),
        columns=vectors(column_count, glp.glp_get_col_name, glp.glp_get_col_lb, glp.glp_get_col_ub),
        integer=np.array(kinds, int) != glp.GLP_CV,
        starts=np.cumsum(lengths),
        indices=np.frombuffer(indices, np.int32) - 1,
        values=np.frombuffer(values, np.float64),
    )
