"""Compressors and regulators that can shut, and the hint for those that cannot."""

from functools import partial

import pytest

from pyscucgas.results.words.verdict import verdict
from pyscucgas.solver.tuning import Tuning
from tests.builders import make_case
from tests.solver.systems import column, gas_case, well


@pytest.fixture(params=["with the MIP", "as on a large network"])
def searched(request, solved):
    return partial(solved, _tuning=Tuning() if request.param == "with the MIP" else Tuning(most_choices=0))


def two_compressors(can_shut, small_ratio=1.1, big_ratio=1.6):
    return make_case(
        3,
        gas_nodes="node,min_bar,max_bar\ns,45,45\nm,30,80\nd,50,80",
        pipes="pipe,from_node,to_node,length_km,diameter_mm,friction\na,m,d,80,600,0.012",
        compressors=f"""compressor,from_node,to_node,max_ratio,max_ksm3_h,can_shut
            small,s,m,{small_ratio},100,{can_shut}
            big,s,m,{big_ratio},400,{can_shut}""",
        wells=[well("w", "s")],
        gas_demand={"d": 300},
    )


def town(demand=10, **regulator):
    """A town at 40 bar or more with a well of its own, behind a regulator from a main of at most 30 bar."""
    return gas_case(
        {"main": (20, 30), "town": (40, 50)},
        {"town": demand},
        regulators=[{"regulator": "R", "from_node": "main", "to_node": "town", **regulator}],
        wells=[well("cheap", "main"), well("local", "town", 200)],
    )


def test_the_verdict_names_a_compressor_that_holds_back_a_stronger_one(solved):
    hints = [line for line in verdict(solved(two_compressors("no"))).findings if "can_shut" in line]
    assert [hint.split(" is not needed")[0] for hint in hints] == ["With no outage, compressor small"]


def test_the_verdict_names_an_idle_regulator(solved):
    result = solved(town(demand=0))
    assert "regulator R is not needed to carry gas in hour 1" in verdict(result).findings[-1]
    assert column(result.idle_devices, "saving_per_bar") == pytest.approx([200_000])


def test_equal_compressors_are_not_blamed(solved):
    result = solved(two_compressors("no", big_ratio=1.1))
    assert not result.secure
    assert result.idle_devices.empty


def test_the_weaker_compressor_shuts(searched):
    result = searched(two_compressors("yes"), certify=True)
    assert result.secure
    assert (result.total_cost, result.lower_bound) == pytest.approx((90_000, 90_000))
    assert column(result.compressor_flows, "flow_ksm3_h", compressor="small") == pytest.approx([0, 0, 0], abs=1e-6)


@pytest.mark.parametrize("mode", ["one_way", "bypass"])
def test_a_regulator_shuts_against_a_higher_pressure_and_lets_nothing_through(searched, mode):
    assert searched(town(can_shut="yes", mode=mode)).total_cost == pytest.approx(10 * 200)


def test_a_compressor_that_is_needed_stays_open_at_its_greatest_ratio(searched):
    compressor = {"compressor": "C", "from_node": "a", "to_node": "b", "max_ratio": 1.25, "can_shut": "yes"}
    pipes = [{"pipe": "P", "from_node": "b", "to_node": "c", "flow_constant": 100, "linepack_constant": 0}]
    nodes = {"a": (40, 40), "b": (0, 80), "c": (30, 80)}
    result = searched(gas_case(nodes, {"c": 900}, compressors=[compressor], pipes=pipes, wells=[well("W", "a")]))
    assert column(result.compressor_flows, "flow_ksm3_h") == pytest.approx([400], rel=1e-3)


def test_boost_is_paid_for_only_in_the_hours_with_flow(searched):
    columns = {"max_ratio": 2, "cost_per_bar_h": 7, "can_shut": "yes"}
    compressors = [{"compressor": "C", "from_node": "a", "to_node": "b", **columns}]
    case = gas_case({"a": (30, 30), "b": (50, 50)}, {"b": [10, 0]}, 2, compressors=compressors, wells=[well("W", "a")])
    assert searched(case).total_cost == pytest.approx(10 * 100 + 20 * 7)
