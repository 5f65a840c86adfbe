import pytest

from pyscucgas import InputError
from tests.solver.systems import column, one_bus

COAL = {"max_mw": 200, "cost_per_mwh": 20, "min_mw": 80, "ramp_up_mw": 20, "ramp_down_mw": 20}
COAL |= {"initial_h": 24, "initial_mw": 200}


def coal(available, demand=200, **columns):
    tables = {name: columns.pop(name) for name in ("trajectories", "startup_costs") if name in columns}
    unit = COAL | {"forced_outage": "yes"} | columns
    return one_bus([demand] * len(available), unit, backup=80, availability={"U": available}, **tables)


def output(result):
    return pytest.approx(column(result.dispatch, "output_mw", unit="U"))


def test_a_trip(solved):
    result = solved(coal([200, 0, 0, 200], shutdown_max_mw=80))
    assert output(result) == [200, 0, 0, 200]
    assert result.total_cost == pytest.approx(40_000)


def test_without_the_column_the_message_names_it():
    with pytest.raises(InputError, match="forced_outage"):
        coal([200, 0, 0, 200], shutdown_max_mw=80, forced_outage="no")


def test_a_derating_that_would_force_a_stop_is_warned_of():
    assert not any("forced_outage" in warning for warning in coal([150, 150]).warnings)
    assert not any("forced_outage" in warning for warning in coal([180, 160], forced_outage="no").warnings)
    assert any("has to stop. If it is derated" in warning for warning in coal([150, 150], forced_outage="no").warnings)


def test_a_derating(solved):
    assert solved(coal([150, 150, 150])).total_cost == pytest.approx(21_000)


def test_a_derating_is_no_licence_to_fall_further(solved):
    """A dear unit would like to come down faster than its ramp, and may do so only as far as it is made to."""
    assert output(solved(coal([200, 150, 150], cost_per_mwh=99, must_run="yes"))) == [180, 150, 130]


def test_a_trip_ends_the_minimum_up_time_and_starts_the_minimum_down_time(solved):
    case = coal([200, 200, 10, 200, 200], min_up_h=6, min_down_h=2, initial_h=-9, initial_mw=0, startup_max_mw=100)
    assert output(solved(case)) == [100, 120, 0, 0, 100]


def test_a_must_run_unit_is_back_as_soon_as_it_can_be(solved):
    case = coal([0, 200, 200, 200], cost_per_mwh=99, must_run="yes", min_down_h=2)
    assert output(solved(case)) == [0, 0, 80, 80]


def test_a_trip_has_no_trajectory_and_no_shutdown_cost(solved):
    steps = "unit,phase,step,output_mw\nU,shutdown,1,40"
    result = solved(coal([200, 0], trajectories=steps, shutdown_cost=999))
    assert result.total_cost == pytest.approx(4000 + 16_000)


def test_a_restart_after_a_trip_is_a_warm_one(solved):
    result = solved(coal([0, 200], startup_cost=100, startup_costs="unit,off_h,cost\nU,5,900"))
    assert result.total_cost == pytest.approx(16_000 + 4000 + 100)
