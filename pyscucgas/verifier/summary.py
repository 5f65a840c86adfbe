"""The claims of summary.json and convergence.csv, against what the tables show."""

from dataclasses import asdict

import numpy as np

from pyscucgas.case.currency import money_unit
from pyscucgas.results.types import Costs, Result
from pyscucgas.verifier.checks import NOT_APPLICABLE, Check, judge, outside
from pyscucgas.verifier.costs import Violations
from pyscucgas.verifier.sheets import numbers

_SECURE_UP_TO = 0.001
_SECURE_NOISE = 1e-5  # this near the threshold, either verdict is right


def cost_checks(result: Result, recomputed: Costs) -> list[Check]:
    stated, parts, added = asdict(result.costs), asdict(recomputed), result.added_costs.values()
    total = sum(parts.values()) + sum(added)
    tolerance = 0.05 * money_unit(result.case) + 1e-6 * abs(np.nan_to_num(total))
    # The result does not say which part holds each of the user's own costs.
    room = sum(min(cost, 0) for cost in added), sum(max(cost, 0) for cost in added)
    excess = {name: float(outside(stated[name] - cost, *room)) for name, cost in parts.items()}
    bound = NOT_APPLICABLE if result.lower_bound is None else np.maximum(result.lower_bound - result.total_cost, 0)
    unsummed = abs(sum(stated.values()) - result.total_cost)
    return [
        *(judge(name, "cost", excess[name], "$", tolerance, _against(stated[name], parts[name])) for name in parts),
        judge("total_cost", "cost", abs(result.total_cost - total), "$", tolerance, _against(result.total_cost, total)),
        judge("parts add up to the total", "law", unsummed, "$", tolerance, "summary.json: costs"),
        judge("lower bound", "law", bound, "$", tolerance, "summary.json: lower_bound is above total_cost"),
        _convergence_check(result, tolerance),
    ]


def secure_check(result: Result, violations: Violations) -> Check:
    size, name = max((float(amounts.max(initial=0)), name) for name, amounts in vars(violations).items())
    wrong = size > _SECURE_UP_TO + _SECURE_NOISE if result.secure else size < _SECURE_UP_TO - _SECURE_NOISE
    found = (
        f"says secure, but {name.replace('_', ' ')} reaches {size:g}" if result.secure else "says insecure, but is not"
    )
    return judge("secure flag", "rule", float(wrong), "", 0, f"summary.json {found}")


def _convergence_check(result: Result, tolerance: float) -> Check:
    table, count = result.convergence.reindex(columns=["iteration", "best_cost"]), result.benders_iterations
    if len(table) != count or not np.array_equal(np.sort(numbers(table["iteration"])), np.arange(1, count + 1)):
        where = f"convergence.csv must have one row for each of the {count} iterations"
        return judge("convergence", "law", np.inf, "$", tolerance, where)
    best = numbers(table.sort_values("iteration")["best_cost"])
    # The iterations of a roll are those of its windows, whose costs include the hours that are not kept.
    error = NOT_APPLICABLE if np.isnan(best).all() or result.seams else abs(best[-1] - result.total_cost)
    return judge("convergence", "law", error, "$", tolerance, "convergence.csv: the last best_cost is not total_cost")


def _against(stated: float, recomputed: float) -> str:
    return f"stated {stated:,.2f}, recomputed {recomputed:,.2f}"
