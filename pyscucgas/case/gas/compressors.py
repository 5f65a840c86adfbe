"""The power that compressors take. docs/model-gas.md has the formula."""

from math import inf

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from pyscucgas.case.types import Case


def powered(case: Case) -> pd.DataFrame:
    """The compressors whose power matters: it has a limit, or is paid for."""
    table = case.compressors
    return table[(table["max_power_mw"] < inf) | pays_for_power(table)]


def pays_for_power(table: pd.DataFrame) -> "pd.Series[bool]":
    """In gas, in money or at a bus."""
    return (table["gas_ksm3_per_mwh"] > 0) | (table["cost_per_mwh"] > 0) | (table["bus"] != "")


def power_exponent(case: Case) -> float:
    return 1 - 1 / case.gas.heat_capacity_ratio


def power_constants(case: Case, compressors: pd.DataFrame) -> NDArray[np.float64]:
    """W of power = W · |flow| · (ratio ^ exponent − 1), in MW per kSm³/h."""
    gas = case.gas
    joules_per_kg = gas.gas_constant_j_kg_k * gas.temperature_k * gas.compressibility / power_exponent(case)
    return np.array(gas.standard_density_kg_m3 / 3.6 * joules_per_kg / 1e6 / compressors["efficiency"], np.float64)
