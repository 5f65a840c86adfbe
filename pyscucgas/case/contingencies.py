"""The contingencies of a case: what fails in each, when, and how much of it is left."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from math import inf, isnan

import numpy as np
from numpy.typing import NDArray

from pyscucgas.case.schema.fallible import FALLIBLE, NETWORK_OF, Network
from pyscucgas.case.types import Case


@dataclass(frozen=True)
class Failure:
    """An element keeps `share_left` of its capacity from the start of `from_hour` to the end of `to_hour`."""

    kind: str  # one of FALLIBLE
    element: str
    from_hour: int
    to_hour: int
    share_left: float = 0.0
    is_lasting: bool = True  # whether `to_hour` is the case's last, so that no end is in sight


@dataclass(frozen=True)
class Contingency:
    """Failures that strike together. `name` is that of its state in the results."""

    name: str
    failures: tuple[Failure, ...]
    kind: str = "contingency"  # for an entry of contingencies.csv, and otherwise that of the element
    delay_h: float = 0.0  # by which a simulation puts it off
    probability: float = 1.0  # the weight of its costs
    responds: bool = False  # whether the units are redispatched, which case/states.py decides for a run

    def strikes(self, network: Network) -> bool:
        return any(NETWORK_OF[failure.kind] == network for failure in self.failures)

    @property
    def first_hour(self) -> int:
        """Before this hour, its state is the base state."""
        return min(failure.from_hour for failure in self.failures)

    @property
    def lost_element(self) -> tuple[str, str] | None:
        """Its kind and id, if this is no more than the loss of one element for the whole day."""
        match self.failures:
            case [Failure(kind, element, from_hour=1, share_left=0, is_lasting=True)]:
                return kind, element
        return None

    def first_hour_after(self, elapsed_h: int) -> float:
        """`first_hour`, for the failures that are not over by then. Infinite if there are none."""
        return min((failure.from_hour for failure in self.failures if failure.to_hour > elapsed_h), default=inf)

    def starting(self, elapsed_h: float) -> "Contingency":
        """The same course of events, with the first at this time."""
        return replace(self, delay_h=elapsed_h - (self.first_hour - 1))

    def moved(self, first_hour: int, hours: int) -> "Contingency":
        """The same course of events from this hour on, in a case of so many hours."""
        delay, failures = first_hour - self.first_hour, []
        for one in (one for one in self.failures if one.from_hour + delay <= hours):
            last = hours if one.is_lasting else min(one.to_hour + delay, hours)
            failures.append(replace(one, from_hour=one.from_hour + delay, to_hour=last, is_lasting=last == hours))
        return replace(self, failures=tuple(failures))

    def failures_at(self, elapsed_h: float) -> list[Failure]:
        time = elapsed_h - self.delay_h
        return [one for one in self.failures if one.from_hour - 1 <= time and (one.is_lasting or time < one.to_hour)]


def loss_of(case: Case, kind: str, element: str) -> Contingency:
    """For the whole day."""
    return Contingency(element, (Failure(kind, element, 1, case.hours),), kind)


def contingencies_of(case: Case, network: Network, but_lines: NDArray[np.bool_] | bool = False) -> list[Contingency]:
    """Those that strike this network: first from the `contingency` columns, then from contingencies.csv."""
    found = []
    for fallible in (fallible for fallible in FALLIBLE if fallible.network == network and fallible.has_column):
        table = case.table(fallible.table)
        is_listed = table["contingency"].to_numpy(bool) & np.logical_not(
            but_lines if fallible.kind == "line" else False
        )
        found += [loss_of(case, fallible.kind, element) for element in table.index[is_listed]]
    return found + [one for one in listed_contingencies(case).values() if one.strikes(network)]


def listed_contingencies(case: Case) -> dict[str, Contingency]:
    """The entries of contingencies.csv, by name."""
    failures: dict[str, list[Failure]] = {}
    probability: dict[str, float] = {}
    for row in case.contingencies.to_dict("records") if len(case.contingencies) else ():
        name, last = row["contingency"], case.hours if isnan(row["to_hour"]) else int(row["to_hour"])
        failure = Failure(
            row["kind"], row["element"], int(row["from_hour"]), last, row["share_left"], last >= case.hours
        )
        failures.setdefault(name, []).append(failure)
        if not isnan(row["probability"]):
            probability[name] = row["probability"]
    return {name: Contingency(name, tuple(failures[name]), probability=probability.get(name, 1.0)) for name in failures}


def gas_contingencies(case: Case) -> dict[str, Contingency]:
    """Those in which a part of the gas network fails, by name."""
    return {contingency.name: contingency for contingency in contingencies_of(case, "gas")}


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
