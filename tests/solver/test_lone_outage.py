"""Pipe outages that share one problem have the answers that each has in a problem of its own."""

import pytest
from pytest import approx

from pyscucgas.engines.embedded import EmbeddedEngine
from tests.solver.systems import column, edited_models, gas_case, pipe, well

WIDE = (10, 70)


def three_pipes(**parts):
    """Pipes of K = 1, 4 and 9 carry 1, 2 and 3 times √(70² − 10²) = 69.28 kSm³/h at most, to a demand of 300."""
    pipes = [pipe(f"P{n}", "a", "b", flow_constant=n**2, contingency="yes") for n in (1, 2, 3)]
    return gas_case({"a": WIDE, "b": WIDE}, {"b": 300}, pipes=pipes, wells=[well("W", "a")], **parts)


class WatchingEngine(EmbeddedEngine):
    """Notes the state of each problem that holds an outage alone, and which problems are still open."""

    opened: set
    left_open: set

    def open(self, model, clock):
        problem = super().open(model, clock)
        update, close = problem.update, problem.close

        def noting(data):
            if "STATES" in data and ("base",) not in data["STATES"].keys:
                self.opened.update(state for (state,) in data["STATES"].keys)
            update(data)

        problem.update, problem.close = noting, lambda: self.left_open.discard(problem) or close()
        self.left_open.add(problem)
        return problem


@pytest.fixture
def engine():
    return type("Watching", (WatchingEngine,), {"opened": set(), "left_open": set()})()


@pytest.mark.parametrize("method", ["benders", "consensus"])
def test_each_outage_sheds_what_the_other_pipes_cannot_carry(solved, engine, method):
    result = solved(three_pipes(), method=method, engine=engine)
    shed = [column(result.node_pressures, "shed_ksm3_h", state=state, node="b")[0] for state in ("P1", "P2", "P3")]
    assert shed == approx([0, 300 - 4 * 69.28, 300 - 3 * 69.28], abs=1.0)
    assert engine.opened == {"any_pipes"}
    assert not engine.left_open


def test_two_pipes_that_fail_together_share_it_too_but_a_well_does_not(solved, engine):
    rows = [("both", "pipe", "P1"), ("both", "pipe", "P2"), ("dry", "well", "W")]
    result = solved(
        three_pipes(contingencies=[dict(zip(("contingency", "kind", "element"), row, strict=True)) for row in rows]),
        engine=engine,
    )
    shed = [column(result.node_pressures, "shed_ksm3_h", state=state, node="b")[0] for state in ("both", "dry")]
    assert shed == approx([300 - 3 * 69.28, 300], abs=1.0)
    assert engine.opened == {"any_pipes", "dry"}


def test_an_edit_that_counts_the_pipes_in_service_sees_the_failed_one_gone(solved, engine, tmp_path):
    rule = "minimize per_pipe: sum {(s, k) in PIPES_IN: s != 'base'} 1000;"
    edited = solved(three_pipes(), models=edited_models(tmp_path, "subproblem.mod", rule), engine=engine)
    assert "any_pipes" not in engine.opened
    assert edited.total_cost - solved(three_pipes()).total_cost == approx(3 * 2 * 1000, abs=300)


def test_an_outage_may_have_the_name_of_the_shared_state(solved):
    rows = [{"contingency": "any_pipes", "kind": "pipe", "element": "P3", "from_hour": 1}]
    rows.append({"contingency": "any_pipes", "kind": "well", "element": "W"})
    result = solved(three_pipes(contingencies=rows))
    shed = [column(result.node_pressures, "shed_ksm3_h", state=state, node="b")[0] for state in ("P2", "any_pipes")]
    assert shed == approx([300 - 4 * 69.28, 300], abs=1.0)
