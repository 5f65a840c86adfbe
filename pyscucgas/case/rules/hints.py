"""Warnings about values that are allowed, but probably not meant."""

from math import inf

import numpy as np

from pyscucgas.case.intake.draft import Draft
from pyscucgas.case.rules.common import named, rows_by_unit
from pyscucgas.case.schema import GAS_LINKS, HOURLY_TABLES, TABLES

_IN_BAR = "Is it in Pa or kPa? Pressures are in bar."
_IN_MW = "Is it in kW or W? Power is in MW."
_IN_KSM3 = "Is it in m³, or for a day? Flows are in 1,000 standard m³ an hour."

# The range that real systems stay within, and the likely slip. Zero is never a matter of units.
_PLAUSIBLE_CELLS = (
    ("lines", "reactance_pu", 0, 20, "Is it in ohms or per cent? It is per unit of base_mva."),
    ("lines", "limit_mw", 0, 1e6, _IN_MW),
    ("lines", "tap_ratio", 0.2, 5, "Is it a voltage or a tap position? It is per unit, so near 1."),
    ("units", "max_mw", 0, 20_000, _IN_MW),
    ("units", "gas_ksm3_per_mwh", 0, 5, "Is it in m³, or a heat rate? A real plant burns about 0.2 kSm³/MWh."),
    ("renewables", "max_mw", 0, 100_000, _IN_MW),
    ("gas_nodes", "min_bar", 0, 500, _IN_BAR),
    ("gas_nodes", "max_bar", 0, 500, _IN_BAR),
    ("gas_nodes", "initial_bar", 0, 500, _IN_BAR),
    ("pipes", "length_km", 0, 2000, "Is it in metres? Lengths are in km."),
    ("pipes", "diameter_mm", 50, 5000, "Is it in metres or inches? Diameters are in mm."),
    ("pipes", "friction", 0.001, 0.1, "Is it a roughness? It is Darcy's friction factor, usually near 0.01."),
    ("compressors", "max_ratio", 0, 10, "Is it a pressure or a percentage? It is outlet over inlet pressure."),
    ("wells", "max_ksm3_h", 0, 100_000, _IN_KSM3),
)
_PLAUSIBLE_SETTINGS = (
    ("temperature_k", 150, 400, "Is it in °C or °F? It is in kelvin."),
    ("compressibility", 0.2, 2, "Is it in per cent? It is the factor Z, usually 0.8 to 1."),
    ("gas_constant_j_kg_k", 150, 5000, "Is it for a mole? It is for a kg of this gas: about 500 for natural gas."),
    ("standard_density_kg_m3", 0.05, 3, "Is it at line pressure? It is at standard conditions, about 0.8."),
)
_TIMES_THE_SUPPLY = 20
_LEAST_KSM3_PER_MWH = 0.08  # what holds 1 MWh of the richest natural gas
_ATMOSPHERE_BAR = 1.01325
# R times the density is p / T for any ideal gas. This spans standard temperatures of 0 to 25 °C, with a tenth to spare.
_GAS_CONSTANT_TIMES_DENSITY = (305, 410)
_STANDARD_K = 288.15
_SMALLEST_SCALED_MW = 2  # below this, values of at most 1 are no sign of shares


def add_hints(draft: Draft) -> None:
    for name, column, least, most, question in _PLAUSIBLE_CELLS:
        size = np.abs(draft[name][column])
        odd = (size > 0) & (size < inf) & ((size < least) | (size > most))
        draft[name].warn(odd, column, f"{{{column}}} is outside the usual range. {question}")
    for key, least, most, question in _PLAUSIBLE_SETTINGS:
        if not least <= (value := getattr(draft.settings.gas, key)) <= most:
            text = f"{value:g} is outside the usual range. {question}"
            draft.findings.warnings.add(draft.settings.label, text, column=f"[gas] {key}")
    lines = draft["lines"]
    lines.warn(
        lines["emergency_limit_mw"] < lines["limit_mw"],
        "emergency_limit_mw",
        "{emergency_limit_mw} is below limit_mw ({limit_mw}). Are the two swapped?",
    )
    _hint_at_demand(draft, "power_demand", draft["units"]["max_mw"].sum() + draft["renewables"]["max_mw"].sum(), _IN_MW)
    _hint_at_demand(draft, "gas_demand", draft["wells"]["max_ksm3_h"].sum(), _IN_KSM3)
    _hint_at_fuel_rates(draft)
    _hint_at_gauge_pressures(draft)
    _hint_at_gas_properties(draft)
    _hint_at_shares(draft)
    _hint_at_blank_hours(draft)
    _hint_at_strays(draft, "buses", ("lines",))
    _hint_at_strays(draft, "gas_nodes", GAS_LINKS)


def _hint_at_demand(draft: Draft, name: str, supply: float, question: str) -> None:
    demand = draft[name]
    if demand.columns and len(demand):
        peak = np.nansum(list(demand.columns.values()), axis=0).max()
        if peak > _TIMES_THE_SUPPLY * supply > 0:
            text = f"the demand peaks at {peak:g}, and the whole supply is {supply:g}. {question}"
            draft.findings.warnings.add(demand.label, text)


def _hint_at_fuel_rates(draft: Draft) -> None:
    """A unit that makes more energy than it burns hardly loads the gas network, which then looks secure."""
    units, points = draft["units"], draft["fuel_curves"]
    fuel = units["gas_ksm3_per_mwh"] * units["max_mw"] + units["no_load_gas_ksm3_h"]
    for unit, rows in rows_by_unit(points, "output_mw").items():
        own = units.ids == unit
        fuel[own] += np.interp(units["max_mw"][own], points["output_mw"][rows], points["gas_ksm3_h"][rows])
    rate = np.divide(fuel, units["max_mw"], out=np.zeros(len(units)), where=units["max_mw"] > 0)
    if not (lean := np.flatnonzero((rate > 0) & (rate < _LEAST_KSM3_PER_MWH))).size:
        return
    who = named(units, lean[0]) + (f" and {len(lean) - 1:,} more burn" if len(lean) > 1 else " burns")
    span = " to ".join(dict.fromkeys(f"{value:.2g}" for value in (rate[lean].min(), rate[lean].max())))
    text = (
        f"{who} {span} kSm³/MWh at full output, which is less energy than the power made. A real plant burns about "
        "0.2, so the load on the gas network and the cost of fuel are understated. Check the fuel rates."
    )
    draft.findings.warnings.add(units.label, text, column="gas_ksm3_per_mwh")


def _hint_at_gauge_pressures(draft: Draft) -> None:
    """No network is run below the atmosphere, so such a pressure was measured from it. A minimum of 0 is no limit."""
    nodes = draft["gas_nodes"]
    for column in ("max_bar", "initial_bar", "min_bar"):
        low = (nodes[column] > 0) & (nodes[column] < 1) & ((nodes["max_bar"] < 20) | (column != "min_bar"))
        if low.any():
            text = (
                f"{{{column}}} is below the atmosphere. Are these gauge pressures? "
                f"Pressures are absolute: add {_ATMOSPHERE_BAR} bar to each."
            )
            nodes.warn(low & (np.cumsum(low) == 1), column, text)
            return


def _hint_at_gas_properties(draft: Draft) -> None:
    constant, density = draft.settings.gas.gas_constant_j_kg_k, draft.settings.gas.standard_density_kg_m3
    each_is_usual = all(
        least <= getattr(draft.settings.gas, key) <= most for key, least, most, _ in _PLAUSIBLE_SETTINGS[2:4]
    )
    least, most = _GAS_CONSTANT_TIMES_DENSITY
    if each_is_usual and not least <= constant * density <= most:
        fitting = _ATMOSPHERE_BAR * 1e5 / _STANDARD_K / constant
        text = (
            f"{constant:g} does not fit standard_density_kg_m3 ({density:g}): a gas with this constant has about "
            f"{fitting:.3g} kg/m³. Are both for the same gas?"
        )
        draft.findings.warnings.add(draft.settings.label, text, column="[gas] gas_constant_j_kg_k")


def _hint_at_shares(draft: Draft) -> None:
    """Hourly limits that were given as 1 and 0, or per unit, pass every check and all but switch the element off."""
    for name, spec in HOURLY_TABLES.items():
        if not (isinstance(spec.fallback, str) and spec.fallback.startswith("max_")):
            continue
        for position, element in draft.given(name).items():
            values, size = draft[name][element], draft[spec.owner][spec.fallback][position]
            values = values[~np.isnan(values)]
            if size >= _SMALLEST_SCALED_MW and 0 < values.max(initial=0) <= 1:
                form = "1 and 0 for on and off" if np.isin(values, (0, 1)).all() else "per unit of it"
                text = (
                    f"is never above {values.max():g}, and {spec.fallback} is {size:g}. Are the values {form}? "
                    f"They are read as {spec.unit}, so multiply them by {size:g}."
                )
                draft.findings.warnings.add(draft[name].label, text, column=element, kind="shares")


def _hint_at_blank_hours(draft: Draft) -> None:
    """Demands and forecasts are whole series, so a hole in one is lost data. Other tables list only exceptions."""
    for name, spec in HOURLY_TABLES.items():
        table = draft[name]
        if not (table.columns and len(table) and (spec.is_demand or name == "renewable_max")):
            continue
        blank = np.isnan(list(table.columns.values()))
        is_series = blank.mean(axis=1) < 0.5
        if not is_series.any():
            continue
        meaning = f"which counts as {spec.fallback if isinstance(spec.fallback, str) else 0}. Is the value missing?"
        whole_hour = blank.all(axis=0)
        table.warn(whole_hour, "", f"hour {{hour}} is blank, {meaning}", hour=table.hours)
        for element, holes in zip(table.columns, blank & is_series[:, None] & ~whole_hour, strict=True):
            table.warn(holes, element, f"is blank, {meaning}")


def _hint_at_strays(draft: Draft, name: str, links: tuple[str, ...]) -> None:
    """A row that nothing refers to is often a row of totals."""
    if not any(len(draft[link]) for link in links):
        return
    used: set[str] = set()
    for spec in TABLES.values():
        used.update(*(draft[spec.name][column.name] for column in spec.columns if column.refers_to == name))
    used.update(*(draft[spec.name].columns for spec in HOURLY_TABLES.values() if spec.owner == name))
    table = draft[name]
    stray = [element not in used for element in table.ids]
    table.warn(stray, table.id_column, "nothing is connected to {id}. Delete the row if it is a total or a note.")
