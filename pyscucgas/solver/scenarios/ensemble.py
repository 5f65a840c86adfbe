"""All the scenarios of a run, here or on the workers."""

from dataclasses import dataclass, replace

from pyscucgas.case import in_service
from pyscucgas.case.currency import counted_in
from pyscucgas.case.scenarios import scenario_case
from pyscucgas.case.types import Case
from pyscucgas.errors import InputError, SolveError
from pyscucgas.files.problems import quoted
from pyscucgas.runtime.shelf import Shelf
from pyscucgas.solver.job import Job
from pyscucgas.solver.scenarios.scenario import Reply, Request, Scenario


@dataclass(frozen=True, eq=False)
class _Task:
    name: str
    job: Job
    requests: tuple[Request, ...]  # all so far
    shelf: Shelf[Scenario]
    stays_open: bool


def job_for(job: Job, case: Case) -> Job:
    """For a task on an ordinary case. It has no workers of its own, and counts money in the run's unit."""
    case = in_service(case)
    return replace(portable(job), case=case if job.money_unit == 1 else counted_in(case, job.money_unit))


def portable(job: Job) -> Job:
    """Without workers, a task keeps the run's clock."""
    return job.for_worker() if job.executor else replace(job.for_worker(), clock=job.clock)


class Ensemble:
    """An executor sends a task to any worker. One that lacks a scenario's earlier requests works through them first."""

    def __init__(self, job: Job) -> None:
        self._job, self._shelf, self._requests = job, Shelf[Scenario](), tuple[Request, ...]()
        self.cases = {name: in_service(scenario_case(job.case, name)) for name in job.case.scenarios.index}
        self.jobs = {name: job_for(job, case) for name, case in self.cases.items()}
        self.replies: list[Reply] = []
        size = (len(job.case.buses) + len(job.case.gas_nodes)) * job.case.step_count
        self._most_open = job.tuning.open_size // size
        if job.engine.name == "ampl":  # each of its problems is a process
            self._most_open = min(self._most_open, job.tuning.most_open_on_ampl)

    def close(self) -> None:
        self._shelf.clear()

    def ask(self, activity: str, request: Request) -> list[Reply]:
        self._requests += (request,)
        tasks = [
            _Task(name, job, self._requests, self._shelf, position < self._most_open)
            for position, (name, job) in enumerate(self.jobs.items())
        ]
        self.replies = self._job.run_all(activity, _reply, tasks)
        return self.replies


def _reply(task: _Task) -> Reply:
    scenario = None
    try:
        scenario = task.shelf.take(task.name) or Scenario(task.job)
        for request in task.requests[scenario.answered : -1]:
            scenario.answer(request, wants_result=False)
        reply = scenario.answer(task.requests[-1], wants_result=True)
        if task.stays_open:
            task.shelf.put(task.name, scenario)
            scenario = None
    except (InputError, SolveError) as error:
        raise in_scenario(task.name, error) from None
    finally:
        if scenario:
            scenario.close()
    return replace(reply, refusal=reply.refusal and in_scenario(task.name, reply.refusal))


def in_scenario(name: str, error: Exception) -> Exception:
    problems = error.problems if isinstance(error, InputError) else [str(error)]
    return type(error)(*(f"In the scenario {quoted(name)}: {problem}" for problem in problems))
