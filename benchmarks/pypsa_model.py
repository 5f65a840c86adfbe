"""The baseline for a PyPSA network: `optimize()` on HiGHS. Prints its cost as JSON."""

import argparse
import json
import logging
from pathlib import Path
from time import perf_counter

import pypsa


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.pypsa_model", description=__doc__)
    parser.add_argument("network", type=Path)
    logging.disable(logging.WARNING)
    network = pypsa.Network(parser.parse_args().network)
    began = perf_counter()
    network.optimize(log_to_console=False)
    print(json.dumps({"total_cost": network.objective, "timings": {"master": perf_counter() - began}}))


if __name__ == "__main__":
    main()
