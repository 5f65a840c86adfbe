"""`--commitment`: a case whose units are held as in earlier results."""

from collections.abc import Collection
from dataclasses import replace

import pandas as pd

from pyscucgas.case import Case, in_service
from pyscucgas.case.frames import check_case
from pyscucgas.case.times import minutes_between, time_text
from pyscucgas.case.types import whole_case
from pyscucgas.errors import InputError
from pyscucgas.files.problems import quoted
from pyscucgas.results import Result, load_result
from pyscucgas.results.words.phrases import listing
from pyscucgas.solver.after import Earlier


def case_committed(case: Case, given: Earlier | None, own_names: Collection[str]) -> tuple[Case, list[str]]:
    """The checked case with that commitment, and the notes for its results. Quick-start units stay free."""
    if given is None:
        return case, []
    try:
        earlier = given if isinstance(given, Result) else load_result(given)
        table = _by_the_clock(earlier, case)
        if strangers := [quoted(unit) for unit in table.columns.difference(whole_case(case).units.index)]:
            raise InputError(f"the results have {listing(strangers)}, which the case lacks. Give results of its units.")
        units = in_service(case).units
        slow = units.index[~units["quick_start"]]
        table = table.loc[:, table.columns.isin(slow) & table.notna().any()]
        held = check_case(holding(case, table), own_names)
    except InputError as error:
        raise InputError(*(f"--commitment: {problem}" for problem in error.problems)) from error
    notes = [f"The commitment is that of the results of {quoted(earlier.case.name)}."]
    if free := [quoted(unit) for unit in units.index.difference(table.columns, sort=False)]:
        notes.append(f"That commitment leaves {listing(free)} free.")
    if table.shape[1] and (hours := int(table.isna().all(axis=1).sum())):
        notes.append(f"That commitment does not cover {hours} of the {case.hours} hours, which are free.")
    return held, notes


def holding(case: Case, table: pd.DataFrame) -> Case:
    """The case with these values, by hour and unit, in place of its own commitment. A blank changes nothing."""
    case = whole_case(case)
    joined = table.astype(float).combine_first(case.commitment)
    return replace(case, commitment=joined.loc[:, joined.notna().any()].rename_axis(index="hour", columns=None))


def _by_the_clock(earlier: Result, case: Case) -> pd.DataFrame:
    """Hour for hour, unless both have a start."""
    table, later_h = earlier.commitment, 0.0
    if case.start and earlier.case.start:
        later_h = minutes_between(earlier.case, case) / 60
        if not (later_h.is_integer() and -case.hours < later_h < earlier.case.hours):
            raise InputError(
                f"the case starts at {time_text(case.start)} and the results at {time_text(earlier.case.start)}, so "
                "they have no hour in common. Give other results, or put their commitment into commitment.csv."
            )
    return table.set_axis(table.index - int(later_h)).reindex(pd.RangeIndex(1, case.hours + 1, name="hour"))
