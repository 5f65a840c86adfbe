from dataclasses import replace
from itertools import permutations

import numpy as np
import pytest

from benchmarks.exact.model import Model
from benchmarks.exact.solvers import solve_linear
from pyscucgas import InputError
from pyscucgas.case.dc_circles import in_lossy_circles
from tests.builders import make_case, seeds
from tests.solver.systems import column, gas_case, pair, well
from tests.verifier.by_hand import faults

LINK = {"dc_line": "D", "from_bus": "A", "to_bus": "B", "max_forward_mw": 60, "max_backward_mw": 30}
REVERSED = LINK | {"from_bus": "B", "to_bus": "A"}


@pytest.mark.parametrize(("link", "flow", "cost"), [(LINK, 60, 2600), (REVERSED, -30, 3800)])
def test_a_limit_each_way(solved, link, flow, cost):
    result = solved(pair(dc_lines=[link]))
    assert column(result.dc_line_flows, "flow_mw") == pytest.approx([flow])
    assert result.total_cost == pytest.approx(cost)


def test_losses_and_a_tariff_raise_the_price_at_the_far_end(solved):
    result = solved(pair(dc_lines=[LINK | {"loss_mw": 2, "loss_share": 0.2, "cost_per_mwh": 2}], demand=38))
    assert result.dc_line_flows[["flow_mw", "loss_mw"]].to_numpy().tolist() == [pytest.approx([50, 12])]
    assert column(result.bus_balance, "price_per_mwh") == pytest.approx([10, 15])
    assert result.total_cost == pytest.approx(600)


def test_a_lossy_line_cannot_burn_a_surplus(solved):
    result = solved(pair(dc_lines=[LINK | {"loss_share": 0.5}], power_demand={"A": -10}))
    assert result.bus_balance["spill_mw"].sum() == pytest.approx(5)  # all that is sent arrives halved, and is spilt


def links(*ends, **columns):
    return [LINK | {"dc_line": f"D{i}", "from_bus": a, "to_bus": b} | columns for i, (a, b) in enumerate(ends)]


def subsidised(dc_lines, demand=10):
    wind = [{"renewable": "W", "bus": "A", "max_mw": 200, "cost_per_mwh": -20}]
    return make_case(renewables=wind, dc_lines=dc_lines, power_demand={"A": demand})


@pytest.mark.parametrize(
    "dc_lines",
    [
        links("AB", "AB", loss_share=0.1),
        links("AB", "BA", loss_share=0.1, max_backward_mw=0),
        links("AB", "BC", "CA", loss_share=0.1),
        [*links("AB", "BC"), LINK | {"from_bus": "C", "to_bus": "A", "loss_share": 0.1, "max_backward_mw": 0}],
    ],
)
def test_no_power_goes_in_a_circle_to_earn_a_subsidy(solved, dc_lines):
    result = solved(subsidised(dc_lines))
    assert result.total_cost == pytest.approx(-200)
    assert result.dc_line_flows["flow_mw"].abs().max() == pytest.approx(0)


def test_a_forced_flow_may_come_back_but_no_more_goes_round(solved):
    there, back = links("AB", "BA", loss_share=0.1, max_backward_mw=0)
    result = solved(subsidised([there | {"min_forward_mw": 20}, back]))
    assert column(result.dc_line_flows, "flow_mw") == pytest.approx([20, 18])
    assert result.total_cost == pytest.approx(-20 * (10 + 2 + 1.8))


def test_only_lines_on_a_circle_get_ranks():
    lines = subsidised(links("AB", "BC", "AC", "CE", loss_share=0.1)).dc_lines
    assert in_lossy_circles(lines).tolist() == [True, True, True, False]
    assert not in_lossy_circles(lines.assign(max_backward_mw=0)).any()
    assert not in_lossy_circles(lines.assign(loss_share=0)).any()


@pytest.mark.parametrize("method", ["benders", "consensus"])
def test_nor_does_it_go_in_a_circle_to_burn_gas_that_pays(solved, method):
    unit = {"unit": "G", "bus": "A", "max_mw": 200, "cost_per_mwh": 5, "gas_node": "N", "gas_ksm3_per_mwh": 0.2}
    parts = {"units": [unit], "wells": [well("W", "N", -100)], "power_demand": {"A": 10}}
    case = gas_case({"N": (30, 70)}, {"N": 0}, dc_lines=links("AB", "BA", loss_share=0.1, max_backward_mw=0), **parts)
    assert solved(case, method=method).total_cost == pytest.approx(10 * (5 - 20), rel=1e-3)


def test_the_verifier_finds_a_circle_unless_the_result_is_older_than_the_rule(solved):
    lines = links("AB", "BC", "CA", loss_share=0.1)
    forced = solved(subsidised([line | {"min_forward_mw": 5, "max_backward_mw": 0} for line in lines]))
    circling = replace(forced, case=subsidised(lines))
    assert list(faults(circling)) == ["no circle of DC lines"]
    assert faults(replace(circling, rules=2)) == {}


@pytest.mark.parametrize("seed", seeds(range(3), range(3, 30)))
def test_the_cost_is_the_independent_models_least_over_all_orders_of_the_buses(solved, seed):
    random = np.random.default_rng(seed)
    rows = links(*(random.choice(list("ABC"), 2, replace=False) for _ in range(4)), "AB", "AC")
    for row in rows:
        least, back = ((0, 30), (0, 30), (0, 0), (8, 0))[random.integers(4)]
        row |= {"loss_share": random.choice([0, 0.1, 0.3]), "min_forward_mw": least, "max_backward_mw": back}
    case = subsidised(rows)
    case.power_demand[["B", "C"]] = random.uniform(0, 20, (1, 2))

    def cost(order):
        lines = case.dc_lines
        rises = lines["from_bus"].map(order.index) < lines["to_bus"].map(order.index)
        most = lines["max_forward_mw"].where(rises, lines["min_forward_mw"])
        lines = lines.assign(max_forward_mw=most, max_backward_mw=lines["max_backward_mw"] * ~rises)
        return solve_linear(Model(replace(case, dc_lines=lines)).program.matrices()).cost

    assert solved(case, gap=1e-6).total_cost == pytest.approx(min(map(cost, permutations("ABC"))))


def test_a_least_transfer_returns_over_the_ac_line(solved):
    result = solved(pair({}, dc_lines=[LINK | {"min_forward_mw": 50, "max_backward_mw": 0}], demand=20))
    assert column(result.line_flows, "flow_mw")[0] <= -30 + 1e-6
    assert result.total_cost == pytest.approx(200)


def test_a_fixed_loss_that_nothing_can_supply_is_shed(solved):
    link = LINK | {"from_bus": "C", "to_bus": "E", "loss_mw": 1}
    assert solved(pair(dc_lines=[link], demand=0)).total_cost == pytest.approx(5000)


def test_the_verifier_holds_a_result_to_the_limits_and_losses(solved):
    result = solved(pair(dc_lines=[LINK | {"loss_share": 0.1}]))
    assert list(faults(replace(result, dc_line_flows=result.dc_line_flows.assign(loss_mw=5.9)))) == ["DC line losses"]
    narrower = replace(result.case, dc_lines=result.case.dc_lines.assign(max_forward_mw=59.9))
    assert list(faults(replace(result, case=narrower))) == ["DC line limits"]


@pytest.mark.parametrize(
    ("columns", "words"),
    [
        ({"min_forward_mw": 10}, "can never send 30 MW back"),
        ({"min_forward_mw": 70, "max_backward_mw": 0}, "above max_forward_mw"),
        ({"loss_share": 1}, "loses all"),
        ({"to_bus": "A"}, "both ends"),
    ],
)
def test_a_line_that_cannot_work_is_refused(columns, words):
    with pytest.raises(InputError, match=rf"dc_lines\.csv, row 2.*{words}"):
        pair(dc_lines=[LINK | columns])
