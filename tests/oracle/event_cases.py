"""Seeded small cases with timed contingencies, backup fuel, and in every third one too little gas."""

import numpy as np
import pandas as pd

from pyscucgas.case import build_case
from tests.oracle.random_cases import random_inputs


def event_case(seed):
    settings, tables = random_inputs(seed)
    random, hours, units = np.random.default_rng([seed, 3]), settings["hours"], tables["units"]
    has_tank = units["gas_node"].notna() & (random.random(len(units)) < 0.7)
    units["no_load_gas_ksm3_h"] = units["gas_node"].notna() * random.uniform(0, 4, len(units))
    units["backup_cost_per_mwh"] = np.where(has_tank, random.uniform(50, 250, len(units)), np.nan)
    units["backup_mwh"] = np.where(has_tank, random.uniform(20, 200, len(units)), np.nan)
    wells = tables["wells"]
    wells["ramp_up_ksm3_h"], wells["ramp_down_ksm3_h"] = random.uniform(20, 120, (2, len(wells)))
    wells["max_ksm3_h"] *= 0.3 if seed % 3 == 2 else 1
    tables["pipes"]["contingency"] = False

    def failure(name, kind):
        first, last = sorted(random.integers(1, hours + 1, 2))
        share = 0 if kind == "pipe" else random.choice([0, random.uniform(0.1, 0.7)])
        return name, kind, random.choice(tables[f"{kind}s"][kind]), first, last, share

    kinds = [kind for kind in ("well", "storage", "compressor") if f"{kind}s" in tables]
    rows = [failure("break", "pipe"), failure("freeze", "well"), *(failure("freeze", kind) for kind in kinds)]
    columns = ["contingency", "kind", "element", "from_hour", "to_hour", "share_left"]
    return build_case(settings, tables | {"contingencies": pd.DataFrame(rows, columns=columns)})
