"""`--after`: a case that starts from earlier results."""

from collections.abc import Collection
from os import PathLike

from pyscucgas.case import Case
from pyscucgas.case.frames import check_case
from pyscucgas.errors import InputError
from pyscucgas.files.problems import quoted
from pyscucgas.results import Result, load_result
from pyscucgas.results.continuation import check_fit, continued, handover_hour, overridden
from pyscucgas.results.words.phrases import name_hours

Earlier = Result | str | PathLike[str]


def case_after(
    case: Case, after: Earlier | None, own_names: Collection[str], initial_linepack: float | None
) -> tuple[Case, list[str]]:
    """The checked case with its new initial state, and the notes for its results."""
    if after is None:
        return case, []
    if initial_linepack is not None:
        raise InputError("--initial-linepack: the results of --after give the line pack. Leave one of the two out.")
    try:
        earlier = after if isinstance(after, Result) else load_result(after)
        check_fit(case, earlier)
        hour = handover_hour(case, earlier)
        carried = continued(case, earlier, hour)
    except InputError as error:
        raise InputError(*(f"--after: {problem}" for problem in error.problems)) from error
    try:
        carried = check_case(carried, own_names)
    except InputError as error:
        opening = "--after: the case does not admit the state that the results leave"
        raise InputError(*(f"{opening}. {problem}" for problem in error.problems)) from error
    when = name_hours(earlier.case, hour)
    known = check_case(case, own_names).warnings if carried.warnings else ()
    return carried, [
        f"The initial state is that of the results of {quoted(earlier.case.name)} after {when}.",
        *overridden(case, carried),
        *(f"With that state, {warning}" for warning in carried.warnings if warning not in known),
    ]
