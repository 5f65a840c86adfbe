"""How the weights of ADMM answer what a block does, for one shared value."""

import numpy as np
import pytest

from pyscucgas.solver.subproblems.consensus.agreement import Pull, Tie


def weight_after(rounds, over_relaxation):
    """Each round has the block's copy and the base state's value. The first weight is 1."""
    tie = Tie.first(Pull(np.zeros(1), np.zeros(1), np.ones(1)), over_relaxation)
    for copy, agreed in rounds:
        tie = tie.after_round(np.array([copy], float), np.array([agreed], float))
    return tie.pull.weight[0]


@pytest.mark.parametrize("over_relaxation", [1.0, 1.6])
def test_a_block_that_stays_apart_is_pulled_harder(over_relaxation):
    assert weight_after([(5, 0)] * 3, over_relaxation) == 4


@pytest.mark.parametrize("over_relaxation", [1.0, 1.6, 1.9])
def test_a_block_that_only_follows_lets_go(over_relaxation):
    rounds = [(before + 1 / over_relaxation, before + 1) for before in range(3)]
    assert weight_after(rounds, over_relaxation) == 0.25


def test_a_block_that_swings_about_a_moving_value_lets_go():
    assert weight_after([(2, 1), (1, 2), (4, 3)], 1.0) == 0.25
