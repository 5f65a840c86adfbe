from math import sqrt

import pytest

from pyscucgas import load_case
from pyscucgas.engines import policy
from pyscucgas.solver.gas.model.network import build_network
from tests.solver.systems import column, gas_case, pipe, well

WIDE = (10, 70)


def shed(result, **where):
    return column(result.node_pressures, "shed_ksm3_h", **where)


def test_pipe_constants():
    network = build_network(load_case("case1"))
    assert (network.flow_constant[0], network.linepack_constant[0]) == pytest.approx((609.63, 63.386), rel=1e-5)


def test_one_node_and_no_pipes(solved):
    assert solved(gas_case({"a": WIDE}, {"a": 5}, wells=[well("W", "a")])).total_cost == pytest.approx(500)


def test_a_dead_end_carries_nothing(solved):
    pipes = [pipe("ab", "a", "b"), pipe("bc", "b", "c")]
    result = solved(gas_case(dict.fromkeys("abc", WIDE), {"b": 200}, hours=2, pipes=pipes, wells=[well("W", "a")]))
    assert column(result.pipe_flows, "inflow_ksm3_h", pipe="bc") == pytest.approx([0, 0], abs=1e-6)


@pytest.mark.parametrize("least_bar", [30, 0])
@pytest.mark.parametrize("ends", ["ab", "ba"])
def test_demand_beyond_a_thin_pipe_is_shed(solved, ends, least_bar):
    case = gas_case({"a": (30, 50), "b": (least_bar, 50)}, {"b": 900}, pipes=[pipe("P", *ends)], wells=[well("W", "a")])
    result = solved(case)
    assert shed(result, node="b") == pytest.approx([900 - 10 * sqrt(50**2 - least_bar**2)], rel=1e-3)
    assert not result.secure


def test_homes_outrank_others(solved):
    nodes = {"a": WIDE, "homes": (*WIDE, {"shed_per_ksm3": 9000}), "works": WIDE}
    pipes = [pipe("1", "a", "homes"), pipe("2", "a", "works")]
    result = solved(gas_case(nodes, {"homes": 60, "works": 60}, pipes=pipes, wells=[well("W", "a", max_ksm3_h=100)]))
    assert shed(result) == pytest.approx([0, 0, 20])


def test_an_outage_that_cuts_off_demand_and_a_well_harms_only_its_own_state(solved):
    wells = [well("W", "a", min_ksm3_h=10)]
    result = solved(
        gas_case({"a": WIDE, "b": WIDE}, {"b": 50}, pipes=[pipe("P", "a", "b", contingency="yes")], wells=wells)
    )
    assert shed(result, node="b") == pytest.approx([0, 50])
    assert column(result.node_pressures, "vent_ksm3_h", node="a") == pytest.approx([0, 10])
    assert result.costs.gas_contingency == pytest.approx(60 * 3000 + 40 * 10)


def test_a_tiny_avoidable_shed_in_an_outage_is_avoided(solved):
    """Its cost is far inside the gap, but it would make the verdict insecure."""
    storage = {"storage": "S", "node": "b", "max_ksm3": 9, "initial_ksm3": 9, "cost_per_ksm3": 101}
    pipes, wells = [pipe("P", "a", "b", contingency="yes")], [well("W", "a", max_ksm3_h=9000)]
    case = gas_case({"a": WIDE, "b": WIDE}, {"a": 8000, "b": 0.003}, pipes=pipes, wells=wells, storages=[storage])
    assert solved(case).secure


def test_the_interior_point_method_takes_over_from_a_simplex_that_fails(solved, monkeypatch):
    monkeypatch.setattr(policy, "_LARGE_ROWS", 1000)
    monkeypatch.setattr(policy, "_SIMPLEX", {"simplex_iteration_limit": 1})
    assert solved(load_case("case1")).total_cost == pytest.approx(1_280_412, rel=1e-4)


def test_a_storage_that_an_outage_cuts_off_is_not_filled(solved):
    storage = {"storage": "S", "node": "b", "max_ksm3": 100, "initial_ksm3": 0}
    pipes, wells = [pipe("P", "a", "b", contingency="yes")], [well("W", "a")]
    case = gas_case(
        {"a": WIDE, "b": WIDE}, {"a": 50}, 2, pipes=pipes, wells=wells, storages=[storage], well_cost={"W": [1, 100]}
    )
    assert solved(case, contingencies="none").total_cost == pytest.approx(100)
    assert solved(case).total_cost == pytest.approx(50 + 5000)


def test_well_and_compressor_outages(solved):
    compressor = {"compressor": "C", "from_node": "a", "to_node": "b", "max_ratio": 1.5, "contingency": "yes"}
    wells = [well("cheap", "a", contingency="yes"), well("dear", "b", 200)]
    result = solved(gas_case({"a": WIDE, "b": WIDE}, {"b": 50}, compressors=[compressor], wells=wells))
    assert column(result.well_production, "production_ksm3_h", well="dear") == pytest.approx([0, 50, 50])
    assert result.total_cost == pytest.approx(5000 + 2 * 50 * 10 + 50 * 10)


@pytest.mark.parametrize(
    ("mode", "inlet_limits", "served", "boost"),
    [("one_way", WIDE, 0, 0), ("bypass", WIDE, 50, 0), ("reversible", (60, 70), 50, 10)],
)
def test_reverse_flow_at_a_compressor(solved, mode, inlet_limits, served, boost):
    compressor = {
        "compressor": "C",
        "from_node": "in",
        "to_node": "out",
        "max_ratio": 1.5,
        "mode": mode,
        "cost_per_bar_h": 2,
    }
    nodes = {"in": inlet_limits, "out": (10, 50)}
    result = solved(gas_case(nodes, {"in": 50}, compressors=[compressor], wells=[well("W", "out")]))
    assert result.total_cost == pytest.approx(100 * served + 3000 * (50 - served) + 2 * boost)


def test_a_bypass_does_not_boost_and_carry_gas_backwards_at_once(solved):
    compressor = {"compressor": "C", "from_node": "in", "to_node": "out", "max_ratio": 2, "mode": "bypass"}
    nodes, wells = {"in": (30, 40), "out": (50, 60)}, [well("cheap", "out"), well("dear", "in", 300)]
    assert solved(gas_case(nodes, {"in": 50}, compressors=[compressor], wells=wells)).total_cost == pytest.approx(
        15_000
    )


def test_regulators_valves_and_short_pipes(solved):
    nodes = {"high": (60, 70), "low": (10, 20), "next": WIDE, "shut": WIDE}
    case = gas_case(
        nodes,
        {"next": 50, "shut": 5},
        regulators=[{"regulator": "1", "from_node": "high", "to_node": "low"}],
        short_pipes=[{"short_pipe": "1", "from_node": "next", "to_node": "low", "max_ksm3_h": 30}],
        valves="valve,from_node,to_node,open,max_ksm3_h\n1,low,next,yes,15\n2,low,shut,no,",
        wells=[well("W", "high")],
    )
    result = solved(case)
    assert shed(result) == pytest.approx([0, 0, 5, 5])
    assert column(result.short_pipe_flows, "flow_ksm3_h") == pytest.approx([-30])


def test_well_ramps_hourly_limits_and_a_final_storage_level(solved):
    wells = [well("slow", "a", ramp_up_ksm3_h=10, initial_ksm3_h=0), well("dear", "a", 200)]
    storage = {"storage": "S", "node": "a", "max_ksm3": 100, "initial_ksm3": 20, "min_final_ksm3": 30}
    result = solved(
        gas_case({"a": WIDE}, {"a": 50}, 3, wells=wells, storages=[storage], well_max={"slow": [99, 99, 25]})
    )
    assert column(result.well_production, "production_ksm3_h", well="slow") == pytest.approx([10, 20, 25])
    assert result.total_cost == pytest.approx(55 * 100 + 105 * 200)


def test_a_case_without_initial_pressures_starts_steady(solved):
    nodes = {name: (30, 70, {"initial_bar": None}) for name in "ab"}
    result = solved(
        gas_case(nodes, {"b": 300}, 2, pipes=[pipe("P", "a", "b", linepack_constant=20)], wells=[well("W", "a")])
    )
    start, end = result.case.gas_nodes["initial_bar"]
    assert 100 * (start**2 - end**2) == pytest.approx(300**2, rel=1e-3)
    assert "steady state" in result.notes[0]
    assert result.total_cost == pytest.approx(2 * 300 * 100)
