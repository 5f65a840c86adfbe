"""The paper's four experiments on our reconstructed cases, against costs from HiGHS and Ipopt on the exact model."""

from dataclasses import replace

import pytest

from pyscucgas import load_case


@pytest.mark.parametrize(
    ("name", "options", "cost", "overload"),
    [
        ("case1", {}, 1_280_412, 96.0),
        ("case1", {"initial_linepack": 16570}, 1_476_494, 160.3),
        ("case2", {"contingencies": "none"}, 5_306_440, 0),
        ("case2", {}, 5_599_748, 3.48),
    ],
)
def test_experiment(solved, name, options, cost, overload):
    result = solved(load_case(name), **options)
    assert result.status == "converged"
    assert result.total_cost == pytest.approx(cost, rel=5e-4)
    assert result.overloads["overload_mw"].sum() == pytest.approx(overload, abs=0.1)
    assert result.node_pressures["shed_ksm3_h"].max() < 1e-3
    assert result.secure == (overload == 0)


@pytest.mark.parametrize(("gas", "outages"), [(0.3, ["P1-2"]), (1.0, ["P6-7", "P3-4"]), (1.6, ["P5-6", "P3-6"])])
def test_other_demands_and_outages_converge(solved, gas, outages):
    case = load_case("case1")
    pipes = case.pipes.assign(contingency=case.pipes.index.isin(outages))
    result = solved(replace(case, gas_demand=case.gas_demand * gas, pipes=pipes))
    assert result.status == "converged"
    assert result.benders_gap <= 2e-4
    assert set(result.node_pressures["state"]) == {"base", *outages}


def test_winter_gets_through_its_failures_on_backup_fuel(solved):
    result = solved("winter", gap=0.01)
    assert result.status == "converged"
    assert result.total_cost == pytest.approx(20_842_280, rel=0.01)  # the manual's, at the usual gap
    assert result.backup_fuel.query("state == 'pipe-break' and unit == 'U1'")["backup_mw"].sum() > 1000
