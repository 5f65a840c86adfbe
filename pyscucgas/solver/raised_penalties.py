"""`--secure`: the cheapest schedule that breaks no limit, or else the one that breaks them least.

The case is solved again with ever higher penalties, so this works with any method and any edit of the models.
"""

from collections.abc import Callable, Sequence
from dataclasses import asdict, replace
from typing import Any

from pyscucgas.case import Case, in_service
from pyscucgas.case.currency import money_unit
from pyscucgas.case.scenarios import probabilities, scenario_case
from pyscucgas.case.types import Penalties
from pyscucgas.errors import SolveError
from pyscucgas.results import Result
from pyscucgas.results.repricing import at_own_penalties
from pyscucgas.results.scenarios import ScenarioResult, totals
from pyscucgas.results.types import ENDED_BY_ITSELF
from pyscucgas.results.violations import penalties_paid
from pyscucgas.results.words.phrases import dollars
from pyscucgas.runtime.clock import StoppedError
from pyscucgas.solver.job import Job

_FACTORS = (100, 10_000)  # beyond the last, the pressure penalty leaves the solvers no precision for the true costs
_LEAST_WEIGHT = 1e-6  # times the factor: what a lower probability counts as, since security does not depend on it
_LEAST_SHARE = 0.01  # of its default: what a penalty counts as if the case sets it lower, perhaps to 0


def seek_security(run: Callable[[Job], Result], job: Job) -> Result:
    """The first secure schedule, or the one with the least violation, at the case's own penalties."""
    if not job.options.secure:
        return run(job)
    if job.options.time_limit is None:
        priced = run(job)
        best = _improved(run, job, priced, _FACTORS)
        if best.total_cost != priced.total_cost:
            best = replace(best, notes=(*best.notes, _premium(best, priced)))
    else:  # a solve at the case's own penalties could use up all the time
        first = run(replace(job, case=_with_raised_penalties(job.case, _FACTORS[0])))
        best = _improved(run, job, _restated(first, job.case), _FACTORS[1:])
    return replace(best, seconds=job.clock.elapsed, timings=dict(job.clock.timings))


def _improved(run: Callable[[Job], Result], job: Job, best: Result, factors: Sequence[int]) -> Result:
    notes = best.notes
    for factor in factors:
        if best.secure or best.status == "interrupted":
            break
        raised = _with_raised_penalties(replace(job.case, gas_nodes=best.case.gas_nodes), factor)
        try:
            job.clock.check()
            found = run(replace(job, case=raised))
        except StoppedError:
            best = replace(best, status=job.clock.stop_reason or "time_limit")
            break
        except SolveError as error:
            notes = (*notes, f"The search for a secure schedule failed at {factor:,} times the penalties. {error}")
            break
        paid = _violation(found, raised)
        if found.secure or paid < (1 - max(job.options.gap, 1e-4)) * _violation(best, raised):
            best = _restated(found, job.case)
        elif found.status not in ENDED_BY_ITSELF:
            best = replace(best, status=found.status)
        if paid > 100 * abs(found.total_cost - paid):  # the other costs no longer stand in the way
            break
    return replace(best, notes=notes)


def _with_raised_penalties(case: Case, factor: float) -> Case:
    """Moving a well or a unit breaks no limit, so its price stays."""
    floors = {name: _LEAST_SHARE * money_unit(case) * default for name, default in asdict(Penalties()).items()}
    raised = {name: factor * max(penalty, floors[name]) for name, penalty in asdict(case.penalties).items()}
    raised |= {name: getattr(case.penalties, name) for name in ("well_deviation_per_ksm3", "redispatch_per_mwh")}
    missing = factor * case.reserve_products["shortfall_per_mwh"].clip(lower=floors["reserve_shortfall_per_mwh"])
    case = replace(case, reserve_products=case.reserve_products.assign(shortfall_per_mwh=missing))
    with_shed: dict[str, Any] = {
        name: table.assign(shed_per_ksm3=factor * table["shed_per_ksm3"].clip(lower=floors["gas_shed_per_ksm3"]))
        for name, table in (("gas_nodes", case.gas_nodes), ("gas_contracts", case.gas_contracts))
    }
    listed = case.contingencies.assign(probability=case.contingencies["probability"].clip(lower=factor * _LEAST_WEIGHT))
    return replace(case, penalties=Penalties(**raised), contingencies=listed, **with_shed)


def _restated(found: Result, given: Case) -> Result:
    """At the penalties of this case."""
    if not isinstance(found, ScenarioResult):
        return at_own_penalties(found, given)
    each = {name: _restated(one, in_service(scenario_case(given, name))) for name, one in found.scenarios.items()}
    figures, omega, rows = totals(given, each), given.risk.omega, found.convergence
    objective = (1 - omega) * figures["total_cost"] + omega * figures["cvar"]
    surcharge = found.objective - objective
    rows = rows.assign(master_value=rows["master_value"] - surcharge, best_cost=rows["best_cost"] - surcharge)
    return replace(found, case=given, objective=objective, convergence=rows, **figures)


def _violation(result: Result, case: Case) -> float:
    """What a schedule would pay at this case's penalties."""
    if isinstance(result, ScenarioResult):
        paid = [_violation(one, scenario_case(case, name)) for name, one in result.scenarios.items()]
        return float(probabilities(case) @ paid)
    return float(sum(asdict(penalties_paid(replace(result, case=case))).values()))


def _premium(best: Result, priced: Result) -> str:
    more = best.total_cost - priced.total_cost
    return (
        f"This schedule costs {dollars(abs(more))} {'more' if more >= 0 else 'less'} than the one without --secure, "
        f"whose {dollars(priced.total_cost)} include {dollars(_violation(priced, priced.case))} of penalties."
    )
