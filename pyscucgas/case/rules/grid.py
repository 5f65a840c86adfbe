"""AC and DC lines, renewables and batteries."""

import numpy as np

from pyscucgas.case.intake.draft import Draft
from pyscucgas.case.rules.common import (
    ROUNDING,
    check_ends,
    check_hourly_ceiling,
    check_hourly_order,
    check_levels,
    check_order,
)


def check_grid(draft: Draft) -> None:
    lines = draft["lines"]
    check_ends(lines, "from_bus", "to_bus")
    lines.refuse(
        np.abs(lines["reactance_pu"]) < ROUNDING,
        "reactance_pu",
        "{reactance_pu} leaves the flow on {id} undefined. Give it a small reactance, such as 0.0001, "
        "or merge its two buses.",
    )
    _check_phase_shifts(draft)
    _check_dc_lines(draft)
    check_hourly_ceiling(draft, "renewable_max", "max_mw")
    check_hourly_order(draft, "renewable_min", "renewable_max")
    _check_batteries(draft)


def _check_phase_shifts(draft: Draft) -> None:
    """A shifter drives a flow round its loops, which may break the hard limits whatever the dispatch."""
    lines, buses = draft["lines"], draft["buses"]
    if not lines["phase_shift_deg"].any():
        return
    shift = np.radians(lines["phase_shift_deg"])
    with np.errstate(invalid="ignore"):
        play = lines["limit_mw"] * np.abs(lines["reactance_pu"]) * lines["tap_ratio"] / draft.settings.power.base_mva
    start, end = buses.positions(lines["from_bus"]), buses.positions(lines["to_bus"])
    limited = np.isfinite(play + shift) & (play > 0) & (start >= 0) & (end >= 0) & (start != end)
    # Each limit bounds an angle difference. Bellman-Ford settles unless those bounds contradict each other.
    tails, heads = np.r_[end[limited], start[limited]], np.r_[start[limited], end[limited]]
    most = np.r_[(play + shift)[limited], (play - shift)[limited]]
    angles = np.zeros(len(buses))
    for _ in range(len(buses) + 1):
        if np.all(angles[heads] <= angles[tails] + most + ROUNDING):
            return
        np.minimum.at(angles, heads, angles[tails] + most)
    lines.refuse(
        limited & (shift != 0),
        "phase_shift_deg",
        "with the shift of {phase_shift_deg} on {id}, the flow round a loop breaks limit_mw at every dispatch. "
        "Reduce the shifts, or raise the limits in the loop.",
    )


def _check_dc_lines(draft: Draft) -> None:
    lines = draft["dc_lines"]
    check_ends(lines, "from_bus", "to_bus")
    check_order(lines, "min_forward_mw", "max_forward_mw")
    lines.refuse(
        (lines["min_forward_mw"] > 0) & (lines["max_backward_mw"] > 0),
        "max_backward_mw",
        "{id} must send at least {min_forward_mw} MW forward, so it can never send {max_backward_mw} MW back. "
        "Make one of the two 0.",
    )
    lines.refuse(
        lines["loss_share"] == 1,
        "loss_share",
        "1 means that {id} loses all that it carries. Give a share below 1, such as 0.01 for 1%.",
    )


def _check_batteries(draft: Draft) -> None:
    batteries, hours = draft["batteries"], draft.settings.hours
    check_levels(batteries, "mwh")
    crossed = check_order(batteries, "min_mwh", "max_final_mwh")
    check_order(batteries, "min_final_mwh", "max_final_mwh")
    batteries.refuse(
        batteries["charge_cost_per_mwh"] < -batteries["cost_per_mwh"],
        "charge_cost_per_mwh",
        "{charge_cost_per_mwh} would pay {id} to charge and discharge for nothing, since its cost_per_mwh is "
        "{cost_per_mwh}. Raise one of the two.",
    )
    if hours:
        reach = batteries["initial_mwh"] + hours * batteries["charge_efficiency"] * batteries["max_charge_mw"]
        batteries.refuse(
            (batteries["min_final_mwh"] > reach + ROUNDING) & (batteries["min_final_mwh"] <= batteries["max_mwh"]),
            "min_final_mwh",
            "{min_final_mwh} is out of reach: from initial_mwh, at max_charge_mw, {id} ends with at most {reach}. "
            "Lower it, or raise one of those.",
            reach=reach,
        )
        least = batteries["initial_mwh"] - hours * batteries["max_discharge_mw"] / batteries["discharge_efficiency"]
        batteries.refuse(
            (batteries["max_final_mwh"] < least - ROUNDING) & ~crossed,
            "max_final_mwh",
            "{max_final_mwh} is out of reach: from initial_mwh, at max_discharge_mw, {id} ends with at least {least}. "
            "Raise it or max_discharge_mw, or lower initial_mwh.",
            least=least,
        )
