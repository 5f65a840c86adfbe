from dataclasses import replace

import pytest

from pyscucgas import InputError
from tests.solver.systems import column, pair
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
