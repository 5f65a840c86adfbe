"""The limits that bind, on each engine."""

import pytest
from pytest import approx

from tests.solver.test_binding import EXACT, one_node, two_nodes, worth


@pytest.mark.parametrize("method", ["benders", "consensus"])
def test_a_bound_and_a_row_have_their_values(engine, solved, method):
    options = {"engine": engine.name, "method": method, **EXACT}
    assert worth(solved(one_node(cheap={"max_ksm3_h": 50}), **options), "max_production", "W") == approx(200, rel=0.02)
    # The flow is 10 √(50² − 45²), and each kSm³ of it saves $200.
    saving = 200 * 10 * 45 / (50**2 - 45**2) ** 0.5
    assert worth(solved(two_nodes(), **options), "min_pressure", "N") == approx(saving, rel=0.02)
