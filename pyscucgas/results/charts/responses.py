"""What the units do after each outage that they respond to."""

from collections.abc import Sequence
from dataclasses import dataclass

from pyscucgas.results.states import Outage, grid_outages, unit_moves
from pyscucgas.results.types import Result
from pyscucgas.results.violations import TOLERANCE, Violation


@dataclass(frozen=True)
class ResponseSummary:
    """`raised` and `lowered` hold the units that move most first, each with its largest move in MW."""

    outage: Outage
    hour: float  # of the largest shed, or else of the largest move
    raised: dict[str, float]
    lowered: dict[str, float]
    moved_mwh: float
    shed_mwh: float
    penalty: float


def response_summaries(result: Result, found: Sequence[Violation]) -> list[ResponseSummary]:
    """For the states in which anything moves or is shed, the worst first."""
    moves, balance = result.redispatch, result.outage_balance
    states = dict.fromkeys([*moves["state"], *balance["state"]])
    outages, moved = (grid_outages(result), unit_moves(result)) if states else ({}, {})
    summaries = []
    for state in states:
        own, lacking = moves[moves["state"] == state], balance[balance["state"] == state]
        sizes = lacking.set_index("hour")["shed_mw"] if len(lacking) else own.set_index("hour")["change_mw"].abs()
        by_unit = own.groupby("unit")["change_mw"]
        raised, lowered = (
            {str(unit): float(mw) for unit, mw in peaks[peaks > TOLERANCE].sort_values(ascending=False).items()}
            for peaks in (by_unit.max(), -by_unit.min())
        )
        shed = result.case.step_h * float(lacking["shed_mw"].sum())
        penalty = sum(one.cost for one in found if one.outage == outages[state])
        summaries.append(
            ResponseSummary(
                outages[state], float(sizes.idxmax()), raised, lowered, moved.get(state, 0.0), shed, penalty
            )
        )
    return sorted(summaries, key=lambda one: (-round(one.penalty), -one.shed_mwh, -one.moved_mwh))
