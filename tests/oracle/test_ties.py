"""With contracts, electrolysers and electric compressors, both methods agree with the independent model."""

import numpy as np
import pandas as pd
import pytest

from pyscucgas.case import build_case
from tests.builders import seeds
from tests.oracle.optimum import best_cost_like
from tests.oracle.random_cases import random_inputs
from tests.solver.test_gas_loads import MAKER
from tests.solver.test_tied_responses import station


def tied_case(seed):
    settings, tables = random_inputs(seed)
    random, units, buses = np.random.default_rng([seed, 7]), tables["units"], tables["buses"]["bus"].to_numpy()
    fired = units["gas_node"].notna()
    units["gas_contract"] = pd.Series(random.choice(["firm", "loose"], len(units))).where(fired)
    units["backup_cost_per_mwh"] = pd.Series(random.choice([np.nan, 90], len(units))).where(fired)
    most = (units["max_mw"] * units["gas_ksm3_per_mwh"])[fired].mean()
    tables["gas_contracts"] = pd.DataFrame(
        {
            "contract": ["firm", "loose"],
            "max_ksm3": most * random.uniform(1.5, 3, 2),
            "max_ksm3_h": most * random.uniform(0.7, 1.2, 2),
            "band": [random.uniform(0.1, 0.5), None],
            "take_or_pay_ksm3": [0, most],
            "untaken_per_ksm3": 400,
            "shed_per_ksm3": [8000, random.uniform(100, 900)],
        }
    )
    makers = {"bus": random.choice(buses), "node": "n1", "max_mw": 40, "gas_ksm3_per_mwh": random.uniform(0.05, 0.3)}
    tables["electrolysers"] = pd.DataFrame([{"electrolyser": "stack", **makers}])
    if "compressors" in tables:
        tables["compressors"] = tables["compressors"].assign(bus=random.choice(buses), efficiency=0.2)
    return build_case(settings | {"gas": {"day_start_hour": 3}}, tables)


@pytest.mark.parametrize("method", ["benders", "consensus"])
@pytest.mark.parametrize("seed", seeds([2], slow=[0, 1, 3]))
def test_at_the_same_commitment(solved, seed, method):
    result = solved(tied_case(seed), method=method)
    assert result.total_cost == pytest.approx(best_cost_like(result, starts=1), rel=1e-3)


@pytest.mark.parametrize("method", ["benders", "consensus"])
@pytest.mark.parametrize("seed", seeds([], slow=[0, 2, 3]))
def test_with_a_response(solved, seed, method):
    result = solved(tied_case(seed), method=method, redispatch=True)
    assert result.total_cost == pytest.approx(best_cost_like(result, starts=1), rel=1e-3)


def test_a_compressor_that_is_cut_off(solved):
    makers = [MAKER | {"node": "high", "gas_ksm3_per_mwh": 0.7}]
    result = solved(station(hours=2, electrolysers=makers))
    assert result.total_cost == pytest.approx(best_cost_like(result, starts=1), rel=1e-3)
