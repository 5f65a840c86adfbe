"""Responses together with the other options and commands."""

from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import pytest

from pyscucgas import load_result, roll, save_result, simulate, verify
from pyscucgas.case.currency import counted_in
from tests.solver.responding import C, failure, gas_unit, line, system, unit
from tests.solver.systems import pipe, well


@pytest.fixture(scope="module")
def case():
    """Only the loss of A draws on the pipe, whose well can fuel 50 MW."""
    nodes = [{"node": name, "min_bar": 40, "max_bar": 70, "initial_bar": 50} for name in "MN"]
    pipes = [pipe("P", "M", "N", flow_constant=10, linepack_constant=0.5)]
    parts = {"gas_nodes": nodes, "pipes": pipes, "wells": [well("W", "M", max_ksm3_h=10)], "penalties": {}}
    lost = [failure("unit", "A", "trip", from_hour=3)]
    return system(
        unit("A", 10, "A"),
        gas_unit("B"),
        C,
        hours=4,
        lines=[line("L1", 99), line("L2", 99)],
        contingencies=lost,
        **parts,
    )


@pytest.fixture(scope="module")
def result(solved, case):
    return solved(case, redispatch=True)


def test_saved_results_hold_the_response(result, tmp_path):
    save_result(result, tmp_path / "out")
    again = load_result(tmp_path / "out")
    assert again.options.redispatch
    assert again.redispatch.to_numpy().tolist() == result.redispatch.to_numpy().tolist()
    assert verify(again).ok


def test_a_response_is_replayed(result):
    assert "trip" in set(simulate(result).states["state"])


def test_a_roll_joins_the_responses(case):
    rolled = roll(case, window=2, keep=2, redispatch=True)
    assert verify(rolled).faults == ()
    assert set(rolled.redispatch.query("state == 'trip'")["hour"]) == {3, 4}


def test_workers_and_the_currency_change_nothing(solved, case, result):
    with ThreadPoolExecutor(2) as workers:
        found = solved(counted_in(case, 1e6), redispatch=True, executor=workers)
    assert 1e6 * found.total_cost == pytest.approx(result.total_cost, rel=1e-4)


def test_shorter_steps_and_a_bound(solved, case):
    found = solved(case, redispatch=True, step_minutes=30, certify=True)
    assert found.secure
    assert 0.99 * found.total_cost < found.lower_bound <= found.total_cost


def test_without_line_pack_the_well_alone_fuels_the_reserve(solved, case):
    units = case.units.assign(max_reserve_mw=[0, 100, 40])
    found = solved(replace(case, units=units), linepack=False)
    assert found.redispatch.query("unit == 'B'")["output_mw"].max() == pytest.approx(50)
