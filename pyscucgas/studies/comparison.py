"""Two results side by side: the paper's Tables 1 to 3."""

from dataclasses import dataclass, replace
from os import PathLike
from typing import Any

import pandas as pd

from pyscucgas.files.notebook import notebook_view
from pyscucgas.results import Result, load_result, summary
from pyscucgas.results.paper_tables import Entry, Table, costs_table, totals_table
from pyscucgas.results.scope import scope_of
from pyscucgas.results.words.phrases import count, dollars, listing
from pyscucgas.results.words.verdict import scoped_headline
from pyscucgas.studies.shared_steps import shared_steps

SAME_MW = 0.005  # a smaller difference is the solver's noise


@dataclass(frozen=True)
class Pair:
    """One figure in both results."""

    a: Entry
    b: Entry

    @property
    def change(self) -> float:
        return self.b.value - self.a.value

    @property
    def share(self) -> float | None:
        """The change against A, unless A is as good as zero."""
        return self.change / abs(self.a.value) if abs(self.a.value) > 1e-3 else None


@dataclass(frozen=True, eq=False, repr=False)
class Comparison:
    """Two results side by side. Changes are B − A.

    Attributes:
        a: The first result.
        b: The second.
        table: The totals and the costs: a row for each figure, with the columns `a`, `b`, `change` and `unit`.
        dispatch: The change in MW, by hour of A and by (kind, id). Only what differs is there, the largest first.
        caveats: What keeps the two from being compared like for like.
    """

    a: Result
    b: Result
    totals: dict[str, Pair]
    costs: dict[str, Pair]
    dispatch: pd.DataFrame
    caveats: tuple[str, ...]
    step_h: float  # the length of a row of `dispatch`

    @property
    def table(self) -> pd.DataFrame:
        """The paper's Tables 1 and 2: a row for each figure, with the columns `a`, `b`, `change` and `unit`."""
        return pd.DataFrame.from_dict(_figures(self.totals | self.costs), orient="index")

    def __repr__(self) -> str:
        costs = f"{dollars(self.a.total_cost)} and {dollars(self.b.total_cost)}"
        return f"<Comparison: {costs}, {count(self.dispatch.shape[1], 'producer')} changed>"

    def _repr_html_(self) -> str:
        rows = [
            (pair.a.label, pair.a.text, pair.b.text, replace(pair.a, value=pair.change).text)
            for pair in (self.totals | self.costs).values()
        ]
        title = f"A: {self.a.case.name}. B: {self.b.case.name}."
        verdicts = [f"A: {scoped_headline(self.a)}", f"B: {scoped_headline(self.b)}"]
        return notebook_view(title, [*verdicts, *self.caveats], ("", "A", "B", "B − A"), rows)


def compare(a: Result | str | PathLike[str], b: Result | str | PathLike[str]) -> Comparison:
    """Set two results side by side, and return a `Comparison`.

    A producer that one lacks counts there as zero. The dispatch is compared in the hours that both have, which are
    matched by the clock if both cases have a start.

    Args:
        a: A result, or the folder that holds one.
        b: The one to compare with it.
    """
    a = a if isinstance(a, Result) else load_result(a)
    b = b if isinstance(b, Result) else load_result(b)
    shared = shared_steps(a.case, b.case)
    before, after = shared.of(_production(a), _production(b))
    difference = after.sub(before, fill_value=0.0)
    difference = difference.where(difference.abs() > SAME_MW, 0.0)
    sizes = difference.abs().sum().sort_values(ascending=False, kind="stable")

    caveats = shared.caveats()
    if scope_of(a).studied != scope_of(b).studied:
        caveats.append("A and B studied different outages, so their verdicts do not cover the same.")
    for side, one, other in (("A", before, after), ("B", after, before)):
        if only := [f"{kind} {name}" for kind, name in producers(one.columns.difference(other.columns))]:
            caveats.append(f"Only in {side}, and counted as 0 MW in the other: {listing(only)}.")
    totals, costs = _pairs(totals_table(a), totals_table(b)), _pairs(costs_table(a), costs_table(b))
    return Comparison(a, b, totals, costs, difference[sizes.index[sizes > 0]], tuple(caveats), shared.minutes / 60)


def as_content(comparison: Comparison) -> dict[str, Any]:
    """For strict JSON."""
    changes = zip(producers(comparison.dispatch.columns), comparison.dispatch.to_numpy().T.tolist(), strict=True)
    return {
        "a": summary(comparison.a),
        "b": summary(comparison.b),
        "totals": _figures(comparison.totals),
        "costs": _figures(comparison.costs),
        "hours": comparison.dispatch.index.tolist(),
        "dispatch": [{"kind": kind, "id": name, "change_mw": by_hour} for (kind, name), by_hour in changes],
        "caveats": list(comparison.caveats),
    }


def producers(columns: "pd.Index[Any]") -> list[tuple[str, str]]:
    """The kind and the id of each column of a dispatch table."""
    return list(columns)


def _figures(pairs: dict[str, Pair]) -> dict[str, Any]:
    return {
        name: {"a": pair.a.value, "b": pair.b.value, "change": pair.change, "unit": pair.a.unit}
        for name, pair in pairs.items()
    }


def _pairs(a: Table, b: Table) -> dict[str, Pair]:
    return {name: Pair(entry, b.entries[name]) for name, entry in a.entries.items()}


def _production(result: Result) -> pd.DataFrame:
    """What each unit, renewable and battery feeds in, by step."""
    batteries = result.battery_levels
    tables = {
        "unit": result.dispatch,
        "renewable": result.renewable_output,
        "battery": batteries.assign(output_mw=batteries["discharge_mw"] - batteries["charge_mw"]),
    }
    rows = pd.concat([table.assign(kind=kind, id=table[kind]) for kind, table in tables.items()])
    wide = rows.pivot(index="hour", columns=["kind", "id"], values="output_mw")
    return wide.reindex(result.case.step_ends).astype(float)
