"""Each rule of a response catches a result that breaks it."""

from dataclasses import replace

import pandas as pd
import pytest

from pyscucgas import verify
from tests.solver.responding import A, gas_unit, line, system, unit


@pytest.fixture(scope="module")
def result(solved):
    """If A fails, G rises as far as its gas allows, F fills its line, and the rest is shed."""
    units = A, gas_unit("G", cost_per_mwh=50, min_mw=5, must_run=True), unit("F", 90, "A")
    wind = [{"renewable": "wind", "bus": "B", "max_mw": 10}]
    return solved(system(*units, supply=4, lines=[line("L", 30, contingency=False)], renewables=wind, penalties={}))


def changed(table, column, by, **where):
    def change(result):
        rows = result.table(table).copy()
        rows.loc[(rows[list(where)] == pd.Series(where)).all(axis=1), column] += by
        return replace(result, **{table: rows})

    return change


def with_case(table, **columns):
    return lambda result: replace(
        result, case=replace(result.case, **{table: result.case.table(table).assign(**columns)})
    )


def more_wind(result):
    row = {"state": "A", "hour": 1, "kind": "renewable", "element": "wind", "change_mw": 1.0}
    return replace(result, outage_cuts=pd.DataFrame([row]))


@pytest.mark.parametrize(
    ("change", "check"),
    [
        (changed("redispatch", "change_mw", 1, unit="A"), "failed units"),
        (changed("redispatch", "output_mw", 1, unit="F"), "output after a move"),
        (changed("redispatch", "change_mw", -20, unit="G"), "fall to the minimum"),
        (changed("redispatch", "fuel_change_ksm3_h", -1, unit="G"), "fuel follows the output"),
        (changed("redispatch", "fuel_change_ksm3_h", -1, unit="G"), "node balance"),
        (changed("dispatch", "reserve_mw", -99, unit="F"), "rise within the reserve"),
        (changed("outage_balance", "shed_mw", -1, bus="B"), "bus balance after an outage"),
        (changed("outage_balance", "shed_mw", 99, bus="B"), "power shed limit after an outage"),
        (changed("line_outages", "flow_mw", 1, outage="A"), "most loaded lines after an outage"),
        (with_case("lines", emergency_limit_mw=20.0), "emergency limits in a response"),
        (with_case("lines", emergency_limit_mw=20.0), "overloads after an outage"),
        (more_wind, "renewables after an outage"),
        (lambda result: replace(result, redispatch=result.redispatch.iloc[:0]), "failed units"),
        (lambda result: replace(result, redispatch=result.redispatch.assign(state="X")), "rows of redispatch"),
        (lambda result: replace(result, secure=True), "secure flag"),
    ],
)
def test_a_fault_is_found(result, change, check):
    assert check in [fault.name for fault in verify(change(result)).faults]
