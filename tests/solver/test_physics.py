"""Slopes, compressors' power, regulators' differentials and separate networks, on cases worked out on paper."""

from math import exp, sqrt

import pytest

from pyscucgas.results.words.verdict import verdict
from tests.builders import make_case
from tests.solver.systems import column, gas_case, pipe, well

# R T Z = 100,000 J/kg, 1 kSm³/h = 0.2 kg/s, and power = 0.04 MW · flow · (√ratio − 1).
GAS = {
    "gas_constant_j_kg_k": 400,
    "temperature_k": 250,
    "compressibility": 1,
    "standard_density_kg_m3": 0.72,
    "heat_capacity_ratio": 2,
}


def shed(result, **where):
    return sum(column(result.node_pressures, "shed_ksm3_h", **where))


def station(demand, *compressors, outlet=(36, 80), ends=("in", "out"), wells=None, **parts):
    """From 25 bar to at least 36, which takes 0.008 MW for each kSm³/h."""
    rows = [
        {"compressor": f"C{i}", "from_node": ends[0], "to_node": ends[1], "max_ratio": 2, **more}
        for i, more in enumerate(compressors, 1)
    ]
    nodes, wells = {"in": (25, 25), "out": outlet}, wells or [well("W", "in")]
    return gas_case(nodes, {"out": demand}, compressors=rows, wells=wells, gas=GAS, **parts)


@pytest.mark.parametrize(("ends", "height"), [("ab", 2000), ("ba", -2000)])
def test_a_pipe_carries_less_uphill_and_more_downhill(solved, ends, height):
    nodes = {"a": (30, 50), "b": (30, 50, {"height_m": height})}
    result = solved(
        gas_case(nodes, {"b": 900}, pipes=[pipe("P", *ends)], wells=[well("W", "a")], gas=GAS), certify=True
    )
    s = 2 * 9.81 * height / 100_000
    most = sqrt(100 * (50**2 - exp(s) * 30**2) * s / (exp(s) - 1))
    assert 900 - shed(result) == pytest.approx(most, rel=1e-3)
    assert result.lower_bound == pytest.approx(100 * most + 3000 * (900 - most), rel=1e-3)


def test_gas_at_rest_is_thinner_on_a_hill(solved):
    nodes = {"a": (50, 50), "b": (10, 70, {"height_m": 1000})}
    result = solved(gas_case(nodes, {"a": 5}, pipes=[pipe("P", "a", "b")], wells=[well("W", "a")], gas=GAS))
    assert column(result.node_pressures, "pressure_bar") == pytest.approx([50, 50 * exp(-0.0981)], abs=1e-3)


@pytest.mark.parametrize(("ends", "mode"), [(("in", "out"), "one_way"), (("out", "in"), "reversible")])
def test_the_power_limit_caps_the_flow(solved, ends, mode):
    result = solved(station(300, {"max_power_mw": 1, "efficiency": 0.8, "mode": mode}, ends=ends), certify=True)
    assert shed(result) == pytest.approx(300 - 0.8 / 0.008, rel=1e-3)
    assert column(result.compressor_flows, "power_mw") == pytest.approx([1])
    assert result.lower_bound <= result.total_cost


def test_a_compressor_burns_gas_and_pays_for_its_power(solved):
    result = solved(station(250, {"gas_ksm3_per_mwh": 0.3, "cost_per_mwh": 50}))
    assert column(result.compressor_flows, "fuel_ksm3_h") == pytest.approx([0.6], rel=1e-3)
    assert result.total_cost == pytest.approx(250.6 * 100 + 2 * 50, rel=1e-5)


def test_a_surplus_is_vented_and_not_burnt_without_cause(solved):
    wells = [well("W", "in", min_ksm3_h=300)]
    result = solved(station(250, {"gas_ksm3_per_mwh": 0.3}, outlet=(36, 36), wells=wells))
    assert sum(column(result.node_pressures, "vent_ksm3_h")) == pytest.approx(300 / 1.0024 - 250, rel=1e-4)


def test_the_power_limit_holds_after_an_outage(solved):
    result = solved(station(200, {"max_power_mw": 1}, {"max_power_mw": 1, "contingency": "yes"}))
    assert (shed(result, state="base"), shed(result, state="C2")) == pytest.approx((0, 75), abs=0.1)


def test_a_case_without_power_data_has_no_power_columns(solved):
    assert "power_mw" not in solved(station(10, {})).compressor_flows


def regulated(nodes, demand, *pipes, **regulator):
    """A well at a, a pipe to the gate, and a regulator from there to a town that is held at 20 bar."""
    nodes = {"a": (0, 50), "gate": (0, 70), "town": (20, 20, {"shed_per_ksm3": 9000}), **nodes}
    regulators = [{"regulator": "R", "from_node": "gate", "to_node": "town", **regulator}]
    return gas_case(
        nodes, demand, pipes=[pipe("P", "a", "gate"), *pipes], regulators=regulators, wells=[well("W", "a")]
    )


@pytest.mark.parametrize("more", [{}, {"mode": "bypass"}])
def test_the_least_drop_of_a_regulator_holds_back_the_pipe_that_feeds_it(solved, more):
    result = solved(regulated({}, {"town": 900}, min_drop_bar=20, **more))
    assert shed(result) == pytest.approx(900 - 10 * sqrt(50**2 - 40**2), rel=1e-3)


@pytest.mark.parametrize("more", [{}, {"can_shut": "yes"}])
def test_the_greatest_drop_of_a_regulator_holds_back_a_pipe_beside_it(solved, more):
    case = regulated({"b": (26, 70)}, {"town": 100, "b": 900}, pipe("Q", "gate", "b"), max_drop_bar=10, **more)
    assert shed(solved(case)) == pytest.approx(900 - 10 * sqrt(30**2 - 26**2), rel=1e-3)


def two_networks(second_well="yes", gas=None, **columns):
    """Each holds 500 kSm³ at first, and uses 10 an hour."""
    nodes = {"s1": (30, 70), "d1": (30, 70), "s2": (30, 70), "d2": (30, 70, columns)}
    pipes = [pipe(n, f"s{n}", f"d{n}", linepack_constant=10) for n in "12"]
    wells = [well("cheap", "s1"), well("dear", "s2", 300)][: 2 if second_well == "yes" else 1]
    valve = {"valve": "V", "from_node": "d1", "to_node": "d2", "open": "no"}
    return gas_case(nodes, {"d1": 10, "d2": 10}, hours=2, pipes=pipes, wells=wells, valves=[valve], gas=gas or {})


def test_networks_that_do_not_meet_each_keep_their_line_pack(solved):
    result = solved(two_networks())
    assert result.total_cost == pytest.approx(20 * 100 + 20 * 300)
    assert column(result.node_pressures, "price_per_ksm3", hour=1) == pytest.approx([100, 100, 300, 300], rel=1e-3)


def test_a_total_target_is_shared_out_and_a_network_may_have_its_own(solved):
    assert solved(two_networks(gas={"min_final_linepack_ksm3": 1020})).total_cost == pytest.approx(30 * 100 + 30 * 300)
    assert solved(two_networks(min_final_linepack_ksm3=485)).total_cost == pytest.approx(20 * 100 + 5 * 300)


def test_a_network_without_a_well_falls_short(solved):
    case = two_networks(second_well="no", shed_per_ksm3=4000)
    assert '"d2" uses gas, but no well or storage can reach it' in case.warnings[0]
    assert verdict(solved(case)).findings == (
        "With no outage, the line pack of the network of node s2 is below its final target by 20.0 kSm³ in hour 2.",
    )


@pytest.mark.parametrize(
    ("limits", "size", "demand", "hours"),
    [
        ([(60, 60), (40, 60)], (100, 800, 0.012), 300, 24),
        ([(30, 60), (30, 60)], (75, 500, 0.01), 310, 2),
        ([(30, 70), (55, 55)], (400, 1400, 0.01), 900, 3),
    ],
)
def test_a_computed_start_can_be_kept_up(solved, limits, size, demand, hours):
    nodes = [{"node": n, "min_bar": low, "max_bar": high} for n, (low, high) in zip("ab", limits, strict=True)]
    pipes = "pipe,from_node,to_node,length_km,diameter_mm,friction\nP,a,b,{},{},{}".format(*size)
    result = solved(make_case(hours, gas_nodes=nodes, pipes=pipes, wells=[well("W", "a")], gas_demand={"b": demand}))
    assert result.secure
    assert result.total_cost == pytest.approx(100 * demand * hours, abs=0.05)


def test_a_computed_start_keeps_to_heights_power_and_differentials(solved):
    case = make_case(
        gas_nodes="node,min_bar,max_bar,height_m\nin,25,25,0\nout,30,90,0\nhill,1,90,1000\ntown,1,5,0",
        compressors=[{"compressor": "C", "from_node": "in", "to_node": "out", "max_ratio": 3, "max_power_mw": 0.8}],
        regulators=[{"regulator": "R", "from_node": "in", "to_node": "town", "max_drop_bar": 21}],
        pipes=[pipe("P", "out", "hill", linepack_constant=1)],
        wells=[well("W", "in")],
        gas_demand={"out": 100},
        gas=GAS,
    )
    initial = solved(case).case.gas_nodes["initial_bar"]
    assert initial.tolist() == pytest.approx([25, 36, 36 * exp(-0.0981), 4], abs=1e-3)
