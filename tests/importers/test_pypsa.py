import logging
import sys
from datetime import datetime

import numpy as np
import pandas as pd
import pytest

from pyscucgas import InputError, import_case, solve
from pyscucgas.results.words.verdict import violations
from tests.importers.samples import matgas

pypsa = pytest.importorskip("pypsa")

from tests.importers.pypsa_networks import optimum, pair, random_network  # noqa: E402

pytestmark = pytest.mark.filterwarnings("ignore::FutureWarning", "ignore::DeprecationWarning")


def by_hour(table, key, value):
    return table.pivot(index="hour", columns=key, values=value)


def compare_with_pypsa(seed, committable, secure):
    network = random_network(seed, committable=committable)
    case = import_case(power=network)
    result = solve(case, contingencies="all" if secure else "none", gap=1e-7)
    assert (len(case.dropped_limits), violations(result)) == (0, [])
    network.remove("Line", "planned")  # PyPSA cannot secure a grid that has an inactive line
    assert result.total_cost == pytest.approx(optimum(network, secure=secure), rel=1e-6)
    theirs = pd.concat([network.lines_t.p0, network.transformers_t.p0], axis=1)
    flows = by_hour(result.line_flows, "line", "flow_mw")
    assert flows.to_numpy() == pytest.approx(theirs[flows.columns].to_numpy(), abs=1e-3)
    if not committable:  # PyPSA gives no prices for a mixed-integer problem
        prices = network.buses_t.marginal_price
        ours = by_hour(result.bus_balance, "bus", "price_per_mwh")[prices.columns]
        assert ours.to_numpy() == pytest.approx(prices.to_numpy(), abs=1e-3)


@pytest.mark.parametrize(
    ("seed", "committable", "secure"), [(2, False, True), pytest.param(3, True, False, marks=pytest.mark.slow)]
)
def test_costs_flows_and_prices_are_those_of_pypsa(seed, committable, secure):
    compare_with_pypsa(seed, committable, secure)


def test_netcdf_a_csv_folder_and_the_object_give_one_case(tmp_path, monkeypatch):
    network = pair()
    network.set_snapshots(pd.date_range("2030-01-15 06:00", periods=2, freq="h"))
    network.loads_t.p_set["town"] = [60.0, 90.0]
    network.export_to_netcdf(tmp_path / "grid.nc")
    network.export_to_csv_folder(tmp_path / "grid")
    requests = []
    monkeypatch.setattr("urllib.request.urlopen", requests.append)
    monkeypatch.setattr(logging.getLogger(), "handlers", [])
    cases = [import_case(power=given) for given in (network, tmp_path / "grid.nc", str(tmp_path / "grid"))]
    for case in cases:
        assert (case.start, case.power_demand.to_dict("list")) == (datetime(2030, 1, 15, 6), {"b": [60, 90]})
        assert case.lines.loc["ab", ["reactance_pu", "limit_mw"]].tolist() == pytest.approx([20 / 220**2 * 100, 70])
        assert case.units.equals(cases[0].units)
    assert (requests, logging.getLogger().handlers) == ([], [])
    assert network.lines.at["ab", "x_pu"] == 0


def renamed_in_csv(folder, name):
    network = pair()
    network.generators_t.marginal_cost["dear"] = [50.0, 60.0]
    network.export_to_csv_folder(folder)
    table = folder / "generators.csv"
    table.write_text(table.read_text().replace("dear", name))
    return folder


@pytest.mark.parametrize("name", ["", "cheap"])
def test_a_blank_or_repeated_name_is_refused(tmp_path, name):
    with pytest.raises(InputError, match="Generator number 2 has no name, or that of an earlier one"):
        import_case(power=renamed_in_csv(tmp_path, name))


def test_a_series_that_has_lost_its_component_is_a_warning(tmp_path):
    with pytest.warns(UserWarning, match="Generator dear: has a time series, but is not in the network"):
        import_case(power=renamed_in_csv(tmp_path, "dear "))


def test_extendable_capacity_and_cyclic_storage_come_from_the_solution_with_a_warning():
    network = pair()
    network.loads_t.p_set["town"] = [100.0, 40.0]
    network.add(
        "Generator", "new", bus="b", p_nom=3, p_nom_extendable=True, p_nom_max=12, capital_cost=1, marginal_cost=20
    )
    network.add("StorageUnit", "store", bus="b", p_nom=8, cyclic_state_of_charge=True)
    with pytest.warns(UserWarning, match="Generator new: extendable.*not solved"):
        assert import_case(power=network).units.at["new", "max_mw"] == 3
    operation = optimum(network, secure=False) - (12 - 3)
    with pytest.warns(UserWarning, match="Generator new: extendable.*p_nom_opt"):
        case = import_case(power=network)
    assert solve(case).total_cost == pytest.approx(operation)


@pytest.mark.parametrize(("weights", "demand"), [([2, 1, 1, 0], [10, 10, 20, 40]), ([0.5, 0.25, 0.25, 1.5], [20, 80])])
def test_snapshots_last_as_long_as_their_weights(weights, demand):
    network = pair(4)
    network.loads_t.p_set["town"] = [10.0, 20.0, 40.0, 80.0]
    for column in network.snapshot_weightings:
        network.snapshot_weightings[column] = np.array(weights, float)
    assert import_case(power=network).power_demand["b"].tolist() == demand


def test_curves_signs_and_set_points():
    network = pair()
    network.add("Generator", "square", bus="a", p_nom=100, marginal_cost_quadratic=0.1)
    network.add("Generator", "kilowatts", bus="b", p_nom=5000, sign=1e-3, marginal_cost=9)
    network.add("Generator", "steps", bus="a", p_nom=100, marginal_cost={0.0: 0.0, 0.5: 10.0, 1.0: 30.0})
    network.add("Generator", "fixed", bus="a", p_nom=100, p_set=pd.Series([5.0, 7.0]))
    network.add("Link", "plan", bus0="a", bus1="b", p_nom=50, efficiency=0.5, p_set=pd.Series([10.0, 20.0]))
    case = import_case(power=network)
    assert case.cost_curves.groupby("unit")["cost_per_h"].last().to_dict() == {"square": 1000, "steps": 2000}
    assert case.units.loc["kilowatts", ["max_mw", "cost_per_mwh"]].tolist() == [5, 9000]
    assert case.renewable_min["fixed"].tolist() == case.renewable_max["fixed"].tolist() == [5, 7]
    assert case.power_demand.to_dict("list") == {"a": [10, 20], "b": [95, 90]}


def test_fuel_is_taken_off_an_hourly_cost(tmp_path):
    network = pair()
    network.generators_t.marginal_cost["dear"] = [50.0, 60.0]
    (tmp_path / "gas.m").write_text(matgas())
    (tmp_path / "links.csv").write_text("unit,gas_node,gas_ksm3_per_mwh\ndear,2.0,0.2\n")
    case = import_case(power=network, gas=tmp_path / "gas.m", links=tmp_path / "links.csv")
    assert case.unit_cost["dear"].tolist() == [50 - 0.2 * 150, 60 - 0.2 * 150]


def test_every_dropped_limit_is_kept_in_the_case():
    network = pair()
    network.add("Bus", "heat", carrier="heat")
    network.add("Generator", "budget", bus="a", p_nom=9, e_sum_max=5)
    network.add("Link", "chp", bus0="a", bus1="b", bus2="heat", p_nom=9, ramp_limit_up=0.1)
    network.add("Link", "heat pump", bus0="a", bus1="heat", p_nom=9, efficiency=3)
    network.add("Store", "tank", bus="heat", e_nom=9, standing_loss=0.1)
    network.add("GlobalConstraint", "co2", constant=0)
    dropped = import_case(power=network).dropped_limits["elements"].tolist()
    assert dropped == ["Generator budget", "GlobalConstraint co2", *["Link chp"] * 2, "Link heat pump", "Store tank"]


def test_what_cannot_be_a_case_is_refused(refusal):
    network = pair()
    network.loads_t.p_set["town"] = [1.0, np.nan]
    with pytest.raises(InputError, match="Load town: p_set is NaN"):
        import_case(power=network)
    network.set_investment_periods([2030, 2040])
    with pytest.raises(InputError, match="investment periods"):
        import_case(power=network)
    assert "PyPSA cannot read it" in refusal(power=b"\x89HDF\r\n\x1a\n cut short")


def test_without_pypsa_the_extra_is_named(refusal, monkeypatch):
    monkeypatch.setitem(sys.modules, "pypsa", None)
    assert 'pip install "pyscucgas[pypsa]"' in refusal(power=b"CDF\x01")
