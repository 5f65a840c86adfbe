"""Time `assess` and `respond` in CPU seconds, as multiples of `run --case case2`."""

import argparse
from pathlib import Path
from tempfile import TemporaryDirectory
from time import process_time

import numpy as np

from benchmarks.processes import run_module
from pyscucgas import load_result
from pyscucgas.case.contingencies import loss_of
from pyscucgas.runtime.parallel import SerialExecutor
from pyscucgas.studies.assessing import Assessment

_FAILURES = ("U7", "L8-9", "P4-8", "P3-4")


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.control_room", description=__doc__)
    parser.add_argument("--pipes-of", metavar="RESULTS", help="also assess the pipes of these results")
    parser.add_argument("--sample", type=int, default=20, help="how many of them, evenly spaced")
    given = parser.parse_args()
    with TemporaryDirectory() as scratch:
        plan = Path(scratch, "plan")
        plain = _timed("run", "--case", "case2", "--out", plan)
        _show("run", plain, plain)
        _show("assess, all elements", _timed("assess", plan), plain)
        for outage in _FAILURES:
            _show(f"respond to {outage}", _timed("respond", plan, "--outage", outage, "--at", 7), plain)
    if given.pipes_of:
        _pipes(given.pipes_of, given.sample, plain)


def _pipes(folder: str, sample: int, plain: float) -> None:
    result = load_result(folder)
    pipes = result.case.pipes.index
    chosen = pipes[np.unique(np.linspace(0, len(pipes) - 1, sample).round().astype(int))]
    losses = {pipe: loss_of(result.case, "pipe", pipe) for pipe in chosen}
    began = process_time()
    table = Assessment(result, losses, None).run(None, "embedded", SerialExecutor(), lambda *_: None)
    seconds = process_time() - began
    _show(f"assess, {len(chosen)} pipes, of which {table['cost'].isna().sum()} unsolved", seconds, plain)
    _show(f"  scaled to all {len(pipes)} on two workers", seconds * len(pipes) / len(chosen) / 2, plain)


def _timed(*arguments: object) -> float:
    return run_module("pyscucgas", *arguments, "--engine", "embedded", "--quiet", timeout=1800).cpu_seconds


def _show(name: str, seconds: float, plain: float) -> None:
    print(f"{name:<45}{seconds:8.1f} s{seconds / plain:8.1f} ×", flush=True)


if __name__ == "__main__":
    main()
