"""What each entry of contingencies.csv consists of, in words."""

from pyscucgas.case import Case
from pyscucgas.case.contingencies import Failure
from pyscucgas.case.states import outage_states
from pyscucgas.results.states import Outage
from pyscucgas.results.types import Result
from pyscucgas.results.words.phrases import name_hours


def contingency_parts(result: Result) -> dict[Outage, list[str]]:
    """For those studied: a phrase for each failure, such as "well W1 at 40% in hours 29–40", and any probability."""
    case = result.case
    return {
        Outage(one.kind, name): [_phrase(case, failure) for failure in one.failures]
        + [f"with a probability of {one.probability:g}"] * (one.probability != 1)
        for name, one in outage_states(case, result.options).items()
        if one.kind == "contingency"
    }


def _phrase(case: Case, failure: Failure) -> str:
    steps = case.step_ends[(case.step_ends > failure.from_hour - 1) & (case.step_ends <= failure.to_hour)]
    extent = f"at {100 * failure.share_left:.4g}%" if failure.share_left else "out"
    when = "throughout" if len(steps) == case.step_count else f"in {name_hours(case, steps)}"
    return f"{Outage(failure.kind, failure.element)} {extent} {when if len(steps) else 'after the horizon'}"
