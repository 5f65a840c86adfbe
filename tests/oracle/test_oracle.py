"""The independent model is itself right."""

import numpy as np
import pytest

from benchmarks import highs_ipopt
from benchmarks.copies import tied_copies
from pyscucgas.bundled import DATA
from pyscucgas.case import read_case
from tests.builders import make_case
from tests.oracle.extended_cases import extended_case
from tests.oracle.optimum import best_cost, best_cost_of_all


@pytest.mark.parametrize(("initial_linepack", "reference"), [(None, 1_280_412), (16_570, 1_476_494)])
def test_reference_costs_of_case1(initial_linepack, reference):
    cost, _ = highs_ipopt.solve(read_case(DATA / "case1"), "all", initial_linepack, gap=1e-6)
    assert cost == pytest.approx(reference, rel=2e-5)


def test_commitments_worked_out_on_paper():
    units = "unit,bus,min_mw,max_mw,cost_per_mwh,min_down_h\ncheap,A,10,100,10,6\ndear,A,0,100,50,1"
    case = make_case(3, units=units, power_demand={"A": [100, 0, 80]})
    assert best_cost_of_all(case) == pytest.approx(100 * 10 + 80 * 50)
    assert best_cost(case, [[0, 1], [0, 0], [1, 0]]) == pytest.approx(100 * 50 + 80 * 10)
    assert best_cost(case, [[1, 0], [0, 0], [1, 0]]) == np.inf


def test_a_batterys_credit_and_highest_final_level_worked_out_on_paper():
    battery = {"battery": "E", "bus": "A", "max_mwh": 40, "initial_mwh": 10, "max_final_mwh": 25, "cost_per_mwh": 30}
    units = "unit,bus,max_mw,cost_per_mwh\nG,A,100,10"
    case = make_case(1, units=units, power_demand={"A": 20}, batteries=[battery | {"charge_cost_per_mwh": -25}])
    assert best_cost_of_all(case) == pytest.approx(35 * 10 - 15 * 25)


def test_rules_that_it_lacks_are_refused_and_not_ignored():
    with pytest.raises(ValueError, match="batteries with losses"):
        best_cost_of_all(extended_case(0))


def test_tied_copies():
    case = tied_copies(10)
    assert (len(case.buses), len(case.gas_nodes), case.pipes["contingency"].sum()) == (240, 200, 30)
    assert case.units["cost_per_mwh"].nunique() > 50
    assert case.units.equals(tied_copies(10).units)
    assert not case.units.equals(tied_copies(10, seed=1).units)
