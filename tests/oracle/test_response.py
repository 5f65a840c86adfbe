"""With responses too, both methods come within 0.1% of what Ipopt finds on the exact model."""

from functools import cache

import numpy as np
import pandas as pd
import pytest

from pyscucgas.case import build_case
from tests.builders import seeds
from tests.oracle.optimum import best_cost_like, best_cost_of_all
from tests.oracle.random_cases import random_inputs


@cache
def responding_case(seed, tiny=False):
    """A unit that fails, a storm on the grid and a freeze, with a tank, wind and a DC line."""
    settings, tables = random_inputs(seed, tiny=tiny)
    random, hours, units = np.random.default_rng([seed, 19]), settings["hours"], tables["units"]
    buses = tables["buses"]["bus"]
    for name in ("lines", "pipes", "wells", "compressors"):
        if name in tables:
            tables[name]["contingency"] = name == "lines" and tables[name].index == 0
    units["contingency"] = units.index == random.integers(len(units))
    units["backup_cost_per_mwh"] = np.where(units.index == 1, random.uniform(50, 250), np.nan)
    units["backup_mwh"] = np.where(units.index == 1, random.uniform(20, 100), np.nan)
    tables["renewables"] = pd.DataFrame([{"renewable": "wind", "bus": random.choice(buses), "max_mw": 40}])
    link = {"dc_line": "link", "from_bus": buses[0], "to_bus": buses[1], "max_forward_mw": 25, "max_backward_mw": 0}
    tables["dc_lines"] = pd.DataFrame([link | {"loss_share": 0.03}])

    def failure(name, kind, probability):
        first, last = sorted(random.integers(1, hours + 1, 2))
        share = random.choice([0, random.uniform(0.2, 0.7)])
        return name, kind, random.choice(tables[f"{kind}s"][kind]), first, last, share, probability

    rows = [failure("storm", kind, 0.3) for kind in ("line", "line", "renewable", "dc_line")]
    rows += [failure("freeze", kind, np.nan) for kind in ("well", "unit")[: 1 + seed % 2]]
    columns = ["contingency", "kind", "element", "from_hour", "to_hour", "share_left", "probability"]
    return build_case(settings, tables | {"contingencies": pd.DataFrame(rows, columns=columns)})


@pytest.mark.parametrize("method", ["benders", "consensus"])
@pytest.mark.parametrize("seed", seeds([0], slow=[1, 2, 3, 4, 5]))
def test_at_the_same_commitment(solved, seed, method):
    result = solved(responding_case(seed), method=method, redispatch=seed % 4 != 1)
    assert len(result.redispatch)
    assert result.total_cost == pytest.approx(best_cost_like(result, starts=1), rel=1e-3)


@pytest.mark.parametrize("seed", seeds([0], slow=[1, 2]))
def test_over_all_commitments(solved, seed):
    case = responding_case(seed, tiny=True)
    best = best_cost_of_all(case, redispatch=True, starts=1)
    for method in ("benders", "consensus"):
        assert solved(case, method=method, redispatch=True).total_cost == pytest.approx(best, rel=1e-3)
