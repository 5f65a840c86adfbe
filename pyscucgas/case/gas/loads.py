"""What the gas network takes from the grid."""

import pandas as pd

from pyscucgas.case.types import Case


def electric_compressors(case: Case) -> pd.DataFrame:
    return case.compressors[case.compressors["bus"] != ""]


def load_names(kind: str, table: pd.DataFrame) -> pd.Index:
    """An electrolyser and a compressor may have the same id."""
    return pd.Index([f"{kind} {element}" for element in table.index], dtype=str)


def gas_loads(case: Case) -> pd.DataFrame:
    """The electrolysers and then the electric compressors, each with its `bus`, `max_mw` and the gas that it makes."""
    makers, drives = case.electrolysers, electric_compressors(case)
    return pd.DataFrame(
        {
            "bus": [*makers["bus"], *drives["bus"]],
            "max_mw": [*makers["max_mw"], *drives["max_power_mw"]],
            "gas_ksm3_per_mwh": [*makers["gas_ksm3_per_mwh"], *[0.0] * len(drives)],
        },
        load_names("electrolyser", makers).append(load_names("compressor", drives)),
    )
