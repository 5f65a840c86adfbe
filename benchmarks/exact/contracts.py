"""Gas contracts, for a case whose gas days all have 24 hours and begin within the horizon or with no known take."""

import numpy as np

from benchmarks.exact.program import Numbers, Program
from benchmarks.exact.supply import missing_fuel_prices
from pyscucgas import Case


def add_contracts(program: Program, case: Case, gas: Numbers, *, caps_only: bool = False) -> None:
    """`gas` is what the gas-fired units take from the network in one state, by step and unit."""
    names = case.units["gas_contract"][case.units["gas_node"] != ""].to_numpy()
    first_hour = case.start.hour if case.start else 0
    begins = first_hour if case.gas.day_start_hour is None else case.gas.day_start_hour
    days = (first_hour - begins + np.arange(case.step_count) // case.steps_per_hour) // 24
    penalty = missing_fuel_prices(case)[case.units["gas_contract"] != ""].max(initial=0)
    for name, terms in case.gas_contracts.to_dict("index").items():
        for day in np.unique(days):
            burnt = gas[days == day][:, names == name]
            hours = len(burnt) * case.step_h
            rate = program.variables((len(burnt),), 0, terms["max_ksm3_h"])
            program.add(program.equations((-1, rate))[:, None], 1, burnt)
            total = program.variables((), 0, terms["max_ksm3"])
            program.add(program.equations((-1, total)), case.step_h, rate)
            if caps_only:
                continue
            untaken = program.variables((), once=np.nan_to_num(terms["untaken_per_ksm3"]))
            program.rows((1, total), (1, untaken), low=terms["take_or_pay_ksm3"] * hours / 24)
            if (band := terms["band"]) < np.inf:
                over, under = program.variables((2, len(burnt)), cost=penalty)
                program.rows((1, rate), (-(1 + band) / hours, total), (-1, over), high=0)
                program.rows((1, rate), (-(1 - band) / hours, total), (1, under), low=0)
