"""Contracts, electrolysers and electric compressors in a response, on cases worked out on paper."""

from dataclasses import replace

import pytest

from pyscucgas import roll, verify
from pyscucgas.case.power_cuts import feeds_drive
from pyscucgas.results.words.verdict import verdict
from tests.solver.systems import column, gas_case, well
from tests.solver.test_contracts import COAL, PLANT, under
from tests.solver.test_gas_loads import DRIVE, DRIVE_MW, pumped, windy

METHODS = pytest.mark.parametrize("method", ["benders", "consensus"])
FREE_MOVES = {"redispatch_per_mwh": 0, "well_deviation_per_ksm3": 0}
PLANT_MW = DRIVE_MW / 500  # of the drive, for each MW of the plant


def line(name, start="city", end="B", **columns):
    return {"line": name, "from_bus": start, "to_bus": end, "reactance_pu": 0.1, **columns}


def station(*lines, coal=None, hours=1, **parts):
    """A gas plant serves the city's 100 MW. Its gas comes through a compressor, at the far end of these lines."""
    plant = {"unit": "G", **PLANT, "bus": "city", "gas_node": "high", "gas_contract": "", "min_mw": 30, "max_mw": 200}
    parts = {
        "units": [plant, COAL | {"bus": "city", "min_mw": 10} | (coal or {})],
        "lines": list(lines or [line("spur")]),
        "power_demand": {"city": 100},
        "wells": [well("W", "low")],
        "compressors": [DRIVE],
        **parts,
    }
    return gas_case({"low": (30, 40), "high": (60, 70)}, {"high": 0}, hours, **parts)


def remarks(result):
    return " ".join(verdict(result).remarks)


@METHODS
def test_a_line_outage_stops_a_compressor_and_starves_a_plant(solved, method):
    """Coal runs at its minimum, to be there when the plant's 90 MW are lost."""
    result, gas_mw = solved(station(), method=method), 90 / (1 - PLANT_MW)
    assert result.secure
    assert result.total_cost == pytest.approx(10 * 60 + 25 * gas_mw + (gas_mw + 90) + 10 * 0.2 * gas_mw, rel=1e-3)
    assert column(result.compressor_flows, "power_mw", state="spur") == pytest.approx([0], abs=1e-6)
    assert result.islanding_outages == ()
    chain = "If line spur fails, bus B is cut off, so compressor K stops in hour 1."
    assert f"{chain} Then unit G loses its fuel for 90.2 MWh." in remarks(result)


def test_a_second_line_keeps_it_running(solved):
    case = station(line("one"), line("two"))
    for redispatch in (False, True):
        result = solved(case, redispatch=redispatch)
        assert result.total_cost == pytest.approx(25 * 100 / (1 - PLANT_MW), rel=1e-4)
        assert "compressor K" not in remarks(result)


def test_a_tower_takes_both_lines_for_a_while(solved):
    tower = [{"contingency": "tower", "kind": "line", "element": name, "from_hour": 2} for name in ("one", "two")]
    case = station(line("one"), line("two"), hours=2, contingencies=tower)
    result = solved(case)
    assert column(result.dispatch, "on", unit="C") == [0, 1]
    assert "Under contingency tower, bus B is cut off, so compressor K stops in hour 2." in remarks(result)
    rolled = roll(case, window=1, keep=1, engine="embedded")
    assert (verify(rolled).faults, rolled.total_cost) == ((), pytest.approx(result.total_cost, rel=1e-3))


def test_a_weak_line_slows_it_down(solved):
    weak = line("weak", emergency_limit_mw=40 * PLANT_MW)
    result = solved(station(line("strong"), weak), redispatch=True)
    assert column(result.redispatch, "output_mw", state="strong", unit="G") == pytest.approx([40], abs=0.5)
    assert "If line strong fails, bus B is short of power, so compressor K slows down in hour 1." in remarks(result)


@METHODS
def test_the_grid_supplies_a_compressor_that_a_gas_outage_starts(solved, method):
    wells = [well("W", "low", 2), well("near", "high", 1, contingency=True)]
    case = pumped(wells=wells, penalties={"well_deviation_per_ksm3": 0})
    assert "MW more than is scheduled" in remarks(solved(case))
    result = solved(case, redispatch=True, method=method)
    assert result.redispatch["change_mw"].sum() == pytest.approx(DRIVE_MW, rel=0.01)
    assert result.total_cost == pytest.approx(20 * 10 + 100 + DRIVE_MW, rel=1e-3)


@METHODS
def test_an_electrolyser_gives_way_when_power_fails(solved, method):
    """It needs no reserve, and a well makes up for its gas."""
    winds = [{"renewable": name, "bus": "B", "max_mw": 50} for name in ("wind", "more")]
    calm = [{"contingency": "calm", "kind": "renewable", "element": "more"}]
    result = solved(windy(renewables=winds, contingencies=calm), method=method, gap=1e-5)
    assert result.total_cost == pytest.approx(1520 + 2.4 * 10, abs=0.2)
    assert column(result.outage_cuts, "change_mw", kind="electrolyser") == pytest.approx([-40], abs=0.01)


@METHODS
@pytest.mark.parametrize(("terms", "cost"), [({}, 1000), ({"max_ksm3": 10}, 1500), ({"max_ksm3_h": 10}, 1500)])
def test_a_contract_caps_the_reserve_that_a_plant_can_deliver(solved, method, terms, cost):
    units = [
        {"unit": "A", "bus": "B", "max_mw": 100, "cost_per_mwh": 10, "contingency": True},
        {"unit": "G", **PLANT},
        COAL | {"min_mw": 10},
    ]
    result = solved(under(terms, [100], units=units, penalties=FREE_MOVES), method=method)
    assert (result.secure, result.total_cost) == (True, pytest.approx(cost, rel=1e-3))
    if not terms:
        for cap, check in (("max_ksm3", "day"), ("max_ksm3_h", "hour")):
            capped = replace(result, case=under({cap: 10}, [100], units=units, penalties=FREE_MOVES))
            assert [fault.name for fault in verify(capped).faults] == [f"contract {check} cap in a response"]


def test_a_unit_that_is_forced_past_its_cap_leaves_a_response_possible(solved):
    units = [{"unit": "G", **PLANT, "must_run": True, "min_mw": 60}, COAL | {"cost_per_mwh": 1, "contingency": True}]
    result = solved(under({"max_ksm3": 10}, [100], units=units))
    assert column(result.dispatch, "fuel_shortfall_ksm3_h", unit="G") == pytest.approx([2])


def test_the_verifier_holds_a_drive_to_the_power_that_its_bus_has(solved):
    result = solved(station())
    kept = result.outage_cuts[result.outage_cuts["kind"] != "compressor"]
    faults = [fault.name for fault in verify(replace(result, outage_cuts=kept)).faults]
    assert faults == ["drives in a response", "bus balance after an outage"]


def test_only_a_line_that_cuts_the_compressor_off_feeds_it():
    lines = [line("a", "city", "hub"), line("b", "hub", "B"), line("c", "city", "farm"), line("d", "B", "beyond")]
    assert feeds_drive(station(*lines)).tolist() == [True, True, False, False]
    assert feeds_drive(station(*lines, buses=["beyond", "B", "hub", "farm", "city"])).tolist() == [
        True,
        True,
        False,
        False,
    ]
