"""PyPSA's stochastic networks, and UnitCommitment.jl's files for several scenarios."""

import json

import pytest

from pyscucgas import InputError, import_case, solve
from pyscucgas.case.scenarios import scenario_case


def instance(load, wind=0.0, name=None, weight=None, **of_b):
    """A costs 10. B costs 50, and 400 while it is on."""
    common = {"Bus": "N", "Production cost curve (MW)": [0, 100], "Initial status (h)": 5, "Initial power (MW)": 0}
    named = {"Scenario name": name, "Scenario weight": weight}
    parameters = {"Version": "0.4", "Time horizon (h)": 1, "Power balance penalty ($/MW)": 5000}
    return {
        "Parameters": parameters | {key: value for key, value in named.items() if value is not None},
        "Buses": {"N": {"Load (MW)": [load]}},
        "Generators": {
            "A": {**common, "Type": "Thermal", "Production cost curve ($)": [0, 1000]},
            "B": {**common, "Type": "Thermal", "Production cost curve ($)": [400, 5400], **of_b},
            "W": {"Bus": "N", "Type": "Profiled", "Maximum power (MW)": [wind], "Cost ($/MW)": 0},
        },
    }


@pytest.fixture
def files(tmp_path):
    def write(**instances):
        for name, content in instances.items():
            (tmp_path / f"{name}.json").write_text(json.dumps(content))
        return [tmp_path / f"{name}.json" for name in instances]

    return write


def test_each_file_is_a_scenario_with_its_name_and_weight(files, tmp_path):
    paths = files(a=instance(80, name="low/wet", weight=9), high=instance(170, wind=20))
    for power in (paths, tmp_path):
        case = import_case(power=power)
        assert case.scenarios["probability"].to_dict() == pytest.approx({"low-wet": 0.9, "high": 0.1})
        assert [scenario_case(case, name).hourly("renewable_max")["W"].item() for name in ("low-wet", "high")] == [
            0,
            20,
        ]
    assert solve(case).total_cost == pytest.approx(1470)


def test_what_no_hourly_table_can_say_is_reported(files):
    case = import_case(power=files(a=instance(80), b=instance(80, **{"Minimum uptime (h)": 3})))
    assert "min_up_h differs by scenario" in case.dropped_limits["limit"].item()


def test_scenarios_of_other_systems_are_refused(files):
    other = instance(80)
    del other["Generators"]["B"]
    with pytest.raises(InputError, match='differ in their units: only one has "B"'):
        import_case(power=files(a=instance(80), b=other))


@pytest.mark.parametrize("form", ["object", "netcdf"])
def test_a_stochastic_network(form, tmp_path):
    pypsa = pytest.importorskip("pypsa")
    network = pypsa.Network()
    network.add("Bus", "N")
    network.add("Generator", "A", bus="N", p_nom=100, marginal_cost=10)
    network.add("Generator", "B", bus="N", p_nom=100, marginal_cost=50, committable=True, stand_by_cost=400)
    network.add("Load", "town", bus="N", p_set=80)
    network.set_scenarios({"low": 0.9, "high": 0.1})
    network.loads.loc[("high", "town"), "p_set"] = 150
    network.generators.loc[("high", "A"), "marginal_cost"] = 20
    network.set_risk_preference(alpha=0.8, omega=0.25)
    if form == "object":
        case = import_case(power=network)
        assert (case.risk.alpha, case.risk.omega) == (0.8, 0.25)
    else:
        network.export_to_netcdf(tmp_path / "network.nc")
        case = import_case(power=tmp_path / "network.nc")
        assert case.risk.omega == 0.25 or any("no risk preference" in warning for warning in case.warnings)
    assert solve(case).total_cost == pytest.approx(1470 + 0.1 * 1000)
