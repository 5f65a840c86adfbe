"""Checks that depend on how gas nodes are connected, and those of regulators' differentials."""

import pytest

from pyscucgas import InputError
from tests.builders import make_case

ENDS = {"from_node": "a", "to_node": "b"}
PIPE = {"pipe": "P", **ENDS, "flow_constant": 1, "linepack_constant": 1}


def two_nodes(targets=(None, None), **parts):
    nodes = {"node": ["a", "b"], "min_bar": 10, "max_bar": 70, "min_final_linepack_ksm3": targets}
    wells = [{"well": "W", "node": "b", "max_ksm3_h": 9, "cost_per_ksm3": 1}]
    return make_case(gas_nodes=nodes, wells=wells, gas_demand={"a": 1}, **parts)


@pytest.mark.parametrize(
    ("parts", "supplied"),
    [
        ({"pipes": [PIPE]}, True),
        ({"valves": [{"valve": "V", **ENDS, "open": "no"}]}, False),
        ({"regulators": [{"regulator": "R", **ENDS}]}, False),
        ({"regulators": [{"regulator": "R", **ENDS, "mode": "bypass"}]}, True),
        ({"pipes": [PIPE | {"in_service": "no"}]}, False),
    ],
)
def test_demand_that_no_well_can_reach_gets_a_warning(parts, supplied):
    warned = any('"a" uses gas, but no well or storage can reach it' in text for text in two_nodes(**parts).warnings)
    assert warned != supplied


@pytest.mark.parametrize(
    ("parts", "message"),
    [
        ({"targets": (5, 6), "pipes": [PIPE]}, '"b" is connected to "a", which has a target too'),
        ({"targets": (5, None), "pipes": [PIPE], "gas": {"min_final_linepack_ksm3": 5}}, "and as a total in"),
        ({"gas": {"heat_capacity_ratio": 1}}, "heat_capacity_ratio: 1 is not above 1"),
        ({"regulators": [{"regulator": "R", **ENDS, "min_drop_bar": 5, "max_drop_bar": 4}]}, "is above max_drop_bar"),
        ({"regulators": [{"regulator": "R", **ENDS, "min_drop_bar": 5, "min_ratio": 1}]}, "its min_ratio is 1"),
        ({"regulators": [{"regulator": "R", **ENDS, "max_drop_bar": 0, "max_ratio": 0.9}]}, "may not lower"),
        (
            {"regulators": [{"regulator": "R", **ENDS, "min_drop_bar": 5}], "valves": [{"valve": "V", **ENDS}]},
            "open valves join its ends",
        ),
    ],
)
def test_what_cannot_hold_is_refused(parts, message):
    with pytest.raises(InputError, match=message):
        two_nodes(**parts)
