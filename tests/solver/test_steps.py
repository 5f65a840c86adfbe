"""Steps shorter than an hour, on cases worked out on paper."""

from dataclasses import replace

import pandas as pd
import pytest

from pyscucgas import compare, load_result, save_result, simulate, verify, write_report
from pyscucgas.engines.embedded import EmbeddedEngine
from pyscucgas.formulation import read_formulation
from pyscucgas.results.paper_tables import totals_table
from pyscucgas.results.words.verdict import verdict
from pyscucgas.solver.method import choose_method
from pyscucgas.solver.tuning import Tuning
from tests.builders import make_case
from tests.solver.systems import column, gas_case, one_bus, pair, pipe, well
from tests.solver.test_contingencies import event, shed


def finer(minutes, **columns):
    count = len(next(iter(columns.values())))
    return pd.DataFrame({"hour": [(row + 1) * minutes / 60 for row in range(count)], **columns})


def output(result, unit="U"):
    return column(result.dispatch, "output_mw", unit=unit)


def flat_case(**more):
    """Every kind of cost and penalty, and nothing that changes with time."""
    units = [
        {"unit": "gas", "bus": "A", "max_mw": 300, "cost_per_mwh": 2, "gas_node": "B", "gas_ksm3_per_mwh": 0.2,
         "min_mw": 10, "no_load_cost_per_h": 40, "startup_cost": 700},
        {"unit": "oil", "bus": "B", "max_mw": 60, "cost_per_mwh": 50, "initial_h": 5, "initial_mw": 60,
         "ramp_up_mw": 8, "ramp_down_mw": 8},
    ]  # fmt: skip
    line = {"from_bus": "A", "to_bus": "B", "reactance_pu": 0.1, "limit_mw": 50, "emergency_limit_mw": 90}
    parts = {
        "units": units,
        "lines": [{"line": name, "contingency": "yes", **line} for name in ("L1", "L2")],
        "power_demand": {"B": 170},
        "reserve": 220,
        "wells": [well("W1", "A", contingency="yes"), well("W2", "B", 130, max_ksm3_h=45)],
        "pipes": [pipe("P", "A", "B")],
    }
    return gas_case({"A": (40, 70), "B": (40, 70)}, {"B": 30}, 2, **parts | more)


@pytest.fixture(scope="module")
def hourly(solved):
    return solved(flat_case())


@pytest.mark.parametrize(
    ("minutes", "options"), [(5, {"certify": True}), (20, {"method": "consensus"})], ids=["benders", "consensus"]
)
def test_a_flat_case_has_the_same_costs_prices_and_totals_at_any_step(solved, hourly, minutes, options):
    result = solved(flat_case(), step_minutes=minutes, **options)
    assert min(vars(hourly.costs).values()) > 0
    assert vars(result.costs) == pytest.approx(vars(hourly.costs), rel=1e-3)
    for table, price in (("bus_balance", "price_per_mwh"), ("node_pressures", "price_per_ksm3")):
        whole_hours = result.table(table).query("hour % 1 == 0")
        assert whole_hours[price].tolist() == pytest.approx(hourly.table(table)[price].tolist(), rel=2e-2, abs=0.5)
    totals = [[entry.value for entry in totals_table(one).entries.values()] for one in (result, hourly)]
    assert totals[0] == pytest.approx(totals[1], rel=1e-3)
    assert verdict(result).headline == verdict(hourly).headline
    if "certify" in options:
        assert result.lower_bound == pytest.approx(hourly.total_cost, rel=1e-3)


def test_the_results_go_through_every_tool(solved, hourly, tmp_path):
    pipes = [pipe("P", "A", "B", linepack_constant=3)]
    case = flat_case(pipes=pipes, start="2026-01-15 06:00", step_minutes=20, contingencies=[event("pipe", "P", 2)])
    save_result(solved(case), tmp_path)
    result = load_result(tmp_path)
    assert column(result.dispatch, "hour", unit="gas") == pytest.approx([n / 3 for n in range(1, 7)])
    assert column(result.dispatch, "time", unit="gas")[:2] == ["2026-01-15 06:00", "2026-01-15 06:20"]
    assert verify(result).ok
    assert "in the steps ending at hours 0.33–2 (15 Jan 06:00–08:00)." in verdict(result).findings[0]
    difference = compare(hourly, result)
    assert difference.dispatch.index.tolist() == [1, 2]
    assert "means over 60 minutes" in difference.caveats[0]
    assert simulate(result, outage="event").pressures["hour"].max() == 2
    write_report(result, tmp_path / "report.html")
    assert "2 hours in steps of 20 minutes" in (tmp_path / "report.html").read_text("utf-8")
    assert result.plot("dispatch").layout.xaxis.range == pytest.approx((1 / 6, 13 / 6))
    assert "hour 0.33" in result.plot("map", hour=0.33).layout.title.text


def test_a_ramp_is_shared_out_over_the_steps(solved):
    unit = {"initial_h": 1, "initial_mw": 20, "ramp_up_mw": 40, "ramp_down_mw": 80}
    result = solved(one_bus([100, 10], unit), step_minutes=15)
    # It must be down to 10 MW a quarter into hour 2, and can fall by 20 MW in that time.
    assert output(result) == pytest.approx([30, 40, 50, 30, 10, 10, 10, 10])
    assert result.total_cost == pytest.approx(47.5 * 10 + 62.5 * 100)
    assert result.dispatch["hour"].unique().tolist() == [0.25, 0.5, 0.75, 1, 1.25, 1.5, 1.75, 2]


def test_reserve_has_a_whole_hour_of_ramp(solved):
    unit = {"unit": "U", "bus": "B", "max_mw": 100, "initial_h": 1, "initial_mw": 50, "ramp_up_mw": 20}
    unit["cost_per_mwh"] = 0
    result = solved(make_case(1, units=[unit], power_demand={"B": 50}, reserve=30), step_minutes=15)
    assert result.dispatch["reserve_mw"].tolist() == pytest.approx([20] * 4)
    assert result.total_cost == pytest.approx(10 * 1000)


def test_caps_and_trajectories_hold_for_whole_hours(solved):
    unit = {"min_mw": 20, "startup_max_mw": 30, "shutdown_max_mw": 70, "ramp_up_mw": 60, "startup_cost": 50}
    steps = "unit,phase,step,output_mw\nU,startup,1,5\nU,shutdown,1,8"
    result = solved(one_bus([100, 100, 100, 100, 8], unit, trajectories=steps), step_minutes=30)
    assert output(result) == pytest.approx([5, 5, 30, 30, 60, 90, 70, 70, 8, 8])
    assert result.total_cost == pytest.approx(50 + 188 * 10 + 220 * 100)


def test_a_peak_within_the_hour_commits_a_unit_for_the_hour(solved):
    units = [
        {"unit": "base", "bus": "B", "max_mw": 100, "cost_per_mwh": 10},
        {"unit": "U", "bus": "B", "min_mw": 20, "max_mw": 100, "cost_per_mwh": 50, "startup_cost": 300},
    ]
    demand = finer(15, B=[80, 80, 140, 80, 80, 80, 80, 80])
    result = solved(make_case(2, step_minutes=15, units=units, power_demand=demand))
    assert output(result) == pytest.approx([20, 20, 40, 20, 0, 0, 0, 0])
    assert result.total_cost == pytest.approx(300 + 25 * 50 + 150 * 10)
    assert result.bus_balance["price_per_mwh"].tolist() == pytest.approx([10, 10, 50, 10, 10, 10, 10, 10])
    blinking = result.dispatch.assign(on=result.dispatch["on"].mask(result.dispatch["hour"] == 0.5, 0))
    assert "commitment by the hour" in [fault.name for fault in verify(replace(result, dispatch=blinking)).faults]


def test_a_forced_outage_takes_the_hour_and_a_derating_its_steps(solved):
    unit = {"min_mw": 20, "initial_h": 5, "initial_mw": 100, "ramp_down_mw": 10, "forced_outage": "yes"}
    case = one_bus([100, 100], unit, step_minutes=30, availability=finer(30, U=[100, 40, 40, 0]))
    assert output(solved(case)) == pytest.approx([100, 40, 0, 0])


def test_a_battery_moves_energy_within_the_hour(solved):
    battery = {"battery": "E", "bus": "B", "max_mwh": 10, "initial_mwh": 0, "max_charge_mw": 90, "max_discharge_mw": 90}
    case = one_bus([0], {}, step_minutes=15, batteries=[battery | {"charge_efficiency": 0.8}])
    case.power_demand = finer(15, B=[40, 150, 100, 100]).set_index("hour")
    result = solved(case)
    assert result.battery_levels["charge_mw"].tolist() == pytest.approx([50, 0, 0, 0])
    assert result.battery_levels["level_mwh"].tolist() == pytest.approx([10, 0, 0, 0])
    assert result.total_cost == pytest.approx(97.5 * 10 + 2.5 * 100)


def test_a_large_grid_sheds_at_the_same_price(solved):
    lines = [("1", "A", "B", None), ("2", "A", "C", 30)]
    table = [dict(zip(("line", "from_bus", "to_bus", "limit_mw"), row, strict=True), reactance_pu=0.1) for row in lines]
    units = [{"unit": "U", "bus": "A", "max_mw": 300, "cost_per_mwh": 10}]
    case = make_case(1, units=units, lines=table, power_demand={"B": 50, "C": 50})
    result = solved(case, step_minutes=10, _tuning=Tuning(few_buses=0))
    assert result.total_cost == pytest.approx(80 * 10 + 20 * 5000)


def test_secure_keeps_a_limit_that_is_cheaper_to_break(solved):
    line = {"emergency_limit_mw": 60, "contingency": "yes"}
    case = pair(line, line, penalties={"overload_per_mwh": 5}, step_minutes=30)
    assert solved(case).total_cost == pytest.approx(1000 + 2 * 40 * 5)
    assert solved(case, secure=True).total_cost == pytest.approx(600 + 40 * 50)


def test_a_well_recovers_by_its_ramp_in_each_step(solved):
    slow = well("W", "N", min_ksm3_h=80, ramp_up_ksm3_h=60, ramp_down_ksm3_h=5, initial_ksm3_h=100)
    case = gas_case({"N": (40, 70)}, {"N": 100}, 4, wells=[slow], contingencies=[event("well", "W", 2, 2)])
    result = solved(case, step_minutes=30)
    assert shed(result) == pytest.approx([0, 0, 100, 100, 70, 40, 10, 0])
    assert result.costs.gas_contingency == pytest.approx(160 * 3000 + 60 * 10)


def test_line_pack_storage_and_a_tank_last_as_long_as_they_hold(solved):
    # 60 kSm³/h are wanted, and the well is out in hour 2. The pipe can give 10 kSm³, the storage 5 and the tank 20.
    unit = {"unit": "U", "bus": "B", "max_mw": 300, "cost_per_mwh": 0, "gas_node": "B", "gas_ksm3_per_mwh": 0.2}
    parts = {
        "units": [unit | {"backup_cost_per_mwh": 100, "backup_mwh": 100}],
        "power_demand": {"B": 100},
        "wells": [well("W", "A")],
        "storages": [{"storage": "S", "node": "B", "max_ksm3": 5, "initial_ksm3": 5, "min_final_ksm3": 0}],
        "pipes": [pipe("P", "A", "B", flow_constant=1e7, linepack_constant=1)],
        "contingencies": [event("well", "W", 2)],
    }
    result = solved(gas_case({"A": (50, 60), "B": (50, 60)}, {"B": 40}, 2, step_minutes=15, **parts), gap=1e-6)
    assert sum(shed(result)) / 4 == pytest.approx(25, abs=0.01)
    assert column(result.backup_fuel, "tank_mwh", state="event", hour=2) == pytest.approx([0], abs=1e-4)


def test_a_steady_start_is_that_of_the_first_step(solved):
    nodes = {"A": (60, 60, {"initial_bar": None}), "B": (0, 60, {"initial_bar": None})}
    parts = {"wells": [well("W", "A")], "pipes": [pipe("P", "A", "B", linepack_constant=1)], "step_minutes": 30}
    result = solved(gas_case(nodes, finer(30, B=[360, 100]), **parts))
    assert result.case.gas_nodes["initial_bar"].tolist() == pytest.approx([60, 48])


def test_auto_counts_steps():
    case = gas_case({str(node): (40, 70) for node in range(int((Tuning().joint_size / 24) ** 0.5))}, {"0": 0}, 24)
    assert choose_method("auto", case, read_formulation(), EmbeddedEngine(), "highs") == "benders"
    assert (
        choose_method("auto", replace(case, step_minutes=30), read_formulation(), EmbeddedEngine(), "highs")
        == "consensus"
    )
