"""Fuel that does not arrive, and backup fuel, on cases worked out on paper. A MWh takes 0.2 kSm³, at 100 $/kSm³."""

from dataclasses import replace

import pytest

from pyscucgas.results.fuel_losses import trace_fuel
from pyscucgas.results.words.verdict import verdict
from tests.solver.systems import column, gas_case, pipe, well

PLANT = {"unit": "gas", "bus": "B", "max_mw": 300, "cost_per_mwh": 5, "gas_node": "N", "gas_ksm3_per_mwh": 0.2}
COAL = {"unit": "coal", "bus": "B", "max_mw": 120, "cost_per_mwh": 900}
CUT = {"contingency": "cut", "kind": "well", "element": "W", "from_hour": 2}


def town(supply, *others, hours=2, gas_demand=0, plant=None, **parts):
    """200 MW of demand, and a gas plant at the node of the only well."""
    units = [PLANT | (plant or {}), *others]
    parts = {"wells": [well("W", "N", max_ksm3_h=supply)], "power_demand": {"B": 200}, **parts}
    return gas_case({"N": (40, 70)}, {"N": gas_demand}, hours, units=units, **parts)


def test_a_shortage_becomes_redispatch_and_then_shed_power(solved):
    result = solved(town(10, COAL, hours=1))
    assert column(result.dispatch, "output_mw") == pytest.approx([50, 120])
    assert result.total_cost == pytest.approx(50 * 25 + 120 * 900 + 30 * 5000)
    assert list(result.dispatch.columns)[-1] == "fuel_ksm3_h"
    assert result.fuel_losses.empty


def test_a_unit_that_is_forced_to_run_lacks_no_more_than_it_must(solved):
    result = solved(town(4, hours=1, plant={"min_mw": 100, "must_run": True}))
    assert column(result.dispatch, "output_mw") == pytest.approx([100])
    assert result.fuel_losses.iloc[0].tolist() == ["base", 1, "gas", 16, 80, 0]
    assert result.costs.gas_base == pytest.approx(4 * 100 + 16 * 250_000)


def test_a_unit_does_not_run_without_fuel_for_the_sake_of_its_reserve(solved):
    result = solved(town(0, hours=1, plant={"no_load_gas_ksm3_h": 0.1}, reserve=300))
    assert column(result.dispatch, "on") == [0]


def test_an_outage_takes_its_shed_from_the_units_first(solved):
    cut = [CUT | {"share_left": 0.4}]
    result = solved(town(50, COAL, gas_demand=10, reserve=120, contingencies=cut, plant={"max_mw": 200}))
    assert result.fuel_losses.to_numpy().tolist() == [["cut", 2, "gas", 30, 150, 120]]


def test_a_unit_that_is_off_loses_no_fuel_whatever_the_noise_in_its_dispatch(solved):
    off = {"cost_per_mwh": 2000, "min_mw": 10}
    result = solved(town(50, COAL, gas_demand=10, power_demand={"B": 100}, contingencies=[CUT], plant=off))
    assert result.node_pressures["shed_ksm3_h"].max() == pytest.approx(10)
    noisy = result.dispatch.replace({"fuel_ksm3_h": {0: -1e-9}, "output_mw": {0: -3e-9}})
    assert trace_fuel(replace(result, dispatch=noisy)).empty


def test_backup_fuel_burns_no_gas_and_ends_with_the_tank(solved):
    result = solved(town(10, plant={"backup_cost_per_mwh": 150, "backup_mwh": 250}))
    assert result.dispatch[["output_mw", "backup_mw", "fuel_ksm3_h"]].sum().tolist() == pytest.approx([350, 250, 20])
    assert column(result.backup_fuel, "tank_mwh", hour=2) == pytest.approx([0])
    assert result.total_cost == pytest.approx(350 * 5 + 20 * 100 + 250 * 150 + 50 * 5000)


def test_backup_fuel_stands_in_for_the_no_load_gas_too(solved):
    result = solved(town(0, plant={"max_mw": 200, "no_load_gas_ksm3_h": 7, "backup_cost_per_mwh": 150}))
    assert result.secure
    assert result.total_cost == pytest.approx(400 * 155)


def test_an_outage_is_ridden_through_on_the_tank_with_no_violation(solved):
    cuts = [CUT | {"to_hour": 2}, CUT | {"contingency": "later", "from_hour": 3}]  # each needs the whole tank
    result = solved(town(50, hours=3, plant={"backup_cost_per_mwh": 150, "backup_mwh": 200}, contingencies=cuts))
    assert result.secure
    assert column(result.backup_fuel, "tank_mwh", state="cut") == pytest.approx([200, 0, 0])
    assert result.costs.gas_contingency == pytest.approx(400 * 150)


def test_an_outage_has_only_what_the_base_state_leaves_in_the_tank(solved):
    plant = {"backup_cost_per_mwh": 150, "backup_mwh": 260}
    result = solved(town(50, plant=plant, well_max={"W": [20, 50]}, contingencies=[CUT]))
    assert column(result.backup_fuel, "backup_mw", state="cut") == pytest.approx([100, 160])
    assert column(result.fuel_losses, "lost_mw") == pytest.approx([40])


def test_the_verdict_sets_the_lost_power_against_the_reserve(solved):
    cut = [CUT | {"share_left": 0.4}]
    result = solved(town(50, COAL, gas_demand=10, reserve=120, contingencies=cut, plant={"max_mw": 200}))
    assert verdict(result).remarks[0] == (
        "Under contingency cut, 150 MWh from unit gas are lost for lack of gas in hour 2. That is 150 MW in hour 2, "
        "against 120 MW of reserve in the other units, so 30.0 MW are not covered."
    )


@pytest.mark.parametrize(("price", "cut", "output"), [(3000, 20, 200), (30_000, 0, 100)])
def test_the_penalties_rank_other_demand_against_the_plant(solved, price, cut, output):
    result = solved(town(50, hours=1, gas_demand=30, penalties={"gas_shed_per_ksm3": price}))
    assert [*result.node_pressures["shed_ksm3_h"], *result.dispatch["output_mw"]] == pytest.approx([cut, output])
    assert ("cut to fuel unit gas: 20.0 kSm³ at node N" in verdict(result).remarks[0]) == bool(cut)


def test_demand_behind_a_thin_pipe_was_not_cut_for_the_plant(solved):
    parts = {"units": [PLANT], "power_demand": {"B": 200}, "wells": [well("W", "N")]}
    thin = [pipe("P", "N", "far", flow_constant=0.01)]
    result = solved(gas_case({"N": (40, 70), "far": (40, 70)}, {"far": 30}, pipes=thin, **parts))
    assert not result.secure
    assert not any("cut to fuel" in remark for remark in verdict(result).remarks)


@pytest.mark.parametrize(("supply", "target", "output"), [(0, 550, 0), (10, 550, 100), (0, 520, 150)])
def test_line_pack_below_its_target_is_no_fuel(solved, supply, target, output):
    parts = {"units": [PLANT], "power_demand": {"B": 200}, "gas": {"min_final_linepack_ksm3": target}}
    network = {
        "wells": [well("W", "field", max_ksm3_h=supply)],
        "pipes": [pipe("P", "field", "N", linepack_constant=10)],
    }
    result = solved(gas_case({"field": (40, 70), "N": (40, 70)}, {"N": 0}, 2, **parts, **network))
    assert result.dispatch["output_mw"].sum() == pytest.approx(output, abs=1e-4)
    assert result.bus_balance["shed_mw"].sum() == pytest.approx(400 - output)
