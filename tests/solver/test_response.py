"""Outages with a response, on cases worked out on paper. A shed MWh costs $5,000."""

from dataclasses import replace

import pytest

from pyscucgas import InputError, solve
from tests.solver.responding import (
    ON_PAPER,
    TWO_LINES,
    A,
    B,
    C,
    failure,
    gas_unit,
    line,
    system,
    unit,
    unlikely,
)
from tests.solver.systems import column, edited_models, pipe, well

METHODS = pytest.mark.parametrize("method", ["benders", "consensus"])
IDLE_GAS = {"gas_nodes": [{"node": "N", "min_bar": 40, "max_bar": 70, "initial_bar": 55}], "wells": [well("W", "N")]}


def near(cost):
    return pytest.approx(cost, rel=1e-3)


@METHODS
@pytest.mark.parametrize("name", ON_PAPER)
def test_the_known_answers(solved, name, method):
    build, cost, redispatched = ON_PAPER[name]
    case = build()
    if case.gas_nodes.empty and method == "consensus":
        idle = system(A, supply=1)  # so that the method runs
        case = replace(case, gas_nodes=idle.gas_nodes, wells=idle.wells)
    for redispatch, expected in {False: cost, **({True: redispatched} if redispatched != cost else {})}.items():
        result = solved(case, method=method, redispatch=redispatch)
        assert result.total_cost == near(expected)
        assert result.secure == (name != "unlikely")


def test_each_mwh_that_a_unit_moves_is_paid_but_not_the_loss_itself(solved):
    result = solved(system(A, B, penalties={}))
    assert result.total_cost == pytest.approx(1480)
    assert result.costs.power_contingency == pytest.approx(80)
    moves = result.redispatch[["state", "unit", "change_mw", "output_mw"]].to_numpy().tolist()
    assert moves == [["A", "A", -80, 0], ["A", "B", 80, 100]]


@pytest.mark.parametrize("probability", [0, 1e-9, 1e-4])
def test_security_does_not_depend_on_the_probability(solved, probability):
    result = solved(unlikely(probability))
    assert not result.secure
    assert column(result.outage_balance, "shed_mw", state="event") == [100]
    careful = solved(unlikely(probability), secure=True)
    assert careful.secure
    assert careful.total_cost == pytest.approx(1400)


@METHODS
def test_an_unlikely_gas_outage_is_met_as_well_as_it_can_be(solved, method):
    wells = [well("W", "N"), well("V", "N", 200, max_ksm3_h=5)]
    case = system(gas_unit("G"), **IDLE_GAS | {"wells": wells}, contingencies=[failure("well", "W", probability=1e-5)])
    result = solved(case, method=method, redispatch=True)
    assert column(result.outage_balance, "shed_mw") == [pytest.approx(75, abs=0.01)]
    assert result.total_cost == pytest.approx(2500 + 1e-5 * 75 * 5000, abs=0.5)
    assert solved(case, method=method).total_cost == pytest.approx(2500 + 1e-5 * 15 * 3000, abs=0.1)


def test_a_unit_rises_by_no_more_than_the_reserve_that_it_holds(solved):
    result = solved(system(A, B | {"max_reserve_mw": 30}))
    assert column(result.dispatch, "output_mw") == [30, 70]


def test_a_derating_for_some_hours_has_no_foresight(solved):
    derated = [failure("unit", "A", from_hour=2, to_hour=2, share_left=0.7)]
    result = solved(system(unit("A", 10), B, hours=3, contingencies=derated, penalties={}))
    assert column(result.dispatch, "output_mw", unit="B") == [0, 20, 0]
    assert result.redispatch[["hour", "unit", "change_mw"]].to_numpy().tolist() == [[2, "A", -10], [2, "B", 10]]


@pytest.mark.parametrize(("redispatch", "cost"), [(False, 1800), (True, 1000)])
def test_listed_lines_that_cut_nothing_off_respond_only_if_asked(solved, redispatch, cost):
    lines = [line(name, contingency=False) for name in ("L1", "L2", "L3")]
    tower = [failure("line", "L1"), failure("line", "L2")]
    assert solved(system(*TWO_LINES[0], lines=lines, contingencies=tower), redispatch=redispatch).total_cost == near(
        cost
    )


def test_a_line_may_keep_a_share_of_its_limit(solved):
    sag = [failure("line", "L", share_left=0.5)]
    result = solved(system(*TWO_LINES[0], lines=[line("L", 100, contingency=False)], contingencies=sag))
    assert result.total_cost == pytest.approx(50 * 10 + 50 * 30)


def test_without_a_response_an_overload_is_priced(solved):
    lines, event = (
        [line("L1", contingency=False), line("L2", contingency=False)],
        failure("line", "L1", probability=0.5),
    )
    result = solved(system(unit("A", 10, "A"), lines=lines, contingencies=[event]))
    assert result.costs.power_contingency == pytest.approx(0.5 * 40 * 1000)
    assert result.overloads[["outage", "line", "overload_mw"]].to_numpy().tolist() == [["event", "L2", 40]]


def test_a_response_keeps_the_emergency_limits_and_sheds_the_rest(solved):
    lines = [line("L", 50, emergency_limit_mw=60, contingency=False)]
    result = solved(system(A, unit("B", 30, "A"), lines=lines))
    assert result.overloads.empty
    assert column(result.outage_balance, "shed_mw", state="A") == [40]


def test_a_part_that_is_cut_off_balances_by_itself(solved):
    """A cannot fall below 30 MW, of which its own bus takes 20."""
    units = unit("A", 10, "A", min_mw=30, must_run=True), unit("B", 30)
    wind = [{"renewable": "wind", "bus": "A", "max_mw": 40}]
    parts = {"lines": [line("L", 200)], "renewables": wind, "power_demand": {"A": 20, "B": 100}}
    assert solved(system(*units, **parts)).islanding_outages
    for result in (
        solved(system(*units, **parts), redispatch=True),
        solved(system(*units, **parts, contingencies=[failure("line", "L", "L_out")])),
    ):
        assert column(result.outage_balance, "spill_mw") == [10]
        assert column(result.outage_cuts, "change_mw", element="wind") == [-40]
        assert column(result.redispatch, "output_mw") == [30, 100]
        assert result.total_cost == pytest.approx(800 + 10 * 5000)


def test_a_renewable_and_a_dc_line_can_fail(solved):
    wind = [{"renewable": "wind", "bus": "B", "max_mw": 100}]
    result = solved(system(B, renewables=wind, contingencies=[failure("renewable", "wind", share_left=0.5)]))
    assert (result.total_cost, column(result.redispatch, "change_mw")) == (600, [30])
    link = {"dc_line": "D", "from_bus": "A", "to_bus": "B", "max_forward_mw": 100, "max_backward_mw": 0}
    result = solved(system(unit("A", 10, "A"), B, dc_lines=[link | {"loss_mw": 5, "contingency": True}]))
    assert result.total_cost == pytest.approx(850 + 600)
    assert column(result.redispatch, "change_mw") == [-85, 80]


@METHODS
def test_a_regulator_can_fail(solved, method):
    nodes = [{"node": name, "min_bar": 40, "max_bar": 70, "initial_bar": 55} for name in "MN"]
    regulators = [{"regulator": "R", "from_node": "M", "to_node": "N", "max_ksm3_h": 20}]
    parts = {"gas_nodes": nodes, "wells": [well("W", "M")], "regulators": regulators}
    case = system(gas_unit("G"), C, **parts, contingencies=[failure("regulator", "R", share_left=0.5)])
    assert solved(case, method=method).total_cost == near(50 * 25 + 50 * 60)


@METHODS
def test_a_tank_delivers_the_reserve_that_the_well_cannot(solved, method):
    units, lost = (
        (unit("A", 10), gas_unit("B", backup_cost_per_mwh=30), C),
        [failure("unit", "A", "A", probability=0.2)],
    )
    result = solved(system(*units, supply=10, contingencies=lost), method=method)
    assert result.total_cost == near(1000 + 0.2 * 50 * 30)
    assert column(result.backup_fuel, "backup_mw", state="A") == [pytest.approx(50, abs=0.1)]


@METHODS
def test_a_unit_without_gas_stops_burning_its_no_load_fuel(solved, method):
    case = system(gas_unit("G", min_mw=40, no_load_gas_ksm3_h=2), C, supply=100, well_fails=True)
    result = solved(case, method=method, redispatch=True)
    assert result.secure
    assert result.total_cost == near(2850 + 200)
    assert column(result.redispatch, "fuel_change_ksm3_h", unit="G") == [pytest.approx(-20, abs=0.01)]


@METHODS
def test_the_fuel_follows_its_curve(solved, method):
    """10 kSm³/h make 70 MW, so A can lose no more than B and C can then give."""
    curve = [{"unit": "B", "output_mw": mw, "gas_ksm3_h": gas} for mw, gas in ((0, 0), (60, 6), (100, 22))]
    units = A, gas_unit("B", gas_ksm3_per_mwh=0), unit("C", 60, max_reserve_mw=20)
    result = solved(system(*units, supply=10, fuel_curves=curve), method=method)
    assert result.total_cost == near(90 * 10 + 10 * 60)


def test_a_unit_that_is_forced_to_run_without_gas_lacks_it_in_a_response_too(solved):
    units = unit("A", 10), gas_unit("G", min_mw=20, must_run=True), gas_unit("H", min_mw=5, must_run=True)
    result = solved(system(*units, supply=2, contingencies=[failure("unit", "H")]))
    assert column(result.node_pressures, "shed_ksm3_h") == pytest.approx([3, 2])


def test_the_gas_network_is_left_out_where_no_fuel_changes(solved):
    lost = [failure("unit", "G", "gas_out")]
    units = A, gas_unit("G", min_mw=20, must_run=True), B | {"min_mw": 0, "must_run": True}
    result = solved(system(*units, supply=100, contingencies=lost))
    assert set(result.redispatch["state"]) == {"A", "gas_out"}
    assert set(result.node_pressures["state"]) == {"base", "gas_out"}


@METHODS
def test_line_pack_delivers_a_reserve_for_a_while(solved, method):
    nodes = [{"node": name, "min_bar": 40, "max_bar": 70, "initial_bar": 50} for name in "MN"]
    pipes = [pipe("P", "M", "N", flow_constant=1e5, linepack_constant=2)]
    parts = {"gas_nodes": nodes, "pipes": pipes, "wells": [well("W", "M", max_ksm3_h=0)]}
    assert solved(system(A, gas_unit("B"), C, **parts), method=method).total_cost == near(1000)
    assert solved(system(A, gas_unit("B"), C, hours=2, **parts), method=method).total_cost == near(2500)


@pytest.mark.parametrize(("studied", "cost"), [("all", 1400), ("power", 1400), ("gas", 1000), ("none", 1000)])
def test_the_loss_of_a_unit_is_a_power_contingency(solved, studied, cost):
    assert solved(system(A, B), contingencies=studied).total_cost == pytest.approx(cost)


def test_elements_of_one_id_have_states_of_their_own(solved):
    units = unit("1", 10, "A", contingency=True), unit("2", 30)
    result = solved(system(*units, lines=[line("1"), line("2")]), redispatch=True)
    assert set(result.redispatch["state"]) == {"1", "2", "unit:1"}


@METHODS
def test_an_edit_of_the_response_holds_in_every_state(solved, tmp_path, method):
    rule = "subject to slow {(s, t) in RESPONDING}: raised[s, t, 'B'] <= 25;"
    result = solved(system(A, gas_unit("B"), supply=20), models=edited_models(tmp_path, add=rule), method=method)
    assert result.total_cost == near(25 * 10 + 75 * 25)


@pytest.mark.parametrize(
    ("rows", "words"),
    [
        ([failure("unit", "A", probability=0.1), failure("unit", "B", probability=0.2)], "0.1 in an earlier row"),
        ([failure("unit", "A", probability=2)], "above the limit of 1"),
        ([failure("renewable", "A")], "not in renewables.csv"),
    ],
)
def test_a_wrong_contingency_is_refused(rows, words):
    with pytest.raises(InputError, match=words):
        system(A, B, contingencies=rows)


def test_a_grid_with_too_many_states_is_refused_at_once():
    lines = [line(f"L{number}") for number in range(1000)]
    with pytest.raises(InputError, match="1,000 states of a grid with 1,004 buses, lines and units"):
        solve(system(*TWO_LINES[0], hours=24, lines=lines), redispatch=True)
