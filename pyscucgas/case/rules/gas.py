"""The gas network."""

import numpy as np

from pyscucgas.case.intake.draft import Draft, DraftTable
from pyscucgas.case.rules.common import (
    ROUNDING,
    check_ends,
    check_hourly_order,
    check_levels,
    check_order,
    named,
    refuse_row,
)
from pyscucgas.case.schema import GAS_LINKS

_GEOMETRY = ("length_km", "diameter_mm", "friction")
_CONSTANTS = ("flow_constant", "linepack_constant")


def check_gas(draft: Draft) -> None:
    _check_nodes(draft["gas_nodes"])
    for name in GAS_LINKS:
        check_ends(draft[name], "from_node", "to_node")
    _check_pipes(draft["pipes"])
    _check_regulators(draft["regulators"])
    _check_heat_capacity_ratio(draft)
    check_order(draft["wells"], "min_ksm3_h", "max_ksm3_h")
    check_hourly_order(draft, "well_min", "well_max")
    _check_well_ramps(draft)
    check_levels(draft["storages"], "ksm3")


def _check_nodes(nodes: DraftTable) -> None:
    reversed_limits = check_order(nodes, "min_bar", "max_bar")
    initial = nodes["initial_bar"]
    nodes.refuse(
        np.isnan(initial) & ~np.isnan(initial).all(),
        "initial_bar",
        "is blank for {id}, but other nodes have one. Fill it in for every node, "
        "or for none to start from a steady state.",
    )
    nodes.warn(
        ((initial < nodes["min_bar"]) | (initial > nodes["max_bar"])) & ~reversed_limits,
        "initial_bar",
        "{initial_bar} is outside the limits of {id} ({min_bar} to {max_bar}). Check it.",
    )


def _check_pipes(pipes: DraftTable) -> None:
    given = {column: ~np.isnan(pipes[column]) | pipes.unreadable(column) for column in (*_GEOMETRY, *_CONSTANTS)}
    by_geometry, by_constants = (np.any([given[column] for column in way], axis=0) for way in (_GEOMETRY, _CONSTANTS))
    choice = "length_km, diameter_mm and friction, or else flow_constant and linepack_constant"
    pipes.refuse(by_geometry & by_constants, "flow_constant", f"{{id}} is described in both ways. Keep {choice}.")
    pipes.refuse(~by_geometry & ~by_constants, "length_km", f"{{id}} has no size. Give it {choice}.")
    for way, only in ((_GEOMETRY, by_geometry & ~by_constants), (_CONSTANTS, by_constants & ~by_geometry)):
        for column in way:
            pipes.refuse(only & ~given[column], column, f"is missing for {{id}}. Give it {choice}.")


def _check_regulators(regulators: DraftTable) -> None:
    check_order(regulators, "min_ratio", "max_ratio")
    check_order(regulators, "min_drop_bar", "max_drop_bar")
    regulators.refuse(
        (regulators["min_drop_bar"] > 0) & (regulators["min_ratio"] == 1),
        "min_drop_bar",
        "{id} must lower the pressure, but its min_ratio is 1. Lower one of the two.",
    )
    regulators.refuse(
        (regulators["max_drop_bar"] == 0) & (regulators["max_ratio"] < 1),
        "max_drop_bar",
        "{id} may not lower the pressure, but its max_ratio is {max_ratio}. Leave the cell blank for no limit.",
    )


def _check_heat_capacity_ratio(draft: Draft) -> None:
    if not 1 < (ratio := draft.settings.gas.heat_capacity_ratio) <= 2:
        text = f"{ratio:g} is not above 1 and at most 2. Give cp/cv, which is about 1.3 for natural gas."
        draft.findings.problems.add(draft.settings.label, text, column="[gas] heat_capacity_ratio")


def _check_well_ramps(draft: Draft) -> None:
    """Follow the range that each well can reach from step to step."""
    wells = draft["wells"]
    if draft["well_min"].damaged or draft["well_max"].damaged:
        return
    per_hour = draft.settings.steps_per_hour
    ups, downs = wells["ramp_up_ksm3_h"] / per_hour, wells["ramp_down_ksm3_h"] / per_hour
    for well in np.flatnonzero(np.minimum(ups, downs) < np.inf).tolist():
        initial = wells["initial_ksm3_h"][well]
        low, high = (0.0, np.inf) if np.isnan(initial) else (initial, initial)
        limits = zip(draft.hourly("well_min", well), draft.hourly("well_max", well), strict=True)
        for step, (least, most) in enumerate(limits, 1):
            low, high = low - downs[well], high + ups[well]
            if not least <= most:
                break
            if high < least - ROUNDING:
                column, fault = "ramp_up_ksm3_h", f"can rise only to {high:g}, below its minimum of {least:g}"
            elif low > most + ROUNDING:
                column, fault = "ramp_down_ksm3_h", f"can fall only to {low:g}, above its maximum of {most:g}"
            else:
                low, high = max(low, least), min(high, most)
                continue
            text = (
                f"by hour {round(step / per_hour, 2):g}, {named(wells, well)} {fault}. "
                "Raise the ramp, or change initial_ksm3_h or the well's limits."
            )
            refuse_row(wells, well, column, "ramp", text)
            break
