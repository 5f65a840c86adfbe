"""The master problem of several scenarios: scenarios.mod, with a copy of each one's outline."""

import re
from collections.abc import Mapping, Sequence
from contextlib import closing
from dataclasses import dataclass, replace
from math import inf

import numpy as np

from pyscucgas.case.grid import Flags
from pyscucgas.engines import Data, Floats, Index, Model, Problem, Search, Values
from pyscucgas.errors import InputError
from pyscucgas.files.problems import quoted
from pyscucgas.formulation import POWER
from pyscucgas.language.copies import copy_of, with_objectives_in
from pyscucgas.solver.job import InfeasibleError, Job, solved
from pyscucgas.solver.model_data import hours_of
from pyscucgas.solver.power.problem import Proposal
from pyscucgas.solver.scenarios.outline import Outline

_COPY = "__scenario_"


@dataclass(frozen=True, eq=False)
class Bundle:
    """Some scenarios under one commitment. Commitments are by unit and hour, with NaN for what is free."""

    job: Job
    weights: Mapping[str, float]  # by scenario
    outlines: Mapping[str, Outline]
    gap: float
    start: Floats | None = None
    fixed: Floats | None = None


def dealt(weights: Mapping[str, float], costs: Mapping[str, float], size: int) -> list[dict[str, float]]:
    """Bundles of up to this size, each of which spans the range of costs and so resembles the whole.

    The dearest scenario has most say in a commitment, so every bundle gets a share of it.
    """
    if len(weights) <= size:
        return [dict(weights)]
    dearest, *others = sorted(weights, key=lambda name: -costs[name])
    bundles: list[dict[str, float]] = [{} for _ in range(-(-len(others) // (size - 1)))]
    for position, name in enumerate(others):
        lap, place = divmod(position, len(bundles))
        bundles[-1 - place if lap % 2 else place][name] = weights[name]
    share = weights[dearest] / sum(weights[name] for name in others)
    return [{dearest: share * sum(bundle.values()), **bundle} for bundle in bundles]


def slow_units(job: Job) -> Flags:
    return ~job.case.units["quick_start"].to_numpy(bool)


def search_bundle(bundle: Bundle) -> Proposal:
    """Its best commitment. With fixed hours there may be none; without, that is an error."""
    job, slow, cells = bundle.job, slow_units(bundle.job), _slow_hours(bundle.job)
    search = Search(
        bundle.gap, start=None if bundle.start is None else {"committed": Values(cells, bundle.start[slow])}
    )
    if not job.formulation.rewrites(POWER):
        copies = range(len(bundle.weights))
        search = replace(search, implied=tuple(f"{name}{_COPY}{n}" for name in ("start", "stop") for n in copies))
    job.clock.check()
    with job.clock.timing("master"), closing(_opened(job, *_joined(bundle))) as problem:
        if bundle.fixed is not None:
            problem.fix({"committed": Values(cells, bundle.fixed[slow])})
        try:
            outcome = solved(problem, search)
        except InfeasibleError as error:
            if bundle.fixed is not None:
                return Proposal(None, inf)
            raise _with_names(error.explained(job.formulation), list(bundle.weights)) from None
        on = np.full((len(slow), job.case.hours), np.nan)
        on[slow] = problem.values("committed", cells).round()
    return Proposal(on, outcome.value, -inf if outcome.bound is None else outcome.bound)


@dataclass(frozen=True, eq=False)
class Trial:
    """Commitments to try on one outline. Without a `search`, any other whole numbers are relaxed."""

    job: Job
    outline: Outline
    commitments: Sequence[Floats]
    search: Search | None


def estimated_costs(trial: Trial) -> list[float]:
    job, costs = trial.job, []
    cells = Index(job.case.units.index, hours_of(job.case))
    with job.clock.timing("master"), closing(_opened(job, trial.outline.model, trial.outline.data)) as problem:
        for on in trial.commitments:
            job.clock.check()
            problem.fix({"on": Values(cells, on)})
            costs.append(problem.solve(trial.search).value)
    return costs


def objectives(job: Job, weights: Mapping[str, float], outline: Outline, costs: Floats) -> list[float]:
    """What scenarios.mod makes of each column of these costs, which are by scenario."""
    values = []
    with closing(_opened(job, _parts(job, outline)[0], {**outline.data, **_shared_data(job, weights)})) as problem:
        for column in costs.T:
            if is_finite := np.isfinite(column).all():
                problem.fix({"scenario_cost": Values(Index(weights), column)})
            values.append(problem.solve().value if is_finite else inf)
    return values


def _parts(job: Job, outline: Outline) -> tuple[Model, Model]:
    """What the scenarios share, and what each has a copy of."""
    joining, own = job.formulation.scenarios, outline.model
    copied = joining.dependents(["this_scenario", "sum_of_objectives", *own.names("var")])
    shared = joining.only(name for name in joining.by_name if name not in copied and name not in own.by_name)
    each = Model(tuple(statement for statement in joining.statements if statement.name in copied))
    own = own.without(own.names("defined"))
    return shared, with_objectives_in(own, joining.by_name["sum_of_objectives"]) + each


def _joined(bundle: Bundle) -> tuple[Model, Data]:
    first = bundle.outlines[next(iter(bundle.weights))]
    model, data = _parts(bundle.job, first)[0], {**first.data, **_shared_data(bundle.job, bundle.weights)}
    for number, scenario in enumerate(bundle.weights):
        outline = bundle.outlines[scenario]
        each = _parts(bundle.job, outline)[1]
        names = {name: f"{name}{_COPY}{number}" for name in each.by_name}
        model += copy_of(each, names)
        given: Data = {**outline.data, "this_scenario": scenario}
        data |= {names[name]: value for name, value in given.items() if name in names}
    return model, data


def _shared_data(job: Job, weights: Mapping[str, float]) -> Data:
    names, shares = Index(weights), np.array(list(weights.values()))
    return {
        "SCENARIOS": names,
        "SLOW_UNITS": Index(job.case.units.index[slow_units(job)]),
        "scenario_probability": Values(names, shares / shares.sum()),
        "risk_alpha": job.case.risk.alpha,
        "risk_omega": job.case.risk.omega,
    }


def _slow_hours(job: Job) -> Index:
    return Index(job.case.units.index[slow_units(job)], hours_of(job.case))


def _opened(job: Job, model: Model, data: Data) -> Problem:
    """An outline has the user's data and the run's unit of money already."""
    problem = replace(job, money_unit=1.0).open(model)
    try:
        problem.update(data)
    except BaseException:
        problem.close()
        raise
    return problem


def _with_names(error: Exception, scenarios: Sequence[str]) -> Exception:
    def named(found: re.Match[str]) -> str:
        return f"{found[2]} in {quoted(scenarios[int(found[1])])}"

    text = re.sub(rf"{_COPY}(\d+)((?:\[[^]]*\])?)", named, "\n".join(getattr(error, "problems", [str(error)])))
    return InputError(f"No one commitment fits every scenario. {text} A unit marked quick_start has one in each.")
