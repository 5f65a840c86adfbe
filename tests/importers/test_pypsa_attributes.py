"""Every attribute of a PyPSA network is modelled, or is a dropped limit. The costs are worked out on paper."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from pyscucgas import InputError, import_case
from pyscucgas.results.words.verdict import verdict

pypsa = pytest.importorskip("pypsa")

from tests.importers.pypsa_survey import survey  # noqa: E402

pytestmark = pytest.mark.filterwarnings("ignore::FutureWarning", "ignore::DeprecationWarning", "ignore::UserWarning")
nan = np.nan


def town(demand, *parts, weight=1.0):
    """A load and a 100 $/MWh generator at bus e, and these further components. A list is a time series."""
    network = pypsa.Network()
    network.set_snapshots(range(len(demand)))
    network.snapshot_weightings = network.snapshot_weightings * weight
    usual = [
        ("Bus", "e", {}),
        ("Load", "town", {"p_set": demand}),
        ("Generator", "peak", {"p_nom": 500, "marginal_cost": 100}),
    ]
    for kind, name, attributes in (*usual, *parts):
        values = {key: pd.Series(v, dtype=float) if isinstance(v, list) else v for key, v in attributes.items()}
        at = {"bus": "e"} if kind in ("Load", "Generator", "StorageUnit", "Store") else {}
        network.add(kind, name, **at | values)
    return network


def plant(name="g", **attributes):
    return "Generator", name, {"p_nom": 100, "marginal_cost": 10} | attributes


def link(**attributes):
    return "Link", "ccgt", {"bus0": "gas", "bus1": "e", "p_nom": 200, "efficiency": 0.5} | attributes


def store(**attributes):
    return "Store", "s", {"e_nom": 100} | attributes


def lake(**attributes):
    return "StorageUnit", "lake", {"p_nom": 30, "max_hours": 4, "state_of_charge_initial": 40} | attributes


GAS = ("Bus", "gas", {"carrier": "gas"})
WELL = plant("well", bus="gas", p_nom=1000, marginal_cost=20)
STOCK = store(bus="gas", e_nom=1e4, e_initial=1e4, marginal_cost=30)
HEAT = [("Bus", "heat", {}), ("Load", "homes", {"bus": "heat", "p_set": 50}), plant("boiler", bus="heat")]
COMMITTED = {"committable": True, "p_min_pu": 0.4}
DEAR = {"committable": True, "p_min_pu": 0.2, "marginal_cost": 200}

EXACT = {
    "a committable link": ([80, 10, 80], [GAS, WELL, link(**COMMITTED)], 160 * 40 + 10 * 100),
    "its start": ([80, 10, 80], [GAS, WELL, link(**COMMITTED, start_up_cost=70)], 160 * 40 + 10 * 100 + 70),
    "a link's ramp": ([10, 80], [GAS, WELL, link(ramp_limit_up=0.2)], 40 * 40 + 50 * 100),
    "modules": ([30, 80], [plant(**COMMITTED, p_nom=200, p_nom_mod=50, start_up_cost=7)], 110 * 10 + 7),
    "a set point": ([50, 50], [plant(**DEAR, p_set=30)], 60 * 200 + 40 * 100),
    "a set point in one hour": ([50] * 3, [plant(**DEAR, p_set=[nan, 25, nan])], 25 * 200 + 125 * 100),
    "and the minimum time after it": (
        [50] * 3,
        [plant(**DEAR, p_set=[0, 25, nan], min_up_time=2, up_time_before=0)],
        45 * 200 + 105 * 100,
    ),
    "a changing minimum with a ramp": (
        [50, 50],
        [plant(marginal_cost=200, p_min_pu=[0, 0.3], ramp_limit_up=0.1)],
        50 * 200 + 50 * 100,
    ),
    "a scheduled link's ports and cost": (
        [60, 60],
        [GAS, WELL, *HEAT, link(bus2="heat", efficiency2=0.4, p_set=[100, 50], marginal_cost=2)],
        150 * 22 + 45 * 100 + 40 * 10,
    ),
    "its fuel from a store": ([80, 10], [GAS, STOCK, link(**COMMITTED)], 80 * 60 + 10 * 100),
    "a store's cost": ([50], [GAS, STOCK, link()], 50 * 60),
    "what a store earns": ([50], [plant(), store(marginal_cost=30)], 100 * 10 - 50 * 30),
    "a last level": ([10, 10], [plant(marginal_cost=-20), store(e_set=[nan, 30])], -20 * 50),
    "a last ceiling": ([10, 10], [plant(marginal_cost=-20), store(e_max_pu=[1, 0.1])], -20 * 30),
    "a level below zero": ([50], [store(e_min_pu=-0.2)], 30 * 100),
    "scheduled storage": ([50, 50], [lake(p_set=[20, -5], marginal_cost=3)], 85 * 100 + 20 * 3),
    "a negative inflow": ([50, 50], [lake(inflow=[10, -5])], 55 * 100),
    "an endless reservoir": ([50, 50], [lake(max_hours=np.inf)], 60 * 100),
}


@pytest.mark.parametrize(("demand", "parts", "cost"), EXACT.values(), ids=EXACT)
def test_what_is_modelled_costs_what_it_does_in_pypsa(solved, demand, parts, cost):
    case = import_case(power=town(demand, *parts))
    assert case.dropped_limits.to_numpy().tolist() == []
    assert solved(case).total_cost == pytest.approx(cost)


@pytest.mark.parametrize(("efficiency", "named"), [(1.0, 0), (0.9, 1)])
def test_a_circle_of_links_is_named_where_pypsa_could_burn_power_in_it(efficiency, named):
    ways = {"there": ("e", "f"), "back": ("f", "e")}
    links = [("Link", k, {"bus0": a, "bus1": b, "p_nom": 50, "efficiency": efficiency}) for k, (a, b) in ways.items()]
    case = import_case(power=town([10], ("Bus", "f", {}), *links))
    assert case.dropped_limits["limit"].str.contains("circle").sum() == named


DROPPED = {
    "ramp_limit_up": ([10, 90, 90], [plant(ramp_limit_up=[nan, nan, 0.1])], 190 * 10),
    "e_cyclic": ([10], [plant(marginal_cost=-20), store(e_cyclic=True)], -20 * 10),
    "committable": ([80, 10], [GAS, plant("well", bus="gas", marginal_cost=20), link(**COMMITTED)], 60 * 40 + 30 * 100),
    "delay": ([60, 60], [GAS, WELL, link(p_set=[100, 50], delay=1)], 150 * 20 + 45 * 100),
}


@pytest.mark.parametrize("name", DROPPED)
def test_the_verdict_repeats_what_is_not_modelled(solved, name):
    demand, parts, cost = DROPPED[name]
    result = solved(import_case(power=town(demand, *parts)))
    assert result.total_cost == pytest.approx(cost)
    assert [remark for remark in verdict(result).remarks if name in remark]


@pytest.mark.parametrize(
    ("part", "cost"), [(plant(p_set=[0, nan]), 20 * 100 + 20 * 10), (lake(state_of_charge_set=[nan, 40]), 40 * 100)]
)
def test_half_hours_are_kept_on_request(solved, part, cost):
    network = town([40, 40], part, weight=0.5)
    assert "_set changes within a step" in import_case(power=network).dropped_limits["limit"].item()
    case = import_case(power=network, step_minutes=30)
    assert (solved(case).total_cost, len(case.dropped_limits)) == (pytest.approx(cost), 0)


def test_rounded_weightings_fill_their_steps():
    case = import_case(power=town([10, 20, 30, 40, 50, 60], weight=0.1667), step_minutes=10)
    assert case.power_demand["e"].tolist() == [10, 20, 30, 40, 50, 60]


def test_flows_split_by_resistance_unless_the_carrier_is_ac(solved):
    ends = {"ab": ("a", "b", 1, 500), "be": ("b", "e", 1, 500), "ae": ("a", "e", 4, 50)}
    lines = [
        ("Line", name, dict(zip(("bus0", "bus1", "r", "s_nom"), v, strict=True), x=10)) for name, v in ends.items()
    ]
    network = town([120], ("Bus", "a", {}), ("Bus", "b", {}), plant(bus="a", p_nom=200), *lines)
    assert solved(import_case(power=network), contingencies="none").total_cost == pytest.approx(75 * 10 + 45 * 100)
    network.buses["carrier"] = "electricity"
    assert solved(import_case(power=network), contingencies="none").total_cost == pytest.approx(120 * 10)


def test_a_solvers_zero_may_be_negative(solved):
    network = town([30], plant(p_nom=0, p_nom_extendable=True, p_nom_opt=-1e-12))
    network._objective = 3000.0
    assert solved(import_case(power=network)).total_cost == pytest.approx(3000)


@pytest.mark.parametrize("kind", ["Generator", "Bus", "Load"])
def test_an_attribute_of_a_later_pypsa_is_reported(kind):
    network = town([30, 30])
    components = network.components[kind]
    attributes = components.defaults.copy()
    attributes.loc["novelty"] = attributes.loc["v_mag_pu_set" if kind == "Bus" else "q_set"]
    components.ctype = replace(components.ctype, defaults=attributes)
    name, usual = components.static.index[0], attributes.at["novelty", "default"]
    components.static["novelty"] = usual
    assert import_case(power=network).dropped_limits.empty
    components.dynamic["novelty"] = pd.DataFrame({name: [usual, 7.0]}, network.snapshots)
    dropped = import_case(power=network).dropped_limits.to_numpy().tolist()
    assert dropped == [[f"{kind} {name}", "novelty is dropped, since the case cannot hold it."]]


@pytest.mark.parametrize("export", ["export_to_netcdf", "export_to_csv_folder"])
def test_an_unknown_column_is_the_users_own_unless_a_later_pypsa_wrote_it(tmp_path, export):
    network = town([30], plant(q_set=5, water_m3=9.0), plant("idle", active=False, e_sum_max=5))
    getattr(network, export)(tmp_path / "now.nc")
    case = import_case(power=tmp_path / "now.nc")
    assert case.dropped_limits.empty
    assert {"Generator attribute q_set", "Generator attribute water_m3"} <= {n.split(":")[0] for n in case.warnings}
    network._pypsa_version = "10.0.0"
    getattr(network, export)(tmp_path / "later.nc")
    assert import_case(power=tmp_path / "later.nc").dropped_limits["elements"].item() == "Generator attribute water_m3"


@pytest.mark.parametrize(
    ("part", "problem"),
    [
        (lake(max_hours=-1), "StorageUnit lake: its max_hours is below 0"),
        (store(e_set=[200]), "Store s: its last e_set is a level that it cannot hold"),
        (plant(p_nom=-5), "Generator g: its p_nom is -5"),
        (link(bus0="e", bus2="nowhere"), 'Link ccgt: its bus2 "nowhere" is not a bus'),
    ],
)
def test_an_error_speaks_of_the_network(part, problem):
    with pytest.raises(InputError, match=problem):
        import_case(power=town([30], part))


@pytest.mark.slow
def test_over_all_attributes_the_cost_is_that_of_pypsa_or_a_dropped_limit_names_the_cause():
    outcomes = survey(range(5, 290, 23))
    assert set(outcomes.values()) == {"equal", "a dropped limit names a cause"}, outcomes
