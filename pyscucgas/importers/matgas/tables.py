"""The tables of a matgas file under their column names, in the case's units."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from math import isclose, sqrt

import numpy as np
import pandas as pd

from pyscucgas.case.types import GasSettings
from pyscucgas.importers.common.intake import Intake
from pyscucgas.importers.files.matlab import MatlabFile, identifiers, numbers
from pyscucgas.importers.files.source import refuse

_AIR_KG_PER_MOL = 0.02896
_AIR_J_KG_K = 286.76  # as GasModels has it in a compressor's work
_ATMOSPHERE_PA = 101_325.0
_M3_PER_MMSCF = 28_316.846592
_EXCHANGE = "id junction_id {0}_min {0}_max {0}_nominal is_dispatchable status"

# Each table's columns in the format's order: those required, those that a row may lack, and those that are not read.
_OWNER = "name company_name daily_scheduled_flow design_capacity operating_capacity is_firm edi_id"
_COLUMNS = {
    "junction": ("id p_min p_max", "p_nominal junction_type status pipeline_name edi_id lat lon", ""),
    "pipe": (
        "id fr_junction to_junction diameter length friction_factor",
        "p_min p_max status is_bidirectional",
        "pipeline_name num_spatial_discretization_points",
    ),
    "compressor": (
        "id fr_junction to_junction c_ratio_min c_ratio_max",
        "power_max flow_min flow_max inlet_p_min inlet_p_max outlet_p_min outlet_p_max status operating_cost "
        "directionality",
        "compressor_station_name pipeline_name total_installed_power num_compressor_units compressor_type "
        "design_suction_pressure design_discharge_pressure max_compressed_volume design_fuel_required "
        "design_electric_power_required num_units_for_peak_service peak_year",
    ),
    "short_pipe": ("id fr_junction to_junction", "status is_bidirectional", "pipeline_name"),
    "resistor": ("id fr_junction to_junction drag diameter", "status is_bidirectional", "pipeline_name"),
    "loss_resistor": ("id fr_junction to_junction p_loss", "status is_bidirectional", ""),
    "regulator": (
        "id fr_junction to_junction reduction_factor_min reduction_factor_max",
        "flow_min flow_max status directionality",
        "discharge_coefficient design_flow_rate design_inlet_pressure design_outlet_pressure pipeline_name",
    ),
    "valve": ("id fr_junction to_junction", "status", "flow_coefficient pipeline_name"),
    "receipt": (_EXCHANGE.format("injection"), "offer_price", _OWNER),
    "delivery": (_EXCHANGE.format("withdrawal"), "bid_price", _OWNER),
    "transfer": (
        _EXCHANGE.format("withdrawal"),
        "bid_price offer_price",
        "exchange_point_name pipeline_name other_pipeline_name design_pressure meter_capacity daily_scheduled_flow",
    ),
    "storage": (
        "id junction_id well_diameter well_depth well_friction_factor reservoir_p_max base_gas_capacity "
        "total_field_capacity initial_field_capacity_percent reduction_factor_max c_ratio_max status "
        "flow_injection_rate_min flow_injection_rate_max flow_withdrawal_rate_min flow_withdrawal_rate_max",
        "",
        "name owner_name storage_type daily_withdrawal_max seasonal_withdrawal_max edi_id",
    ),
}
# Of the columns and fields that are not read, these only describe, and have no bearing on a schedule.
_IDLE_COLUMNS = re.compile(
    r"(\w+_)?name|comment|edi_id|(compressor|storage)_type|peak_year|daily_scheduled_flow|"
    r"num_(spatial_discretization_points|compressor_units|units_for_peak_service)"
)
IDLE_FIELDS = re.compile(r"name|version|year|sources|base_(pressure|length|flow|time|velocity|density)")
_DEFAULTS = {"status": 1, "is_bidirectional": 1, "directionality": 0, "flow_min": -np.inf, "flow_max": np.inf}
# Columns that have no place in the format's order.
_EXTENSIONS = {
    "junction": ["elevation"],
    **{name: ["is_bidirectional"] for name in ("compressor", "regulator", "valve")},
}
_TEXT_COLUMNS = {"pipeline_name", "edi_id"}
_ID_COLUMNS = ("id", "junction_id", "fr_junction", "to_junction")
_GAS_DEFAULTS = ("temperature", "gas_specific_gravity", "specific_heat_capacity_ratio")


@dataclass(frozen=True)
class Scales:
    """What one of the file's units is in the case's."""

    bar: float
    km: float
    diameter_mm: float
    ksm3_h: float
    ksm3: float
    mw: float
    height_m: float


def read_gas(file: MatlabFile, intake: Intake) -> Scales:
    """Put the gas's properties in the intake, and work out the file's units."""
    units = (file.text("units") or "").lower()
    if units not in ("si", "usc"):
        line = file.values["units"].line if "units" in file.values else None
        raise file.source.error(line, "mgc.units must be 'si' or 'usc'. Set it.")
    temperature = file.positive("temperature", 288.706)
    compressibility = file.positive("compressibility_factor", 1.0)
    universal = file.positive("R", 8.314)
    gravity = file.positive("gas_specific_gravity", 0.6)
    by_gravity = gravity * _AIR_KG_PER_MOL
    ideal = sqrt(universal * temperature / file.positive("gas_molar_mass", by_gravity))
    computed = sqrt(compressibility) * ideal
    sound_speed = file.positive("sound_speed", ideal)
    estimated_density = _ATMOSPHERE_PA * by_gravity / (universal * temperature)
    density = file.positive("standard_density", estimated_density)
    intake.gas = GasSettings(
        temperature_k=temperature,
        compressibility=(sound_speed / ideal) ** 2,
        gas_constant_j_kg_k=ideal**2 / temperature,
        standard_density_kg_m3=density,
        heat_capacity_ratio=file.positive("specific_heat_capacity_ratio", 1.4),
    )

    if "standard_density" not in file.values:
        intake.note(f"No standard_density: a standard m³ is taken as {density:.4g} kg, as GasModels estimates it.")
    if "sound_speed" not in file.values:
        intake.note(
            f"No sound_speed: it is {ideal:.1f} m/s, GasModels' default of √(R·T/M), which leaves out the "
            "compressibility factor."
        )
    elif not isclose(sound_speed, computed, rel_tol=0.01):
        intake.note(f"The file's sound_speed, {sound_speed:.1f} m/s, is used. Its gas would give {computed:.1f} m/s.")
    absent = [name for name in _GAS_DEFAULTS if name not in file.values]
    intake.note_on("Setting", absent, "absent, so GasModels' default is used.")

    pa = m = diameter_m = kg_s = kg = watts = height_m = 1.0
    if units == "usc":
        kg = _M3_PER_MMSCF * estimated_density
        pa, m, diameter_m, kg_s = 6894.75729, 1609.344, 0.0254, kg / 86_400
        watts = 745.7
        intake.note("Pressures in psi are taken as absolute, as GasModels takes them.")
    if _is_per_unit(file):
        pa, m, diameter_m = pa * file.positive("base_pressure"), m * file.positive("base_length"), 1.0
        kg_s *= file.positive("base_flow", pa / sound_speed / kg_s)
        kg, watts, height_m = kg_s * m / sound_speed, kg_s, m
    if "energy_factor" in file.values:
        # GasPowerModels: fuel = energy_factor · standard_density · heat, in kg/s or, per unit, in base flows.
        intake.ksm3_h_per_watt = 3.6 * file.positive("energy_factor") * (kg_s if _is_per_unit(file) else 1.0)
    # GasModels' work is that of an ideal gas. A limit on it binds at the same flow and ratio only when scaled.
    mw = watts / 1e6 * sound_speed**2 / (_AIR_J_KG_K / gravity * temperature)
    return Scales(pa / 1e5, m / 1000, diameter_m * 1000, 3.6 * kg_s / density, kg / density / 1000, mw, height_m)


def read_table(file: MatlabFile, name: str, intake: Intake) -> pd.DataFrame:
    """A table with every column of `_COLUMNS`, and with those of its `_data` extension."""
    required, optional, others = (columns.split() for columns in _COLUMNS[name])
    extensions = _EXTENSIONS.get(name, [])
    known = [*required, *optional, *extensions]

    def table(field: str, columns: Sequence[str]) -> pd.DataFrame:
        return file.table(field, columns, [*known, *filter(_IDLE_COLUMNS.fullmatch, columns)])

    rows = table(name, _column_names(file, name, required, [*optional, *others]))
    if extension := file.values.get(f"{name}_data"):
        extra = table(extension.name, extension.declared_columns).drop(columns="place")
        if len(extra) != len(rows) or (extension.rows and not extension.declared_columns):
            raise file.source.error(
                extension.line,
                f"{extension.name} needs a %column_names% line and {len(rows)} rows, one for each {name}.",
            )
        rows = rows.assign(**dict(extra.items()))  # type: ignore[arg-type]

    present = [str(column) for column in rows if column in {*optional, *extensions} - _TEXT_COLUMNS]
    rows = numbers(rows, name, [column for column in required if column not in _ID_COLUMNS])
    rows = numbers(rows, name, present, infinite=True)
    rows = identifiers(rows, name, [column for column in required if column in _ID_COLUMNS])
    refuse(rows, rows["id"].duplicated(), f"{name} {{id}} is listed twice. Give each its own id.")
    absent = {column: _DEFAULTS.get(column, np.nan) for column in known if column not in rows}
    return rows.assign(**absent).rename(columns={"fr_junction": "from", "to_junction": "to", "junction_id": "node"})


def _column_names(file: MatlabFile, name: str, required: list[str], optional: list[str]) -> list[str]:
    """The comment above a table may give the columns in an order of its own."""
    names = [*required, *optional]
    if (matrix := file.values.get(name)) is None:
        return names
    header = list(matrix.declared_columns or matrix.header)
    if matrix.declared_columns or (header and header[0] in names and len(header) >= len(required)):
        # Older files spell some required columns differently, in their usual places.
        for position, (given, usual) in enumerate(zip(header, required, strict=False)):
            if given not in names and usual not in header:
                header[position] = usual
        if len(set(header)) < len(header):
            raise file.source.error(matrix.line, f"the comment above {name} names a column twice. Correct it.")
        names = names if header == names[: len(header)] else header
    return names


def _is_per_unit(file: MatlabFile) -> bool:
    flag = (file.text("is_per_unit") or "0").lower()
    if flag not in ("0", "0.0", "false", "1", "1.0", "true"):
        raise file.source.error(file.values["is_per_unit"].line, "is_per_unit must be 0 or 1.")
    return flag in ("1", "1.0", "true")
