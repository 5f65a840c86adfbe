"""What `--secure-transients` achieved, in words."""

from pyscucgas.results.types import Result
from pyscucgas.results.words.phrases import count, dollars


def transient_remarks(result: Result) -> list[str]:
    """A sentence on the replay and one on the cost, if the run was asked for them."""
    if (found := result.transients) is None:
        return []
    if not found.broken_at_first:
        return ["Secure between the steps: the replay of every state keeps the pressure limits, at no extra cost."]
    tightening = f"{count(found.rounds, 'round')} of tighter limits"
    if found.broken:
        outcome = (
            f"Not secure between the steps: after {tightening}, the replay still breaks "
            f"{count(found.broken, 'pressure limit')}, by up to {found.worst_bar:.2f} bar. `simulate` shows where, and "
            "a shorter --step-minutes may help."
        )
    else:
        outcome = f"Secure between the steps: after {tightening}, the replay of every state keeps the pressure limits."
    cost = (
        f"That costs {dollars(abs(found.extra_cost))} {'more' if found.extra_cost >= 0 else 'less'} than the schedule "
        f"without --secure-transients, whose replay breaks {count(found.broken_at_first, 'limit')}."
    )
    return [f"{outcome} {cost}" if found.extra_cost else outcome]
