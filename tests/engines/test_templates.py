"""New values for a parameter reach the rows without GLPK, but only where that gives the very same rows."""

import pytest
from pytest import approx

from pyscucgas.engines import Index, Values, parse_model
from pyscucgas.engines.embedded import EmbeddedEngine, translator
from pyscucgas.runtime.clock import Clock

ONE = Index([1])
DECLARATIONS = "param p {1..1}; var x {1..1} >= 0; minimize cost: x[1];"


@pytest.mark.parametrize(
    ("rule", "least", "translations"),
    [
        ("s.t. r: p[1] * x[1] >= 12;", lambda p: 12 / p, 2),
        ("s.t. r: -p[1] * x[1] <= -12;", lambda p: 12 / p, 2),
        ("s.t. r: x[1] = p[1];", lambda p: p, 2),
        ("s.t. r: 2 * p[1] * x[1] >= 12;", lambda p: 6 / p, 5),
        ("s.t. r: p[1] * x[1] + x[1] >= 12;", lambda p: 12 / (p + 1), 5),
        ("s.t. r: x[1] - 1 = p[1];", lambda p: p + 1, 5),
        ("s.t. r: max(p[1], 2.5) * x[1] >= 12;", lambda p: 12 / max(p, 2.5), 4),
        ("s.t. r {i in 1..1: p[i] > 2}: p[i] * x[i] >= 12;", lambda p: 12 / p if p > 2 else 0, 4),
        ("param q := p[1]; s.t. r: q * x[1] >= 12;", lambda p: 12 / p, 4),
    ],
)
def test_new_values_give_the_right_rows(monkeypatch, rule, least, translations):
    calls, translate = [], translator.translate
    monkeypatch.setattr(translator, "translate", lambda *given: calls.append(1) or translate(*given))
    problem = EmbeddedEngine().open(parse_model(DECLARATIONS + rule, "test.mod"), Clock())
    for p in (4.0, 3.0, 2.0, 6.0):
        problem.update({"p": Values(ONE, p)})
        assert problem.solve().objective == approx(least(p))
    assert len(calls) == translations


def test_a_change_of_other_data_outdates_a_template():
    model = parse_model(DECLARATIONS + "param need; s.t. r: p[1] * x[1] >= need;", "test.mod")
    problem = EmbeddedEngine().open(model, Clock())
    for p, need in ((1.0, 12), (2.0, 12), (3.0, 6), (4.0, 6), (5.0, 6)):
        problem.update({"p": Values(ONE, p), "need": need})
        assert problem.solve().objective == approx(need / p)
