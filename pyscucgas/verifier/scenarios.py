"""What holds between the scenarios: their data, the commitment that they share, and the figures of them all."""

from collections.abc import Iterator, Mapping
from dataclasses import asdict, replace
from math import inf

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from pyscucgas.case import in_service
from pyscucgas.case.scenarios import scenario_case
from pyscucgas.case.schema import HOURLY_TABLES
from pyscucgas.results.scenarios import ScenarioResult
from pyscucgas.verifier.checks import Array, Check, Verification, describe, judge, measure

_COST_SHARE = 1e-9
_SEVERITY = {"ok": 0, "edited": 1, "fault": 2}


def scenario_checks(result: ScenarioResult, each: Mapping[str, Verification]) -> Iterator[Check]:
    """`each` is that of every scenario by itself. Of these, the worst of each check is kept."""
    worst: dict[str, Check] = {}
    for name, verification in each.items():
        for check in verification.checks:
            place = ", ".join(filter(None, (describe({"scenario": name}), check.where)))
            placed = replace(check, where=place if check.residual > 0 else "")
            worst[check.name] = max(worst.get(check.name, placed), placed, key=_severity)
    yield from worst.values()
    listed = result.case.scenarios.index.tolist()
    is_whole = list(result.scenarios) == listed == result.scenario_table["scenario"].tolist()
    yield judge("every scenario", "law", not is_whole, "", 0, "scenarios.csv")
    if is_whole and all(len(verification.checks) > 1 for verification in each.values()):
        yield _data_check(result)
        yield _commitment_check(result)
        yield from _figure_checks(result)


def _severity(check: Check) -> tuple[int, float]:
    return _SEVERITY[check.status], check.residual


def _data_check(result: ScenarioResult) -> Check:
    """Each scenario was solved with its own hourly tables."""
    found = [judge("scenario data", "law", 0, "", 0, "")]
    for name, one in result.scenarios.items():
        cases = one.case, in_service(scenario_case(result.case, name))
        tables = {table: [case.hourly(table) for case in cases] for table in HOURLY_TABLES}
        tables["reserve"] = [case.by_step(case.reserve).select_dtypes("number") for case in cases]
        for table, (solved, wanted) in tables.items():
            if solved.shape != wanted.shape or not np.allclose(solved, wanted, 1e-9, 1e-9, equal_nan=True):
                found.append(judge("scenario data", "law", 1, "", 0, describe({"scenario": name, "table": table})))
    return max(found, key=_severity)


def _commitment_check(result: ScenarioResult) -> Check:
    case, units = result.case, result.case.units
    axes: list[pd.Index] = [
        pd.Index(list(result.scenarios), name="scenario"),
        pd.RangeIndex(1, case.hours + 1, name="hour"),
    ]
    slow = units.index[~units["quick_start"]]
    if result.commitment.index.has_duplicates or result.commitment.columns.has_duplicates:
        return judge("shared commitment", "law", inf, "", 0, "commitment.csv")

    def cells(table: pd.DataFrame) -> Array:
        return table.reindex(index=axes[1], columns=list(slow)).to_numpy(float)

    on = np.array([cells(one.commitment) for one in result.scenarios.values()])
    return measure("shared commitment", "law", abs(on - cells(result.commitment)), "", [*axes, slow], 0)


def _figure_checks(result: ScenarioResult) -> Iterator[Check]:
    risk, table, results = result.case.risk, result.scenario_table, list(result.scenarios.values())
    weights = result.case.scenarios["probability"].to_numpy(float)
    weights, costs = weights / weights.sum(), np.array([one.total_cost for one in results])
    # Rockafellar and Uryasev's form, whose minimum lies at one of the costs.
    cvar = np.min(costs + np.maximum(costs - costs[:, None], 0) @ weights / (1 - risk.alpha))
    parts = weights @ np.array([list(asdict(one.costs).values()) for one in results])
    errors: dict[str, ArrayLike] = {
        "expected cost": [result.total_cost - weights @ costs, *(list(asdict(result.costs).values()) - parts)],
        "CVaR": [result.cvar - cvar],
        "costs of the scenarios": table["total_cost"] - costs,
    }
    tolerance = _COST_SHARE * max(np.abs(costs).max(), 1.0)
    for name, error in errors.items():
        yield judge(name, "law", np.abs(error).max(), "$", tolerance, "")
    objective = judge(
        "objective",
        "cost",
        abs(result.objective - (1 - risk.omega) * (weights @ costs) - risk.omega * cvar),
        "$",
        1000 * tolerance,
        "",
    )
    yield replace(objective, status="edited") if result.model_edits and objective.status == "fault" else objective
    yield judge("probabilities", "law", np.abs(table["probability"] - weights).max(), "", 1e-9, "scenarios.csv")
    secure = [one.secure for one in results]
    is_told = table["secure"].tolist() == secure and result.secure == all(secure)
    yield judge("secure in every scenario", "law", not is_told, "", 0, "")
