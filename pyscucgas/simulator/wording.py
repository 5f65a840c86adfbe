"""A simulation in words, for the terminal and the report."""

from dataclasses import dataclass
from functools import partial
from math import isnan
from typing import Any

from pyscucgas.case.times import clock_time
from pyscucgas.files.notebook import notebook_view
from pyscucgas.results.states import cause, gas_outages
from pyscucgas.results.words.phrases import count, figure, listing, name_instant
from pyscucgas.results.words.verdict import Verdict
from pyscucgas.simulator.types import Simulation

MOST_ROWS = 20  # of a listing on a screen
_SIDES = {"min_bar": ("falls below", "minimum"), "max_bar": ("rises above", "maximum")}


@dataclass(frozen=True)
class Listing:
    """The table that says most about a simulation. `justify` has an `l` or an `r` for each column."""

    title: str
    file: str
    headers: tuple[str, ...]
    justify: str
    rows: list[tuple[str, ...]]


def listing_of(simulation: Simulation, *, is_wide: bool = False) -> Listing:
    """For a replay, its states. For failures, their ranking, or the nodes that a single one hits.

    A ranking has room for its clock times only if it `is_wide`.
    """
    if simulation.at is None:
        return _deviations(simulation)
    return _ranking(simulation, is_wide) if len(simulation.states) > 1 else _nodes(simulation)


def duration(minutes: float) -> str:
    """Such as "at once", "48 min" or "5 h 12 min"; "-" for never."""
    if isnan(minutes):
        return "-"
    hours, rest = divmod(round(minutes), 60)
    return f"{hours} h {rest:02} min" if hours else f"{rest} min" if rest else "at once"


def conclusion(simulation: Simulation, most: int = 5) -> Verdict:
    """A headline, and for a replay no more than `most` findings."""
    return _of_replay(simulation, most) if simulation.at is None else Verdict(_of_failures(simulation), ())


def condition(outage: str) -> str:
    """Such as "with pipe P1 out", from a state's `outage`."""
    return f"under {outage}" if _is_compound(outage) else f"with {outage} out" if outage else "with no outage"


def simulation_view(simulation: Simulation) -> str:
    """How a notebook shows it."""
    words, table = conclusion(simulation), listing_of(simulation, is_wide=True)
    title = f"Simulation of {simulation.result.case.name}"
    return notebook_view(title, [words.headline, *words.findings], table.headers, table.rows[:MOST_ROWS])


def _deviations(simulation: Simulation) -> Listing:
    broken = simulation.impacts["state"].value_counts()
    rows = [
        (
            state["outage"] or "none",
            f"{state['deviation_bar']:.2f} bar",
            state["deviation_node"],
            name_instant(simulation.result.case, state["deviation_hour"]).removeprefix("hour "),
            str(broken.get(state["state"], 0)),
        )
        for state in simulation.states.to_dict("records")
    ]
    headers = ("Outage", "Schedule off by", "Node", "Hour", "Limits broken")
    return Listing("The schedule against its replay", "states.csv", headers, "lrlrr", list(rows))


def _ranking(simulation: Simulation, is_wide: bool) -> Listing:
    timed = partial(_timed, simulation) if is_wide else duration
    rows = [
        (
            state["outage"],
            timed(state["minutes_to_low"]),
            state["low_node"],
            timed(state["minutes_to_units"]),
            _few(state["units"]),
            figure(state["peak_output_mw"]) if state["units"] else "",
            timed(state["minutes_to_high"]),
        )
        for state in simulation.states.to_dict("records")
        if state["low_node"] or state["high_node"]
    ]
    headers = ("Outage", "Below minimum", "Node", "First unit", "Units", "MW", "Above maximum")
    return Listing("Outages by time to impact", "states.csv", headers, "lrlrlrr", list(rows))


def _nodes(simulation: Simulation) -> Listing:
    rows = [
        (
            row["node"],
            _timed(simulation, row["minutes_to_impact"]),
            f"{_SIDES[row['limit']][1]} of {row['limit_bar']:g} bar",
            f"{row['worst_bar']:.1f} bar",
            _few(row["units"]),
            figure(row["peak_output_mw"]) if row["units"] else "",
        )
        for row in simulation.impacts.to_dict("records")
    ]
    headers = ("Node", "Time to impact", "Limit", "Worst", "Units", "MW")
    return Listing("Nodes by time to impact", "impacts.csv", headers, "lrlrlr", list(rows))


def _timed(simulation: Simulation, minutes: float, clock: str = " ({})") -> str:
    """A duration from the failure and, if the case has a start, its end: "48 min (15 Jan 06:48)"."""
    time = None if isnan(minutes) else clock_time(simulation.result.case, (simulation.at or 0) + round(minutes) / 60)
    return duration(minutes) + (clock.format(f"{time.day} {time:%b %H:%M}") if time else "")


def _few(units: str) -> str:
    return listing(units.split(", "), 3)


def _of_replay(simulation: Simulation, most: int) -> Verdict:
    case, states, impacts = simulation.result.case, simulation.states, simulation.impacts
    worst = states.to_dict("records")[int(states["deviation_bar"].argmax())]
    broken = f"{count(len(impacts), 'pressure limit')} {'breaks' if len(impacts) == 1 else 'break'}"
    if len(states) > 1:
        broken += f", in {impacts['state'].nunique():,} of {len(states):,} states"
    outcome = broken if len(impacts) else "no pressure limit breaks"
    headline = (
        f"Replayed in steps of {simulation.step_minutes:g} min: {outcome}. "
        f"The schedule's pressures are off by up to {worst['deviation_bar']:.2f} bar, "
        f"at node {worst['deviation_node']} at {name_instant(case, worst['deviation_hour'])}, "
        f"{condition(worst['outage'])}."
    )
    outages = gas_outages(simulation.result)
    rows = sorted(impacts.to_dict("records"), key=lambda row: -abs(row["worst_bar"] - row["limit_bar"]))
    findings = [
        f"{cause(outages.get(row['state']))}, "
        f"node {row['node']} reaches {row['worst_bar']:.2f} bar at {name_instant(case, row['worst_hour'])}, "
        f"against a {_SIDES[row['limit']][1]} of {row['limit_bar']:g}."
        for row in rows[:most]
    ]
    if len(rows) > most:
        findings[-1] = f"{len(rows) - most + 1:,} more limits break by less."
    return Verdict(headline, tuple(findings))


def _of_failures(simulation: Simulation) -> str:
    states = simulation.states.to_dict("records")
    harmful = [state for state in states if state["low_node"] or state["high_node"]]
    premise = f"at {name_instant(simulation.result.case, simulation.at or 0)} and nobody reacts"
    if len(states) == 1:
        course = _course(simulation, states[0]) if harmful else "it takes no node out of its limits"
        outage = states[0]["outage"]
        return f"If {outage} {'strikes' if _is_compound(outage) else 'fails'} {premise}, {course}."
    summary = (
        f"If one element fails {premise}, {len(harmful):,} of {len(states):,} outages take a node out of its limits."
    )
    if starving := [state for state in states if state["units"]]:
        first = min(starving, key=lambda state: state["minutes_to_units"])
        return f"{summary} The soonest to reach a unit is {first['outage']}: {_course(simulation, first)}."
    return f"{summary} None leaves a unit short of pressure."


def _course(simulation: Simulation, state: dict[Any, Any]) -> str:
    """What a failure leads to."""
    side, limit = ("low", "min_bar") if state["low_node"] else ("high", "max_bar")
    first = f"node {state[f'{side}_node']} {_leaving(simulation, limit, state[f'minutes_to_{side}'])}"
    if not state["units"]:
        return f"{first}, and no unit is short of pressure"
    exposed = f"up to {figure(state['peak_output_mw'])} MW at {_few(state['units'])}"
    return (
        f"{first}, and the first unit is short of pressure {_after(simulation, state['minutes_to_units'])} ({exposed})"
    )


def _leaving(simulation: Simulation, limit: str, minutes: float) -> str:
    verb, noun = _SIDES[limit]
    return f"{verb} its {noun} {_after(simulation, minutes)}"


def _after(simulation: Simulation, minutes: float) -> str:
    return f"after {_timed(simulation, minutes, ', on {}')}" if round(minutes) else duration(minutes)


def _is_compound(outage: str) -> bool:
    return outage.startswith("contingency ")
