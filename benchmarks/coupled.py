"""Couple a public grid to a public gas network: `python -m benchmarks.coupled POWER_FILE GAS_FILE FOLDER`."""

import argparse
from pathlib import Path

import numpy as np

from pyscucgas import Case, InputError, import_case, save_case

GAS_KSM3_PER_MWH = 0.2  # a combined cycle's
FUEL_SHARE = 0.15  # of the gas demand, which power plants at full output take over


def coupled(power: Path, gas: Path, hours: int = 24, seed: int = 0) -> Case:
    """Random units burn gas at random deliveries, whose demand falls by as much as those units can burn.

    A unit's own cost falls by the price of its gas, so the merit order changes only where the gas network binds.
    """
    case, random = import_case(power=power, gas=gas, hours=hours), np.random.default_rng(seed)
    room = case.gas_demand.min()
    left, price = FUEL_SHARE * room.sum(), case.wells["cost_per_ksm3"].mean()
    for unit in random.permutation(case.units.index):
        fuel = GAS_KSM3_PER_MWH * case.units.loc[unit, "max_mw"]
        if 0 < fuel <= left and (room >= fuel).any():
            node = random.choice(room.index[room >= fuel])
            room[node] -= fuel
            left -= fuel
            case.gas_demand[node] -= fuel
            case.units.loc[unit, ["gas_node", "gas_ksm3_per_mwh"]] = node, GAS_KSM3_PER_MWH
            case.units.loc[unit, "cost_per_mwh"] -= GAS_KSM3_PER_MWH * price
    return case


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.coupled", description=coupled.__doc__)
    parser.add_argument("power", type=Path, help="a file that `import --power` reads")
    parser.add_argument("gas", type=Path, help="a file that `import --gas` reads")
    parser.add_argument("folder", type=Path, help="the case folder to write")
    parser.add_argument("--hours", type=int, default=24)
    parser.add_argument("--seed", type=int, default=0)
    given = parser.parse_args()
    try:
        case = coupled(given.power, given.gas, given.hours, given.seed)
        save_case(case, given.folder)
    except InputError as error:
        parser.error(str(error))
    print(f"Wrote {case!r} to {given.folder}")


if __name__ == "__main__":
    main()
