"""`secure=True`, on cases worked out on paper."""

import signal

import pytest

from pyscucgas.results.words.remarks import remarks
from pyscucgas.results.words.verdict import verdict
from tests.solver.systems import column, pair
from tests.solver.test_fuel import COAL, CUT, town

LINES = [{"limit_mw": 60}] * 2  # each must carry all that A sends, should the other fail
CHEAP = {"unit": "cheap", "bus": "A", "max_mw": 300, "cost_per_mwh": 10}


def with_dear_unit(demand, **columns):
    dear = {"unit": "dear", "bus": "B", "max_mw": 300, "cost_per_mwh": 50, **columns}
    return pair(*LINES, demand=demand, units=[CHEAP, dear])


@pytest.mark.parametrize(("demand", "startup"), [(61, 5000), (60.01, 50_000)])
def test_a_start_that_is_dearer_than_the_overload_is_made(solved, demand, startup):
    case = with_dear_unit(demand, startup_cost=startup)
    priced, result = solved(case), solved(case, secure=True, certify=True)
    assert (priced.secure, result.secure) == (False, True)
    assert "--secure" in verdict(priced).remarks[-1]
    assert result.total_cost == pytest.approx(60 * 10 + (demand - 60) * 50 + startup)
    assert result.lower_bound == pytest.approx(result.total_cost, rel=1e-3)
    assert priced.total_cost < result.lower_bound
    assert any("break the limits no more than this one" in remark for remark in remarks(result))
    assert column(result.bus_balance, "price_per_mwh") == pytest.approx([10, 50])
    assert result.case.penalties == case.penalties


def test_a_penalty_of_zero_is_no_way_out(solved):
    result = solved(pair(*LINES, penalties={"overload_per_mwh": 0}), secure=True)
    assert (result.secure, result.total_cost) == (True, pytest.approx(60 * 10 + 40 * 50))


def test_the_least_violation_is_costed_at_the_penalties_of_the_case(solved):
    result = solved(with_dear_unit(100, max_mw=10, startup_cost=50_000), secure=True)
    assert column(result.overloads, "overload_mw") == pytest.approx([30, 30])
    assert result.costs.power_contingency == pytest.approx(60 * 1000)
    assert result.total_cost == pytest.approx(90 * 10 + 10 * 50 + 50_000 + 60_000)
    assert "found no secure schedule" in verdict(result).remarks[-1]


def test_a_violation_that_nothing_avoids_keeps_the_usual_prices(solved):
    result = solved(pair(*LINES, units=[CHEAP]), secure=True)
    assert column(result.bus_balance, "price_per_mwh") == pytest.approx([10, 2010])


@pytest.mark.parametrize(("coal_mw", "is_secure"), [(200, True), (120, False)])
@pytest.mark.parametrize("limit", [None, 1e6])
def test_a_gas_outage_is_met_by_a_dearer_unit(solved, coal_mw, is_secure, limit):
    result = solved(town(50, COAL | {"max_mw": coal_mw}, contingencies=[CUT]), secure=True, time_limit=limit)
    assert result.secure == is_secure
    assert result.total_cost == pytest.approx(200 * 25 + coal_mw * 900 + (200 - coal_mw) * (25 + 600))


def test_ctrl_c_keeps_the_schedule_of_the_first_solve(solved):
    def press(told):
        if told.activity == "Collecting the results":
            signal.raise_signal(signal.SIGINT)

    result = solved(with_dear_unit(61, startup_cost=5000), secure=True, progress=press)
    assert (result.status, result.secure) == ("interrupted", False)
