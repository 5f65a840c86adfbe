import numpy as np
import pytest

from tests.importers.samples import gaslib, gen, json_links, matgas, matpower, nomination, pglib_uc, thermal

GAS = matgas(delivery=["1 2 0 20 20 0 1", "2 2 0 30 30 1 1"])
HEADER = "unit,gas_node,gas_ksm3_per_mwh\n"


def test_a_heat_rate_becomes_fuel_and_replaces_its_delivery(convert):
    case, notes = convert(power=matpower(), gas=GAS, links=json_links(("2", 2, [2000, 2e6, 1e7])))
    unit, mw = case.units.loc["2"], np.linspace(0, 200, 41)
    curve = np.interp(mw, case.fuel_curves["output_mw"], case.fuel_curves["gas_ksm3_h"])
    fuel = unit["no_load_gas_ksm3_h"] + unit["gas_ksm3_per_mwh"] * mw + curve
    exact = np.polyval([2000, 2e6, 1e7], mw) * 2.5e-8 * 3600 / 1000
    assert np.abs(fuel - exact).max() <= 1e-3 * exact.max()
    assert (unit["gas_node"], case.gas_demand.at[1, "2"]) == ("2", 90)
    assert "Delivery 2: the fuel of linked units" in notes


def test_the_maximum_of_a_delivery_becomes_a_contract(convert):
    gas = matgas(delivery=["1 2 0 5 5 0 1", "2 2 0 5 5 1 1"])
    case, notes = convert(power=matpower(), gas=gas, links=json_links(("1", 1, [0, 2e6, 0]), ("2", 2, [0, 2e6, 0])))
    assert case.units["gas_contract"].tolist() == ["", "2"]
    assert case.gas_contracts["max_ksm3_h"].to_dict() == {"2": 90 / 20 * 5}
    assert "Delivery 1: its fixed flow is no limit" in notes


def test_a_per_unit_energy_factor_is_in_base_flows(convert):
    bases = {"is_per_unit": 1, "base_pressure": 1, "base_length": 1, "base_flow": 50, "energy_factor": 2.5e-8 / 50}
    case, _ = convert(power=matpower(), gas=matgas(bases), links=json_links(("1", "1", [0, 2e6, 0])))
    assert case.units.at["1", "gas_ksm3_per_mwh"] == pytest.approx(0.18)


def test_the_delivery_of_a_unit_that_is_out_of_service_takes_no_gas(convert):
    power = matpower(gen=[gen(1, 200), gen(2, 200, status=0)])
    case, notes = convert(power=power, gas=GAS, links=json_links(("2", "2", [0, 2e6, 0])))
    assert case.gas_demand.at[1, "2"] == 90
    assert "Unit 2: out of service, so its link is dropped" in notes


def test_fuel_is_not_paid_twice(convert):
    case, _ = convert(power=matpower(), gas=GAS, links=HEADER + "1,1,0.2\n2,2,0.2\n")
    assert case.units["cost_per_mwh"].tolist() == [0, 50 - 0.2 * 150]
    curved = pglib_uc([50], {"ccgt": thermal([(20, 1000), (100, 4200)])})
    case, _ = convert(power=curved, gas=GAS, links=HEADER + "ccgt,2,0.2\n")
    assert case.cost_curves["cost_per_h"].tolist() == [1000 - 20 * 30, 4200 - 100 * 30]


def test_shedding_fuel_costs_more_than_running_the_dearest_unit(convert):
    power = matpower(gencost=["2 0 0 2 0 0", "2 0 0 2 2798 0"])
    case, _ = convert(power=power, gas=GAS, links=HEADER + "1,2,0.005\n")
    assert 0.005 * case.penalties.gas_shed_per_ksm3 > 2798


def test_a_nomination_grows_to_feed_the_linked_units(convert):
    links = "Unit;Gas node;Fuel rate;Remarks\r\n2;out;0,25;new\r\n".encode("utf-16")
    case, _ = convert(power=matpower(), gas=gaslib(), scenario=nomination({"in": -100, "out": 100}), links=links)
    assert case.wells.loc["in", ["min_ksm3_h", "max_ksm3_h"]].tolist() == [100, 100 + 0.25 * 200]


@pytest.mark.parametrize(
    ("links", "words"),
    [
        (HEADER + "9,2,0.2\n", 'links, row 2: "9" is not a unit'),
        (HEADER + "1,9,0.2\n", 'links, row 2: "9" is not a node'),
        (HEADER + "1,2,0.2\n1,1,0.2\n", 'links, row 3: unit "1" is linked twice'),
        (HEADER + "1,2,much\n", "links, row 2, gas_ksm3_per_mwh"),
        ("unit,gas_node,gas_ksm3_per_mwh,no_load_gas_km3_h\n1,2,0.2,1\n", '"no_load_gas_km3_h" is not one of'),
        ("unit,gas_node\n1,2\n", '"gas_ksm3_per_mwh" is missing'),
        (json_links(("1", "9", [0, 1, 0])), 'delivery "9" is not in'),
        (json_links(("1", "1", [0, 1])), "has 2 values and needs 3"),
    ],
)
def test_wrong_links_are_refused(refusal, links, words):
    assert words in refusal(power=matpower(), gas=GAS, links=links)


def test_heat_rates_need_an_energy_factor(refusal):
    links = json_links(("1", "1", [0, 1, 0]))
    assert "energy_factor" in refusal(power=matpower(), gas=matgas({"energy_factor": None}), links=links)
