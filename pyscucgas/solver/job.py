"""What every part of a run needs: the case, the models, the engine and the clock."""

from collections.abc import Callable, Mapping, Sequence
from concurrent.futures import Executor
from dataclasses import dataclass, field, replace
from typing import TypeVar

from pyscucgas.case import Case
from pyscucgas.engines import Data, Engine, Index, Model, Outcome, Problem, Search, Values
from pyscucgas.errors import InputError, SolveError
from pyscucgas.formulation import Formulation, own_data
from pyscucgas.language.statements import Statement, parse_model
from pyscucgas.results import Options
from pyscucgas.runtime.clock import Clock, StoppedError
from pyscucgas.runtime.parallel import run_all
from pyscucgas.solver.tuning import USUAL_TUNING, Tuning

T = TypeVar("T")
R = TypeVar("R")
Margins = Mapping[tuple[str, str, int, int], float]  # tight_bar of pressure_margins.mod

_MOST_NAMED = 12


def _silent(activity: str) -> None:
    """Tells nobody."""


@dataclass(frozen=True, eq=False)
class Job:
    """One run's inputs. `announce` takes a few words on what is running now."""

    case: Case
    options: Options
    formulation: Formulation
    engine: Engine
    clock: Clock
    executor: Executor | None = None
    announce: Callable[[str], None] = _silent
    tuning: Tuning = USUAL_TUNING
    borrowed: Data = field(default_factory=dict)  # what the edits use of one network's data in the other's problem
    money_unit: float = 1.0  # of the user's currency, in which the case's money is counted during a run
    margins: Margins = field(default_factory=dict)

    @property
    def is_limited(self) -> bool:
        """Whether the run may be cut short, so that a schedule should come before anything else."""
        return self.options.time_limit is not None or self.options.max_iterations == 1

    def open(self, model: Model, *data: Data) -> Problem:
        """The model with this data and the user's own. The caller closes it."""
        if self.engine.name == "embedded" and self.formulation.needs_ampl:
            raise InputError(*self.formulation.needs_ampl)
        if self.money_unit != 1:
            own = {statement.name for statement in self.formulation.added("objective")}
            model = Model(tuple(_divided(s, self.money_unit) if s.name in own else s for s in model.statements))
        problem = self.engine.open(model, self.clock)
        try:
            for part in (self.borrowed, *data, own_data(self.formulation, self.case)):
                problem.update(part)
            if self.margins:
                members = Index(self.margins)
                problem.update({"MARGINS": members, "tight_bar": Values(members, list(self.margins.values()))})
        except BaseException:
            problem.close()
            raise
        return problem

    def costs(self, problem: Problem) -> dict[str, float]:
        """Each objective's value, but for those that only steer the method."""
        return {name: cost for name, cost in problem.costs().items() if name not in self.formulation.steering}

    def run_all(self, activity: str, task: Callable[[T], R], items: Sequence[T]) -> list[R]:
        """The task's result for each item, from the workers if there are any."""

        def tell(done: int) -> None:
            self.announce(f"{activity}: {done} of {len(items)} done")

        return run_all(self.executor, task, items, self.clock, tell)

    def for_worker(self) -> "Job":
        """A copy that can be pickled. It carries the case and the model text, so a worker needs no disk.

        The time limit stays here, where the waiting is, since another machine's clock tells another time.
        """
        return replace(self, clock=Clock(), executor=None, announce=_silent)


def _divided(objective: Statement, unit: float) -> Statement:
    text = f"{objective.text[:-1].replace(':', ': (', 1)}) / {unit!r};"
    return replace(objective, text=text, tokens=parse_model(text, objective.file).statements[0].tokens)


class NoAgreementError(Exception):
    """Consensus has found no schedule under an edit of the gas model, which does not show that there is none."""


class InfeasibleError(Exception):
    """No solution meets every constraint of `problem`."""

    def __init__(self, problem: Problem) -> None:
        self.problem = problem

    def explained(self, formulation: Formulation) -> Exception:
        """The error for the user, which names the constraints in conflict."""
        conflict = self.problem.conflict()
        # One member of each constraint first, so that a long chain of hours cannot crowd out the cause.
        named = list({name.partition("[")[0]: name for name in reversed(conflict)}.values())[::-1]
        named += [name for name in conflict if name not in named][: max(0, _MOST_NAMED - len(named))]
        more = f", and {len(conflict) - len(named)} more" if len(conflict) > len(named) else ""
        cause = f"these cannot all hold: {', '.join(named)}{more}" if named else "no choice of whole numbers fits it"
        edited = (s for s in formulation.edited() if s.kind in ("constraint", "var", "defined"))
        edits = [f"{formulation.written_name(statement.name)} ({statement.place})" for statement in edited]
        if not formulation.edits:
            return SolveError(f"The model is infeasible for this case: {cause}. Look at the inputs of these rules.")
        return InputError(
            f"The edited model is infeasible: {cause}. Loosen or remove {' or '.join(edits) or 'an edit'}."
        )


def solved(problem: Problem, search: Search | None = None, *, leeway: float = 0.0) -> Outcome:
    """Solve, and raise unless there is a solution."""
    outcome = problem.solve(search, leeway=leeway)
    if outcome.status == "infeasible":
        raise InfeasibleError(problem)
    if outcome.status == "unbounded":
        raise InputError("The model is unbounded: a cost can fall without end. Give your own variables bounds.")
    if outcome.objective is None:
        raise StoppedError
    return outcome


def search_briefly(solve: Callable[[Search], object], gap: float, node_limit: int = 100) -> None:
    """For the whole numbers within one commitment. Only a search that has found nothing goes past the limit.

    Sharing a tank among whole steps is a knapsack: a good answer is quick, and its proof is not.
    """
    try:
        solve(Search(gap, node_limit))
    except StoppedError:
        solve(Search(gap))
