"""The case format, declared once: it drives reading, checking, defaults, writing and the reference."""

from math import inf, nan

from pyscucgas.case.schema.columns import Column, HourlyTable, Table, amount, identifier, positive
from pyscucgas.case.schema.gas import GAS_TABLES
from pyscucgas.case.schema.power import LONG_OFF_H, POWER_TABLES
from pyscucgas.case.schema.reserves import RESERVE_TABLES
from pyscucgas.case.schema.ties import TIE_TABLES

__all__ = [
    "BASE_STATE",
    "ELEMENT_TABLES",
    "FORMAT",
    "GAS_LINKS",
    "HOURLY_TABLES",
    "LONG_OFF_H",
    "MAX_ELEMENT_HOURS",
    "MAX_HOURS",
    "MAX_NUMBER",
    "RESERVE",
    "SCENARIOS",
    "TABLES",
    "UNCERTAIN_TABLES",
    "Column",
    "HourlyTable",
    "Table",
]

FORMAT = 1
BASE_STATE = "base"

# Size limits, well above real systems.
MAX_HOURS = 8784
MAX_ELEMENT_HOURS = 50_000_000
MAX_NUMBER = 1e12  # solvers lose all precision, or see infinity, not far above this

RESERVE = Table(
    "reserve",
    (
        Column("hour", "integer", minimum=1).means("The hour, from 1"),
        amount("reserve_mw").means("Spinning reserve that the units must hold together, besides any products"),
    ),
).means("A row for each hour, with a further column in MW for each reserve product; reserve_mw may then be left out")

_DROPPED_LIMITS = Table(
    "dropped_limits",
    (
        Column("elements", "text").means("The elements that had the limit"),
        Column("limit", "text").means("The limit that an import could not carry over"),
    ),
    keyed=False,
).means("Limits of an imported system that a case cannot hold. Every verdict repeats them")

GAS_LINKS = ("pipes", "short_pipes", "valves", "regulators", "compressors")

HOURLY_TABLES = {
    table.name: table
    for table in (
        HourlyTable("power_demand", "buses", 0.0, minimum=-inf, meaning="Demand, or an injection if negative"),
        HourlyTable("availability", "units", "max_mw", meaning="Maximum output plus reserve, up to max_mw"),
        HourlyTable("commitment", "units", nan, meaning="1 holds the unit on, and 0 off; a blank leaves it free"),
        HourlyTable("unit_cost", "units", "cost_per_mwh", minimum=-inf, meaning="Cost of output"),
        HourlyTable("backup_delivery", "units", 0.0, meaning="Backup fuel that arrives, in MWh of output an hour"),
        HourlyTable("renewable_max", "renewables", "max_mw", meaning="Available output, up to max_mw"),
        HourlyTable("renewable_min", "renewables", 0.0, meaning="Output that must be taken"),
        HourlyTable("renewable_cost", "renewables", "cost_per_mwh", minimum=-inf, meaning="Cost of output"),
        HourlyTable("gas_demand", "gas_nodes", 0.0, meaning="Demand other than the units' fuel"),
        HourlyTable("well_cost", "wells", "cost_per_ksm3", minimum=-inf, meaning="Cost of the gas produced"),
        HourlyTable("well_min", "wells", "min_ksm3_h", meaning="Minimum production"),
        HourlyTable("well_max", "wells", "max_ksm3_h", meaning="Maximum production"),
    )
}
UNCERTAIN_TABLES = (*(name for name in HOURLY_TABLES if name != "commitment"), RESERVE.name)

SCENARIOS = Table(
    "scenarios",
    (
        identifier("scenario").means("Its name, which is also that of its folder in scenarios/"),
        positive("probability", maximum=1).means("How likely it is; together they add up to 1", "per unit"),
        *(amount(name, 1).means(f"A factor on all of {name}.csv", "per unit") for name in UNCERTAIN_TABLES),
        Column("note", "text", "").means("Free text"),
    ),
).means("The ways in which the day may turn out, which share one commitment")

TABLES = {
    table.name: table
    for table in (*POWER_TABLES, *RESERVE_TABLES, RESERVE, *GAS_TABLES, *TIE_TABLES, SCENARIOS, _DROPPED_LIMITS)
}
ELEMENT_TABLES = tuple(name for name, table in TABLES.items() if table.keyed and table not in (RESERVE, SCENARIOS))
