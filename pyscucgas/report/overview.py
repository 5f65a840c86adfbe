"""What the report's first page and the workbook's summary share."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import chain, zip_longest

from pyscucgas.results.charts.outages import Exposure
from pyscucgas.results.states import Outage
from pyscucgas.results.violations import Violation
from pyscucgas.results.words.phrases import dollars, figure

COMMAND = re.compile(r"(?<!\S)`([a-z-][^`]*)`")  # as a sentence for the terminal quotes one
_MOST_OUTAGES = 5


@dataclass(frozen=True)
class WorstOutage:
    """The costliest limit that an outage breaks, or else the one that it comes nearest to."""

    outage: Outage
    effect: str
    element: str | None
    hour: float
    penalty: float  # of all the limits that it breaks


def worst_outages(found: Sequence[Violation], lines: Sequence[Exposure], gas: Sequence[Exposure]) -> list[WorstOutage]:
    """By penalty. Among those that have none, the two networks take turns."""
    once: dict[Outage, Exposure] = {}  # a response is in both lists
    for exposure in filter(None, chain(*zip_longest(lines, gas))):
        once.setdefault(exposure.outage, exposure)
    costliest = {violation.outage: violation for violation in reversed(found)}
    return [
        WorstOutage(one.outage, broken.effect, broken.element, broken.worst_hour, one.penalty)
        if (broken := costliest.get(one.outage))
        else WorstOutage(
            one.outage, _nearness(one, on_grid=any(one is other for other in lines)), one.element, one.hour, 0.0
        )
        for one in sorted(once.values(), key=lambda one: -round(one.penalty))[:_MOST_OUTAGES]
    ]


def _nearness(exposure: Exposure, *, on_grid: bool) -> str:
    if on_grid:
        return f"line {exposure.element} reaches {exposure.nearest:.1f}% of its emergency limit"
    margin = f"{figure(exposure.nearest)} bar above " if exposure.nearest > 0.001 else ""
    wells = f", and moving the wells costs {dollars(exposure.redispatch)}" if round(exposure.redispatch) else ""
    return f"node {exposure.element} falls to {margin}its minimum pressure{wells}"
