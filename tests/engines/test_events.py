"""Timed contingencies and backup fuel give one cost on both engines."""

import pytest

from tests.solver.systems import gas_case, pipe, well
from tests.solver.test_contingencies import TWO_NODES, event
from tests.solver.test_fuel import PLANT


def test_every_kind_of_failure_at_once(solved, engine):
    case = gas_case(
        TWO_NODES,
        {"B": 10},
        3,
        units=[PLANT | {"gas_node": "B", "backup_cost_per_mwh": 150, "backup_mwh": 50}],
        power_demand={"B": 200},
        wells=[well("W", "A", max_ksm3_h=40, ramp_up_ksm3_h=40)],
        pipes=[pipe("P", "A", "B")],
        storages=[{"storage": "S", "node": "B", "max_ksm3": 90, "initial_ksm3": 90, "max_out_ksm3_h": 10}],
        contingencies=[
            event("pipe", "P", 2, 2, name="break"),
            event("well", "W", 3, 3, 0.5),
            event("storage", "S", 3, 3, 0.5),
        ],
    )
    # Each outage replaces 10 kSm³ from the tank. The break sheds 30 more and stops the well; the other sheds 15.
    result = solved(case, engine=engine)
    assert result.total_cost == pytest.approx(600 * 5 + 120 * 100 + 2 * 50 * 150 + 45 * 3000 + 40 * 10)
