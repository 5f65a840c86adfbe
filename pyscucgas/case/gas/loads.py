"""What the gas network takes from the grid."""

import pandas as pd

from pyscucgas.case.gas.compressors import power_constants, power_exponent
from pyscucgas.case.types import Case

_LEAST_RATIO = 1.05


def electric_compressors(case: Case) -> pd.DataFrame:
    return case.compressors[case.compressors["bus"] != ""]


def load_names(kind: str, table: pd.DataFrame) -> pd.Index:
    """An electrolyser and a compressor may have the same id."""
    return pd.Index([f"{kind} {element}" for element in table.index], dtype=str)


def gas_loads(case: Case) -> pd.DataFrame:
    """The electrolysers and then the electric compressors, each with its `bus`, `max_mw` and the gas that it makes.

    `flow_per_mw` is that gas, or about the flow that a MW compresses at the greatest ratio.
    """
    makers, drives = case.electrolysers, electric_compressors(case)
    lift = drives["max_ratio"].clip(lower=_LEAST_RATIO) ** power_exponent(case) - 1
    return pd.DataFrame(
        {
            "bus": [*makers["bus"], *drives["bus"]],
            "max_mw": [*makers["max_mw"], *drives["max_power_mw"]],
            "gas_ksm3_per_mwh": [*makers["gas_ksm3_per_mwh"], *[0.0] * len(drives)],
            "flow_per_mw": [*makers["gas_ksm3_per_mwh"], *1 / (power_constants(case, drives) * lift)],
        },
        load_names("electrolyser", makers).append(load_names("compressor", drives)),
    )
