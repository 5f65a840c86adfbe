"""What each entry of contingencies.csv consists of, in words."""

from pyscucgas.case import Case
from pyscucgas.case.contingencies import Failure, gas_contingencies
from pyscucgas.results.states import Outage
from pyscucgas.results.words.phrases import name_hours


def contingency_parts(case: Case) -> dict[Outage, list[str]]:
    """A phrase for each failure, such as "well W1 at 40% in hours 29–40"."""
    named = set(case.contingencies["contingency"])
    return {
        Outage("contingency", name): [_phrase(case, failure) for failure in contingency.failures]
        for name, contingency in gas_contingencies(case).items()
        if name in named
    }


def _phrase(case: Case, failure: Failure) -> str:
    steps = case.step_ends[(case.step_ends > failure.from_hour - 1) & (case.step_ends <= failure.to_hour)]
    extent = f"at {100 * failure.share_left:.4g}%" if failure.share_left else "out"
    when = "throughout" if len(steps) == case.step_count else f"in {name_hours(case, steps)}"
    return f"{failure.kind} {failure.element} {extent} {when if len(steps) else 'after the horizon'}"
