"""The limits that bind, in words. They come from the names in the models' tags, so a new limit needs none here."""

from collections.abc import Sequence
from dataclasses import dataclass

from pyscucgas.case.schema import BASE_STATE
from pyscucgas.case.states import outage_states
from pyscucgas.results.binding import CostlyLimit, costliest_limits
from pyscucgas.results.states import Outage
from pyscucgas.results.types import Result
from pyscucgas.results.words.phrases import in_words, name_hours, price

TITLE = "The limits that cost most"
MEANING = "More room saves at this rate over the day, with the commitment fixed, until another limit binds."

_SPELT_OUT = {"min": "minimum", "max": "maximum", "linepack": "line pack", "dc": "DC"}
_CAUTIONS = {
    "kink": "A range marks a kink: more room saves the lower figure at most, and less room costs the higher or more.",
    "gap": "These values are unreliable, since the run ended at a coarse gap. Use a --gap of 0.001 or less.",
    "small": "A value that is marked ~ is within the method's noise.",
    "penalties": "These values reflect the penalties as --secure raised them.",
}


@dataclass(frozen=True)
class LimitWords:
    """Such as "minimum pressure of node 16", "if pipe 3 fails, in hours 6–24" and "$7,046 per bar"."""

    name: str
    when: str
    value: str

    def __str__(self) -> str:
        return f"the {self.name}{f' {self.when}' * bool(self.when)}: {self.value}"


def limit_words(result: Result, one: CostlyLimit) -> LimitWords:
    hours = f"in {name_hours(result.case, one.hours, 2 if result.case.start else 3)}" if one.hours else ""
    low, high = price(one.value_per_unit), price(one.most_per_unit)
    value = f"{low} to {high}" if "kink" in one.cautions or one.value_per_unit < 0.9 * one.most_per_unit else low
    value = f"{'~' * ('small' in one.cautions)}{value} per {one.measured_in or 'unit'}"
    return LimitWords(limit_name(one), ", ".join(filter(None, [_states(result, one), hours])), value)


def limit_name(one: CostlyLimit) -> str:
    kind = _spelt_out(one.element_kind)
    element = f"{kind} {one.element}".strip()
    if not one.measured_in:
        return f"constraint {one.limit}" + f" for {element}" * bool(one.element)
    return _spelt_out(one.limit.removeprefix(f"{one.element_kind}_")) + f" of {element}" * bool(one.element)


def in_a_row(result: Result, limits: Sequence[CostlyLimit]) -> str:
    return "; ".join(str(limit_words(result, one)) for one in limits)


def cautions(limits: Sequence[CostlyLimit]) -> list[str]:
    return [sentence for caution, sentence in _CAUTIONS.items() if any(caution in one.cautions for one in limits)]


def costliest_in_words(result: Result, most: int | None = None) -> tuple[list[LimitWords], list[str]]:
    """The limits that cost most, and the cautions on them."""
    limits = costliest_limits(result)[:most]
    return [limit_words(result, one) for one in limits], cautions(limits)


def name_outages(result: Result, states: Sequence[str], limit: str = "") -> str:
    """Such as "the outage of line 3" or "contingency storm". A line may have the id of a gas state: `limit` decides."""
    known, named = outage_states(result.case, result.options), []
    for state in states[:2]:
        one = known.get(state)
        is_line = not one or (limit == "line_emergency_limit" and not (one.responds or one.strikes("power")))
        named.append(Outage(one.kind if one and not is_line else "line", state))
    words = f"{named[0]}, {named[1]} and {len(states) - 2:,} more" if len(states) > 2 else in_words([*map(str, named)])
    return words if named[0].kind == "contingency" else f"the outage{'s' * (len(states) > 1)} of {words}"


def _states(result: Result, one: CostlyLimit) -> str:
    outages = [state for state in one.states if state != BASE_STATE]
    under = f"under {name_outages(result, outages, one.limit)}" if outages else ""
    return f"with no outage and {under}" if outages and BASE_STATE in one.states else under


def _spelt_out(name: str) -> str:
    return " ".join(_SPELT_OUT.get(word, word) for word in name.split("_"))
