"""A fresh power flow for each line outage, against the three lists that a result gives of them."""

from dataclasses import replace

import numpy as np
import pandas as pd

from pyscucgas.case.states import plain_line_outages
from pyscucgas.results.schema import RESULT_TABLES
from pyscucgas.results.types import Result
from pyscucgas.verifier.checks import NOT_APPLICABLE, TOLERANCE, Array, Check, judge, largest, locate, measure
from pyscucgas.verifier.powerflow import PowerFlow
from pyscucgas.verifier.sheets import Sheet, Sheets, column, is_of, numbers, place_rows, rows_check, spread


def with_plain_outages(result: Result, sheets: Sheets) -> Result:
    """Without the flows of the outages that have a state, which responses.py checks."""
    states, over, worst = sheets["redispatch"].axes[0], result.overloads, result.line_outages
    return replace(result, overloads=over[~is_of(over, states)], line_outages=worst[~is_of(worst, states)])


def outage_checks(result: Result, flows: Sheet, grid: PowerFlow, injections: Array) -> tuple[list[Check], Array]:
    """The checks, and every overload in MW. Only one outage's flows are in memory at a time."""
    hours, lines = flows.axes
    listed = plain_line_outages(result.case, result.options)
    outages = np.flatnonzero(listed & ~grid.splits_grid)
    axes = (lines[outages].rename("outage"), hours, lines)
    limits = column(result.case.lines, "emergency_limit_mw")
    overloads, most_loaded = _Overloads(result, axes, limits), _MostLoaded(result, axes, limits)
    if np.isfinite(limits).any():
        intact = grid.flows(injections)
        for number, line in enumerate(outages):
            after = grid.without(int(line), intact)
            highest = (abs(after) / limits).max(axis=1)
            overloads.compare(number, after, highest)
            most_loaded.compare(number, int(line), after, highest)
    islanding = _islanding_check(result, flows, listed & grid.splits_grid)
    return [overloads.check(), most_loaded.check(), islanding], np.concatenate(overloads.amounts)


def _table(result: Result, name: str) -> pd.DataFrame:
    keys, values = RESULT_TABLES[name]
    return result.table(name).reindex(columns=[*keys, *values])


class _Overloads:
    """overloads.csv must have each overload, and nothing else."""

    def __init__(self, result: Result, axes: tuple[pd.Index, ...], limits: Array) -> None:
        table = _table(result, "overloads")
        cells, self._problems = place_rows(table, axes)
        order = np.argsort(cells)
        self._cells = cells[order]
        self._flows, self._stated = numbers(table["flow_mw"])[order], numbers(table["overload_mw"])[order]
        self._axes, self._limits = axes, limits
        # Without any limit no outage is compared, so a row could not be an overload.
        self._worst = (np.inf, int(cells[0])) if len(cells) and np.isinf(limits).all() else (NOT_APPLICABLE, 0)
        self.amounts = [np.zeros(0)]

    def compare(self, number: int, flows: Array, highest: Array) -> None:
        """`highest` is each hour's highest loading."""
        first = number * flows.size
        rows = slice(*np.searchsorted(self._cells, [first, first + flows.size]))
        if rows.start == rows.stop and (highest <= 1).all():
            self._worst = max(self._worst, (0.0, 0))
            return
        excess = abs(flows) - self._limits
        self.amounts.append(excess[excess > 0])
        at = np.unravel_index(self._cells[rows] - first, flows.shape)
        # What is left in `excess` is then an overload that has no row.
        excess[at] = largest(abs(self._flows[rows] - flows[at]), abs(self._stated[rows] - excess[at]), -excess[at])
        worst = np.nan_to_num(excess.max(initial=0), nan=np.inf, posinf=np.inf)
        if worst > self._worst[0]:
            self._worst = (worst, first + int(excess.argmax()))

    def check(self) -> Check:
        if self._problems:
            return rows_check("overloads", self._problems)
        worst, cell = self._worst
        return judge("overloads", "law", worst, "MW", TOLERANCE, locate(self._axes, cell) if worst > 0 else "")


class _MostLoaded:
    """line_outages.csv must name a line that no other exceeds. A result may leave the whole table out."""

    def __init__(self, result: Result, axes: tuple[pd.Index, ...], limits: Array) -> None:
        table = _table(result, "line_outages")
        self._axes, self._limits = axes[:2], limits
        cells, self._problems = place_rows(table, self._axes)
        self._lines = np.nan_to_num(spread(axes[2].get_indexer(pd.Index(table["line"])), cells, self._axes), nan=-2)
        self._flows = spread(numbers(table["flow_mw"]), cells, self._axes)
        self._loadings = spread(numbers(table["loading"]), cells, self._axes)
        self._errors = np.where(self._lines == -2, 0.0, np.inf)  # a row is wrong until it has been compared
        self._given = len(table) > 0

    def compare(self, number: int, failed: int, flows: Array, highest: Array) -> None:
        candidates = np.isfinite(self._limits)
        candidates[failed] = False
        if not (self._given and candidates.any()):
            return
        named = self._lines[number].astype(int).clip(0)
        valid = (self._lines[number] >= 0) & candidates[named]
        flow, limit = flows[np.arange(len(flows)), named], np.where(valid, self._limits[named], 1)
        errors = largest(
            abs(self._flows[number] - flow),
            abs(self._loadings[number] * limit - abs(flow)),
            highest * limit - abs(flow),
        )
        self._errors[number] = np.where(valid, errors, np.inf)

    def check(self) -> Check:
        if self._problems:
            return rows_check("line_outages", self._problems)
        return measure("most loaded lines", "law", self._errors if self._given else np.zeros(0), "MW", self._axes)


def _islanding_check(result: Result, flows: Sheet, splits: Array) -> Check:
    axes = (flows.axes[1][splits],)
    stated = pd.DataFrame([(o.line, o.stranded_mw) for o in result.islanding_outages], columns=["line", "stranded_mw"])
    cells, problems = place_rows(stated, axes)
    if problems:
        return judge("islanding outages", "law", np.inf, "MW", TOLERANCE, f"summary.json: {problems[0]}")
    stranded = abs(flows["flow_mw"][:, splits]).max(axis=0)
    return measure(
        "islanding outages", "law", abs(spread(numbers(stated["stranded_mw"]), cells, axes) - stranded), "MW", axes
    )
