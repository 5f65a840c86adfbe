"""What a table and a column of the format are, and shorthands to declare them."""

from dataclasses import dataclass, replace
from math import inf, nan
from typing import Literal

# The longest ending that fits counts.
_UNITS = {
    **{"_mw": "MW", "_mwh": "MWh", "_mva": "MVA", "_pu": "per unit", "_deg": "°", "_h": "h", "_k": "K"},
    **{"_ksm3": "kSm³", "_ksm3_h": "kSm³/h", "_ksm3_per_mwh": "kSm³/MWh", "_bar": "bar"},
    **{"_m": "m", "_km": "km", "_mm": "mm", "_kg_m3": "kg/m³", "_j_kg_k": "J/(kg·K)"},
    **{"_per_mwh": "$/MWh", "_per_ksm3": "$/kSm³", "_per_h": "$/h", "_per_bar_h": "$/(bar·h)"},
}


def unit_in_name(name: str) -> str:
    return _UNITS.get(max(filter(name.endswith, _UNITS), key=len, default=""), "")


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
    meaning: str = ""
    unit: str = ""

    def means(self, meaning: str, unit: str = "") -> "Column":
        """The column with its line in the reference. Most names end in their unit, which then need not be given."""
        return replace(self, meaning=meaning, unit=unit or unit_in_name(self.name))


@dataclass(frozen=True)
class Table:
    """A table of elements, whose first column is the id, or (`keyed=False`) of points that belong to elements."""

    name: str
    columns: tuple[Column, ...]
    keyed: bool = True
    meaning: str = ""

    @property
    def column_names(self) -> tuple[str, ...]:
        return tuple(column.name for column in self.columns)

    def means(self, meaning: str) -> "Table":
        return replace(self, meaning=meaning)


@dataclass(frozen=True)
class HourlyTable:
    """A row for each hour and a column for some elements of `owner`. `fallback` fills what is not given."""

    name: str
    owner: str
    fallback: float | str  # a number, or a column of the owner
    minimum: float = 0.0
    meaning: str = ""

    @property
    def is_demand(self) -> bool:
        return self.name.endswith("_demand")

    @property
    def unit(self) -> str:
        if self.name == "commitment":
            return ""
        is_gas = self.owner in ("gas_nodes", "wells")
        if self.name.endswith("_cost"):
            return "$/kSm³" if is_gas else "$/MWh"
        return "kSm³/h" if is_gas else "MW"


def identifier(name: str) -> Column:
    return Column(name, "id")


def reference(name: str, table: str, default: str | None = None) -> Column:
    return Column(name, "id", default, refers_to=table)


def amount(name: str, default: float | None = None) -> Column:
    return Column(name, default=default, minimum=0)


def positive(name: str, default: float | None = None, maximum: float = inf) -> Column:
    return Column(name, default=default, positive=True, maximum=maximum)


def flag(name: str, default: bool) -> Column:
    return Column(name, "flag", default)


def elements(name: str, *columns: Column) -> Table:
    """A table whose first column is the id."""
    key, *others = columns
    switch = flag("in_service", True).means("Whether it takes part; if not, it is only kept in the case")
    return Table(name, (key.means("Its id"), *others, switch, Column("note", "text", "").means("Free text")))


POSITION = (
    Column("x", default=nan).means("Position on the report's map, from left to right"),
    Column("y", default=nan).means("Position on the report's map, from bottom to top"),
)
