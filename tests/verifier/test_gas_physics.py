"""Slopes, compressor power, differentials, shutting and separate networks, at their limits and one step past them."""

from dataclasses import replace
from math import exp, sqrt

import pytest

from pyscucgas.results.words.verdict import violations
from tests.builders import make_case
from tests.verifier.by_hand import faults, make_result
from tests.verifier.test_gas_rules import through_pipe, two_nodes

RTZ = 466 * 281.15 * 0.8


def test_a_slope_changes_the_flow_that_the_pressures_give():
    s = 2 * 9.81 * 1500 / RTZ
    uphill = sqrt(4 * (50**2 - exp(s) * 30**2) * s / (exp(s) - 1))
    for flow, expected in ((uphill, set()), (80, {"flow equation"})):
        result = through_pipe(flow, [50, 30], {"flow_constant": 4, "linepack_constant": 2}, 80)
        result.case.gas_nodes["height_m"] = [0.0, 1500.0]
        assert set(faults(result)) == expected


@pytest.mark.parametrize(
    ("columns", "share", "fuel", "expected"),
    [
        ({"max_power_mw": 1.2}, 1.009, 0, set()),
        ({"max_power_mw": 1.2}, 0.989, 0, {"compressor power"}),
        ({"max_power_mw": 1.2, "efficiency": 0.9}, 1, 0, {"compressor power"}),
        ({"max_power_mw": 0.9}, 1, 0, {"compressor power limits"}),
        ({"gas_ksm3_per_mwh": 0.3}, 1, 0, {"compressor fuel"}),
        ({"gas_ksm3_per_mwh": 0.3}, 1, 0.3, {"node balance"}),
        ({"cost_per_mwh": 50}, 1, 0, {"gas_base", "total_cost"}),
    ],
)
def test_compressor_power(columns, share, fuel, expected):
    power = 100 * 0.7965 / 3.6 * RTZ * 1.3 / 0.3 * (1.5 ** (0.3 / 1.3) - 1) / 1e6  # 0.986 MW
    written = {"compressor": "C", "flow_ksm3_h": 100, "power_mw": share * power, "fuel_ksm3_h": fuel * power}
    link = {"compressors": {"compressor": "C", "max_ratio": 2} | columns}
    assert set(faults(two_nodes(100, [40, 60], link, {"compressor_flows": written}))) == expected


@pytest.mark.parametrize(
    ("columns", "flow", "pressures", "valid"),
    [
        ({"min_drop_bar": 5, "max_drop_bar": 10}, 9, [50, 40], True),
        ({"max_drop_bar": 10}, 9, [50, 39.99], False),
        ({"min_drop_bar": 5}, 9, [50, 45.01], False),
        ({"min_drop_bar": 5, "mode": "bypass"}, -9, [50, 50], True),
        ({}, 0, [40, 50], False),
        ({"can_shut": "yes"}, 0, [40, 50], True),
        ({"can_shut": "yes"}, 0.001, [40, 50], False),
    ],
)
def test_a_regulator_keeps_its_differential_unless_it_is_shut(columns, flow, pressures, valid):
    link, written = {"regulators": {"regulator": "R"} | columns}, {"regulator": "R", "flow_ksm3_h": flow}
    result = two_nodes(flow, pressures, link, {"regulator_flows": written})
    assert set(faults(result)) == (set() if valid else {"regulator ratios"})


def test_only_the_first_edition_lets_one_network_make_up_for_another():
    """The well packs 2 kSm³ into pipe P, while the demand draws 2 from pipe Q."""
    case = make_case(
        gas_nodes={"node": list("ABCD"), "min_bar": 10, "max_bar": 90, "initial_bar": 50},
        pipes="pipe,from_node,to_node,flow_constant,linepack_constant\nP,A,B,1e6,2\nQ,C,D,1e6,2",
        wells=[{"well": "W", "node": "A", "max_ksm3_h": 9, "cost_per_ksm3": 0}],
        gas_demand={"D": 2},
    )
    when, flows = {"state": "base", "hour": 1}, {"inflow_ksm3_h": [2, 0], "outflow_ksm3_h": [0, 2]}
    result = make_result(
        case,
        node_pressures=when | {"node": list("ABCD"), "pressure_bar": [51, 51, 49, 49]},
        pipe_flows=when | flows | {"pipe": ["P", "Q"], "linepack_ksm3": [102, 98]},
        well_production=when | {"well": ["W"], "production_ksm3_h": 2},
    )
    assert set(faults(result)) == {"secure flag", "gas_base", "total_cost"}
    assert [(found.element, found.total) for found in violations(result)] == [("C", 2)]
    assert (faults(replace(result, rules=1)), violations(replace(result, rules=1))) == ({}, [])
