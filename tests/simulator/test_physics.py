"""The replay against known answers."""

from math import exp, expm1, sqrt

import numpy as np
import pytest

from pyscucgas import simulate
from pyscucgas.case.gas.pipes import flow_constants, linepack_constants
from tests.simulator.schedules import CHAIN_FLOWS, chain, link, network, pressure, scheduled, tank, well

GAS = {"temperature_k": 285.11, "compressibility": 1, "gas_constant_j_kg_k": 287.05 / 0.55336}
YAMAL = {"length_km": 122, "diameter_mm": 1422, "friction": 0.01065}
# The outlet's pressure by hour, in GasTranSim.jl's Yamal–Europe example.
OUTLET = {0: 78.69, 6.8: 75.57, 7.2: 73.49, 8: 72.03, 14: 71.50, 15.6: 73.93, 16: 76.39, 16.8: 78.36, 24: 78.69}


def yamal(hours, ends, kg_s, pipe=YAMAL):
    nodes = {"in": (84, 84, 84), "out": (50, 84, 78.69)}
    case = network(nodes, hours, pipes=[link("pipe", "P", "in", "out", **pipe)], wells=[well("W", "in", 1e4)], gas=GAS)
    flow = np.multiply(kg_s, 3.6 / case.gas.standard_density_kg_m3)
    return scheduled(case, {"P": flow, "W": flow}, ends)


def test_the_yamal_pipeline():
    ends = np.r_[1:7, np.arange(181, 211) / 30, 8:16, np.arange(451, 481) / 30, 17:25]  # 2 minutes on the ramps
    simulation = simulate(yamal(24, ends, np.interp(ends, [6, 7, 15, 16], [401.52, 602.28, 602.28, 401.52])))
    assert pressure(simulation, "out", list(OUTLET)) == pytest.approx(list(OUTLET.values()), abs=0.1)
    assert pressure(simulation, "in", list(OUTLET)) == pytest.approx(84, abs=0.001)
    assert abs(simulation.states["mass_error_ksm3"][0]) < 1e-3


@pytest.mark.parametrize(
    ("option", "sizes", "gain"), [("step_minutes", (8, 4, 2), 1.8), ("segment_km", (30.5, 15.25, 7.625), 3.5)]
)
def test_halving_the_step_halves_the_error_and_halving_the_segments_quarters_it(option, sizes, gain):
    result = yamal(1, [8 / 15, 1], 602.28)
    coarse, middle, fine = (pressure(simulate(result, **{option: size}), "out", 8 / 15) for size in sizes)
    assert abs(coarse - middle) > gain * abs(middle - fine) > 0


def test_a_pipe_given_by_its_constants_is_cut_into_segments_too():
    result = yamal(1, [1], 602.28)
    constants = {
        "flow_constant": flow_constants(result.case)["P"],
        "linepack_constant": linepack_constants(result.case)["P"],
    }
    times = [0.1, 0.5, 1]
    expected = pressure(simulate(result), "out", times)
    assert pressure(simulate(yamal(1, [1], 602.28, constants)), "out", times) == pytest.approx(expected, abs=0.005)


def test_line_pack_grows_by_what_enters_and_does_not_leave():
    result = scheduled(chain(2), CHAIN_FLOWS | {"W": 140, "AB": 140})
    result.pipe_flows.loc[result.pipe_flows["pipe"] == "AB", "outflow_ksm3_h"] = 100
    simulation = simulate(result)
    assert pressure(simulation, "C", [0.5, 1, 2]) == pytest.approx([61, 62, 64], abs=1e-3)  # 40 kSm³/h into 20 a bar
    assert simulation.states.loc[0, ["deviation_bar", "deviation_hour"]].tolist() == pytest.approx([4, 2], abs=1e-3)


@pytest.mark.parametrize("flow", [0, 300, -300])
def test_steady_flow_up_a_hill_stays_steady(flow):
    climb = 2 * 9.81 * 1500 / (0.8 * 466 * 281.15)
    top = sqrt((60**2 - flow * abs(flow) / 100 * expm1(climb) / climb) / exp(climb))
    pipes = [link("pipe", "P", "low", "top", flow_constant=100, linepack_constant=20)]
    case = network({"low": (1, 90, 60, 0), "top": (1, 90, top, 1500)}, 1, pipes=pipes)
    assert simulate(scheduled(case, {"P": flow})).states["deviation_bar"][0] < 1e-3


def test_devices_hold_their_ratios_round_loops_and_through_nodes_without_pipes():
    start = {"A": 50, "B": 50, "C": 50, "D": 50, "E": 75, "F": 75, "G": 30, "alone": 44}
    case = network(
        {node: (1, 100, bar) for node, bar in start.items()},
        2,
        pipes=[tank("in", "A", "B"), tank("out", "E", "F")],
        short_pipes=[link("short_pipe", "BC", "B", "C"), link("short_pipe", "BD", "B", "D")],
        valves=[link("valve", "CD", "C", "D"), link("valve", "shut", "A", "F", open="no")],
        compressors=[link("compressor", name, "D", "E", max_ratio=2) for name in ("K1", "K2")],
        regulators=[link("regulator", "R", "F", "G")],
    )
    flows = dict.fromkeys(["in", "BC", "CD", "K1", "out", "R"], 80)
    simulation = simulate(scheduled(case, flows | {"E": [75, 50], "F": [75, 50], "G": [30, 25]}))
    for node, bar in start.items():
        assert pressure(simulation, node, 1) == pytest.approx(bar, abs=0.01)
    # At a ratio of 1 the two pipes share their gas, and the regulator halves that.
    assert [pressure(simulation, node, 2) for node in "ACFG"] == pytest.approx([62.5, 62.5, 62.5, 31.25], abs=0.01)


@pytest.mark.parametrize(("can_shut", "far_bar"), [("yes", 70), ("no", 135 * 7 / 13)])
def test_an_idle_compressor_ties_no_pressures_if_it_can_shut(can_shut, far_bar):
    nodes = {"A": (1, 100, 60), "B": (1, 100, 60), "C": (1, 100, 70), "D": (1, 100, 70)}
    stations = [link("compressor", "K", "B", "C", max_ratio=2, can_shut=can_shut)]
    case = network(nodes, 1, pipes=[tank("AB", "A", "B"), tank("CD", "C", "D")], compressors=stations)
    result = scheduled(case, {})
    result.pipe_flows.loc[result.pipe_flows["pipe"] == "AB", "inflow_ksm3_h"] = 50  # 5 bar more, if it stays there
    assert pressure(simulate(result), "D", 1) == pytest.approx(far_bar, abs=0.01)


def test_a_network_that_stores_no_gas_follows_its_schedule():
    pipes = [link("pipe", "P", "A", "B", flow_constant=100, linepack_constant=0)]
    case = network({"A": (1, 80, 70), "B": (1, 80, 70)}, 2, pipes=pipes, wells=[well("W", "A")])
    simulation = simulate(scheduled(case, {"W": [300, 400], "P": [300, 400], "A": 50, "B": [40, 30]}))
    assert simulation.states["deviation_bar"][0] < 1e-3


def test_a_scaled_initial_line_pack_scales_the_pressures():
    simulation = simulate(scheduled(chain(1), CHAIN_FLOWS, initial_linepack_ksm3=1000))
    assert pressure(simulation, "C", [0, 1]) == pytest.approx(50, abs=1e-3)


def test_steady_states_are_replayed_from_their_own_first_pressures_with_the_real_line_pack():
    levels = {node: [50, 65] for node in "ABC"}
    simulation = simulate(scheduled(chain(2), CHAIN_FLOWS | levels, linepack=False))
    assert pressure(simulation, "C", [0, 2]) == pytest.approx(50, abs=1e-3)


def test_steps_shorter_than_an_hour_are_held_for_their_own_length():
    result = scheduled(chain(1), CHAIN_FLOWS | {"W": [180, 100, 100, 100]}, ends=[0.25, 0.5, 0.75, 1])
    result.pipe_flows.loc[0, "inflow_ksm3_h"] = 180
    assert pressure(simulate(result), "C", [0.25, 1]) == pytest.approx(61, abs=1e-3)


def test_a_listed_pipe_keeps_its_gas_while_it_is_out():
    listed = [{"contingency": "dig", "kind": "pipe", "element": "AB", "from_hour": 2, "to_hour": 2}]
    cut = {"W": [100, 0, 100], "AB": [100, 0, 100]}
    result = scheduled(chain(3, contingencies=listed), CHAIN_FLOWS, states={"dig": cut})
    result.pipe_flows.loc[result.pipe_flows.eval("state == 'dig' and hour == 2"), "inflow_ksm3_h"] = 0
    simulation = simulate(result, outage="dig")
    assert pressure(simulation, "C", [1, 2, 3]) == pytest.approx([60, 50, 55], abs=0.01)
