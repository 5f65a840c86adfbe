"""Times to impact that can be worked out on paper."""

from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from pyscucgas import InputError, simulate
from pyscucgas.simulator.wording import conclusion
from tests.builders import make_case
from tests.simulator.schedules import CHAIN_FLOWS, chain, impact, link, network, pressure, scheduled, tank, well
from tests.simulator.tangles import tangle


def fail(case, element, at=1, flows=CHAIN_FLOWS, **options):
    return simulate(scheduled(case, flows), outage=element, at=at, **options)


def test_a_unit_lives_on_the_line_pack_that_is_left():
    simulation = fail(chain(4), "AB", at=0.75)  # 100 kSm³/h out of 10 a bar
    hit = impact(simulation, "C")
    assert (hit["limit"], hit["units"], hit["output_mw"]) == ("min_bar", "CCGT", 300)
    assert (hit["minutes_to_impact"], hit["hour"]) == pytest.approx((120, 2.75), abs=0.1)
    assert impact(simulation, "B")["minutes_to_impact"] == pytest.approx(180, abs=0.1)
    assert list(simulation.impacts["node"]) == ["C", "B"]  # the well has nowhere to send its gas, and stops
    assert simulation.states["uninjected_ksm3"][0] == pytest.approx(325)
    assert pressure(simulation, "C", [0.75, 1.75]) == pytest.approx([60, 50], abs=1e-3)
    assert conclusion(simulation).headline == (
        "If pipe AB fails at hour 0.75 and nobody reacts, node C falls below its minimum after 2 h 00 min, "
        "and the first unit is short of pressure after 2 h 00 min (up to 300 MW at CCGT)."
    )


def test_a_case_with_a_start_gets_clock_times():
    simulation = fail(chain(3, start="2026-01-15 06:00"), "AB", at=0.5, step_minutes=30)
    assert impact(simulation, "C")["time"][:16].replace("T", " ") == "2026-01-15 08:30"
    assert "fails at hour 0.5 (15 Jan 06:30)" in conclusion(simulation).headline


def test_a_collapse_ends_the_deliveries():
    simulation = fail(chain(8), "AB", at=0, step_minutes=10)
    state = simulation.states.iloc[0]
    assert impact(simulation, "C")["worst_bar"] == pytest.approx(1.013, abs=1e-3)
    assert state["undelivered_ksm3"] == pytest.approx(800 - 10 * (60 - 1.013), abs=0.1)
    assert abs(state["mass_error_ksm3"]) < 1e-3


def test_a_node_that_is_cut_off_collapses_at_once_and_the_well_stalls_at_its_maximum():
    simulation = fail(chain(3), "BC")
    assert impact(simulation, "C")["minutes_to_impact"] < 0.02
    assert impact(simulation, "A")["minutes_to_impact"] == pytest.approx(60, abs=2)  # the stall blurs one step
    assert pressure(simulation, "A", 3) == pytest.approx(70, abs=0.03)
    assert simulation.states["uninjected_ksm3"][0] == pytest.approx(100, abs=0.3)


def test_a_unit_that_is_off_is_hit_when_it_starts():
    simulation = fail(chain(4), "AB", at=0, flows=CHAIN_FLOWS | {"CCGT": [0, 0, 0, 250]})
    assert (impact(simulation, "C")["output_mw"], impact(simulation, "C")["peak_output_mw"]) == (0, 250)
    assert simulation.states["minutes_to_units"][0] == 180


def test_all_outages_are_ranked_alike_on_workers():
    storages = [{"storage": "S", "node": "B", "max_ksm3": 999, "initial_ksm3": 999}]
    result = scheduled(chain(7, storages=storages), CHAIN_FLOWS | {"W": 60, "AB": 60, "S": 40})
    simulation = simulate(result, at=0, step_minutes=15)
    assert list(simulation.states["state"]) == ["BC", "AB", "W", "S"]
    assert list(simulation.states["minutes_to_low"]) == pytest.approx([0, 200, 400, np.nan], abs=0.3, nan_ok=True)
    with ThreadPoolExecutor(2) as executor:
        pd.testing.assert_frame_equal(
            simulate(result, at=0, step_minutes=15, executor=executor).states, simulation.states
        )


def test_a_listed_contingency_runs_its_course_from_the_given_time():
    rows = [{"contingency": "frost", "kind": "well", "element": "W", "from_hour": 3, "to_hour": 4, "share_left": 0.2}]
    simulation = fail(chain(5, contingencies=rows), "frost", at=0.5)  # 40 of its 200 are left for two hours
    assert pressure(simulation, "C", [0.5, 2.5, 5]) == pytest.approx([60, 54, 54], abs=0.01)
    assert simulation.impacts.empty


def test_no_gas_returns_through_a_one_way_compressor():
    def far_bar(mode):
        stations = [link("compressor", "K", "B", "C", max_ratio=2, mode=mode)]
        pipes = [tank("AB", "A", "B"), tank("CD", "C", "D")]
        nodes = dict.fromkeys("ABCD", (1, 100, 60))
        case = network(nodes, 1, pipes=pipes, compressors=stations, wells=[well("W", "A")])
        return pressure(fail(case, "W", 0, {"W": 100, "AB": 100}), "D", 1)  # all of it is for B

    assert (far_bar("one_way"), far_bar("bypass")) == pytest.approx((60, 55), abs=0.01)


def test_a_compressor_takes_over_from_its_twin_up_to_its_capacity():
    stations = [link("compressor", name, "B", "C", max_ratio=2, max_ksm3_h=70) for name in ("K1", "K2")]
    pipes = [tank("AB", "A", "B"), tank("CD", "C", "D")]
    case = network(dict.fromkeys("ABCD", (1, 100, 60)), 1, pipes=pipes, compressors=stations, wells=[well("W", "A")])
    simulation = fail(case, "K1", 0, {"W": 100, "AB": 100, "K1": 50, "K2": 50, "CD": 100})
    assert (pressure(simulation, "A", 1), pressure(simulation, "D", 1)) == pytest.approx((63, 57), abs=0.01)


def test_a_failed_compressor_burns_no_more_fuel():
    stations = [link("compressor", "K", "B", "C", max_ratio=2)]
    case = network(
        dict.fromkeys("ABC", (1, 100, 60)),
        2,
        pipes=[tank("AB", "A", "B")],
        compressors=stations,
        wells=[well("W", "A")],
    )
    result = scheduled(case, {"W": 105, "AB": 105, "K": 100})
    result.compressor_flows["fuel_ksm3_h"] = 5.0
    assert pressure(simulate(result, outage="K", at=1), "B", [1, 2]) == pytest.approx([60, 70.5], abs=0.01)


def test_a_unit_on_backup_fuel_is_hit_only_for_what_it_makes_from_gas():
    burnt = pd.DataFrame({"state": "base", "hour": [1, 2], "unit": "CCGT", "backup_mw": 120.0, "tank_mwh": 0.0})
    result = replace(scheduled(chain(2), CHAIN_FLOWS), backup_fuel=burnt)
    assert impact(simulate(result, outage="BC", at=1.5), "C")["output_mw"] == 180


def test_a_held_node_makes_up_for_a_lost_well_as_far_as_it_can():
    nodes = {"A": (60, 60, 60), "B": (40, 70, 60)}
    case = network(nodes, 1, pipes=[tank("AB", "A", "B")], wells=[well("slack", "A", 80), well("W", "B")])
    assert pressure(fail(case, "W", 0, {"slack": 50, "AB": 50, "W": 30}), "B", 1) == pytest.approx(60, abs=0.01)
    assert pressure(fail(case, "W", 0, {"slack": 50, "AB": 50, "W": 50}), "B", 1) == pytest.approx(58, abs=0.01)


def test_a_failure_is_not_blamed_for_what_the_schedule_breaks_anyway():
    case = network({"A": (65, 70, 60), "B": (1, 70, 60)}, 1, pipes=[tank("1", "A", "B")], wells=[well("idle", "A")])
    assert len(simulate(scheduled(case, {})).impacts) == 1
    assert fail(case, "idle", 0, {}).impacts.empty


def test_elements_that_share_an_id_are_told_apart_by_their_kind():
    case = chain(2, wells=[well("AB", "A")])
    with pytest.raises(InputError, match='Write "pipe:AB" or "well:AB"'):
        fail(case, "AB")
    assert pressure(fail(case, "well:AB"), "C", 2) == pytest.approx(55, abs=0.01)
    assert fail(case, "pipe:BC").states["state"][0] == "BC"


@pytest.mark.parametrize("seed", [3, 9, 15])
def test_any_failure_in_a_tangle_of_devices_has_an_answer_that_conserves_mass(seed):
    simulation = simulate(tangle(seed), at=0.5, step_minutes=20)
    assert simulation.states["undelivered_ksm3"].max() > 1
    assert simulation.states["mass_error_ksm3"].abs().max() < 1e-3
    assert simulation.pressures["pressure_bar"].between(0, 1000, inclusive="neither").all()


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"outage": "ABX", "at": 1}, 'Did you mean "AB"?'),
        ({"outage": "AB"}, "Add --at HOUR"),
        ({"at": 6}, "0 to below 6"),
        ({"at": float("nan")}, "outside the schedule"),
        ({"step_minutes": 0}, "--step-minutes"),
        ({"segment_km": -1}, "--segment-km"),
    ],
)
def test_a_wrong_option_names_its_remedy(options, message):
    with pytest.raises(InputError, match=message):
        simulate(scheduled(chain(), CHAIN_FLOWS), **options)


def test_results_without_gas_or_with_holes_are_refused():
    with pytest.raises(InputError, match="has no gas network"):
        simulate(scheduled(make_case(power_demand={"B": 1}), {}))
    with pytest.raises(InputError, match='has no production_ksm3_h for well "W" in hour 2'):
        simulate(scheduled(chain(2), {"W": [1, np.nan]}))
