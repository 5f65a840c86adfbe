"""The compressors' power and their own fuel."""

from functools import partial

import numpy as np

from pyscucgas.case import Case
from pyscucgas.verifier.checks import NOT_APPLICABLE, Check, largest
from pyscucgas.verifier.connections import end_values
from pyscucgas.verifier.contingencies import left_of
from pyscucgas.verifier.pipes import squared_sound_speed
from pyscucgas.verifier.sheets import Sheets, column

_POWER_TOLERANCE = 0.01  # of the power that the flow and the pressures give
_POWER_TOLERANCE_MW = 0.001
_VACUUM_BAR = 0.001  # a ratio of lower pressures means nothing


def power_checks(case: Case, sheets: Sheets) -> list[Check]:
    sheet, given = sheets["compressor_flows"], partial(column, case.compressors)
    limit, rate, power = given("max_power_mw"), given("gas_ksm3_per_mwh"), sheet["power_mw"]
    fuel = sheet["fuel_ksm3_h"]
    if not any(used.any() for used in (limit < np.inf, rate, given("cost_per_mwh"), given("bus") != "", power, fuel)):
        return []
    start, end = end_values(case, case.compressors, largest(sheets["node_pressures"]["pressure_bar"], _VACUUM_BAR))
    kappa, kg_per_s = case.gas.heat_capacity_ratio, abs(sheet["flow_ksm3_h"]) * case.gas.standard_density_kg_m3 / 3.6
    heating = largest(end / start, start / end) ** ((kappa - 1) / kappa) - 1
    needed = kg_per_s * squared_sound_speed(case) * kappa / (kappa - 1) * heating / given("efficiency") / 1e6
    error = abs(power - needed) / largest(needed, _POWER_TOLERANCE_MW / _POWER_TOLERANCE)
    left = left_of(case, "compressor", sheet.axes[0])
    excess = np.where(limit < np.inf, power - np.where(left > 0, left, 1) * limit, NOT_APPLICABLE)
    return [
        sheet.law("compressor power", 100 * error, "%", 100 * _POWER_TOLERANCE),
        sheet.rule("compressor power limits", excess, "MW"),
        sheet.rule("compressor fuel", abs(fuel - rate * power), "kSm³/h"),
    ]
