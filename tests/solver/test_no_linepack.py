"""The steady-state model that the literature compares against."""

from dataclasses import replace

import pytest

from pyscucgas import InputError, load_result, save_result, solve, sweep, verify
from tests.solver.systems import column, gas_case, pipe, well

# The well gives 100 an hour. Line pack can carry 50 from the first hour to the second.
CASE = gas_case(
    {"a": (10, 70), "b": (10, 70)},
    {"b": [50, 150]},
    hours=2,
    pipes=[pipe("P", "a", "b", linepack_constant=10)],
    wells=[well("W", "a", max_ksm3_h=100)],
    gas={"min_final_linepack_ksm3": 400},
)


def test_without_line_pack_each_hour_stands_alone(solved, tmp_path):
    packed, steady = solved(CASE), solved(CASE, linepack=False)
    assert packed.total_cost == pytest.approx(200 * 100)
    assert steady.total_cost == pytest.approx(150 * 100 + 50 * 3000)
    assert column(steady.pipe_flows, "inflow_ksm3_h") == pytest.approx(column(steady.pipe_flows, "outflow_ksm3_h"))
    save_result(steady, tmp_path / "out")
    stored = load_result(tmp_path / "out")
    assert verify(stored).ok
    assert stored.case.pipes["linepack_constant"].tolist() == [10]
    for result in (packed, steady):
        relabelled = replace(result, options=replace(result.options, linepack=not result.options.linepack))
        assert not verify(relabelled).ok


def test_there_is_no_line_pack_to_scale():
    with pytest.raises(InputError, match=r"--initial-linepack.*--no-linepack"):
        solve(CASE, linepack=False, initial_linepack=100)


def test_a_sweep_can_vary_it():
    table = sweep(CASE, {"linepack": [True, "off"]}, engine="embedded")
    assert table["linepack"].tolist() == ["yes", "no"]
    assert table["total_cost"].tolist() == pytest.approx([20_000, 165_000])
