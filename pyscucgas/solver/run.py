"""One run of the method: from a Job to a Result."""

from contextlib import ExitStack, closing, suppress
from dataclasses import dataclass, replace

from pyscucgas.case import Case
from pyscucgas.case.gas.pipes import without_linepack
from pyscucgas.case.states import gas_states
from pyscucgas.errors import SolveError
from pyscucgas.results import Result
from pyscucgas.results.types import Status
from pyscucgas.runtime.clock import StoppedError
from pyscucgas.solver.benders import iterate
from pyscucgas.solver.first_data import first_data
from pyscucgas.solver.gas.model.data import gas_data
from pyscucgas.solver.gas.model.network import GasNetwork, build_network
from pyscucgas.solver.gas.slp.out_of_reach import gas_rules
from pyscucgas.solver.gas.steady_state import SteadyState, find_steady_state, starting_from
from pyscucgas.solver.job import InfeasibleError, Job, NoAgreementError
from pyscucgas.solver.output.result import collect_result
from pyscucgas.solver.power.master import Master
from pyscucgas.solver.power.problem import ActiveGrid
from pyscucgas.solver.proposals import under_cuts, without_cuts
from pyscucgas.solver.record import Record
from pyscucgas.solver.subproblems.consensus.power_block import PowerBlock
from pyscucgas.solver.subproblems.consensus.subproblem import ConsensusSubproblem
from pyscucgas.solver.subproblems.interface import Subproblem
from pyscucgas.solver.subproblems.joint import JointSubproblem
from pyscucgas.solver.subproblems.no_gas import NoGas, is_power_only

STEADY_NOTE = "No node has an initial_bar, so the day starts from a computed steady state for hour 1's demand."
NO_SCHEDULE = (
    "No schedule met the flow equation's tolerance. Look for pipes, pressures or model edits that cannot be "
    "reconciled with the demand, or allow more iterations."
)


@dataclass(frozen=True, eq=False)
class Setting:
    """What a run works out before it opens its problems. `job` has the case as it is modelled."""

    job: Job
    given: Case
    network: GasNetwork
    grid: ActiveGrid
    steady: SteadyState | None
    notes: list[str]


def run(job: Job, record: Record) -> Result:
    """`record` is empty, and shows the caller how the run goes."""
    setting = prepared(job)
    return finished(setting, record, _optimise(setting, record))


def prepared(job: Job) -> Setting:
    given, notes, steady = job.case, [], None
    if not job.options.linepack:
        job = replace(job, case=without_linepack(given))
    if job.case.gas_nodes["initial_bar"].isna().any():
        steady = find_steady_state(job)
        job = replace(job, case=starting_from(steady, job.case))
        notes.append(STEADY_NOTE)
    job.announce("Building the models")
    if names := job.formulation.borrowed:
        job = replace(job, borrowed={name: value for name, value in first_data(job.case).items() if name in names})
    network, grid = build_network(job.case, gas_states(job.case, job.options)), ActiveGrid(job)
    return Setting(job, given, network, grid, steady, notes)


def finished(setting: Setting, record: Record, status: Status) -> Result:
    job, network, grid, notes = setting.job, setting.network, setting.grid, setting.notes
    if record.best is None:
        doubt_consensus(job)
        raise SolveError(NO_SCHEDULE)
    job.announce("Collecting the results")
    result = collect_result(job, network, grid.limits, record, record.best, status, notes)
    return result if job.options.linepack else replace(result, case=setting.given)


def _optimise(setting: Setting, record: Record) -> Status:
    job, network, grid = setting.job, setting.network, setting.grid
    with ExitStack() as stack:
        master, subproblem = open_problems(setting, stack)
        has_gas = not isinstance(subproblem, NoGas)
        proposals = under_cuts(job, master, subproblem, record) if has_gas else without_cuts(job, master, record)
        try:
            status = iterate(job, proposals, grid, subproblem, record)
            if job.options.certify and has_gas:
                _certify(job, network, master, record)
        except InfeasibleError as error:
            doubt_consensus(job)
            raise error.explained(job.formulation) from None
        except StoppedError:
            if record.best is None:
                raise
            if record.gap < (record.iterations[-1].gap or 0.0):
                record.note(job, grid, subproblem)
            status = job.clock.stop_reason or "time_limit"
        if record.best and isinstance(subproblem, NoGas):
            if job.options.certify:  # nothing is approximated
                record.lower_bound = min(record.master_value, record.best_cost)
            with suppress(StoppedError):
                record.best = subproblem.priced(record.best)
    return status


def doubt_consensus(job: Job) -> None:
    if job.options.method == "consensus" and gas_rules(job.formulation):
        raise NoAgreementError


def open_problems(setting: Setting, stack: ExitStack) -> tuple[Master, Subproblem]:
    """The master and the subproblem of the job's method, which `stack` closes."""
    job, network, grid, steady = setting.job, setting.network, setting.grid, setting.steady
    if job.options.method == "consensus":
        block = stack.enter_context(closing(PowerBlock(job, grid, network)))
        return block, stack.enter_context(closing(ConsensusSubproblem(job, network, block, steady)))
    master = stack.enter_context(closing(Master(job, grid, job.formulation.master, network.mean_price)))
    if is_power_only(job):
        return master, stack.enter_context(closing(NoGas(job, network, master)))
    return master, stack.enter_context(closing(JointSubproblem(job, network, grid)))


def _certify(job: Job, network: GasNetwork, master: Master, record: Record) -> None:
    from pyscucgas.solver.bound.certify import lower_bounds
    from pyscucgas.solver.bound.relaxation import Relaxation

    if known := record.best:
        gas = gas_data(network, job.options.initial_linepack_ksm3)
        with closing(Relaxation(job, network, master.grid, gas, known)) as relaxation:
            for bound in lower_bounds(job, relaxation, master, known):
                # The relaxation speaks only of schedules that beat this one.
                record.lower_bound = max(record.lower_bound, min(bound, known.cost))
