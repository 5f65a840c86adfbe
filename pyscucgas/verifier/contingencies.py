"""What the case says of its contingencies and fuels, as arrays by state, step and element."""

from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from pyscucgas.case import Case
from pyscucgas.case.schema import BASE_STATE
from pyscucgas.case.states import contingencies_named
from pyscucgas.verifier.checks import Array

if TYPE_CHECKING:
    from pyscucgas.verifier.sheets import Sheet


def left_of(case: Case, kind: str, states: pd.Index) -> Array:
    """The share of its capacity that each element of this kind has."""
    elements = case.table(f"{kind}s").index
    left = np.ones((len(states), case.hours, len(elements)))
    for name, contingency in contingencies_named(case, states).items():
        for row in sorted(contingency.failures, key=lambda row: -row.share_left):
            if row.kind == kind and row.element in elements:
                hours = slice(row.from_hour - 1, row.to_hour)
                left[states.get_loc(name), hours, elements.get_loc(row.element)] = row.share_left
    return left.repeat(case.steps_per_hour, axis=1)


def has_begun(case: Case, sheet: "Sheet") -> Array:
    """False in the steps before an outage strikes, in which it is the base state and has no costs of its own.

    At a seam it becomes the base state again, and only the failures that are not yet over strike it.
    """
    states, step = sheet.axes[0], np.arange(case.step_count)
    hour, last_seam = step // case.steps_per_hour + 1, sheet.last_seam // case.steps_per_hour
    begun = np.zeros((len(states), case.step_count, 1), bool)
    begun[states == BASE_STATE] = True
    for name, contingency in contingencies_named(case, states).items():
        for row in contingency.failures:
            begun[states.get_loc(name), (hour >= row.from_hour) & (last_seam < row.to_hour)] = True
    return begun


def probabilities(case: Case, states: pd.Index) -> Array:
    """The weight of each state's costs."""
    contingencies = contingencies_named(case, states)
    return np.array([contingencies[state].probability if state in contingencies else 1.0 for state in states], float)


def fuel_per_mwh(case: Case) -> Array:
    """All that each unit burns at full output, over that output."""
    most = case.units["max_mw"].to_numpy(float)
    return fuel_at(case, most) / np.where(most > 0, most, np.inf)


def backup_rates(case: Case) -> Array:
    """The gas that a MWh of each unit's backup fuel replaces, or 0 if it has none."""
    return np.where(case.units["backup_cost_per_mwh"].notna(), fuel_per_mwh(case), 0.0)


def fuel_at(case: Case, output: Array) -> Array:
    """What each unit burns in an hour at this output."""
    units = case.units
    fuel: Array = units["gas_ksm3_per_mwh"].to_numpy(float) * output + units["no_load_gas_ksm3_h"].to_numpy(float)
    for name, points in case.fuel_curves.sort_values("output_mw").groupby("unit"):
        at = units.index.get_loc(name)
        fuel[..., at] += np.interp(output[..., at], points["output_mw"], points["gas_ksm3_h"])
    return fuel


def cut_prices(case: Case) -> Array:
    """What each unit's contract asks for gas that an outage cuts, or NaN."""
    return case.gas_contracts["shed_per_ksm3"].reindex(case.units["gas_contract"]).to_numpy(float)
