"""The verifier's own power flow, against answers worked out on paper and against PYPOWER."""

import numpy as np
import pytest
from pypower.makeBdc import makeBdc
from scipy.sparse.csgraph import connected_components

from pyscucgas.verifier.powerflow import PowerFlow
from tests.builders import make_case


@pytest.mark.parametrize(
    ("columns", "flows"),
    [
        ({"reactance_pu": [0.1, -0.2]}, [200, -100]),
        ({"reactance_pu": [0.1, 0.1], "tap_ratio": [1.5, 1]}, [40, 60]),
        ({"reactance_pu": [0.1, 0.1], "phase_shift_deg": [np.degrees(0.05), 0]}, [25, 75]),
    ],
)
def test_two_parallel_lines(columns, flows):
    lines = {"line": ["1", "2"], "from_bus": "A", "to_bus": "B", **columns}
    grid = PowerFlow(make_case(lines=lines, power_demand={"B": 100}))
    injections = np.array([[100.0, -100.0]])
    assert grid.flows(injections)[0] == pytest.approx(flows)
    assert grid.without(0, grid.flows(injections))[0] == pytest.approx([0, 100])


@pytest.mark.parametrize("buses", [12, 400], ids=["dense", "sparse"])
def test_outages_of_a_random_grid_match_pypower(buses):
    random = np.random.default_rng(buses)
    ends = [(bus, random.integers(bus)) for bus in range(1, buses)]
    ends += [random.choice(buses, 2, replace=False) for _ in range(buses // 3)]
    branch = np.zeros((len(ends), 13))
    branch[:, :2], branch[:, 10] = ends, 1
    branch[:, [3, 8, 9]] = random.uniform([0.05, 0.9, -3], [0.3, 1.1, 3], (len(ends), 3))
    columns = {"from_bus": 0, "to_bus": 1, "reactance_pu": 3, "tap_ratio": 8, "phase_shift_deg": 9}
    lines = {name: branch[:, at].astype(int if at < 2 else float) for name, at in columns.items()}
    case = make_case(buses=list(range(buses)), lines={"line": range(len(ends)), **lines}, power_demand={"0": 1})
    grid = PowerFlow(case)
    injections = random.normal(0, 50, buses)
    injections -= injections.mean()
    outages = random.permutation(len(ends))[:15]
    assert 0 < grid.splits_grid[outages].sum() < len(outages)
    for outage in outages:
        rest = np.delete(branch, outage, axis=0)
        matrix, to_flows, bus_shift, line_shift = makeBdc(100, np.arange(buses)[:, None] * np.eye(1, 13), rest)
        assert grid.splits_grid[outage] == (connected_components(matrix)[0] > 1)
        if not grid.splits_grid[outage]:
            angles = np.linalg.solve(matrix.toarray()[:-1, :-1], (injections / 100 - bus_shift)[:-1])
            expected = np.insert(100 * (to_flows[:, :-1] @ angles + line_shift), outage, 0)
            assert grid.without(outage, grid.flows(injections[None]))[0] == pytest.approx(expected, abs=1e-7)


def test_each_island_has_its_own_reference():
    lines = {"line": ["1", "2"], "from_bus": ["A", "D"], "to_bus": ["B", "C"], "reactance_pu": 0.1}
    grid = PowerFlow(make_case(buses=list("ABCDE"), lines=lines, power_demand={"B": 5}))
    assert grid.flows(np.array([[5.0, -5, 7, -7, 0]]))[0] == pytest.approx([5, -7])
    assert grid.splits_grid.all()
