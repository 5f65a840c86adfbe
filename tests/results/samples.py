"""A made-up result, for the tests of the folder."""

import numpy as np
import pandas as pd

from pyscucgas.results import RESULT_TABLES, Costs, IslandingOutage, Options, Result
from pyscucgas.results.schema import TEXT_COLUMNS
from tests.case.support import AWKWARD_IDS, full_case

_WHOLE = {"hour", "iteration", "on", "slp_iterations", "line_outages", "gas_outages"}


def sample_result():
    random = np.random.default_rng(0)

    def column(name, keys):
        if name in _WHOLE:
            return np.arange(len(AWKWARD_IDS))
        return AWKWARD_IDS if name in (*keys, "line", *TEXT_COLUMNS) else random.normal(size=len(AWKWARD_IDS))

    return Result(
        case=full_case(),
        options=Options(gas_contingencies=False, initial_linepack_ksm3=16570.0),
        engine="embedded",
        status="converged",
        secure=np.False_,
        total_cost=1000.0,
        costs=Costs(np.float64(600), 300.0, 100.0, 0.0),
        benders_gap=1e-5,
        lower_bound=990.0,
        benders_iterations=np.int64(3),
        slp_iterations=9,
        seconds=1.5,
        timings={"master": 1.0},
        islanding_outages=(IslandingOutage("01", 5.0),),
        model_edits={"cap": "added"},
        added_costs={"carbon": 2.0},
        models={"master.mod": "# Liège\r\nend;\n"},
        notes=("Started from a steady state.",),
        **{
            name: pd.DataFrame({label: column(label, keys) for label in (*keys, *values)})
            for name, (keys, values) in RESULT_TABLES.items()
        },
    )


def snapshot(folder):
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in folder.rglob("*") if path.is_file()}
