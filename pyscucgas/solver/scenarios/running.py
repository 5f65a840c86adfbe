"""One run of a case with scenarios: from a Job to a ScenarioResult."""

from collections.abc import Mapping
from contextlib import closing
from dataclasses import asdict, replace
from math import inf, isfinite, nan
from typing import Any

import pandas as pd

from pyscucgas.case import Case
from pyscucgas.case.scenarios import without_scenarios
from pyscucgas.errors import InputError, SolveError
from pyscucgas.results import Options, Result
from pyscucgas.results.repricing import in_own_currency
from pyscucgas.results.scenarios import ScenarioResult, totals
from pyscucgas.results.types import ENDED_BY_ITSELF, Status
from pyscucgas.runtime.clock import StoppedError
from pyscucgas.solver.currency import in_own_money
from pyscucgas.solver.gas.steady_state import find_steady_state, starting_from
from pyscucgas.solver.job import Job
from pyscucgas.solver.output.tables import convergence_table
from pyscucgas.solver.record import Record
from pyscucgas.solver.run import NO_SCHEDULE, STEADY_NOTE, doubt_consensus
from pyscucgas.solver.scenarios.ensemble import Ensemble, job_for
from pyscucgas.solver.scenarios.information import Information, value_information
from pyscucgas.solver.scenarios.search import CommitmentSearch, Plan, Standing


def refuse_scenarios(case: Case, command: str) -> None:
    if len(case.scenarios):
        raise InputError(
            f"scenarios.csv: {command} works on one schedule at a time, and this case has one for each scenario. "
            "Use run, or take scenarios.csv out."
        )


def check_options(case: Case, options: Options) -> None:
    if options.value_of_information and not len(case.scenarios):
        raise InputError("--value-of-information: the case has no scenarios. List them in scenarios.csv.")
    if not len(case.scenarios):
        return
    if options.certify and len(case.gas_nodes):
        raise InputError(
            "--certify: no bound is proven for scenarios with a gas network. Leave it out, or certify one scenario: "
            "the results hold each as a case, in scenarios/NAME/case."
        )
    if options.secure_transients:
        raise InputError(
            "--secure-transients: each scenario has a schedule of its own to replay. Leave it out, and then run a "
            "scenario's case, in scenarios/NAME/case of the results, with it and with --commitment."
        )
    if options.secure and (options.value_of_information or options.certify):
        raise InputError(
            "--secure: it raises the penalties, so with scenarios a bound or a value of information would not be that "
            "of this case. Ask for those in a run without --secure."
        )


def run_scenarios(job: Job, record: Record) -> Result:
    """`record` is empty, and shows the caller the iterations. The job's case is in the user's own currency."""
    notes, standing, information = [], Standing(record.iterations), Information()
    if job.options.linepack and job.case.gas_nodes["initial_bar"].isna().any():  # all scenarios start from one state
        steady = find_steady_state(job_for(replace(job, executor=None), without_scenarios(job.case)))
        job = replace(job, case=starting_from(steady, job.case))
        notes.append(STEADY_NOTE)
    with closing(Ensemble(job)) as ensemble:
        search = CommitmentSearch(job, ensemble, standing)
        try:
            status = search.run()
        except StoppedError:
            if standing.best is None:
                raise
            status = job.clock.stop_reason or "time_limit"
        if (best := standing.best) is None:
            doubt_consensus(job)
            raise SolveError(NO_SCHEDULE)
        if job.options.value_of_information:
            try:
                job.clock.check()
                information = value_information(job, ensemble, search, best, standing.bound)
            except StoppedError:
                status = "time_limit" if status in ENDED_BY_ITSELF else status
                notes.append("The run was stopped before it had the value of information.")
    job.announce("Collecting the results")
    result = _collected(job, ensemble.cases, standing, best, "interrupted" if job.clock.interrupted else status)
    values: dict[str, Any] = {}
    for name, found in (("vss", information.vss), ("evpi", information.evpi)):
        if found:
            value, *ends = (job.money_unit * amount for amount in asdict(found).values())
            values |= {name: value, f"{name}_range": tuple(ends)}
    return replace(result, notes=(*result.notes, *notes, *information.notes), **values)


def _collected(job: Job, cases: Mapping[str, Case], standing: Standing, best: Plan, status: Status) -> ScenarioResult:
    case, unit = job.case, job.money_unit
    gap = standing.gap if isfinite(standing.gap) else None
    ending: dict[str, Any] = {
        "status": status,
        "benders_gap": gap,
        "seconds": job.clock.elapsed,
        "timings": dict(job.clock.timings),
    }
    results = {}
    for name, found in best.results.items():
        own = found if unit == 1 else in_own_currency(found, cases[name], unit)
        note = "This is one of several scenarios that share a commitment. The gap and the times are those of them all."
        rows = own.convergence.replace([-inf, inf], nan)  # under a given commitment there is no master
        results[name] = replace(own, notes=(*own.notes, note), convergence=rows, **ending)
    first = next(iter(results.values()))
    outages = sorted(
        (one for result in results.values() for one in result.islanding_outages), key=lambda o: o.stranded_mw
    )
    return ScenarioResult(
        case=case,
        options=job.options,
        engine=first.engine,
        **totals(case, results),
        objective=unit * best.objective,
        lower_bound=unit * min(standing.bound, best.objective) if job.options.certify and gap is not None else None,
        convergence=convergence_table([in_own_money(row, unit) for row in standing.iterations]),
        benders_iterations=len(standing.iterations),
        slp_iterations=sum(row.slp_iterations for row in standing.iterations),
        islanding_outages=tuple({outage.line: outage for outage in outages}.values()),
        model_edits=first.model_edits,
        models=first.models,
        notes=tuple(job.formulation.notes),
        shared_on=pd.DataFrame(best.on.T, pd.RangeIndex(1, case.hours + 1, name="hour"), list(case.units.index)),
        **ending,
    )
