import pytest

from tests.solver.systems import column, one_bus, well


def output(result):
    return column(result.dispatch, "output_mw", unit="U")


def test_minimum_up_time_longer_than_the_horizon(solved):
    result = solved(one_bus([50] * 3, {"min_mw": 10, "min_up_h": 8, "initial_h": 1}, backup=1))
    assert output(result) == pytest.approx([10, 10, 10])


def test_minimum_down_time_near_the_end(solved):
    result = solved(one_bus([100, 100, 0, 100], {"min_mw": 10, "min_down_h": 6, "initial_h": 5}))
    assert column(result.dispatch, "on", unit="U") == [1, 1, 0, 0]


def test_ramps_and_the_caps_at_start_and_stop(solved):
    unit = {"min_mw": 20, "ramp_up_mw": 10, "ramp_down_mw": 15, "startup_max_mw": 50, "shutdown_max_mw": 40}
    assert output(solved(one_bus([100, 100, 100, 100, 0], unit))) == pytest.approx([50, 60, 55, 40, 0])


@pytest.mark.parametrize(("known", "expected"), [("yes", [30, 40]), ("no", [70, 80])])
def test_no_ramp_starts_from_an_unknown_output(solved, known, expected):
    unit = {"min_mw": 20, "ramp_up_mw": 10, "initial_h": 1, "must_run": "yes", "initial_mw_known": known}
    assert output(solved(one_bus([70, 100], unit))) == pytest.approx(expected)


def test_one_hour_on_meets_both_caps(solved):
    unit = {"min_mw": 20, "startup_max_mw": 50, "shutdown_max_mw": 40}
    assert output(solved(one_bus([0, 100, 0], unit))) == pytest.approx([0, 40, 0])


@pytest.mark.parametrize("min_up_h", [1, 3])
def test_a_cap_below_the_minimum_forbids_the_switch(solved, min_up_h):
    unit = {"min_mw": 20, "min_up_h": min_up_h}
    assert output(solved(one_bus([50] * 3, unit | {"startup_max_mw": 19}))) == pytest.approx([0, 0, 0])
    stuck = one_bus([50] * 3, unit | {"shutdown_max_mw": 19, "initial_h": 5}, backup=1)
    assert output(solved(stuck)) == pytest.approx([20, 20, 20])


def test_must_run_and_availability(solved):
    forced = solved(one_bus([50, 50], {"min_mw": 30, "must_run": "yes"}, backup=1))
    derated = solved(one_bus([90] * 3, {"min_mw": 30}, availability={"U": [100, 60, 20]}))
    assert output(forced) == pytest.approx([30, 30])
    assert output(derated) == pytest.approx([90, 60, 0])


def test_cost_curve(solved):
    curve = "unit,output_mw,cost_per_h\nU,20,100\nU,60,900\nU,100,4900"
    result = solved(one_bus([100], {"min_mw": 20}, cost_curves=curve))
    assert output(result) == pytest.approx([60])
    assert result.total_cost == pytest.approx(600 + 900 + 4000)


@pytest.mark.parametrize(("hours_off", "cost"), [(1, 100), (2, 300), (3, 300), (4, 700)])
def test_startup_cost_by_time_off(solved, hours_off, cost):
    steps = "unit,off_h,cost\nU,2,300\nU,4,700"
    within = one_bus(
        [100, *[0] * hours_off, 100], {"min_mw": 50, "startup_cost": 100, "initial_h": 1}, startup_costs=steps
    )
    before = one_bus([100], {"min_mw": 50, "startup_cost": 100, "initial_h": -hours_off}, startup_costs=steps)
    assert solved(within).total_cost == pytest.approx(2000 + cost)
    assert solved(before).total_cost == pytest.approx(1000 + cost)


TRAJECTORIES = "unit,phase,step,output_mw\nU,startup,1,10\nU,startup,2,20\nU,shutdown,1,25\nU,shutdown,2,5"


def test_trajectories(solved):
    result = solved(one_bus([30, 30, 100, 30, 30, 30], {"min_mw": 90}, trajectories=TRAJECTORIES))
    assert output(result) == pytest.approx([10, 20, 100, 25, 5, 0])


def test_trajectories_never_overlap(solved):
    result = solved(one_bus([95, 40, 100, 100, 100, 100], {"min_mw": 90, "initial_h": 1}, trajectories=TRAJECTORIES))
    assert column(result.dispatch, "on", unit="U") == [0, 0, 0, 0, 1, 1]


def test_renewables_are_curtailed_at_a_price(solved):
    wind = {"renewable": "wind", "bus": "B", "max_mw": 80, "curtailment_per_mwh": 3}
    result = solved(one_bus([50, 50], {}, renewables=[wind], renewable_max={"wind": [80, 20]}))
    assert column(result.renewable_output, "curtailed_mw") == pytest.approx([30, 0])
    assert result.total_cost == pytest.approx(90 + 300)


BATTERY = {
    "battery": "E",
    "bus": "B",
    "max_mwh": 40,
    "initial_mwh": 0,
    "charge_efficiency": 0.8,
    "discharge_efficiency": 0.5,
}


def test_a_battery_shifts_energy(solved):
    result = solved(one_bus([20, 150], {}, batteries=[BATTERY]))
    assert column(result.battery_levels, "level_mwh") == pytest.approx([40, 0])
    assert result.total_cost == pytest.approx(700 + 1000 + 3000)


def test_a_battery_ends_no_higher_than_it_may(solved):
    battery = {"battery": "E", "bus": "B", "max_mwh": 40, "initial_mwh": 10, "max_final_mwh": 25}
    result = solved(one_bus([20, 20], {"cost_per_mwh": -10}, batteries=[battery]))
    assert column(result.battery_levels, "level_mwh")[-1] == pytest.approx(25)
    assert result.total_cost == pytest.approx(-10 * (40 + 15))


def test_a_battery_earns_its_credit_for_charging(solved):
    battery = {"battery": "E", "bus": "B", "max_mwh": 40, "initial_mwh": 10, "cost_per_mwh": 30}
    result = solved(one_bus([20], {}, batteries=[battery | {"charge_cost_per_mwh": -25}]))
    assert result.total_cost == pytest.approx(50 * 10 - 30 * 25)


def test_a_full_battery_cannot_burn_a_surplus(solved):
    result = solved(one_bus([20], {"min_mw": 30, "must_run": "yes"}, batteries=[BATTERY | {"initial_mwh": 40}]))
    assert column(result.bus_balance, "spill_mw") == pytest.approx([10])


@pytest.mark.parametrize(("least_gas", "vented"), [(0, 0), (30, 13)])
def test_fuel_follows_its_curve_even_when_gas_is_in_the_way(solved, least_gas, vented):
    unit = {"gas_node": "n", "gas_ksm3_per_mwh": 0.1, "no_load_gas_ksm3_h": 2, "startup_gas_ksm3": 5}
    case = one_bus(
        [50],
        unit,
        backup=2000,
        fuel_curves="unit,output_mw,gas_ksm3_h\nU,0,0\nU,50,5\nU,100,30",
        gas_nodes=[{"node": "n", "min_bar": 10, "max_bar": 70, "initial_bar": 50}],
        wells=[well("W", "n", min_ksm3_h=least_gas)],
    )
    result = solved(case)
    assert column(result.dispatch, "fuel_ksm3_h", unit="U") == pytest.approx([5 + 2 + 5 + 5])
    assert column(result.node_pressures, "vent_ksm3_h") == pytest.approx([vented])
