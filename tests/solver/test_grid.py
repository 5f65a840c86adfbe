import numpy as np
import pytest

from pyscucgas import InputError
from pyscucgas.case import grid as grid_module
from pyscucgas.case.grid import build_grid
from pyscucgas.runtime.clock import Clock
from pyscucgas.solver.power import screening
from tests.builders import make_case
from tests.solver.systems import column, pair


def test_parallel_circuits_each_carry_half(solved):
    result = solved(pair({"limit_mw": 60}, {"limit_mw": 60}))
    assert column(result.dispatch, "output_mw") == pytest.approx([60, 40])
    assert result.total_cost == pytest.approx(2600)
    assert column(result.bus_balance, "price_per_mwh") == pytest.approx([10, 50])


def test_emergency_ratings(solved):
    result = solved(pair(*[{"limit_mw": 60, "emergency_limit_mw": 80}] * 2))
    assert column(result.dispatch, "output_mw") == pytest.approx([80, 20])
    assert result.total_cost == pytest.approx(1800)


def test_base_limits_hold_without_outages(solved):
    assert solved(pair({"limit_mw": 30}, {"limit_mw": 30}), contingencies="none").total_cost == pytest.approx(2600)


def test_a_spur_is_listed_as_islanding(solved):
    ends = {"AB": "AB", "BC": "BC", "CA": "CA", "spur": "CD"}
    lines = [
        {"line": name, "from_bus": a, "to_bus": b, "reactance_pu": 0.1, "limit_mw": 200}
        for name, (a, b) in ends.items()
    ]
    result = solved(pair(lines=lines, power_demand={"D": 70}))
    assert [(outage.line, outage.stranded_mw) for outage in result.islanding_outages] == [("spur", pytest.approx(70))]
    assert result.total_cost == pytest.approx(700)


def test_each_island_balances_by_itself(solved):
    result = solved(pair(power_demand={"A": 20, "B": 100, "C": 1}))
    assert result.total_cost == pytest.approx(200 + 5000 + 5000)
    assert not result.secure


def test_negative_reactance(solved):
    result = solved(pair({}, {"reactance_pu": -0.2}))
    assert column(result.line_flows, "flow_mw") == pytest.approx([200, -100])


def test_reactances_that_cancel_are_refused(solved):
    with pytest.raises(InputError, match=r"lines\.csv.*cancel"):
        solved(pair({}, {"reactance_pu": -0.1}), contingencies="none")


def test_phase_shifter(solved):
    result = solved(pair({"phase_shift_deg": np.degrees(0.05)}, {}))
    assert column(result.line_flows, "flow_mw") == pytest.approx([25, 75])


def test_tap_ratio(solved):
    assert column(solved(pair({"tap_ratio": 1.5}, {})).line_flows, "flow_mw") == pytest.approx([40, 60])


def random_grid(seed, size=12):
    random = np.random.default_rng(seed)
    ends = [(i, random.integers(i)) for i in range(1, size)] + [random.choice(size, 2, replace=False) for _ in range(5)]
    lines = [
        {
            "line": f"L{i}",
            "from_bus": f"b{a}",
            "to_bus": f"b{b}",
            "reactance_pu": random.uniform(0.05, 0.5),
            "limit_mw": 60,
        }
        for i, (a, b) in enumerate(ends)
    ]
    unit = {"unit": "U", "bus": "b0", "max_mw": 1, "cost_per_mwh": 1}
    injections = random.normal(0, 40, (size, 3))
    return build_grid(make_case(lines=lines, units=[unit])), injections - injections.mean(axis=0)


def fresh_flows(grid, injections, without=None):
    """None if the grid is in pieces."""
    incidence = np.eye(len(injections))[grid.from_bus] - np.eye(len(injections))[grid.to_bus]
    weighted = incidence * np.where(np.arange(len(grid.lines)) == without, 0, grid.susceptance)[:, None]
    if np.linalg.matrix_rank(weighted) < len(injections) - 1:
        return None
    return weighted @ np.linalg.pinv(incidence.T @ weighted) @ injections


@pytest.mark.parametrize("sparse", [False, True])
@pytest.mark.parametrize("seed", range(5))
def test_screening_matches_a_fresh_power_flow(monkeypatch, seed, sparse):
    if sparse:
        monkeypatch.setattr(grid_module, "_DENSE_BUSES", 0)
        monkeypatch.setattr(screening, "_BLOCK_ENTRIES", 40)
    grid, injections = random_grid(seed)
    after = {line: fresh_flows(grid, injections, line) for line in range(len(grid.lines))}
    assert [flows is None for flows in after.values()] == grid.is_bridge.tolist()
    expected = {
        (outage, line, hour): flows[line, hour]
        for outage, flows in after.items()
        if flows is not None
        for line, hour in np.argwhere(np.abs(flows) > 60)
    }
    screen = screening.LineScreen(grid, np.flatnonzero(~grid.is_bridge), None, Clock())
    found = screen.above(fresh_flows(grid, injections), 1.0)
    assert expected
    assert dict(zip(zip(found.outage, found.line, found.step, strict=True), found.flow, strict=True)) == pytest.approx(
        expected
    )
