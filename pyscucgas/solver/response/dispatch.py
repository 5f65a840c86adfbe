"""The schedule that a response starts from, and the response itself, as arrays by element and step."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from pyscucgas.case import Case
from pyscucgas.case.gas.loads import gas_loads
from pyscucgas.case.grid import Flags
from pyscucgas.case.outage_grid import OutageGrid
from pyscucgas.engines import Floats, Index, Problem, Values
from pyscucgas.solver.model_data import gas_units, hours_of, optional_values, steps_of

NOISE_MW = 1e-6

# All that response.mod takes from the base state, by the table of the elements.
_VARIABLES = {
    "units": ("on", "start", "output", "above_min", "deployable", "fuel"),
    "buses": ("net_injection", "shed", "spill"),
    "renewables": ("renewable_output",),
    "batteries": ("charge", "battery_level", "battery_deployable"),
    "dc_lines": ("sent_forward", "sent_backward"),
}
_BY_HOUR = ("on", "start")


def dispatch_indexes(case: Case) -> dict[str, Index]:
    return {"gas_load": Index(gas_loads(case).index, steps_of(case))} | {
        name: Index(case.table(table).index, hours_of(case) if name in _BY_HOUR else steps_of(case))
        for table, names in _VARIABLES.items()
        for name in names
    }


@dataclass(frozen=True, eq=False)
class Dispatch:
    """The base state's power side, by variable."""

    case: Case
    values: dict[str, Floats]

    @staticmethod
    def read(case: Case, problem: Problem, indexes: dict[str, Index]) -> "Dispatch":
        return Dispatch(case, {name: optional_values(problem, name, index) for name, index in indexes.items()})

    def fixed(self) -> dict[str, Values]:
        """A solver's noise below zero would leave a response no room at all."""
        values = {name: array if name == "net_injection" else array.clip(0.0) for name, array in self.values.items()}
        values["fuel"][~self.burns_gas] = np.nan
        return {name: Values(index, values[name]) for name, index in dispatch_indexes(self.case).items()}

    @cached_property
    def burns_gas(self) -> Flags:
        return self.case.units.index.isin(gas_units(self.case).index)

    def strain(self, outage: OutageGrid) -> Floats:
        """By step: the MW by which this dispatch, left as it is, falls short in that outage."""
        injections = self.values["net_injection"]
        strain: Floats = outage.overloads(injections).max(axis=0, initial=0.0)
        if outage.contingency.responds:
            penalised = (self.values["shed"] + self.values["spill"]).sum(axis=0)
            strain = strain + outage.imbalance(injections) + penalised + self._lost(outage)
        return np.asarray(strain * outage.has_struck)

    def _lost(self, outage: OutageGrid) -> Floats:
        case, values, kinds = self.case, self.values, {failure.kind for failure in outage.contingency.failures}
        lost = []
        if "unit" in kinds:
            most = case.by_step(case.hourly("availability")).to_numpy(float).T
            lost.append(values["output"] - outage.shares("unit") * most)
        if "renewable" in kinds:
            most = case.hourly("renewable_max").to_numpy(float).T
            lost.append(values["renewable_output"] - outage.shares("renewable") * most)
        if "dc_line" in kinds:
            shares, lines = outage.shares("dc_line"), case.dc_lines
            lost += [
                values[f"sent_{way}"] - shares * lines[[f"max_{way}_mw"]].to_numpy(float)
                for way in ("forward", "backward")
            ]
            lost.append((shares == 0) * lines[["loss_mw"]].to_numpy(float))
        return np.asarray(np.vstack([np.zeros(case.step_count), *lost]).clip(0.0).sum(axis=0))


@dataclass(frozen=True, eq=False)
class Response:
    """One outage's power side. Changes are from the schedule; `shed` and `spill` are all that the state has."""

    outage: OutageGrid
    moved: Floats  # by unit
    fuel_change: Floats  # by unit; 0 if the gas network was left out
    battery_raised: Floats
    curtailed: Floats  # by renewable
    dc_change: Floats  # of the power sent from each DC line's from_bus
    load_change: Floats  # by load of the gas network
    shed: Floats
    spill: Floats
    injection: Floats

    @staticmethod
    def read(outage: OutageGrid, dispatch: Dispatch, problem: Problem | None, responding: Flags) -> "Response":
        """`responding` are the steps that the problem holds. In the others the schedule stands."""
        case, state, steps = outage.case, [outage.contingency.name], steps_of(outage.case)

        def values(name: str, table: str) -> Floats:
            ids = (gas_loads(case) if table == "gas_loads" else case.table(table)).index
            if problem is None or not responding.any():
                return np.broadcast_to(0.0, (len(ids), len(steps)))
            if name == "fuel_change":
                return np.asarray(problem.values(name, Index(state, ids, steps))[0])
            return np.asarray(optional_values(problem, name, Index(state, steps, ids))[0].T)

        return Response(
            outage,
            moved=values("raised", "units") - values("lowered", "units"),
            fuel_change=values("fuel_change", "units"),
            battery_raised=values("battery_raised", "batteries"),
            curtailed=values("curtailed_after", "renewables"),
            dc_change=values("cut_backward", "dc_lines") - values("cut_forward", "dc_lines"),
            load_change=values("load_added", "gas_loads") - values("load_cut", "gas_loads"),
            shed=values("shed_after", "buses"),
            spill=values("spill_after", "buses"),
            injection=np.where(responding, values("injection_after", "buses"), dispatch.values["net_injection"]),
        )

    @cached_property
    def step_costs(self) -> Floats:
        """In $, in full."""
        outage, penalties = self.outage, self.outage.case.penalties
        rate = (
            penalties.redispatch_per_mwh * (np.abs(self.moved) * (outage.shares("unit") == 1)).sum(axis=0)
            + penalties.power_shed_per_mwh * (self.shed + self.spill).sum(axis=0)
            + penalties.overload_per_mwh * outage.overloads(self.injection).sum(axis=0)
        )
        return np.asarray(outage.case.step_h * rate)

    @property
    def cost(self) -> float:
        return float(self.step_costs.sum())

    def changes_fuel(self, dispatch: Dispatch) -> bool:
        """Whether the units ask for other fuel than in the schedule, or the gas network's loads may change."""
        contingency, has_drives = self.outage.contingency, (dispatch.case.compressors["bus"] != "").any()
        if (np.abs(self.load_change) > NOISE_MW).any() or (
            has_drives and contingency.responds and contingency.strikes("gas")
        ):
            return True
        fuel_lost = dispatch.values["fuel"] * (self.outage.shares("unit") == 0)
        return bool((np.abs(self.moved[dispatch.burns_gas]) > NOISE_MW).any() or (fuel_lost > NOISE_MW).any())
