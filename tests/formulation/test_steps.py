"""An edit under shorter steps is right or is refused."""

import pandas as pd
import pytest

from pyscucgas import InputError, solve
from pyscucgas.formulation import check_own_data, read_formulation
from pyscucgas.formulation.steps import faults
from tests.formulation.support import FIRST_RELEASE, models_with
from tests.solver.systems import column, pair


def quarters(hours=1, **parts):
    return pair({}, hours=hours, step_minutes=15, **parts)


@pytest.mark.parametrize(
    ("file", "edit", "remedy"),
    [
        ("master", "sum {t in HOURS} output['cheap', t] <= 60", "output has a value for each step"),
        ("master", "output['cheap', 1] <= 60", "output has a value for each step"),
        ("master", "battery_level['E', horizon] >= 5", "battery_level has a value for each step"),
        ("master", "sum {t in STEPS} output['cheap', t] <= 60", "Multiply each rate in its sum by step_h"),
        ("master", "{t in STEPS}: output['cheap', t] <= 60 * on['dear', t]", r"write hour\[t\]"),
        ("master", "{t in STEPS: t >= 12}: output['cheap', t] <= 60", r"compare hour\[t\] with 12"),
        ("subproblem", "{s in STATES, t in 12..horizon}: pressure[s, '4', t] >= 51", "pressure has a value"),
    ],
)
def test_an_edit_for_hours_is_refused(tmp_path, file, edit, remedy):
    models = models_with(tmp_path, **{file: f"subject to mine {':' * (edit[0] != '{')} {edit};"})
    with pytest.raises(InputError, match=rf"{file}.mod, line \d+: mine is written for hourly steps.*{remedy}"):
        solve(quarters(), models=models)


def test_no_shipped_rule_would_be_refused_if_it_were_changed():
    formulation = read_formulation()
    statements = [s for s in formulation.written.statements if not s.file.startswith("method/")]
    assert [(s.name, fault) for s in statements for fault in faults(s, formulation.declarations, s)] == []


@pytest.mark.parametrize("minutes", [60, 15])
def test_an_energy_cap_over_steps_holds_at_any_step(solved, tmp_path, minutes):
    edit = """
        subject to cap: sum {t in STEPS} step_h * output['cheap', t] <= 60;
        subject to standby {t in HOURS}: on['dear', t] = 1;
    """
    result = solved(quarters(), models=models_with(tmp_path, master=edit), step_minutes=minutes)
    assert result.total_cost == pytest.approx(60 * 10 + 40 * 50)
    assert result.own["cap"]["dual"].tolist() == pytest.approx([-40])


def test_own_tables_have_the_rows_that_their_declarations_ask_for(solved, tmp_path):
    edit = """
        param most {UNITS, STEPS} default 300;
        param fee {UNITS, HOURS} default 0;
        subject to cap {u in UNITS, t in STEPS}: output[u, t] <= most[u, t];
        minimize fees: sum {u in UNITS, t in STEPS} step_h * fee[u, hour[t]] * output[u, t];
    """
    case, models = quarters(), models_with(tmp_path, master=edit)
    most = pd.DataFrame({"cheap": [100, 20]}, pd.Index([0.5, 1], name="hour"))
    case.own_tables = {"most": most, "fee": pd.DataFrame({"hour": [1], "cheap": [2]})}
    result = solved(case, models=models)
    assert result.total_cost == pytest.approx(60 * 12 + 40 * 50)
    assert column(result.own["cap"], "hour", unit="cheap") == [0.25, 0.5, 0.75, 1]
    case.own_tables = {"fee": most}
    with pytest.raises(InputError, match=r"fee.csv changes within the hour. Declare fee over STEPS"):
        solve(case, models=models)


def test_a_change_to_the_first_release_gets_its_steps(solved, tmp_path):
    changes = [
        ("master", "cost_per_mwh[u] * output", "(cost_per_mwh[u] + 3) * output"),
        ("master", "+ startup_cost[u] * start[u, t]", ""),
    ]
    result = solved(quarters(), models=models_with(tmp_path, FIRST_RELEASE, changes=changes))
    assert (result.total_cost, len(result.notes)) == (pytest.approx(1300), 1)


def test_a_change_that_drops_the_length_of_a_step_is_refused(tmp_path):
    models = models_with(tmp_path, changes=[("subproblem", "- step_h * (inflow", "- (inflow")])
    with pytest.raises(InputError, match="lost a factor step_h"):
        check_own_data(read_formulation(models), quarters())
