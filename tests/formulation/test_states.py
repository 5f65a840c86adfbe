"""Which gas edits let the outages be solved apart, and that they then give the same answer."""

import pytest

from pyscucgas import InputError, solve
from pyscucgas.formulation import read_formulation
from tests.formulation.support import models_with
from tests.solver.systems import gas_case, pipe, well

CASE = gas_case(
    {"a": (10, 70), "b": (10, 70)},
    {"b": 50},
    pipes=[pipe(name, "a", "b", contingency="yes") for name in "12"],
    wells=[well("cheap", "a"), well("dear", "b", 200)],
)
TIE = "subject to tie {s in OUTAGES}: vent[s, 'a', 1] - vent['base', 'a', 1] <= 1000;"


@pytest.mark.parametrize(
    ("edit", "ties"),
    [
        ("c {s in STATES, t in 12..horizon}: pressure[s, '4', t] >= 51;", False),
        ("c {t in HOURS, (s, k) in PIPES_IN}: pipe_flow[s, k, t] <= 5 + fuel_burnt['U', t];", False),
        (
            "c {s in OUTAGES}: sum {(s, w) in WELLS_IN} (production[s, w, 1] - production['base', w, 1]) <= 5;",
            False,
        ),
        (
            "var x >= 0; c: production['base', 'W', 1] + storage_level['G', 1] + x >= 9; minimize pay: 3 * x;",
            False,
        ),
        ("c: pressure[\"P1\", '4', 1] >= 51;", False),
        ("var low {STATES} >= 0; minimize pay: 3 * sum {t in HOURS} sum {s in STATES} low[s];", False),
        ("param p {WELLS} default 1; minimize pay: -sum {w in WELLS} p[w] * production['base', w, 1];", False),
        (TIE, True),
        ("c: sum {s in STATES} gas_shed[s, '4', 1] <= 5;", True),
        ("c: pressure['P1', '4', 1] - pressure['base', '4', 1] <= 5;", True),
        ("c {s in STATES, z in STATES}: pressure[s, '4', 1] - pressure[z, '4', 1] <= 5;", True),
        ("c {s in STATES}: pressure[s, '4', 1] + storage_level['G', 1] >= 5;", True),
        ("var worst; c {s in STATES}: worst - gas_shed[s, '4', 1] >= 0;", True),
        ("param n := card(STATES);", True),
        ("c {s in STATES}: gas_shed[s, '4', 1] <= 1 / card(STATES);", True),
        ("set MINE := OUTAGES; c {s in MINE}: gas_shed[s, '4', 1] <= 0;", True),
        ("param floor_bar {STATES};", True),
        ("var open_up {STATES} binary;", True),
        ("param p default 1; minimize gain: sum {s in STATES} p * pressure[s, '4', 1];", True),
        ("param p >= 0, default 1; minimize loss: sum {s in STATES} p * pressure[s, '4', 1];", False),
        ("minimize gain: sum {s in STATES} -pressure[s, '4', 1];", True),
    ],
)
def test_whether_an_edit_ties_the_states(tmp_path, edit, ties):
    assert read_formulation(models_with(tmp_path, subproblem=edit)).ties_states is ties


@pytest.mark.parametrize(("term", "ties"), [("0.1 * vent[s, n, t]", False), ("0.1 * vent['base', n, t]", True)])
def test_a_changed_statement_is_judged_by_its_new_terms(tmp_path, term, ties):
    change = ("subproblem", "- vent[s, n, t]", f"- vent[s, n, t] - {term}")
    assert read_formulation(models_with(tmp_path, changes=[change])).ties_states is ties


def test_edits_of_other_files(tmp_path):
    assert not read_formulation(models_with(tmp_path, master="c: output['U', 1] <= 5;")).ties_states
    (tmp_path / "other").mkdir()
    assert read_formulation(models_with(tmp_path / "other", coupling="c: fuel['U', 1] <= 5;")).ties_states


@pytest.mark.parametrize("tie", ["", TIE], ids=["apart", "together"])
def test_each_rule_and_cost_counts_once(solved, tmp_path, tie):
    """The base state takes 20 of the 30 that it pays for. Outage 1 takes 25, and so moves both wells by 5."""
    edit = """var untaken >= 0;
    subject to contract: production['base', 'dear', 1] + untaken >= 30;
    subject to most: 0 <= production['base', 'dear', 1] <= 20;
    subject to only_then: production['1', 'dear', 1] >= 25;
    minimize payment: 7 + 150 * untaken + sum {s in OUTAGES} 0.01 * production[s, 'cheap', 1];"""
    result = solved(CASE, models=models_with(tmp_path, subproblem=edit + tie))
    assert result.added_costs == pytest.approx({"payment": 7 + 1500 + 0.25 + 0.30})
    assert result.costs.gas_contingency == pytest.approx(100)
    assert result.own["untaken"]["value"].tolist() == pytest.approx([10])
    assert result.own["only_then"]["dual"].tolist() == pytest.approx([19.99], abs=0.02)


def test_outages_that_are_solved_apart_give_their_answers(solved, tmp_path):
    edit = "var head {STATES}; subject to is_head {s in STATES}: head[s] - pressure[s, 'a', 1] = 0;"
    result = solved(CASE, models=models_with(tmp_path, subproblem=edit))
    assert result.convergence["gas_outages"].max() == 0
    pressures = result.node_pressures.query("node == 'a'")
    assert dict(result.own["head"].values) == pytest.approx(dict(pressures[["state", "pressure_bar"]].values))


def test_a_named_outage_may_be_switched_off_but_not_misspelt(solved, tmp_path):
    models = models_with(tmp_path, subproblem="c: production['1', 'dear', 1] >= 25;")
    assert solved(CASE, models=models, contingencies="none").total_cost == pytest.approx(5000)
    with pytest.raises(InputError, match=r"""subproblem\.mod, line \d+: "1" is neither 'base' nor a listed outage"""):
        solve(gas_case({"a": (10, 70)}, {}, wells=[well("dear", "a")]), models=models)


def test_a_rule_that_only_the_flow_equation_forbids(tmp_path):
    """With K = 100, a drop from 70 to 10 bar would push 693 kSm³/h, and the well has 100."""
    case = gas_case(
        {"a": (10, 70), "b": (10, 70)}, {"b": 50}, pipes=[pipe("P", "a", "b")], wells=[well("W", "a", max_ksm3_h=100)]
    )
    edit = """subject to harmless: pressure['base', 'b', 1] <= 500;
    subject to steep {s in STATES}: pressure[s, 'a', 1] - pressure[s, 'b', 1] >= 60;"""
    with pytest.raises(InputError, match=r"infeasible.* meet steep\['base'\] \(subproblem\.mod, line \d+\)\. "):
        solve(case, models=models_with(tmp_path, subproblem=edit), engine="embedded")
