"""What fails and when: the case's listed outages, and any element that a user names."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from pyscucgas.case import Case
from pyscucgas.case.contingencies import Contingency, gas_contingencies, loss_of
from pyscucgas.case.schema import BASE_STATE
from pyscucgas.case.schema.fallible import FALLIBLE
from pyscucgas.errors import InputError
from pyscucgas.files.problems import did_you_mean, quoted
from pyscucgas.simulator.arrays import Floats
from pyscucgas.simulator.network import Network

ALL = "all"
_KINDS = [fallible.kind for fallible in FALLIBLE if fallible.network == "gas"]


def shares_at(contingency: Contingency, network: Network, kinds: Iterable[str], hour: float) -> Floats:
    """What is left of each element of these kinds, so many hours from the start."""
    left = {kind: np.ones(len(network.elements[kind])) for kind in kinds}
    for failure in contingency.failures_at(hour):
        if failure.kind in left:
            place = network.elements[failure.kind].get_loc(failure.element)
            left[failure.kind][place] = np.minimum(left[failure.kind][place], failure.share_left)
    return np.concatenate(list(left.values()))


def label(contingency: Contingency) -> str:
    """Such as "pipe 7" or "contingency storm", and nothing for the base state."""
    if (lost := contingency.lost_element) and contingency.name in (lost[1], ":".join(lost)):
        return " ".join(lost)
    return f"contingency {contingency.name}" if contingency.failures else ""


def possible_contingencies(case: Case) -> list[Contingency]:
    """The listed outages, and the loss of each other element of the gas network that can fail."""
    listed = gas_contingencies(case)
    covered = {contingency.lost_element for contingency in listed.values()}
    others = [(kind, name) for kind in _KINDS for name in case.table(f"{kind}s").index if (kind, name) not in covered]
    uses = Counter([ALL, BASE_STATE, *listed, *(name for _, name in others)])
    return [
        *listed.values(),
        *(
            replace(loss_of(case, kind, name), name=name if uses[name] == 1 else f"{kind}:{name}")
            for kind, name in others
        ),
    ]


def named_contingency(contingencies: list[Contingency], name: str) -> Contingency:
    """The one of this state, or that of the element which is named as ID or as KIND:ID."""
    single = {":".join(one.lost_element): one for one in contingencies if one.lost_element}
    known = single | {contingency.name: contingency for contingency in contingencies}
    if name in known:
        return known[name]
    if namesakes := [full for full, one in single.items() if one.failures[0].element == name]:
        if len(namesakes) == 1:
            return single[namesakes[0]]
        choices = " or ".join(map(quoted, namesakes))
        raise InputError(f"--outage: {quoted(name)} is the id of several elements. Write {choices}.")
    remedy = did_you_mean(name, known, f'Give the id of one, or "{ALL}".')
    raise InputError(f"--outage: {quoted(name)} is no {', '.join(_KINDS)} or gas contingency. {remedy}")
