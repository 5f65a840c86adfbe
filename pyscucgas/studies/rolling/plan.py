"""The windows of a roll, and the case of each."""

from dataclasses import dataclass, replace
from numbers import Integral

from pyscucgas.case import Case, in_service
from pyscucgas.case.gas.contracts import day_start_hour
from pyscucgas.case.times import clock_time, in_zone
from pyscucgas.errors import InputError
from pyscucgas.files.problems import quoted
from pyscucgas.studies.windows import part_of


@dataclass(frozen=True)
class Window:
    """It begins after `elapsed_h` hours of the case, and the first `kept_h` of its hours go into the schedule."""

    number: int
    elapsed_h: int
    hours: int
    kept_h: int

    def __str__(self) -> str:
        return f"Window {self.number} (hours {self.elapsed_h + 1}–{self.elapsed_h + self.hours})"


def plan_windows(case: Case, window: int, keep: int) -> list[Window]:
    """One begins every `keep` hours, and none looks beyond the case."""
    for name, hours in (("window", window), ("keep", keep)):
        if not isinstance(hours, Integral) or isinstance(hours, bool) or hours < 1:
            raise InputError(f"--{name}: {hours!r} will not do. Give a whole number of hours, 1 or more.")
    if keep > window:
        raise InputError(f"--keep: {keep} hours do not fit in a window of {window}. Lower it, or raise --window.")
    _check_look_ahead(in_service(case), window, keep)
    return [
        Window(number, elapsed, min(int(window), case.hours - elapsed), min(int(keep), case.hours - elapsed))
        for number, elapsed in enumerate(range(0, case.hours, keep), 1)
    ]


def _check_look_ahead(case: Case, window: int, keep: int) -> None:
    """A window begins no start that it cannot finish, so it would bring such a unit back later than must_run allows."""
    units, steps = case.units, case.trajectories
    is_bound = steps["unit"].isin(units.index[units["must_run"] & units["forced_outage"]])
    lengths = steps.loc[is_bound & (steps["phase"] == "startup"), "unit"].value_counts()
    if len(lengths) and window < min(case.hours, keep + lengths.iloc[0]):
        raise InputError(
            f"--window: {quoted(str(lengths.index[0]))} must return from an outage at once, and takes "
            f"{lengths.iloc[0]} h to start. Give at least {keep + lengths.iloc[0]}, so that each start is in sight."
        )


def window_case(case: Case, window: Window) -> Case:
    """Its hours of the case, with the final levels that are due at its end. It is not yet checked.

    A final limit that the initial level does not keep is approached in a straight line. The window has a clock only if
    contracts need one for their gas days.
    """
    part = part_of(case, window.elapsed_h, window.hours)
    share_to_come = 1 - (window.elapsed_h + window.hours) / case.hours
    batteries, storages = part.batteries, part.storages
    low, high, stock = batteries["min_final_mwh"], batteries["max_final_mwh"], storages["min_final_ksm3"]
    if len(case.gas_contracts):
        start = case.start and (in_zone(case.start, case.timezone) if case.timezone else case.start)
        gas = replace(case.gas, day_start_hour=day_start_hour(case))
        part = replace(part, start=clock_time(replace(case, start=start), window.elapsed_h), gas=gas)
    else:
        part = replace(part, start=None, timezone=None)
    return replace(
        part,
        batteries=batteries.assign(
            min_final_mwh=low - share_to_come * (low - batteries["initial_mwh"]).clip(lower=0),
            max_final_mwh=high + share_to_come * (batteries["initial_mwh"] - high).clip(lower=0),
        ),
        storages=storages.assign(
            min_final_ksm3=stock - share_to_come * (stock - storages["initial_ksm3"]).clip(lower=0)
        ),
    )
