"""The paper's Tables 1 and 2 for one result."""

from dataclasses import dataclass

from pyscucgas.case.schema import BASE_STATE
from pyscucgas.results.states import well_deviations
from pyscucgas.results.types import Result
from pyscucgas.results.words.phrases import dollars, figure


@dataclass(frozen=True)
class Entry:
    """One figure of a table."""

    label: str
    value: float
    unit: str
    is_part: bool = False  # of the entry above it

    @property
    def text(self) -> str:
        """The value with its unit."""
        return dollars(self.value) if self.unit == "$" else f"{figure(self.value)} {self.unit}"


@dataclass(frozen=True)
class Table:
    """Entries by a name that is the same for every result, in the order in which they are shown."""

    title: str
    entries: dict[str, Entry]


def totals_table(result: Result) -> Table:
    """Table 1. As in the paper, stored gas and line pack are the sums of their hourly levels.

    With shorter steps, an hour's level is the mean of those of its steps.
    """
    wells, pipes = result.well_production, result.pipe_flows
    gas = wells.loc[wells["state"] == BASE_STATE, "production_ksm3_h"].sum()
    linepack = pipes.loc[pipes["state"] == BASE_STATE, "linepack_ksm3"].sum()
    power = result.dispatch["output_mw"].sum() + result.renewable_output["output_mw"].sum()
    stored, overload = result.storage_levels["level_ksm3"].sum(), result.overloads["overload_mw"].sum()
    step_h = result.case.step_h
    entries = {
        "gas_production": Entry("Gas produced", step_h * float(gas), "kSm³"),
        "well_deviation": Entry("Well deviation, outages", sum(well_deviations(result).values()), "kSm³"),
        "storage": Entry("Gas stored, hourly sum", step_h * float(stored), "kSm³"),
        "linepack": Entry("Line pack, hourly sum", step_h * float(linepack), "kSm³"),
        "power_production": Entry("Power produced", step_h * float(power), "MWh"),
        "overload": Entry("Overloads, outages", step_h * float(overload), "MWh"),
    }
    return Table("Totals (Table 1)", entries)


def costs_table(result: Result) -> Table:
    """Table 2."""
    entries = {
        "power_base": Entry("Power, base", result.costs.power_base, "$"),
        "gas_base": Entry("Gas, base", result.costs.gas_base, "$"),
        "power_contingency": Entry("Power, outages", result.costs.power_contingency, "$"),
        "gas_contingency": Entry("Gas, outages", result.costs.gas_contingency, "$"),
        "total": Entry("Total", result.total_cost, "$"),
    }
    return Table("Costs (Table 2)", entries)
