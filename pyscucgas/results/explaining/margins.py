"""What a unit earns at the prices of its bus and its gas node."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from pyscucgas.case import Case
from pyscucgas.case.currency import money_unit
from pyscucgas.case.derived import Floats
from pyscucgas.case.gas.fuel import backup_units
from pyscucgas.case.grid import Flags
from pyscucgas.case.reserves import offers
from pyscucgas.case.states import outage_states
from pyscucgas.results.charts.arrays import by_hour
from pyscucgas.results.reserves import plain_reserve
from pyscucgas.results.types import Result

RAMPS = ("ramp_up_limit", "ramp_down_limit")
NEAR = 1e-2  # MW or kSm³/h: consensus leaves an element this far from its limit


def is_same_price(case: Case, one: Any, other: Any) -> Any:
    return np.isclose(one, other, rtol=2e-3, atol=0.02 * money_unit(case))


class Market:
    """A result's dispatch and prices, with a row for each step and a column for each element."""

    def __init__(self, result: Result) -> None:
        def dispatch(column: str) -> pd.DataFrame:
            return by_hour(result, "dispatch", column) if column in result.dispatch else 0 * self.output

        self.result, self.case = result, result.case
        self.output = by_hour(result, "dispatch", "output_mw")
        self.on, self.reserve, self.backup, self.reserve_price = map(
            dispatch, ("on", "reserve_mw", "backup_mw", "reserve_price_per_mwh")
        )
        self.power_price = by_hour(result, "bus_balance", "price_per_mwh")
        self.gas_price = by_hour(result, "node_pressures", "price_per_ksm3")
        self.available, self.cost = map(self.case.hourly, ("availability", "unit_cost"))
        self.backup_units = backup_units(self.case)


@dataclass(frozen=True)
class Margins:
    """One unit's. Arrays are by step, and money is for an hour."""

    market: Market
    unit: str

    def of(self, table: pd.DataFrame) -> Floats:
        return table[self.unit].to_numpy(float)

    @cached_property
    def data(self) -> "pd.Series[Any]":
        row: pd.Series[Any] = self.market.case.units.loc[self.unit]  # type: ignore[assignment]
        return row

    @cached_property
    def on(self) -> Flags:
        return self.of(self.market.on) > 0.5

    @cached_property
    def output(self) -> Floats:
        return self.of(self.market.output)

    @cached_property
    def available(self) -> Floats:
        return self.of(self.market.available)

    @cached_property
    def power_price(self) -> Floats:
        return self.market.power_price[str(self.data["bus"])].to_numpy(float)

    @cached_property
    def gas_price(self) -> Floats:
        node = self.data["gas_node"]
        return self.market.gas_price[node].to_numpy(float) if node else np.zeros(len(self.on))

    @cached_property
    def fuel_price(self) -> Floats:
        """That of gas, or of as much backup fuel where it burns that, or is off and would do better to."""
        if self.unit not in self.market.backup_units.index:
            return self.gas_price
        oil = self.data["backup_cost_per_mwh"] / self.market.backup_units["backup_ksm3_per_mwh"][self.unit]
        is_switched = np.where(self.on, self.of(self.market.backup) > NEAR, oil < self.gas_price)
        return np.where(is_switched, oil, self.gas_price)

    def running_cost(self, output: Floats) -> Floats:
        cost = self.of(self.market.cost) * output + self.data["no_load_cost_per_h"]
        total: Floats = cost + np.interp(output, *self._curve("cost_curves", "cost_per_h"))
        return total + self.fuel_price * self._fuel(output)

    def at(self, output: Floats) -> Floats:
        """The margin on energy, were it on at this output."""
        return self.power_price * output - self.running_cost(output)

    @cached_property
    def best_output(self) -> Floats:
        """Of a unit that is on, at these prices and without regard to its ramps."""
        corners = (self._curve("cost_curves", "cost_per_h")[0], self._curve("fuel_curves", "gas_ksm3_h")[0])
        points = np.concatenate([[0.0, np.inf], *corners])[:, None]
        outputs = np.clip(points, self.data["min_mw"], np.maximum(self.available, self.data["min_mw"]))
        best: Floats = np.take_along_axis(outputs, self.at(outputs).argmax(axis=0)[None], axis=0)[0]
        return best

    @cached_property
    def marginal_cost(self) -> Floats:
        """Of one more MWh, or of the last one at full output."""
        low = np.minimum(self.output, self.data["max_mw"] - NEAR)
        slope: Floats = (self.running_cost(low + NEAR) - self.running_cost(low)) / NEAR
        return slope

    @cached_property
    def is_marginal(self) -> Flags:
        """Where it could give more, and that would cost just what its bus pays."""
        return self.is_marginal_with(0.0)

    def is_marginal_with(self, forgone: float) -> Flags:
        """The same, were it to forgo this much on each MWh."""
        is_priced = is_same_price(self.market.case, self.marginal_cost + forgone, self.power_price)
        return np.asarray(self.on & (self.output < self.available - NEAR) & is_priced)

    @cached_property
    def earned(self) -> Floats:
        """On energy and reserve, without starts and stops. A unit that is off may be on a trajectory."""
        market, data, backup = self.market, self.data, self.of(self.market.backup)
        linear = self.of(market.cost) + self.gas_price * data["gas_ksm3_per_mwh"]
        cost = np.where(self.on, self.running_cost(self.output), linear * self.output)
        # Part of a step's fuel may be gas, though its last MWh is from the tank.
        if backup.any():
            gas = self._fuel(self.output) - backup * market.backup_units["backup_ksm3_per_mwh"][self.unit]
            cost += self.on * (self.gas_price - self.fuel_price) * gas
        return self.power_price * self.output + self._reserve_earned - cost

    @cached_property
    def awards(self) -> pd.DataFrame:
        rows = self.market.result.reserve_awards
        return rows[(rows["kind"] == "unit") & (rows["element"] == self.unit)]

    @cached_property
    def own_outages(self) -> list[str]:
        """The states in which it fails."""
        states = outage_states(self.market.case, self.market.result.options).items()
        return [name for name, one in states if any((f.kind, f.element) == ("unit", self.unit) for f in one.failures)]

    @property
    def _reserve_earned(self) -> Floats:
        result, case = self.market.result, self.market.case
        plain = self.of(self.market.reserve_price) * self.of(plain_reserve(result))
        if self.awards.empty:
            return plain
        rows = self.awards.merge(result.reserve_balance, on=["hour", "product"])
        asked = offers(case, "unit")["cost_per_mwh"].xs(self.unit, level=1)
        net = rows["reserve_mw"] * (rows["price_per_mwh"] - rows["product"].map(asked))
        by_step: Floats = net.groupby(rows["hour"]).sum().reindex(case.step_ends, fill_value=0.0).to_numpy(float)
        return plain + by_step

    def start_cost(self, step: int, hours_off: float) -> float:
        """With its gas."""
        rows = self.market.case.startup_costs
        rows = rows[(rows["unit"] == self.unit) & (rows["off_h"] <= hours_off)].sort_values("off_h")
        gas_price = self.gas_price[step : step + self.market.case.steps_per_hour].mean()
        return float([self.data["startup_cost"], *rows["cost"]][-1] + self.data["startup_gas_ksm3"] * gas_price)

    def _fuel(self, output: Floats) -> Floats:
        linear = self.data["gas_ksm3_per_mwh"] * output + self.data["no_load_gas_ksm3_h"]
        fuel: Floats = linear + np.interp(output, *self._curve("fuel_curves", "gas_ksm3_h"))
        return fuel

    def _curve(self, table: str, column: str) -> tuple[Floats, Floats]:
        if column not in self._curves:
            points = self.market.case.table(table)
            points = points[points["unit"] == self.unit].sort_values("output_mw")
            pair = points[["output_mw", column]].to_numpy(float).T if len(points) else np.zeros((2, 1))
            self._curves[column] = pair[0], pair[1]
        return self._curves[column]

    @cached_property
    def _curves(self) -> dict[str, tuple[Floats, Floats]]:
        return {}
