"""A given commitment: each unit must have a way through its hours that keeps its own rules."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from pyscucgas.case.intake.draft import Array, Draft
from pyscucgas.case.rules.common import ROUNDING, named, refuse_row


@dataclass(frozen=True)
class _Spell:
    """A run of hours on or off. `is_first` if it began before hour 1."""

    on: bool
    is_first: bool


@dataclass(frozen=True)
class _Unit:
    """Hours count from 0."""

    row: Mapping[str, Any]
    available: Array  # by hour: the least of its steps
    startup: Array  # the outputs of its trajectories
    shutdown: Array
    first_fall: float  # what it can ramp down in a step

    def is_out(self, hour: int) -> bool:
        available = self.available[hour]
        return bool(self.row["forced_outage"] and (available < self.row["min_mw"] or available == 0))

    def against_on(self, spell: _Spell, held: float, hour: int) -> Iterator[str]:
        row = self.row
        if self.is_out(hour) or self.available[hour] < self._lowest(spell, hour) - ROUNDING:
            yield f"its availability is only {self.available[hour]:g} MW"
        if spell.on:
            return
        if held < (needed := max(row["min_down_h"], len(self.startup) + len(self.shutdown))):
            rule = "minimum down time is" if needed == row["min_down_h"] else "trajectories take"
            yield f"it has been off for only {held:g} h, and its {rule} {needed:g} h"
        if row["startup_max_mw"] < row["min_mw"]:
            yield "its startup_max_mw lets it never start"
        if hour + row["initial_startup_h"] < len(self.startup):
            yield f"its start-up trajectory takes {len(self.startup)} h"
        elif self._exceeds(self.startup[max(len(self.startup) - hour, 0) :], max(hour - len(self.startup), 0)):
            yield "its start-up trajectory would exceed its availability"

    def against_off(self, spell: _Spell, held: float, hour: int) -> Iterator[str]:
        row = self.row
        if self.is_out(hour):
            return
        may_be_recovering = row["initial_tripped"] or any(map(self.is_out, range(hour * bool(row["must_run"]))))
        if row["must_run"] and (spell.on or not may_be_recovering):
            yield "must_run keeps it on"
        if not spell.on:
            if row["initial_startup_h"] and spell.is_first and hour + row["initial_startup_h"] == len(self.startup):
                yield "its start is under way (initial_startup_h)"
            return
        if held < row["min_up_h"]:
            yield f"it has been on for only {held:g} h, and its minimum up time is {row['min_up_h']:g} h"
        last = self._lowest(spell, hour - 1) if hour else max(row["initial_mw"], row["initial_peak_mw"])
        if last > row["shutdown_max_mw"] + ROUNDING:
            yield f"it produces at least {last:g} MW in the hour before, which is above its shutdown_max_mw"
        if self._exceeds(self.shutdown, hour):
            yield "its shut-down trajectory would exceed its availability"

    def _lowest(self, spell: _Spell, hour: int) -> float:
        """In the first step of an hour on. A derating may bring a unit with forced_outage down at once."""
        row = self.row
        if not (spell.on and spell.is_first) or row["forced_outage"] or np.isinf(self.first_fall):
            return float(row["min_mw"])
        return float(max(row["min_mw"], row["initial_mw"] - self.first_fall - hour * row["ramp_down_mw"]))

    def _exceeds(self, outputs: Array, hour: int) -> bool:
        available = self.available[hour : hour + len(outputs)]
        return bool((outputs[: len(available)] > available + ROUNDING).any())


def check_commitment(draft: Draft) -> None:
    table, units, per_hour = draft["commitment"], draft["units"], draft.settings.steps_per_hour
    for position, name in draft.given("commitment").items():
        given = table[name].reshape(-1, per_hour)
        is_odd = ~np.isin(table[name], (0, 1)) & ~np.isnan(table[name])
        table.refuse(is_odd, name, "{value} is neither 1 nor 0. Write one of them, or a blank.", value=table[name])
        changes = (np.nan_to_num(given, nan=-1) != np.nan_to_num(given[:, :1], nan=-1)).ravel()
        table.refuse(changes, name, "changes within the hour, and units are committed by the hour. Give one value.")
        if is_odd.any() or changes.any() or units.faulty:
            continue
        if conflict := _first_conflict(_unit(draft, position), given[:, 0]):
            hour, cause = conflict
            state = {0.0: "be off", 1.0: "be on"}.get(given[hour, 0], "follow the hours before")
            text = f"{named(units, position)} cannot {state} in hour {hour + 1}: {cause}. Change it, or leave it blank."
            refuse_row(table, hour * per_hour, name, "commitment", text)


def _unit(draft: Draft, position: int) -> _Unit:
    row = {column: values[position] for column, values in draft["units"].columns.items()}
    points, per_hour = draft["trajectories"], draft.settings.steps_per_hour

    def trajectory(phase: str) -> Array:
        rows = (points["unit"] == row["unit"]) & (points["phase"] == phase)
        return np.asarray(points["output_mw"][rows][np.argsort(points["step"][rows])])

    available = draft.hourly("availability", position).reshape(-1, per_hour).min(axis=1)
    return _Unit(row, available, trajectory("startup"), trajectory("shutdown"), row["ramp_down_mw"] / per_hour)


def _first_conflict(unit: _Unit, given: Array) -> tuple[int, str] | None:
    """Follows every spell that the unit can be in. Of two of a kind, the longer allows all that the shorter does."""
    spells = {_Spell(unit.row["initial_h"] > 0, True): float(abs(unit.row["initial_h"]))}
    for hour, wanted in enumerate(given):
        reached, causes = dict[_Spell, float](), []
        for spell, held in spells.items():
            for on in (True, False) if np.isnan(wanted) else (bool(wanted),):
                if cause := next((unit.against_on if on else unit.against_off)(spell, held, hour), None):
                    causes.append(cause)
                else:
                    then, hours = (spell, held + 1) if on == spell.on else (_Spell(on, False), 1.0)
                    reached[then] = max(hours, reached.get(then, 0.0))
        if not reached:
            return hour, ", and ".join(list(dict.fromkeys(causes))[:2])
        spells = reached
    return None
