"""Gas contracts, electrolysers and electric compressors as the data of the models, and what a contract is worth."""

from collections.abc import Callable
from contextlib import suppress

import numpy as np

from pyscucgas.case import Case
from pyscucgas.case.gas.contracts import cut_prices, earlier_hours, gas_days
from pyscucgas.case.gas.fuel import off_band_price
from pyscucgas.case.gas.loads import electric_compressors, gas_loads, load_names
from pyscucgas.engines import Data, Floats, Index, Problem, Values
from pyscucgas.runtime.clock import StoppedError
from pyscucgas.solver.job import InfeasibleError
from pyscucgas.solver.model_data import columns, optional_duals, steps_of

_PROBE_KSM3 = 1e-3  # far above a solver's tolerance, and below any real range


def gas_load_data(case: Case) -> Data:
    """For both networks."""
    loads = gas_loads(case)
    return {
        "GAS_LOADS": Index(loads.index),
        "DRIVE_LOADS": Index(load_names("compressor", electric_compressors(case))),
        **columns(loads, "flow_per_mw", gas_load_bus="bus", max_gas_load_mw="max_mw"),
    }


def tie_data(case: Case) -> Data:
    """For the gas network."""
    makers, drives = case.electrolysers, electric_compressors(case)
    return {
        **gas_load_data(case),
        "ELECTROLYSERS": Index(makers.index),
        "electrolyser_load": Values(Index(makers.index), load_names("electrolyser", makers).to_numpy()),
        **columns(makers, electrolyser_node="node", electrolyser_gas="gas_ksm3_per_mwh"),
        "ELECTRIC": Index(drives.index),
        "drive_load": Values(Index(drives.index), load_names("compressor", drives).to_numpy()),
        **_contract_data(case),
    }


def _contract_data(case: Case) -> Data:
    contracts, days, prices = case.gas_contracts.fillna({"untaken_per_ksm3": 0.0}), gas_days(case), cut_prices(case)
    bought = case.units["gas_contract"][case.units["gas_contract"] != ""]
    numbers, first_day = Index(range(1, len(days.length_h) + 1)), Index(contracts.index, [1])
    return {
        "CONTRACTS": Index(contracts.index),
        "BUYERS": Index(zip(bought, bought.index, strict=True)),
        "GAS_DAYS": numbers,
        "gas_day": Values(Index(steps_of(case)), days.of_step + 1),
        "gas_day_h": Values(numbers, days.length_h),
        **_caps(case, 0.0),
        **columns(contracts, contract_band="band", contract_paid_ksm3="take_or_pay_ksm3"),
        **columns(contracts, contract_untaken_per_ksm3="untaken_per_ksm3"),
        **columns(contracts, earlier_least_take="initial_min_ksm3_h", earlier_most_take="initial_max_ksm3_h"),
        "earlier_take": Values(first_day, contracts[["initial_ksm3"]].to_numpy(float)),
        "earlier_take_h": Values(first_day, earlier_hours(case).to_numpy(float)[:, None]),
        "off_band_per_ksm3": off_band_price(case),
        "CUTTABLE": Index(prices.index),
        "cut_per_ksm3": Values(Index(prices.index), prices.to_numpy()),
    }


def _caps(case: Case, more: float) -> Data:
    caps = case.gas_contracts[["max_ksm3", "max_ksm3_h"]].astype(float) + more
    return columns(caps, contract_max_ksm3="max_ksm3", contract_max_ksm3_h="max_ksm3_h")


def contract_worth(case: Case, problem: Problem, states: list[str]) -> Floats:
    """By contract and step: what these states would save if the caps allowed one more kSm³ then, in $."""
    contracts = case.gas_contracts.index
    if contracts.empty:
        return np.zeros((0, case.step_count))
    days = gas_days(case)
    daily = optional_duals(problem, "contract_day_cap", Index(states, contracts, range(1, len(days.length_h) + 1)))
    hourly = optional_duals(problem, "contract_hour_cap", Index(states, contracts, steps_of(case)))
    worth: Floats = -(daily[..., days.of_step] + hourly / case.step_h).sum(axis=0)
    return worth.clip(0.0)


def marginal_worth(
    case: Case, problem: Problem, states: list[str], solve: Callable[[], object], known: Floats
) -> Floats:
    """The same with slightly wider caps, since the dual of a cap that is just used up may be what a kSm³ less costs."""
    if not known.any():
        return known
    problem.update(_caps(case, _PROBE_KSM3))
    try:
        with suppress(StoppedError, InfeasibleError):
            solve()
            return contract_worth(case, problem, states)
        return known
    finally:
        problem.update(_caps(case, 0.0))
