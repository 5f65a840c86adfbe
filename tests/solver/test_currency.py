"""No answer depends on the currency."""

from dataclasses import asdict, replace

import pandas as pd
import pytest
from pytest import approx

from pyscucgas import verify
from pyscucgas.case.currency import money_unit
from pyscucgas.case.types import Penalties
from tests.oracle.extended_cases import extended_case
from tests.solver.systems import column, edited_models, pair
from tests.solver.test_consensus import fragile

MONEY = {
    "units": ("cost_per_mwh", "no_load_cost_per_h", "startup_cost", "shutdown_cost", "backup_cost_per_mwh"),
    "cost_curves": ("cost_per_h",),
    "startup_costs": ("cost",),
    "renewables": ("cost_per_mwh", "curtailment_per_mwh"),
    "batteries": ("cost_per_mwh", "charge_cost_per_mwh"),
    "dc_lines": ("cost_per_mwh",),
    "gas_nodes": ("shed_per_ksm3",),
    "compressors": ("cost_per_bar_h", "cost_per_mwh"),
    "wells": ("cost_per_ksm3",),
    "storages": ("cost_per_ksm3",),
}


def times(case, factor):
    tables = {name: case.table(name).copy() for name in MONEY}
    for name, columns in MONEY.items():
        tables[name][list(columns)] *= factor
    hourly = {name: factor * case.table(name) for name in ("unit_cost", "renewable_cost", "well_cost")}
    penalties = Penalties(**{name: factor * penalty for name, penalty in asdict(case.penalties).items()})
    return replace(case, penalties=penalties, **tables, **hourly)


@pytest.mark.parametrize("method", ["benders", "consensus"])
def test_the_schedule_is_the_same_in_millions_and_in_millionths(solved, method):
    case = extended_case(2)
    usual = solved(case, method=method)
    for factor in (1e-6, 1e6):
        told = []
        result = solved(times(case, factor), method=method, progress=told.append)
        assert (result.status, result.secure) == (usual.status, usual.secure)
        assert result.total_cost == approx(factor * usual.total_cost, rel=1e-7)
        assert told[-1].iterations[-1].best_cost == approx(result.total_cost)
        assert result.case.penalties.power_shed_per_mwh == approx(factor * case.penalties.power_shed_per_mwh)
        pd.testing.assert_series_equal(result.dispatch["output_mw"], usual.dispatch["output_mw"], atol=1e-3)
        assert column(result.bus_balance, "price_per_mwh") == approx(
            (factor * usual.bus_balance["price_per_mwh"]).tolist(), rel=1e-3
        )


def test_a_users_own_cost_and_duals_stay_in_the_users_currency(solved, tmp_path):
    edit = "minimize levy: sum {t in STEPS} 2e-6 * output['gas', t];  s.t. cap: output['gas', 1] <= 50;"
    result = solved(times(fragile(), 1e-6), models=edited_models(tmp_path, add=edit), certify=True)
    assert result.added_costs == {"levy": approx(100e-6)}
    assert result.total_cost == approx((50 * 102 + 50 * 300) * 1e-6)
    assert result.lower_bound == approx(result.total_cost, rel=1e-3)
    assert result.own["cap"]["dual"].tolist() == approx([-198e-6])


def test_an_edit_that_uses_the_cases_money_is_solved_as_written_and_says_so(solved, tmp_path):
    edit = "s.t. budget: cost_per_mwh['oil'] * output['oil', 1] >= 15;"
    result = solved(times(fragile(), 1e-3), models=edited_models(tmp_path, add=edit))
    assert column(result.dispatch, "output_mw", unit="oil") == approx([50])
    assert "multiply all costs and penalties by 1000" in " ".join(result.notes)


def test_the_proven_gap_is_a_share_of_a_cost_below_one(solved):
    result = solved(times(pair({}), 1e-6))
    assert replace(result, lower_bound=0.9 * result.total_cost).proven_gap == approx(0.1)


def test_the_verifier_sees_a_wrong_cost_in_millions(solved):
    result = solved(times(pair({}), 1e-6))
    assert "total_cost" in [fault.name for fault in verify(replace(result, total_cost=2 * result.total_cost)).faults]


def test_low_costs_beside_ordinary_penalties_are_no_other_currency():
    assert money_unit(replace(times(fragile(), 1e-6), penalties=Penalties())) == 1
