"""The compressors and regulators of a matgas network."""

import numpy as np
import pandas as pd

from pyscucgas.importers.common import gas_network
from pyscucgas.importers.common.intake import Intake
from pyscucgas.importers.files.matlab import MatlabFile
from pyscucgas.importers.files.source import refuse
from pyscucgas.importers.matgas.tables import Scales

_REVERSIBLE, _ONE_WAY, _BYPASS = 0, 1, 2  # directionality
_AMPLE_POWER_MW = 10_000.0
_JOULES_PER_MWH = 3.6e9
_HIGHEST_COST_PER_MWH = 2e6  # a higher one only costs the solver precision


def add_compressors(intake: Intake, rows: pd.DataFrame, scales: Scales) -> None:
    rows = _stations(intake, "Compressor", rows, scales)
    mode = rows["directionality"].map({_REVERSIBLE: "reversible", _BYPASS: "bypass"}).astype(object)
    power_mw = rows["power_max"] * scales.mw
    gas_network.add_connections(
        intake,
        "compressors",
        rows,
        max_ratio=rows["c_ratio_max"],
        mode=mode.mask(rows["one_way"], "one_way"),
        max_power_mw=power_mw.where(power_mw < np.fmin(_greatest_power_mw(intake, rows), _AMPLE_POWER_MW)),
    )
    for end, side in (("from", "inlet"), ("to", "outlet")):
        limits = {f"{bound}_bar": rows[f"{side}_p_{bound}"] * scales.bar for bound in ("min", "max")}
        gas_network.narrow_pressures(intake, f"a compressor's {side}", rows[end], may_pin=False, **limits)
    intake.drop_limit("Compressor", rows.loc[rows["c_ratio_min"] > 1, "id"], "the least ratio is 1, not c_ratio_min.")
    intake.drop_limit("Compressor", rows.loc[rows["operating_cost"].abs() > 0, "id"], "operating_cost is dropped.")
    intake.drop_limit(
        "Compressor", rows.loc[rows["c_ratio_min"] < 1, "id"], "cannot lower the pressure, unlike in the file."
    )


def add_regulators(intake: Intake, rows: pd.DataFrame, scales: Scales) -> None:
    rows = _stations(intake, "Regulator", rows, scales)
    gas_network.add_connections(
        intake,
        "regulators",
        rows,
        min_ratio=rows["reduction_factor_min"],
        max_ratio=rows["reduction_factor_max"],
        mode=rows["one_way"].map({True: "one_way", False: "bypass"}),
        can_shut=True,
    )


def weigh_compressor_power(intake: Intake, file: MatlabFile) -> None:
    """GasModels minimises w · (offers − bids) + (1 − w) · watts, which puts a price on the compressors' work."""
    weight = file.share("economic_weighting", 1.0)
    if weight < 1 and "compressors" in intake.tables:
        price = (1 - weight) / weight * _JOULES_PER_MWH if weight else np.inf
        intake.compression_per_mwh = min(price, _HIGHEST_COST_PER_MWH)


def _stations(intake: Intake, kind: str, rows: pd.DataFrame, scales: Scales) -> pd.DataFrame:
    """The rows with their flow limit, and whether they are `one_way`."""
    refuse(
        rows,
        ~rows["directionality"].isin([_REVERSIBLE, _ONE_WAY, _BYPASS]),
        "directionality is {directionality:g} and must be 0, 1 or 2.",
    )
    one_way = (rows["directionality"] == _ONE_WAY) | (rows["is_bidirectional"] == 0) | (rows["flow_min"] >= 0)
    uneven = (rows["flow_min"] > 0) | (~one_way & (rows["flow_min"] != -rows["flow_max"]))
    intake.drop_limit(kind, rows.loc[uneven, "id"], "only the larger of its flow limits is kept.")
    most = rows["flow_max"].where(one_way, np.maximum(rows["flow_max"], -rows["flow_min"]))
    return rows.assign(one_way=one_way, max_ksm3_h=most.clip(lower=0) * scales.ksm3_h)


def _greatest_power_mw(intake: Intake, rows: pd.DataFrame) -> "pd.Series[float]":
    """At the greatest flow and ratio. A limit above it cannot bind, and would only slow the solver."""
    gas = intake.gas
    exponent = 1 - 1 / gas.heat_capacity_ratio
    joules_per_kg = gas.compressibility * gas.gas_constant_j_kg_k * gas.temperature_k / exponent
    kg_s = rows["max_ksm3_h"] * gas.standard_density_kg_m3 / 3.6
    return kg_s * joules_per_kg * (rows["c_ratio_max"].clip(lower=1) ** exponent - 1) / 1e6
