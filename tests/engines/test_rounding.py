import numpy as np
import pytest

from pyscucgas.engines.embedded.matrix import Program, Rows
from pyscucgas.engines.embedded.rounding import rounded


def battery(mode_cost=0.0):
    """Columns: charge ≤ 10 mode, discharge ≤ 10 (1 - mode), and the mode."""
    lengths, columns, values = np.array([2, 2]), np.array([0, 2, 1, 2]), np.array([1.0, -10, 1, 10])
    rows = Rows(np.arange(2), np.full(2, -np.inf), np.array([0.0, 10]), lengths, columns, values)
    upper, integer = np.array([np.inf, np.inf, 1]), np.array([False, False, True])
    return Program(rows, np.arange(3), np.zeros(3), upper, integer, np.array([0, 0, mode_cost]), 0.0)


@pytest.mark.parametrize(("relaxed", "whole"), [([3, 0, 0.3], [3, 0, 1]), ([0, 3, 0.7], [0, 3, 0])])
def test_a_mode_is_rounded_to_the_side_that_fits(relaxed, whole):
    assert rounded(battery(), np.array(relaxed)).tolist() == whole


def test_a_mix_of_modes_needs_a_search():
    assert rounded(battery(), np.array([3, 3, 0.5])) is None


def test_so_does_a_rounding_that_costs():
    assert rounded(battery(mode_cost=1.0), np.array([3, 0, 0.3])) is None
