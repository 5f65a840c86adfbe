"""The gas contingencies of a case: what fails in each, when, and how much of it is left."""

from collections.abc import Sequence
from dataclasses import dataclass
from math import inf, isnan

import numpy as np
from numpy.typing import NDArray

from pyscucgas.case.types import Case


@dataclass(frozen=True)
class Failure:
    """An element keeps `share_left` of its capacity from the start of `from_hour` to the end of `to_hour`."""

    kind: str  # pipe, compressor, well or storage
    element: str
    from_hour: int
    to_hour: int
    share_left: float = 0.0


@dataclass(frozen=True)
class Contingency:
    """Failures that strike together. `name` is that of its state in the results."""

    name: str
    failures: tuple[Failure, ...]

    @property
    def first_hour(self) -> int:
        """Before this hour, its state is the base state."""
        return min(failure.from_hour for failure in self.failures)

    def first_hour_after(self, elapsed_h: int) -> float:
        """The same, for the failures that are not over by then. Infinite if there are none."""
        return min((failure.from_hour for failure in self.failures if failure.to_hour > elapsed_h), default=inf)


def gas_contingencies(case: Case) -> dict[str, Contingency]:
    """By name: the elements that a `contingency` column lists, then the rows of contingencies.csv."""
    failures: dict[str, list[Failure]] = {}
    for kind in ("pipe", "compressor", "well"):
        table = case.table(f"{kind}s")
        failures |= {element: [Failure(kind, element, 1, case.hours)] for element in table.index[table["contingency"]]}
    for row in case.contingencies.to_dict("records"):
        last = case.hours if isnan(row["to_hour"]) else int(row["to_hour"])
        failure = Failure(row["kind"], row["element"], int(row["from_hour"]), last, row["share_left"])
        failures.setdefault(row["contingency"], []).append(failure)
    return {name: Contingency(name, tuple(found)) for name, found in failures.items()}


def shares_left(case: Case, contingencies: Sequence[Contingency | None], kind: str) -> NDArray[np.float64]:
    """The share of its capacity that each element of a kind has, by contingency, element and step.

    None stands for the base state. Of two failures of one element in one hour, the worse counts.
    """
    elements = case.table(f"{kind}s").index
    shares = np.ones((len(contingencies), len(elements), case.hours))
    for by_element, contingency in zip(shares, contingencies, strict=True):
        for failure in contingency.failures if contingency else ():
            if failure.kind == kind and failure.element in elements:
                hours = by_element[elements.get_loc(failure.element), failure.from_hour - 1 : failure.to_hour]
                np.minimum(hours, failure.share_left, out=hours)
    return shares.repeat(case.steps_per_hour, axis=2)
