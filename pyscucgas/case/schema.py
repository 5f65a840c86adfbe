"""The case format, declared once: it drives reading, checking, defaults and writing."""

from dataclasses import dataclass
from math import inf, nan
from typing import Literal

FORMAT = 1
BASE_STATE = "base"
LONG_OFF_H = -1_000_000
FALLIBLE_KINDS = ("pipe", "compressor", "well", "storage")

# Size limits, well above real systems.
MAX_HOURS = 8784
MAX_ELEMENT_HOURS = 50_000_000
MAX_NUMBER = 1e12  # solvers lose all precision, or see infinity, not far above this


@dataclass(frozen=True)
class Column:
    """One column. A `default` of None makes it required; NaN or "" stands for "not given"."""

    name: str
    kind: Literal["id", "text", "number", "integer", "flag"] = "number"
    default: float | str | bool | None = None
    minimum: float = -inf
    maximum: float = inf
    positive: bool = False
    refers_to: str | None = None
    choices: tuple[str, ...] = ()


@dataclass(frozen=True)
class Table:
    """A table of elements, whose first column is the id, or (`keyed=False`) of points that belong to elements."""

    name: str
    columns: tuple[Column, ...]
    keyed: bool = True


@dataclass(frozen=True)
class HourlyTable:
    """A row for each hour and a column for some elements of `owner`. `fallback` fills what is not given."""

    name: str
    owner: str
    fallback: float | str  # a number, or a column of the owner
    minimum: float = 0.0

    @property
    def is_demand(self) -> bool:
        return self.name.endswith("_demand")

    @property
    def unit(self) -> str:
        is_gas = self.owner in ("gas_nodes", "wells")
        if self.name.endswith("_cost"):
            return "$/kSm³" if is_gas else "$/MWh"
        return "kSm³/h" if is_gas else "MW"


def _id(name: str) -> Column:
    return Column(name, "id")


def _ref(name: str, table: str, default: str | None = None) -> Column:
    return Column(name, "id", default, refers_to=table)


def _amount(name: str, default: float | None = None) -> Column:
    return Column(name, default=default, minimum=0)


def _positive(name: str, default: float | None = None, maximum: float = inf) -> Column:
    return Column(name, default=default, positive=True, maximum=maximum)


def _flag(name: str, default: bool) -> Column:
    return Column(name, "flag", default)


def _elements(name: str, *columns: Column) -> Table:
    return Table(name, (*columns, _flag("in_service", True), Column("note", "text", "")))


_POSITION = (Column("x", default=nan), Column("y", default=nan))
_GAS_ENDS = (_ref("from_node", "gas_nodes"), _ref("to_node", "gas_nodes"))
_FLOW_LIMIT = _amount("max_ksm3_h", inf)

_POWER_TABLES = (
    _elements("buses", _id("bus"), *_POSITION),
    _elements(
        "lines",
        _id("line"),
        _ref("from_bus", "buses"),
        _ref("to_bus", "buses"),
        Column("reactance_pu"),
        _positive("limit_mw", inf),
        _positive("emergency_limit_mw", nan),  # becomes limit_mw
        _flag("contingency", True),
        _positive("tap_ratio", 1),
        Column("phase_shift_deg", default=0, minimum=-180, maximum=180),
    ),
    _elements(
        "dc_lines",
        _id("dc_line"),
        _ref("from_bus", "buses"),
        _ref("to_bus", "buses"),
        _amount("max_forward_mw"),
        _amount("max_backward_mw"),
        _amount("min_forward_mw", 0),
        _amount("loss_mw", 0),
        Column("loss_share", default=0, minimum=0, maximum=1),
        _amount("cost_per_mwh", 0),
    ),
    _elements(
        "units",
        _id("unit"),
        _ref("bus", "buses"),
        _amount("min_mw", 0),
        _amount("max_mw"),
        Column("cost_per_mwh"),
        Column("no_load_cost_per_h", default=0),
        _amount("startup_cost", 0),
        _amount("shutdown_cost", 0),
        _amount("ramp_up_mw", inf),
        _amount("ramp_down_mw", inf),
        _amount("startup_max_mw", inf),
        _amount("shutdown_max_mw", inf),
        Column("min_up_h", "integer", 1, minimum=0),
        Column("min_down_h", "integer", 1, minimum=0),
        Column("initial_h", "integer", LONG_OFF_H),
        _amount("initial_mw", nan),  # becomes min_mw if the unit is on, else 0
        _ref("gas_node", "gas_nodes", ""),
        _amount("gas_ksm3_per_mwh", 0),
        _amount("no_load_gas_ksm3_h", 0),
        _amount("startup_gas_ksm3", 0),
        _amount("backup_cost_per_mwh", nan),  # absent: no backup fuel
        _amount("backup_mwh", inf),
        _flag("must_run", False),
        _flag("forced_outage", False),
        _amount("max_reserve_mw", inf),
    ),
    Table("cost_curves", (_ref("unit", "units"), _amount("output_mw"), Column("cost_per_h")), keyed=False),
    Table("fuel_curves", (_ref("unit", "units"), _amount("output_mw"), _amount("gas_ksm3_h")), keyed=False),
    Table(
        "startup_costs",
        (_ref("unit", "units"), Column("off_h", "integer", minimum=1), _amount("cost")),
        keyed=False,
    ),
    Table(
        "trajectories",
        (
            _ref("unit", "units"),
            Column("phase", "text", choices=("startup", "shutdown")),
            Column("step", "integer", minimum=1),
            _amount("output_mw"),
        ),
        keyed=False,
    ),
    _elements(
        "renewables",
        _id("renewable"),
        _ref("bus", "buses"),
        _amount("max_mw"),
        Column("cost_per_mwh", default=0),
        _amount("curtailment_per_mwh", 0),
    ),
    _elements(
        "batteries",
        _id("battery"),
        _ref("bus", "buses"),
        _amount("min_mwh", 0),
        _amount("max_mwh"),
        _amount("initial_mwh"),
        _amount("min_final_mwh", 0),
        _amount("max_charge_mw", inf),
        _amount("max_discharge_mw", inf),
        _positive("charge_efficiency", 1, maximum=1),
        _positive("discharge_efficiency", 1, maximum=1),
        _amount("cost_per_mwh", 0),
    ),
)

_GAS_TABLES = (
    _elements(
        "gas_nodes",
        _id("node"),
        _amount("min_bar"),
        _positive("max_bar"),
        _amount("initial_bar", nan),  # all absent: the run starts from a computed steady state
        _positive("shed_per_ksm3", nan),  # absent: the gas_shed_per_ksm3 penalty
        Column("height_m", default=0, minimum=-20_000, maximum=20_000),
        _amount("min_final_linepack_ksm3", nan),  # of the node's whole network
        *_POSITION,
    ),
    _elements(
        "pipes",
        _id("pipe"),
        *_GAS_ENDS,
        # Either the geometry or the two constants.
        _positive("length_km", nan),
        _positive("diameter_mm", nan),
        _positive("friction", nan),
        _positive("flow_constant", nan),
        _amount("linepack_constant", nan),
        _flag("contingency", False),
    ),
    _elements("short_pipes", _id("short_pipe"), *_GAS_ENDS, _FLOW_LIMIT),
    _elements("valves", _id("valve"), *_GAS_ENDS, _flag("open", True), _FLOW_LIMIT),
    _elements(
        "regulators",
        _id("regulator"),
        *_GAS_ENDS,
        Column("min_ratio", default=0, minimum=0, maximum=1),
        _positive("max_ratio", 1, maximum=1),
        _amount("min_drop_bar", 0),
        _amount("max_drop_bar", inf),
        _FLOW_LIMIT,
        Column("mode", "text", "one_way", choices=("one_way", "bypass")),
        _flag("can_shut", False),
    ),
    _elements(
        "compressors",
        _id("compressor"),
        *_GAS_ENDS,
        Column("max_ratio", minimum=1),
        _FLOW_LIMIT,
        _amount("cost_per_bar_h", 0),
        _amount("max_power_mw", inf),
        _positive("efficiency", 1, maximum=1),
        _amount("gas_ksm3_per_mwh", 0),
        _amount("cost_per_mwh", 0),
        Column("mode", "text", "one_way", choices=("one_way", "bypass", "reversible")),
        _flag("can_shut", False),
        _flag("contingency", False),
    ),
    _elements(
        "wells",
        _id("well"),
        _ref("node", "gas_nodes"),
        _amount("min_ksm3_h", 0),
        _amount("max_ksm3_h"),
        Column("cost_per_ksm3"),
        _amount("ramp_up_ksm3_h", inf),
        _amount("ramp_down_ksm3_h", inf),
        _amount("initial_ksm3_h", nan),  # absent: no ramp limit on hour 1
        _flag("contingency", False),
    ),
    _elements(
        "storages",
        _id("storage"),
        _ref("node", "gas_nodes"),
        _amount("min_ksm3", 0),
        _amount("max_ksm3"),
        _amount("initial_ksm3"),
        _amount("min_final_ksm3", 0),
        _amount("max_in_ksm3_h", inf),
        _amount("max_out_ksm3_h", inf),
        _amount("cost_per_ksm3", 0),
    ),
    Table(
        "contingencies",
        (
            _id("contingency"),
            Column("kind", "text", choices=FALLIBLE_KINDS),
            _id("element"),
            Column("from_hour", "integer", 1, minimum=1),
            Column("to_hour", default=nan, minimum=1),  # absent: the last hour
            Column("share_left", default=0, minimum=0, maximum=1),
            Column("note", "text", ""),
        ),
        keyed=False,
    ),
)

RESERVE = Table("reserve", (Column("hour", "integer", minimum=1), _amount("reserve_mw")))

# What an import could not carry over, in words. Every verdict repeats it.
_DROPPED_LIMITS = Table("dropped_limits", (Column("elements", "text"), Column("limit", "text")), keyed=False)

TABLES = {table.name: table for table in (*_POWER_TABLES, RESERVE, *_GAS_TABLES, _DROPPED_LIMITS)}
ELEMENT_TABLES = tuple(name for name, table in TABLES.items() if table.keyed and table is not RESERVE)
GAS_LINKS = ("pipes", "short_pipes", "valves", "regulators", "compressors")

HOURLY_TABLES = {
    table.name: table
    for table in (
        HourlyTable("power_demand", "buses", 0.0, minimum=-inf),
        HourlyTable("availability", "units", "max_mw"),
        HourlyTable("unit_cost", "units", "cost_per_mwh", minimum=-inf),
        HourlyTable("renewable_max", "renewables", "max_mw"),
        HourlyTable("renewable_min", "renewables", 0.0),
        HourlyTable("renewable_cost", "renewables", "cost_per_mwh", minimum=-inf),
        HourlyTable("gas_demand", "gas_nodes", 0.0),
        HourlyTable("well_cost", "wells", "cost_per_ksm3", minimum=-inf),
        HourlyTable("well_min", "wells", "min_ksm3_h"),
        HourlyTable("well_max", "wells", "max_ksm3_h"),
    )
}
