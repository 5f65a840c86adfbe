"""Puts together the Result of a finished run."""

from collections.abc import Sequence
from dataclasses import replace
from math import isfinite
from typing import Any

import numpy as np

from pyscucgas.formulation import Formulation, answer_tables
from pyscucgas.results import Costs, Result
from pyscucgas.results.clock_times import with_clock_times
from pyscucgas.results.fuel_losses import trace_fuel
from pyscucgas.results.types import Status
from pyscucgas.results.violations import violations
from pyscucgas.solver.gas.model.data import starting_linepack
from pyscucgas.solver.gas.model.network import GasNetwork
from pyscucgas.solver.job import Job
from pyscucgas.solver.output.binding import binding_table
from pyscucgas.solver.output.responses import response_tables
from pyscucgas.solver.output.tables import convergence_table, gas_tables, islanding_outages, outage_tables, power_tables
from pyscucgas.solver.power.line_limits import LineLimits
from pyscucgas.solver.record import Record
from pyscucgas.solver.schedule import Schedule


def collect_result(
    job: Job,
    network: GasNetwork,
    limits: LineLimits,
    record: Record,
    best: Schedule,
    status: Status,
    notes: Sequence[str],
) -> Result:
    formulation, written = job.formulation, job.formulation.written_name
    linepack = starting_linepack(job.case, job.options.initial_linepack_ksm3)
    tables = {
        "convergence": convergence_table(record.iterations),
        **power_tables(job.case, best),
        "binding": binding_table(job, network, limits, best, record.iterations[-1].gap),
        **outage_tables(job.case, limits, best),
        **response_tables(job.case, best),
        **gas_tables(network, best, np.array(linepack, np.float64)),
    }
    dated: dict[str, Any] = with_clock_times(job.case, tables)
    result = Result(
        case=job.case,
        options=job.options,
        engine=job.engine.name,
        status=status,
        secure=False,
        total_cost=best.cost,
        costs=_cost_split(formulation, best),
        benders_gap=record.iterations[-1].gap,
        lower_bound=record.lower_bound if isfinite(record.lower_bound) else None,
        benders_iterations=len(record.iterations),
        slp_iterations=sum(iteration.slp_iterations for iteration in record.iterations),
        seconds=job.clock.elapsed,
        timings=dict(job.clock.timings),
        islanding_outages=islanding_outages(limits, best.line_flow),
        model_edits={written(name): edit for name, edit in formulation.edits.items()},
        added_costs={
            written(s.name): best.costs[s.name] for s in formulation.added("objective") if s.name in best.costs
        },
        models=formulation.own_texts,
        own=answer_tables(formulation, best.answers, job.case.step_h),
        notes=(*formulation.notes, *notes),
        **dated,
    )
    losses: dict[str, Any] = with_clock_times(job.case, {"fuel_losses": trace_fuel(result)})
    return replace(result, secure=not violations(result), **losses)


def _cost_split(formulation: Formulation, schedule: Schedule) -> Costs:
    """A user's own objective counts as a base cost of the network whose variables it uses."""
    parts = dict.fromkeys(("power_base", "gas_base", "power_contingency", "gas_contingency"), 0.0)
    for objective, cost in schedule.costs.items():
        name = "power_contingency" if objective == "power_response" else objective
        parts[name if name in parts else "power_base" if name in formulation.master.by_name else "gas_base"] += cost
    return Costs(**parts)
