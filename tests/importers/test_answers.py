"""Imported cases, solved, against answers that owe nothing to the importers."""

import numpy as np
import pytest
from matpowercaseframes import CaseFrames
from pypower.api import ppoption, rundcpf
from scipy.optimize import fsolve

from pyscucgas import import_case, load_case, save_case
from pyscucgas.results.words.verdict import verdict
from tests.importers.samples import (
    PUBLIC,
    branch,
    bus,
    gaslib,
    gen,
    matgas,
    matpower,
    needs_public,
    node,
    nomination,
    pglib_uc,
    pipe,
    thermal,
)


def first_hour(table, key, value):
    return table[table["hour"] == 1].set_index(key)[value]


@pytest.mark.filterwarnings("ignore:the matrix subclass")
def test_dc_flows_with_taps_and_phase_shifters_match_pypower(convert, solved, tmp_path):
    text = matpower(
        bus=[bus(10, kind=3), bus(20, 90, shunt=4), bus(30, 120), bus(40, -15), bus(50, 60)],
        gen=[gen(10, 150), gen(40, 300)],
        branch=[
            branch(10, 20, 0.06, tap=1.08),
            branch(30, 10, 0.11, shift=4),
            branch(20, 30, 0.09, tap=0.93, shift=-7),
            branch(20, 40, 0.2, status=0),
            branch(30, 40, 0.05),
            branch(40, 50, -0.02),
            branch(50, 10, 0.14, tap=1.02),
        ],
    ).replace("baseMVA = 100", "baseMVA = 250")
    result = solved(convert(power=text, hours=1)[0])

    (tmp_path / "grid.m").write_text(text)
    frames = CaseFrames(tmp_path / "grid.m", update_index=False)
    grid = {name: getattr(frames, name).to_numpy(float, copy=True) for name in ("bus", "gen", "branch")}
    grid["gen"][:, 1] = [150, 109]
    reference, success = rundcpf({"version": "2", "baseMVA": 250.0, **grid}, ppoption(VERBOSE=0, OUT_ALL=0))
    flows = first_hour(result.line_flows, "line", "flow_mw")
    assert success
    assert flows.tolist() == pytest.approx(reference["branch"][flows.index.astype(int) - 1, 13], abs=1e-5)


def test_a_rating_of_zero_carries_any_flow(convert, solved):
    assert solved(convert(power=matpower(), hours=1)[0]).total_cost == pytest.approx(1000)


def test_a_dc_line_saved_at_zero_carries_what_is_needed(convert, solved):
    text = matpower(branch=[], dcline=["1 2 1 0 0 0 0 1 1 0 150 0 0 0 0 0 0"])
    assert solved(convert(power=text, hours=1)[0]).total_cost == pytest.approx(1000)


def test_flows_in_a_dc_grid_split_by_resistance(convert, solved):
    converter = "{} {} 1 1 0 0 0 1 0 0 0 1 0 0 0 0 0 345 1.1 0.9 9 1 {} 0 0 0 0 0 1 0 150 -150 50 -50"
    grid = {"busdc": ["1 1 0", "2 1 0"], "convdc": [converter.format(1, 1, 2), converter.format(2, 2, 0)]}
    branches = ["1 2 0.01 0 0 45 0 0 1", "1 2 0.03 0 0 45 0 0 1", "1 2 0.01 0 0 45 0 0 0"]
    result = solved(convert(power=matpower(branch=[], branchdc=branches, **grid), hours=1)[0])
    assert result.total_cost == pytest.approx((45 + 15 + 2) * 10 + 40 * 50)


def gas_served_kg_s(result):
    """In the mean hour."""
    case = result.case
    served = case.gas_demand.to_numpy().sum() - result.node_pressures["shed_ksm3_h"].sum()
    return served / case.hours * case.gas.standard_density_kg_m3 / 3.6


@pytest.mark.parametrize(("inlet", "compressibility", "kg_s"), [("6e6 0", 0.8, 70.9), ("3.5e6 1", 1, 24.6)])
def test_a_pipe_carries_what_it_does_in_gasmodels(convert, solved, inlet, compressibility, kg_s):
    gas = {"sound_speed": None, "gas_molar_mass": None, "gas_specific_gravity": 0.6, "temperature": 288.706}
    text = matgas(
        gas | {"compressibility_factor": compressibility},
        junction=[f"1 3e6 6e6 {inlet} 1", "2 3e6 6e6 3e6 0 1"],
        pipe=["1 1 2 0.5 75000 0.01 3e6 6e6 1"],
        delivery=["1 2 76 76 76 0 1"],
    )
    case, notes = convert(gas=text, hours=2)
    assert gas_served_kg_s(solved(case)) == pytest.approx(kg_s, abs=0.06)
    assert "No sound_speed: it is 371.7 m/s" in notes


@needs_public
@pytest.mark.parametrize(("name", "kg_s"), [("case-6.m", 60.68), ("case-6-elevation.m", 69.27)])
def test_case_6_gives_gasmodels_flow(solved, name, kg_s):
    case = import_case(gas=PUBLIC / "gasmodels" / name, hours=1)
    assert gas_served_kg_s(solved(case)) == pytest.approx(kg_s, abs=0.02)


def test_a_dropped_limit_is_repeated_by_the_verdict(convert, solved, tmp_path):
    case, _ = convert(power=matpower() + "mpc.if.lims = [1 -50 50];", hours=1)
    save_case(case, tmp_path / "case")
    words = verdict(solved(load_case(tmp_path / "case")))
    assert words.headline.startswith("Secure")
    assert "Field if.lims" in words.remarks[-1]


def test_a_pglib_uc_instance_costs_what_its_own_model_gives(convert, solved):
    running = {"unit_on_t0": 1, "time_up_t0": 9, "time_down_t0": 0, "power_output_t0": 100}
    starts = [{"lag": 1, "cost": 100}, {"lag": 3, "cost": 300}]
    units = {
        "base": thermal([(50, 500), (80, 800), (100, 1200)], **running),
        "mid": thermal([(20, 600), (80, 2400)], ramp_up_limit=15, time_down_t0=2, startup=starts),
        "peak": thermal([(0, 0), (100, 10_000)]),
    }
    wind = {"wind": {"power_output_minimum": [0, 0, 0], "power_output_maximum": [10, 0, 40]}}
    result = solved(convert(power=pglib_uc([100, 150, 100], units, wind))[0])
    # Hour 2 needs 50 MW of mid, which can start at 20 + 15 at most. Waiting costs a cold start and 15 MW of peak:
    # 1000 + (1200 + 300 + 1050 + 1500) + 600 = 5650. A hot start in hour 1, at 35 MW so as to reach 50, is cheaper.
    assert result.total_cost == pytest.approx((550 + 100 + 1050) + (1200 + 1500) + 600)


@pytest.mark.parametrize("density", [0.7, 0.85])
def test_a_matgas_pipe_drops_the_same_pressure_at_any_reference_density(convert, solved, density):
    result = solved(convert(gas=matgas({"standard_density": density}), hours=2)[0])
    drop_pa2 = 0.01 * 50_000 / 0.5 * (350 * 20 / (np.pi / 4 * 0.5**2)) ** 2
    outlet_bar = first_hour(result.node_pressures, "node", "pressure_bar")["2"]
    assert 60 - outlet_bar == pytest.approx(60 - np.sqrt(6e6**2 - drop_pa2) / 1e5, rel=0.02)


def test_steady_pressures_of_a_meshed_gaslib_network_match_newtons_method(convert, solved):
    pipes = [("in", "a", 60, 600), ("b", "in", 90, 500), ("a", "b", 30, 400), ("a", "c", 40, 400), ("c", "b", 55, 450)]
    demand = {"a": 90, "b": 120, "c": 150}
    nodes = [node("source", "in", (69, "barg"), (69, "barg")), *(node("sink", name) for name in demand)]
    network = gaslib(nodes, [pipe(f"{start}-{end}", start, end, km, mm) for start, end, km, mm in pipes])
    case, _ = convert(gas=network, scenario=nomination({"in": -360, **demand}), hours=2)
    pressures = first_hour(solved(case).node_pressures, "node", "pressure_bar")

    sound_speed_squared = 8314.46 / 18 * 283.15 * case.gas.compressibility

    def imbalance_kg_s(bar):
        pa = {"in": 70.01325e5} | dict(zip(demand, bar * 1e5, strict=True))
        net = {"in": 0} | {name: -flow * 0.8 / 3.6 for name, flow in demand.items()}
        for start, end, km, mm in pipes:
            friction = (2 * np.log10(3.71 * mm / 0.05)) ** -2
            resistance = 16 * friction * km * 1000 * sound_speed_squared / (np.pi**2 * (mm / 1000) ** 5)
            drop = pa[start] ** 2 - pa[end] ** 2
            flow = np.sign(drop) * np.sqrt(abs(drop) / resistance)
            net[start], net[end] = net[start] - flow, net[end] + flow
        return [net[name] for name in demand]

    expected = fsolve(imbalance_kg_s, [66.0, 65.0, 64.0])
    assert expected.max() < 68
    assert pressures[list(demand)].tolist() == pytest.approx(expected, abs=0.05)
