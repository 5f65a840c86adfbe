"""A device that may choose its direction does at least as well as one that is held to either for the whole day."""

import pytest

from pyscucgas.solver.tuning import Tuning
from tests.builders import seeds
from tests.oracle.extended_cases import extended_case
from tests.oracle.two_way_cases import held_cases


@pytest.mark.parametrize("seed", seeds([1067], slow=[1041, 1048]))  # auctions alone fall short on these
def test_a_free_direction_is_no_worse_than_a_held_one(solved, seed):
    case = extended_case(seed)
    assert solved(case).total_cost <= 1.001 * min(solved(held).total_cost for held in held_cases(case))


@pytest.mark.slow
def test_held_starts_make_up_for_the_mip_that_a_large_network_goes_without(solved):
    case = extended_case(1041)  # 1.7% dearer with neither
    with_both = solved(case).total_cost
    assert solved(case, _tuning=Tuning(most_choices=0)).total_cost <= 1.001 * with_both
