"""contingencies.csv, on cases worked out on paper. Gas costs 100 $/kSm³, its shed 3,000, and a well's move 10."""

import pytest

from tests.solver.systems import column, gas_case, pipe, well

ONE_NODE = {"N": (40, 70)}
TWO_NODES = {"A": (40, 70), "B": (40, 70)}


def event(kind, element, first=1, last=None, share=0, name="event"):
    keys = ("contingency", "kind", "element", "from_hour", "to_hour", "share_left")
    return dict(zip(keys, (name, kind, element, first, last, share), strict=True))


def shed(result):
    return result.node_pressures.query("state == 'event'").groupby("hour")["shed_ksm3_h"].sum().tolist()


def test_wells_that_freeze_together_pay_no_deviation_while_they_are_cut(solved):
    wells = [well("W1", "N", max_ksm3_h=60), well("W2", "N", 110, max_ksm3_h=40), well("W3", "N", 200, max_ksm3_h=20)]
    freeze = [event("well", "W1", 2, 3, 0.5), event("well", "W2", 3, 3, 0.25)]
    result = solved(gas_case(ONE_NODE, {"N": 100}, 4, wells=wells, contingencies=freeze))
    assert shed(result) == pytest.approx([0, 10, 40, 0])
    assert column(result.well_production, "production_ksm3_h", state="event", well="W1") == [60, 30, 30, 60]
    assert result.costs.gas_contingency == pytest.approx(50 * 3000 + 2 * 20 * 10)


def test_a_well_falls_at_once_and_recovers_by_its_ramp(solved):
    slow = well("W", "N", min_ksm3_h=80, ramp_up_ksm3_h=30, ramp_down_ksm3_h=5, initial_ksm3_h=100)
    result = solved(gas_case(ONE_NODE, {"N": 100}, 5, wells=[slow], contingencies=[event("well", "W", 2, 2)]))
    assert shed(result) == pytest.approx([0, 100, 70, 40, 10])
    assert result.costs.gas_contingency == pytest.approx(220 * 3000 + 120 * 10)


def test_an_outage_has_no_foresight(solved):
    # The pipe could take in 50 kSm³ ahead of the cut. Only the base state may do that, and gas is then too dear.
    parts = {
        "wells": [well("W", "A")],
        "pipes": [pipe("P", "A", "B", flow_constant=1e5, linepack_constant=10)],
        "contingencies": [event("well", "W", 2)],
    }
    nodes = {"A": (50, 60, {"initial_bar": 50}), "B": (50, 60, {"initial_bar": 50})}
    result = solved(gas_case(nodes, {"B": [0, 50]}, 2, well_cost={"W": [4000, 100]}, **parts), gap=1e-6)
    assert shed(result) == pytest.approx([0, 50], abs=0.01)
    prepared = solved(gas_case(nodes, {"B": [0, 50]}, 2, well_cost={"W": [400, 100]}, **parts), gap=1e-6)
    assert prepared.secure
    assert prepared.total_cost == pytest.approx(50 * 400, rel=1e-3)


@pytest.mark.parametrize(("first", "last"), [(1, 2), (2, 3), (3, 4)])
def test_a_pipe_keeps_its_gas_while_it_is_out(solved, first, last):
    pipes = [pipe("P", "A", "B", linepack_constant=10)]
    broken = [event("pipe", "P", first, last)]
    result = solved(gas_case(TWO_NODES, {"B": 30}, 4, wells=[well("W", "A")], pipes=pipes, contingencies=broken))
    assert shed(result) == pytest.approx([30 * (first <= hour <= last) for hour in range(1, 5)], abs=1e-6)
    held = [550, *column(result.pipe_flows, "linepack_ksm3", state="event")]
    assert held[first - 1 : last + 1] == pytest.approx([held[first - 1]] * 3)


@pytest.mark.parametrize(("share", "lost"), [(0, 60), (0.25, 40)])
def test_a_compressor_keeps_its_share(solved, share, lost):
    station = {"compressor": "C", "from_node": "A", "to_node": "B", "max_ratio": 1.5, "max_ksm3_h": 80}
    cut = [event("compressor", "C", 2, 2, share)]
    result = solved(gas_case(TWO_NODES, {"B": 60}, 3, wells=[well("W", "A")], compressors=[station], contingencies=cut))
    assert shed(result) == pytest.approx([0, lost, 0])


def storage_case(demand, cut, initial):
    cavern = {"storage": "S", "node": "N", "max_ksm3": 500, "initial_ksm3": initial, "max_out_ksm3_h": 50}
    wells = [well("W", "N", max_ksm3_h=60)]
    return gas_case(ONE_NODE, {"N": demand}, len(demand), wells=wells, storages=[cavern], contingencies=[cut])


def test_a_storage_keeps_its_share_of_its_rate(solved):
    result = solved(storage_case([100, 100], event("storage", "S", 2, 2, 0.5), initial=80))
    assert shed(result) == pytest.approx([0, 15])
    assert column(result.outage_storage_levels, "level_ksm3") == pytest.approx([40, 15])


def test_a_storage_cannot_give_what_it_could_not_take_in(solved):
    result = solved(storage_case([20, 100], event("storage", "S", 1, 1), initial=0))
    assert shed(result) == pytest.approx([0, 40])


def test_a_row_for_the_whole_day_is_the_contingency_column(solved):
    def cost(listed, **parts):
        pipes = [pipe("P", "A", "B", linepack_constant=2, contingency=listed), pipe("Q", "A", "B", flow_constant=1)]
        return solved(gas_case(TWO_NODES, {"B": 80}, 2, wells=[well("W", "A")], pipes=pipes, **parts)).total_cost

    assert cost(False, contingencies=[event("pipe", "P")]) == pytest.approx(cost(True))
    assert cost(True) > cost(False) + 100_000


def test_what_the_base_state_sheds_before_an_outage_is_paid_once(solved):
    wells = [well("W", "N", max_ksm3_h=60)]
    result = solved(gas_case(ONE_NODE, {"N": [70, 50]}, 2, wells=wells, contingencies=[event("well", "W", 2, 2, 0.5)]))
    assert shed(result) == pytest.approx([10, 20])
    assert result.costs.gas_contingency == pytest.approx(20 * 3000)
