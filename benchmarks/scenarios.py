"""Writes case2 with equally likely scenarios of its demands for power and for gas."""

import argparse
from pathlib import Path

import numpy as np
import pandas as pd

from pyscucgas import Case, InputError, load_case, save_case


def uncertain_case2(count: int, seed: int = 0) -> Case:
    case = load_case("case2").copy()
    case.scenarios = pd.DataFrame(
        {
            "scenario": [f"s{number}" for number in range(count)],
            "probability": 1 / count,
            "power_demand": np.linspace(0.9, 1.1, count).round(4),
            "gas_demand": np.random.default_rng(seed).permutation(np.linspace(0.97, 1.03, count)).round(4),
        }
    )
    return case


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.scenarios", description=__doc__)
    parser.add_argument("count", type=int)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--seed", type=int, default=0)
    arguments = parser.parse_args()
    if arguments.count < 1:
        parser.error("count must be at least 1")
    try:
        save_case(uncertain_case2(arguments.count, arguments.seed), arguments.folder)
    except InputError as error:
        parser.error(str(error))
    print(f"Wrote case2 with {arguments.count} scenarios to {arguments.folder}")


if __name__ == "__main__":
    main()
