"""Pipe outages that share one problem have the answers that each has in a problem of its own."""

import pytest
from pytest import approx

from pyscucgas.solver.gas.outages import lone_problems as lone_outage
from tests.solver.systems import column, edited_models, gas_case, pipe, well

WIDE = (10, 70)


def three_pipes(**parts):
    """Pipes of K = 1, 4 and 9 carry 1, 2 and 3 times √(70² − 10²) = 69.28 kSm³/h at most, to a demand of 300."""
    pipes = [pipe(f"P{n}", "a", "b", flow_constant=n**2, contingency="yes") for n in (1, 2, 3)]
    return gas_case({"a": WIDE, "b": WIDE}, {"b": 300}, pipes=pipes, wells=[well("W", "a")], **parts)


@pytest.fixture
def opened(monkeypatch):
    """The states of the outages' problems, as they are opened."""
    states, begin = [], lone_outage.LoneOutage.__init__
    monkeypatch.setattr(lone_outage.LoneOutage, "__init__", lambda *given: states.append(given[-2]) or begin(*given))
    return states


@pytest.mark.parametrize("method", ["benders", "consensus"])
def test_each_outage_sheds_what_the_other_pipes_cannot_carry(solved, opened, method):
    result = solved(three_pipes(), method=method)
    shed = [column(result.node_pressures, "shed_ksm3_h", state=state, node="b")[0] for state in ("P1", "P2", "P3")]
    assert shed == approx([0, 300 - 4 * 69.28, 300 - 3 * 69.28], abs=1.0)
    assert set(opened) == {"any_pipes"}
    assert not lone_outage._kept


def test_two_pipes_that_fail_together_share_it_too_but_a_well_does_not(solved, opened):
    rows = [("both", "pipe", "P1"), ("both", "pipe", "P2"), ("dry", "well", "W")]
    result = solved(
        three_pipes(contingencies=[dict(zip(("contingency", "kind", "element"), row, strict=True)) for row in rows])
    )
    shed = [column(result.node_pressures, "shed_ksm3_h", state=state, node="b")[0] for state in ("both", "dry")]
    assert shed == approx([300 - 3 * 69.28, 300], abs=1.0)
    assert set(opened) == {"any_pipes", "dry"}


def test_an_edit_that_counts_the_pipes_in_service_sees_the_failed_one_gone(solved, opened, tmp_path):
    rule = "minimize per_pipe: sum {(s, k) in PIPES_IN: s != 'base'} 1000;"
    edited = solved(three_pipes(), models=edited_models(tmp_path, "subproblem.mod", rule))
    assert "any_pipes" not in opened
    assert edited.total_cost - solved(three_pipes()).total_cost == approx(3 * 2 * 1000, abs=300)
