"""An assessment in words, and as a table for people."""

from dataclasses import dataclass
from math import isnan
from typing import Any

import pandas as pd

from pyscucgas.case import Case
from pyscucgas.results.assessment import UNSOLVED
from pyscucgas.results.words.phrases import count, dollars, figure, hour_text, in_words, listing, name_hours

_HEADERS = ("Outage", "Cost", "Power shed, MWh", "Gas shed, kSm³", "Backup, MWh", "Worst pressure", "Bites in hour")


@dataclass(frozen=True)
class AssessmentView:
    """`justify` has an `l` or an `r` for each column."""

    conclusions: list[str]
    rows: list[tuple[str, ...]]
    headers: tuple[str, ...] = _HEADERS
    justify: str = "lrrrrlr"


def assessment_view(case: Case, table: pd.DataFrame) -> AssessmentView:
    return AssessmentView(_conclusions(case, table), _cells(table))


def _conclusions(case: Case, table: pd.DataFrame) -> list[str]:
    """How many outages bite, the worst of them, and those that have no answer."""
    unsolved, biting = table[table["status"] == UNSOLVED], table[table["first_hour"].notna()]
    tried, free = count(len(table), "outage"), int((table["cost"] < 0.5).sum())
    sentences = [
        f"Of {tried}, {len(biting):,} shed demand or break a limit, and {free:,} cost{'s' * (free == 1)} nothing."
    ]
    if len(biting):
        worst = biting.to_dict("records")[0]
        sheds = {"power_shed_mwh": "MWh of power", "gas_shed_ksm3": "kSm³ of gas"}
        amounts = [f"{figure(worst[column])} {unit}" for column, unit in sheds.items() if worst[column]]
        sentences.append(
            f"The worst is {outage_name(worst)}: it costs {dollars(worst['cost'])}"
            + f", sheds {in_words(amounts)}," * bool(amounts)
            + f" and first bites in {name_hours(case, worst['first_hour'])}."
        )
    if len(unsolved):
        names = listing([outage_name(row) for row in unsolved.to_dict("records")])
        sentences.append(f"Not solved, and so perhaps worse: {names}. The column `note` says why.")
    return sentences


def _cells(table: pd.DataFrame) -> list[tuple[str, ...]]:
    return [
        (outage_name(row), UNSOLVED, *[""] * (len(_HEADERS) - 2)) if row["status"] == UNSOLVED else _solved(row)
        for row in table.to_dict("records")
    ]


def outage_name(row: dict[Any, Any]) -> str:
    return f"{row['kind'].replace('dc_', 'DC ')} {row['outage'].removeprefix(row['kind'] + ':')}"


def _solved(row: dict[Any, Any]) -> tuple[str, ...]:
    amounts = (figure(row[column]) for column in ("power_shed_mwh", "gas_shed_ksm3", "backup_mwh"))
    pressure = f"{row['pressure_bar']:.1f} bar at node {row['pressure_node']}" if row["pressure_node"] else "–"
    beyond = f", {figure(row['pressure_excess_bar'])} beyond its limit" * (row["pressure_excess_bar"] > 0)
    bites = "–" if isnan(row["first_hour"]) else hour_text(row["first_hour"])
    return outage_name(row), dollars(row["cost"]), *amounts, pressure + beyond, bites
