"""What wells, storages and backup fuel give in each state. Arrays are by the state's own steps and element."""

import numpy as np

from benchmarks.exact.outages import Outage, scaled
from benchmarks.exact.program import Numbers, Program, Values
from pyscucgas import Case


class Supply:
    """Holds the base state's schedule, from which each outage departs."""

    def __init__(self, program: Program, case: Case, base: Outage) -> None:
        self.program, self.case, storages = program, case, case.storages
        initial = case.wells["initial_ksm3_h"].fillna(0)
        self.first_rate = program.variables(initial.shape, initial, initial)
        self.produced = self._produce(base, self.first_rate)
        shape = case.step_count, len(storages)
        self.stored = program.variables(shape, 0, storages["max_in_ksm3_h"])
        self.withdrawn = program.variables(shape, 0, storages["max_out_ksm3_h"], storages["cost_per_ksm3"])
        level = program.variables(shape, storages["min_ksm3"], storages["max_ksm3"])
        self.opening = program.after(storages["initial_ksm3"], level)
        program.equations((1, level), (-1, self.opening), (-case.step_h, self.stored), (case.step_h, self.withdrawn))
        shortfall = program.variables((len(storages),), once=case.penalties.gas_shed_per_ksm3)
        program.rows((1, level[-1]), (1, shortfall), low=storages["min_final_ksm3"])
        self.has_tank = (case.units["backup_cost_per_mwh"].notna() & (case.units["gas_node"] != "")).to_numpy()
        self.oil = self._burn_oil(case.step_count)
        makers = case.electrolysers
        self.electrolysis = program.variables((case.step_count, len(makers)), 0, makers["max_mw"])

    def production(self, outage: Outage) -> Numbers:
        if outage.is_base:
            return self.produced
        program, is_whole = self.program, outage.left["well"] == 1
        production = self._produce(outage, self.produced[outage.delay - 1] if outage.delay else self.first_rate)
        more, less = program.variables((2, is_whole.sum()), cost=self.case.penalties.well_deviation_per_ksm3)
        program.equations(
            (1, production[is_whole]), (-1, self.produced[outage.delay :][is_whole]), (-1, more), (1, less)
        )
        return production

    def storage(self, outage: Outage) -> tuple[Numbers, Numbers]:
        """In and out."""
        program, is_cut = self.program, (outage.left["storage"] < 1).any(axis=0)
        table, left = self.case.storages[is_cut], outage.left["storage"][:, is_cut]
        stored, withdrawn = self.stored[outage.delay :].copy(), self.withdrawn[outage.delay :].copy()
        for flows, limit in ((stored, "max_in_ksm3_h"), (withdrawn, "max_out_ksm3_h")):
            own = program.variables(left.shape, 0, scaled(left, table[limit]))
            program.rows((1, own), (-1, flows[:, is_cut]), high=0)
            flows[:, is_cut] = own
        level = program.variables(left.shape, table["min_ksm3"], table["max_ksm3"])
        opening = np.vstack([self.opening[outage.delay, is_cut], level[:-1]])
        program.equations(
            (1, level), (-1, opening), (-program.step_h, stored[:, is_cut]), (program.step_h, withdrawn[:, is_cut])
        )
        return stored, withdrawn

    def backup(self, outage: Outage) -> list[Numbers]:
        """The scheduled backup fuel and what an outage adds, for the units that have a tank."""
        if outage.responds:
            return [self._burn_oil_afresh(outage.delay)]
        return (
            [self.oil]
            if outage.is_base
            else [self.oil[outage.delay :], self._burn_oil(self.case.step_count - outage.delay, self.oil)]
        )

    def _burn_oil_afresh(self, delay: int) -> Numbers:
        """A response may burn less than the schedule, and pays for what it burns beyond it."""
        program, units, scheduled = self.program, self.case.units[self.has_tank], self.oil[delay:]
        oil, more = (
            program.variables(scheduled.shape),
            program.variables(scheduled.shape, cost=units["backup_cost_per_mwh"]),
        )
        program.rows((1, oil), (-1, scheduled), (-1, more), high=0)
        self._draw_on_tanks(np.vstack([self.oil[:delay], oil]))
        return oil

    def forbid_blends(self, oils: list[Numbers], gas: Numbers) -> None:
        """`gas` is what the units that have a tank ask for."""
        program, units = self.program, self.case.units[self.has_tank]
        at = ~units["fuel_blending"].to_numpy()
        ample = 10 * units["max_mw"].to_numpy()[at]
        program.whole.append(on_oil := program.variables(gas[:, at].shape, 0, 1))
        program.rows(*((1, oil[:, at]) for oil in oils), (-ample, on_oil), high=0)
        program.rows((1, gas[:, at]), (ample, on_oil), high=ample)

    def _burn_oil(self, steps: int, *scheduled: Numbers) -> Numbers:
        units = self.case.units[self.has_tank]
        oil = self.program.variables((steps, len(units)), cost=units["backup_cost_per_mwh"])
        self._draw_on_tanks(oil, *scheduled)
        return oil

    def _draw_on_tanks(self, *burns: Numbers) -> None:
        """Each of them lasts to the last step."""
        program, case, units = self.program, self.case, self.case.units[self.has_tank]
        arrivals = case.step_h * case.hourly("backup_delivery")[units.index].to_numpy()
        arrivals[0] += units["backup_mwh"].clip(upper=10 * case.hours * units["max_mw"]).to_numpy()
        left = program.variables(arrivals.shape)
        balance = program.equations((1, left), (-1, program.after(0, left)), value=arrivals)
        for burnt in burns:
            program.add(balance[len(balance) - len(burnt) :], case.step_h, burnt)

    def _produce(self, outage: Outage, opening: Numbers) -> Numbers:
        program, case, wells, left = self.program, self.case, self.case.wells, outage.left["well"]
        least, most, price = (case.hourly(f"well_{n}").to_numpy()[outage.delay :] for n in ("min", "max", "cost"))
        down, up = (
            np.zeros(most.shape) + wells[name].to_numpy() * case.step_h
            for name in ("ramp_down_ksm3_h", "ramp_up_ksm3_h")
        )
        least, most = least.copy(), left * most
        for hour, well in np.argwhere(left < 1):  # no minimum lies above the fastest recovery from this hour
            recovery = most[hour, well] + np.cumsum([0, *up[hour + 1 :, well]])
            least[hour:, well] = np.minimum(least[hour:, well], recovery)
        production = program.variables(most.shape, least, most, price * outage.is_base)
        down[left < 1] = np.inf
        if not outage.delay:
            down[0, wells["initial_ksm3_h"].isna()] = up[0, wells["initial_ksm3_h"].isna()] = np.inf
        previous, limited = np.vstack([opening, production[:-1]]), (np.minimum(down, up) < np.inf) & (left > 0)
        program.rows((1, production[limited]), (-1, previous[limited]), low=-down[limited], high=up[limited])
        return production


def gas_per_mwh(case: Case) -> Values:
    """At full output, for each unit."""
    most = case.units["max_mw"].to_numpy(float)
    return _gas_at(case, most) / np.where(most > 0, most, np.inf)


def missing_fuel_prices(case: Case) -> Values:
    units, penalties = case.units, case.penalties
    idling = _gas_at(case, units["min_mw"].to_numpy(float))
    spare = np.minimum(units["max_mw"] - units["min_mw"], case.reserve["reserve_mw"].max()).to_numpy()
    rate, spared, for_products = gas_per_mwh(case), penalties.reserve_shortfall_per_mwh * spare, 0.0
    for product, price in (
        case.reserve_products["shortfall_per_mwh"].fillna(penalties.reserve_shortfall_per_mwh).items()
    ):
        spared = spared + price * (units["max_mw"] - units["min_mw"]).clip(upper=case.reserve[product].max()).to_numpy()
        for_products += price
    worth = np.maximum(
        max(penalties.power_shed_per_mwh, penalties.overload_per_mwh, for_products) / np.where(rate > 0, rate, np.inf),
        spared / np.where(idling > 0, idling, np.inf),
    )
    own = [price for table in (case.gas_nodes, case.gas_contracts) for price in table["shed_per_ksm3"].dropna()]
    prices: Values = 10 * np.maximum(worth, max([penalties.gas_shed_per_ksm3, *own]))
    return prices


def _gas_at(case: Case, output: Values) -> Values:
    curves = dict(iter(case.fuel_curves.groupby("unit")))
    on_curve = [
        np.interp(mw, curves[unit]["output_mw"], curves[unit]["gas_ksm3_h"]) if unit in curves else 0
        for unit, mw in zip(case.units.index, output, strict=True)
    ]
    return (case.units["gas_ksm3_per_mwh"] * output + case.units["no_load_gas_ksm3_h"] + on_curve).to_numpy(float)
