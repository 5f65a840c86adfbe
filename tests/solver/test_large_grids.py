"""What only a large grid uses, forced on small ones, against the independent model with its angles."""

from dataclasses import replace
from functools import partial

import numpy as np
import pytest

from pyscucgas import solve
from pyscucgas.formulation import read_formulation
from pyscucgas.solver.power import problem
from pyscucgas.solver.power.edits import needed_lines
from pyscucgas.solver.tuning import Tuning
from tests.builders import make_case
from tests.oracle.optimum import best_cost_like
from tests.solver.systems import column, edited_models, pair, well

AS_IF_LARGE = Tuning(few_buses=0, least_released=1, many_unit_hours=0, slow_unit_hours=0)


@pytest.fixture
def solved_as_if_large(solved):
    return partial(solved, _tuning=AS_IF_LARGE)


@pytest.fixture
def forms(monkeypatch):
    """The forms of the power flow that the problems are given, in turn, each with its number of lines."""
    used = []

    def noted(form, pool, lines):
        used.append((form.__name__, len(lines)))
        return form(pool, lines)

    for form in (problem.by_shift_factors, problem.by_kirchhoff):
        monkeypatch.setattr(problem, form.__name__, partial(noted, form))
    return used


def congested_case(seed, size=14, hours=3):
    """Two islands, with a DC line between them, and too few lines for the demand."""
    random = np.random.default_rng(seed)
    ends = [(i, random.integers(i)) for i in range(1, size)] + [random.choice(size, 2, replace=False) for _ in range(6)]
    lines = [
        {"line": f"L{i}", "from_bus": f"b{a}", "to_bus": f"b{b}", "reactance_pu": random.uniform(0.05, 0.5)}
        | {"limit_mw": random.uniform(25, 90), "phase_shift_deg": float(i == size)}
        for i, (a, b) in enumerate([*ends, (size, size + 1)])
    ]
    units = [
        {"unit": f"U{i}", "bus": f"b{bus}", "min_mw": 15, "max_mw": 150, "cost_per_mwh": 1, "startup_cost": 300}
        for i, bus in enumerate(random.choice(size, 4, replace=False))
    ]
    link = {"dc_line": "D", "from_bus": "b0", "to_bus": f"b{size}", "max_forward_mw": 30, "max_backward_mw": 0}
    return make_case(
        hours,
        lines=lines,
        dc_lines=[link | {"loss_mw": 1, "loss_share": 0.03}],
        units=units,
        unit_cost={unit["unit"]: random.uniform(10, 60, hours) for unit in units},
        power_demand={f"b{bus}": random.uniform(5, 35, hours) for bus in range(size + 2) if bus % 5},
        penalties={"power_shed_per_mwh": 500, "overload_per_mwh": 300},
    )


@pytest.mark.parametrize("seed", range(3))
def test_pooled_buses_shed_and_are_priced_as_if_each_had_its_balance(solved, solved_as_if_large, seed):
    case = congested_case(seed)
    whole = solved(case, gap=0)
    pooled = solved_as_if_large(case, gap=0)
    assert whole.bus_balance["shed_mw"].sum() > 1
    assert pooled.total_cost == pytest.approx(whole.total_cost, rel=1e-7)
    assert pooled.total_cost == pytest.approx(best_cost_like(pooled, starts=1), rel=1e-5)
    assert column(pooled.bus_balance, "price_per_mwh") == pytest.approx(column(whole.bus_balance, "price_per_mwh"))


@pytest.mark.parametrize(("seed", "few_buses"), [(0, 0), (1, 0), (2, 100)])
def test_kirchhoffs_laws_take_over_from_shift_factors_with_the_same_answer(solved, forms, seed, few_buses):
    case = congested_case(seed)
    case.lines.loc["twin"] = case.lines.loc["L3"]
    dense = solved(case, gap=0)
    assert {form for form, _ in forms} == {"by_shift_factors"}
    forms.clear()
    sparse = solved(case, gap=0, _tuning=Tuning(few_buses=few_buses, dense_terms=0.01))
    assert (forms[0][0], forms[-1]) == ("by_shift_factors", ("by_kirchhoff", len(case.lines)))
    assert sparse.total_cost == pytest.approx(dense.total_cost, rel=1e-7)
    assert sparse.total_cost == pytest.approx(best_cost_like(sparse, starts=1), rel=1e-5)
    assert column(sparse.bus_balance, "price_per_mwh") == pytest.approx(column(dense.bus_balance, "price_per_mwh"))


def test_a_grid_of_plants_is_sparse_from_the_start(solved, forms):
    result = solved(pair({"limit_mw": 30}, {}), contingencies="none", _tuning=Tuning(many_plant_buses=0))
    assert {form for form, _ in forms} == {"by_kirchhoff"}
    assert column(result.line_flows, "flow_mw") == pytest.approx([30, 30])
    assert column(result.bus_balance, "price_per_mwh") == pytest.approx([10, 50])


def test_an_edit_that_uses_shift_factors_keeps_them(solved, forms, tmp_path):
    add = "subject to half {(l, t) in WATCHED}: shift_factor[l, 'B'] * net_injection['B', t] <= limit_mw[l] / 2;"
    models = edited_models(tmp_path, add=add)
    result = solved(pair({"limit_mw": 30}), models=models, _tuning=Tuning(many_plant_buses=0))
    assert {form for form, _ in forms} == {"by_shift_factors"}
    assert column(result.line_flows, "flow_mw") == pytest.approx([15])


def test_a_forecast_leaves_only_the_limits_that_bind(solved, forms):
    """Two lines are overloaded at first, and the weaker one then protects the other."""
    case = pair({"limit_mw": 20}, {"limit_mw": 25}, {})
    assert solved(case, contingencies="none", _tuning=AS_IF_LARGE).total_cost == pytest.approx(600 + 2000)
    assert [lines for _, lines in forms][:3] == [0, 2, 1]


def test_a_pool_does_not_hide_a_cheaper_schedule_from_the_proof(solved):
    case = congested_case(1)
    pooled = solved(case, certify=True, _tuning=replace(AS_IF_LARGE, close_gap=0.0))
    assert pooled.lower_bound <= solved(case, gap=0).total_cost * (1 + 1e-9)
    assert pooled.proven_gap <= 1e-4


def test_the_relaxation_cannot_run_a_part_of_a_unit_behind_a_weak_line(solved):
    case = pair({"limit_mw": 30})
    case.units["no_load_cost_per_h"] = [600, 0]
    result = solved(case, max_iterations=1)
    assert result.total_cost == pytest.approx(600 + 300 + 3500)
    assert result.benders_gap < 1e-4  # with a tenth of the unit on, the bound would be $540 lower


def test_a_shortage_is_shared_by_the_pool(solved_as_if_large):
    result = solved_as_if_large(pair({}, {"to_bus": "C"}, {"to_bus": "D"}, power_demand={"C": 600, "D": 200}))
    assert column(result.bus_balance, "shed_mw")[-2:] == pytest.approx([150, 50])


@pytest.mark.parametrize("method", ["benders", "consensus"])
def test_a_case_with_gas(solved_as_if_large, method):
    units = [
        {"unit": "gt", "bus": "A", "min_mw": 40, "max_mw": 200, "cost_per_mwh": 0, "startup_cost": 100}
        | {"gas_node": "n", "gas_ksm3_per_mwh": 0.1},
        {"unit": "oil", "bus": "B", "max_mw": 200, "cost_per_mwh": 50},
    ]
    gas = {"gas_nodes": [{"node": "n", "min_bar": 10, "max_bar": 70, "initial_bar": 50}], "wells": [well("W", "n")]}
    case = pair({"to_bus": "C", "limit_mw": 60}, {"from_bus": "C"}, units=units, power_demand={"C": 100}, **gas)
    result = solved_as_if_large(case, method=method, certify=True)
    assert result.total_cost == pytest.approx(100 + 600 + 2000, rel=1e-4)
    assert result.convergence["best_cost"].iloc[0] == pytest.approx(result.total_cost, rel=1e-4)
    assert result.lower_bound == pytest.approx(result.total_cost, rel=1e-4)
    assert np.isfinite(result.convergence[["master_value", "gap"]].to_numpy(float)).all()
    assert len(result.convergence) > 1  # the value with gas at one price is no reason to stop


def test_an_edit_may_use_any_bus(solved_as_if_large, tmp_path):
    models = edited_models(tmp_path, add="subject to cut: shed['C', 1] >= 10;")
    result = solved_as_if_large(pair({"to_bus": "C"}, power_demand={"C": 50}), models=models)
    assert result.total_cost == pytest.approx(400 + 50_000)


def test_a_case_without_gas_opens_the_master_alone_and_proves_its_bound():
    activities = []
    result = solve(congested_case(0), engine="embedded", certify=True, progress=lambda p: activities.append(p.activity))
    assert result.slp_iterations == 0
    assert not any("gas" in activity.lower() for activity in activities)
    assert 0 <= result.total_cost - result.lower_bound <= 1e-4 * result.total_cost


@pytest.mark.parametrize(
    ("edit", "needed"),
    [
        ("subject to mine: output['U', 1] <= 5;", ""),
        ("subject to mine {t in HOURS}: line_flow['a', t] - line_flow[\"c\", t] <= 5;", "ac"),
        ("subject to mine: sum {l in {'a', 'b'}} line_flow[l, 1] <= 5;", "ab"),
        ("set TIES := {'b', 'c'};\nsubject to mine {l in TIES, t in HOURS}: line_flow[l, t] <= 5;", "bc"),
        ("set LISTED within LINES;\nsubject to mine: sum {l in LISTED} line_flow[l, 1] <= 5;", "b"),
        ("subject to mine: sum {l in {'a'} union {'b'}} line_flow[l, 1] <= 5;", "abc"),
        ("subject to mine {l in LINES: from_bus[l] = 'A'}: line_flow[l, 1] <= 5;", "abc"),
    ],
)
def test_an_edit_gets_the_lines_that_it_needs(tmp_path, edit, needed):
    case = pair(*({"line": name} for name in "abc"))
    case.lines["LISTED"] = ["no", "yes", "no"]
    formulation = read_formulation(edited_models(tmp_path, add=edit))
    assert "".join(case.lines.index[needed_lines(formulation, case)]) == needed
