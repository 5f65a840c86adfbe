"""What a verdict says of reserve that no response has put to the test."""

from pyscucgas.case.states import outage_states
from pyscucgas.results.trapped_reserve import trapped_reserves
from pyscucgas.results.types import Result
from pyscucgas.results.words.phrases import figure, listing, name_hours

_CAUSES = {"lines": "the lines have no room for", "gas": "the gas network cannot fuel"}


def reserve_remarks(result: Result) -> list[str]:
    case = result.case
    if not case.reserve["reserve_mw"].any() or any(
        failure.kind == "unit" for one in outage_states(case, result.options).values() for failure in one.failures
    ):
        return []
    remarks = [
        f"Some reserve cannot be delivered in {name_hours(case, one.hours)}: {_CAUSES[one.by]} that of "
        f"unit{'s' * (len(one.units) > 1)} {listing(one.units, 3)}. At most {figure(one.deliverable_mw)} MW of the "
        f"{figure(one.required_mw)} MW would arrive in {name_hours(case, [one.worst_hour])}."
        for one in trapped_reserves(result)
    ]
    advice = " Set contingency in units.csv to get reserve that can be delivered."
    return [*remarks[:-1], *(remark + advice for remark in remarks[-1:])]
