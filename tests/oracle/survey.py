"""Hold the solver to the independent model on many seeds: `python -m tests.oracle.survey KIND FIRST LAST`."""

import argparse
from functools import partial

from pyscucgas import InputError, SolveError, solve, verify
from tests.oracle.event_cases import event_case
from tests.oracle.extended_cases import extended_case
from tests.oracle.optimum import best_cost_like, best_cost_of_all
from tests.oracle.random_cases import random_case
from tests.oracle.two_way_cases import best_held_cost, two_way_case

# For each kind: its cases, and the cost that a result should have.
KINDS = {
    "small": (random_case, best_cost_like),
    "tiny": (partial(random_case, tiny=True), lambda result: best_cost_of_all(result.case)),
    "smooth": (partial(extended_case, smooth=True), best_cost_like),
    "physics": (partial(extended_case, smooth=True, physics=True), best_cost_like),
    "events": (event_case, best_cost_like),
    "extended": (extended_case, None),
    "directions": (two_way_case, best_held_cost),
    "shutting": (partial(extended_case, physics=True), None),
}


def complaints(result, oracle=None):
    """Whatever is wrong with a result."""
    found = [f"{fault.name}: {fault.residual:g} {fault.unit} at {fault.where}" for fault in verify(result).faults]
    if result.status != "converged":
        found.append(result.status)
    if oracle and not abs(result.total_cost / (best := oracle(result)) - 1) <= 1e-3:
        found.append(f"costs {result.total_cost:,.2f}, but the best known is {best:,.2f}")
    return found


def main():
    parser = argparse.ArgumentParser(prog="python -m tests.oracle.survey")
    parser.add_argument("kind", choices=KINDS)
    parser.add_argument("first", type=int)
    parser.add_argument("last", type=int)
    parser.add_argument("--method", choices=("auto", "benders", "consensus"), default="auto")
    given = parser.parse_args()
    make, oracle = KINDS[given.kind]
    seeds, failed = range(given.first, given.last + 1), 0
    for seed in seeds:
        try:
            found = complaints(solve(make(seed), method=given.method), oracle)
        except (InputError, SolveError) as error:
            found = [repr(error)]
        if found:
            print(f"seed {seed}: {'; '.join(found)}", flush=True)
            failed += 1
    print(f"{failed} of {len(seeds)} {given.kind} seeds failed")
    return int(failed > 0)


if __name__ == "__main__":
    raise SystemExit(main())
