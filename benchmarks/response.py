"""Time case2 with every unit as a contingency and --redispatch, as a multiple of the plain case2."""

import argparse
import resource
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks.processes import run_module
from pyscucgas import load_case, load_result, save_case

TARGET = 8.0


def main() -> int:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.response", description=__doc__)
    parser.add_argument("--method", choices=("auto", "benders", "consensus"), default="auto")
    method, case, seconds = parser.parse_args().method, load_case("case2"), []
    with TemporaryDirectory() as scratch:
        save_case(replace(case, units=case.units.assign(contingency=True)), every_unit := Path(scratch, "case"))
        for label, options in (("plain", ["case2"]), ("responding", [every_unit, "--redispatch"])):
            out, before = Path(scratch, label), _cpu_seconds()
            usage = run_module("pyscucgas", "run", "--case", *options, "--method", method, "--out", out, timeout=1800)
            seconds.append(_cpu_seconds() - before)
            cost = load_result(out).total_cost
            print(f"{label:<12}{usage.seconds:7.1f} s, {seconds[-1]:.1f} s of CPU, ${cost:,.0f}", flush=True)
    print(f"{seconds[1] / seconds[0]:.1f} times the CPU time; the target is {TARGET:g}")
    return int(seconds[1] > TARGET * seconds[0])


def _cpu_seconds() -> float:
    used = resource.getrusage(resource.RUSAGE_CHILDREN)
    return used.ru_utime + used.ru_stime


if __name__ == "__main__":
    raise SystemExit(main())
