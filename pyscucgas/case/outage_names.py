"""What `--outage` may name: a listed contingency, or any element that can fail."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

from pyscucgas.case.contingencies import Contingency, contingencies_of, loss_of
from pyscucgas.case.schema import BASE_STATE
from pyscucgas.case.schema.fallible import FALLIBLE, Network
from pyscucgas.case.types import Case
from pyscucgas.errors import InputError
from pyscucgas.files.problems import did_you_mean, quoted

ALL = "all"
ANY_KIND = f"{', '.join(fallible.kind for fallible in FALLIBLE)} or contingency of the case"


def label(contingency: Contingency) -> str:
    """Such as "pipe 7" or "contingency storm", and nothing for the base state."""
    if (lost := contingency.lost_element) and contingency.name in (lost[1], ":".join(lost)):
        return " ".join(lost).replace("dc_line", "DC line", lost[0] == "dc_line")
    return f"contingency {contingency.name}" if contingency.failures else ""


def possible_contingencies(case: Case, *networks: Network) -> list[Contingency]:
    """Those that the case lists, and the loss of each other element. One whose id is taken is called KIND:ID."""
    found = (one for network in networks for one in contingencies_of(case, network))
    listed = {one.name: one for one in found if one.kind != "line"}  # a line's id may be the name of a state too
    covered = {contingency.lost_element for contingency in listed.values()}
    kinds = [fallible for fallible in FALLIBLE if fallible.network in networks]
    others = [(one.kind, name) for one in kinds for name in case.table(one.table).index]
    others = [element for element in others if element not in covered]
    uses = Counter([ALL, BASE_STATE, *listed, *(name for _, name in others)])
    return [
        *listed.values(),
        *(
            replace(loss_of(case, kind, name), name=name if uses[name] == 1 else f"{kind}:{name}")
            for kind, name in others
        ),
    ]


def chosen_contingencies(possible: Sequence[Contingency], name: str | None, kinds: str) -> list[Contingency]:
    """All of them, or the one that is named."""
    is_all = name is None or (name == ALL and ALL not in (contingency.name for contingency in possible))
    return list(possible) if is_all else [named_contingency(possible, str(name), kinds)]


def named_contingency(possible: Sequence[Contingency], name: str, kinds: str, *, takes_all: bool = True) -> Contingency:
    """The one of this name, or that of the element which is named as ID or as KIND:ID. `kinds` says what they are."""
    single = {":".join(one.lost_element): one for one in possible if one.lost_element}
    known = single | {contingency.name: contingency for contingency in possible}
    if name in known:
        return known[name]
    if namesakes := [full for full, one in single.items() if one.failures[0].element == name]:
        if len(namesakes) == 1:
            return single[namesakes[0]]
        choices = " or ".join(map(quoted, namesakes))
        raise InputError(f"--outage: {quoted(name)} is the id of several elements. Write {choices}.")
    remedy = did_you_mean(name, known, "Give the id of one" + f', or "{ALL}"' * takes_all + ".")
    raise InputError(f"--outage: {quoted(name)} is no {kinds}. {remedy}")
