"""What fails and when: the case's listed outages, and any element that a user names."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, replace
from math import inf

import numpy as np

from pyscucgas.case import Case
from pyscucgas.case.contingencies import Failure, gas_contingencies
from pyscucgas.case.schema import BASE_STATE
from pyscucgas.errors import InputError
from pyscucgas.files.problems import did_you_mean, quoted
from pyscucgas.simulator.arrays import Floats
from pyscucgas.simulator.network import Network

ALL = "all"
_FALLIBLE = ("pipe", "compressor", "well", "storage")


@dataclass(frozen=True)
class Loss:
    """An element that keeps only a share of its capacity between two times, in hours from the start."""

    kind: str
    element: str
    start: float = 0.0
    end: float = inf
    share: float = 0.0


@dataclass(frozen=True)
class Scenario:
    """A state to simulate."""

    state: str
    label: str
    losses: tuple[Loss, ...] = ()

    def starting(self, at: float) -> "Scenario":
        """The same course of events, with the first at this time."""
        delay = at - min(loss.start for loss in self.losses)
        moved = (replace(loss, start=loss.start + delay, end=loss.end + delay) for loss in self.losses)
        return replace(self, losses=tuple(moved))

    def shares(self, network: Network, kinds: Iterable[str], hour: float) -> Floats:
        """What is left of each element of these kinds at a time."""
        left = {kind: np.ones(len(network.elements[kind])) for kind in kinds}
        for loss in self.losses:
            if loss.kind in left and loss.start <= hour < loss.end:
                place = network.elements[loss.kind].get_loc(loss.element)
                left[loss.kind][place] = np.minimum(left[loss.kind][place], loss.share)
        return np.concatenate(list(left.values()))


def listed_scenarios(case: Case) -> list[Scenario]:
    """The outages that a run secures."""

    def loss(failure: Failure) -> Loss:
        end = inf if failure.to_hour >= case.hours else failure.to_hour
        return Loss(failure.kind, failure.element, failure.from_hour - 1, end, failure.share_left)

    scenarios = []
    for name, contingency in gas_contingencies(case).items():
        losses = tuple(map(loss, contingency.failures))
        is_plain = losses == (Loss(losses[0].kind, name),)
        scenarios.append(Scenario(name, f"{losses[0].kind if is_plain else 'contingency'} {name}", losses))
    return scenarios


def possible_scenarios(case: Case) -> list[Scenario]:
    """The listed outages, and the loss of each other pipe, compressor, well and storage."""
    listed = listed_scenarios(case)
    covered = {scenario.losses for scenario in listed}
    losses = [Loss(kind, element) for kind in _FALLIBLE for element in case.table(f"{kind}s").index]
    others = [loss for loss in losses if (loss,) not in covered]
    uses = Counter([ALL, BASE_STATE, *(scenario.state for scenario in listed), *(loss.element for loss in others)])
    return listed + [
        Scenario(loss.element if uses[loss.element] == 1 else _full_name(loss), f"{loss.kind} {loss.element}", (loss,))
        for loss in others
    ]


def named_scenario(scenarios: list[Scenario], name: str) -> Scenario:
    """The scenario of this state, or that of the element which is named as ID or as KIND:ID."""
    single = {_full_name(one.losses[0]): one for one in scenarios if one.losses == (_whole(one.losses[0]),)}
    known = single | {scenario.state: scenario for scenario in scenarios}
    if name in known:
        return known[name]
    if namesakes := [full for full, one in single.items() if one.losses[0].element == name]:
        if len(namesakes) == 1:
            return single[namesakes[0]]
        choices = " or ".join(map(quoted, namesakes))
        raise InputError(f"--outage: {quoted(name)} is the id of several elements. Write {choices}.")
    remedy = did_you_mean(name, known, f'Give the id of one, or "{ALL}".')
    raise InputError(f"--outage: {quoted(name)} is no pipe, compressor, well, storage or gas contingency. {remedy}")


def _whole(loss: Loss) -> Loss:
    return Loss(loss.kind, loss.element)


def _full_name(loss: Loss) -> str:
    return f"{loss.kind}:{loss.element}"
