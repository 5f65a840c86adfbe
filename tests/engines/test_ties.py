"""Contracts, electrolysers and electric compressors on the AMPL engine."""

import pytest

from tests.solver.test_contracts import two_buyers, under
from tests.solver.test_gas_loads import DRIVE_MW, pumped, windy
from tests.solver.test_tied_responses import PLANT_MW, station

pytestmark = pytest.mark.parametrize("engine", ["stand_in", "real_ampl"], indirect=True)


def test_every_term_of_a_contract(solved, engine):
    terms = {"max_ksm3": 30, "max_ksm3_h": 19, "band": 0.5, "take_or_pay_ksm3": 24, "untaken_per_ksm3": 1}
    result = solved(under(terms), engine=engine)
    assert result.total_cost == pytest.approx(6750)
    assert result.contract_use["worth_per_ksm3"].tolist() == pytest.approx([175, 175])
    assert solved(two_buyers(), engine=engine).fuel_cuts["unit"].tolist() == ["loose"]


@pytest.mark.parametrize("method", ["benders", "consensus"])
def test_both_loads(solved, engine, method):
    assert solved(windy(), engine=engine, method=method).total_cost == pytest.approx(1520, rel=1e-3)
    assert solved(pumped(), engine=engine, method=method).costs.power_base == pytest.approx(10 * (20 + DRIVE_MW), 1e-3)


def test_a_compressor_that_is_cut_off(solved, engine):
    result = solved(station(), engine=engine)
    assert result.redispatch["change_mw"].tolist() == pytest.approx([-90 / (1 - PLANT_MW), 90], rel=1e-4)
