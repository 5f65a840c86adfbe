import numpy as np
import pytest
from matpowercaseframes import CaseFrames

from tests.importers.samples import branch, bus, gen, line_of, matpower


def hourly_cost(case, unit, mw):
    row, points = case.units.loc[unit], case.cost_curves[case.cost_curves["unit"] == unit]
    curve = np.interp(mw, points["output_mw"], points["cost_per_h"]) if len(points) else 0
    return row["no_load_cost_per_h"] + row["cost_per_mwh"] * mw + curve


def test_a_clean_file_reads_as_matpowercaseframes_reads_it(convert, tmp_path):
    text = matpower(branch=[branch(1, 2, 0.25, "80 80 80", 1.05, -3), branch(2, 1, -0.5, "70 70 70", 0.9)])
    (tmp_path / "pair.m").write_text(text)
    theirs = CaseFrames(tmp_path / "pair.m", update_index=False)
    case, _ = convert(power=text)
    ours = case.lines[["reactance_pu", "limit_mw", "tap_ratio", "phase_shift_deg"]]
    assert ours.to_numpy().tolist() == theirs.branch[["BR_X", "RATE_A", "TAP", "SHIFT"]].to_numpy().tolist()
    assert case.hourly("power_demand").to_numpy().tolist() == [theirs.bus["PD"].tolist()] * 24


def test_ratings(convert):
    ratings = ["0 0 0", "60 70 80", "60 70 0", "60 0 0", "60 50 40", "1e9 1e9 1e9", "Inf 0 0"]
    case, notes = convert(power=matpower(branch=[branch(1, 2, ratings=rating) for rating in ratings]))
    assert case.lines["limit_mw"].tolist() == [np.inf, 60, 60, 60, 60, np.inf, np.inf]
    assert case.lines["emergency_limit_mw"].tolist() == [np.inf, 80, 70, 60, 60, np.inf, np.inf]
    assert "Branch 1, 6, 7: unlimited" in notes


def test_zero_reactance_is_replaced_and_named(convert):
    case, notes = convert(power=matpower(branch=[branch(1, 2), branch(1, 2, x=0)]))
    assert case.lines["reactance_pu"].tolist() == [0.1, 1e-5]
    assert "Branch 2: zero reactance" in notes


def test_what_is_out_of_service_is_named_and_the_rest_keeps_its_row_number(convert):
    text = matpower(
        bus=[bus(1), bus(2, 100), bus(7, 5, kind=4)],
        gen=[gen(1, 200, status=0), gen(7, 9), gen(2, 200)],
        gencost=["2 0 0 2 10 0", "2 0 0 2 20 0", "2 0 0 2 30 0"],
        branch=[branch(1, 2, status=0), branch(1, 7), branch(1, 1), branch(1, 2)],
        wind=["1 2", "3 4"],
    )
    case, notes = convert(power=text)
    assert case.buses["in_service"].to_dict() == {"1": True, "2": True, "7": False}
    assert case.lines["in_service"].to_dict() == {"4": True, "1": False, "2": False}
    assert case.units[["cost_per_mwh", "in_service"]].T.to_dict("list") == {"3": [30, 1], "1": [10, 0], "2": [20, 0]}
    for name in ("Bus 7", "Generator 1, 2", "Branch 1, 2"):
        assert f"{name}: out of service" in notes
    for words in ("Branch 3: dropped", "Field wind: its data", "Bus 7: isolated (type 4), so its demand is dropped"):
        assert words in notes


@pytest.mark.parametrize(
    "table",
    [{"gen": [gen(1, 200), gen(2, 10, 77, status=0)]}, {"branch": [branch(1, 2), branch(1, 2, tap=-7, status=0)]}],
)
def test_nonsense_that_is_out_of_service_does_not_stop_the_import(convert, table):
    case, notes = convert(power=matpower(**table))
    assert all([*case.lines["in_service"], *case.units["in_service"]])
    assert "dropped" in next(note for note in reversed(notes.split("\n")) if "out of service" in note)


def test_ramps_in_mw_a_minute_are_doubted(convert):
    rows = [gen(1, 200) + " 0 0 0 0 0 0 3 3 3 3 0", gen(2, 200) + " 0 0 0 0 0 0 0 200 200 0 0"]
    case, _ = convert(power=matpower(gen=rows))
    assert case.units["ramp_up_mw"].tolist() == [np.inf, 400]
    assert [warning[:31] for warning in case.warnings] == ["Unit 1: ramp_10 equals ramp_30,"]


def test_an_angle_limit_that_could_bind_is_reported_as_a_flow(convert):
    angles = [("90 0 0", "-3 3"), ("40 0 0", "-3 3"), ("0 0 0", "0 0"), ("90 0 0", "-3 30")]
    rows = [branch(1, 2, ratings=rating).replace("-360 360", angle) for rating, angle in angles]
    case, _ = convert(power=matpower(branch=rows))
    assert case.lines["note"].tolist() == ["angle limit at 52.3599 MW", "", "", "angle limit at 52.3599 MW"]
    assert case.dropped_limits["elements"].tolist() == ["Branch 1, 4"]


def test_dc_lines_keep_their_limits_losses_and_price(convert):
    limits = {"1": "10 50", "2": "-Inf 30", "3": "-40 -5"}
    rows = [f"1 2 1 0 0 0 0 1 1 {limit} 0 0 0 0 1 0.05" for limit in limits.values()]
    case, notes = convert(power=matpower(dcline=rows, dclinecost=["2 0 0 2 7 0", "2 0 0 2 0 0", "1 0 0 2 0 0 9 9"]))
    columns = [
        "from_bus",
        "min_forward_mw",
        "max_forward_mw",
        "max_backward_mw",
        "loss_mw",
        "loss_share",
        "cost_per_mwh",
    ]
    assert case.dc_lines[columns].to_numpy().tolist() == [
        ["1", 10, 50, 0, 1, 0.05, 7],
        ["1", 0, 30, 1e6, 1, 0.05, 0],
        ["2", 5, 40, 0, 1, 0.05, 0],
    ]
    assert "DC line 3: its cost is dropped" in notes


def test_only_the_load_follows_the_profile(convert):
    text = matpower(bus=[bus(1, -10), bus(2, 100, shunt=3)])
    case, _ = convert(power=text, profile="hour,factor\n1,1\n2,0.5\n")
    assert case.power_demand.to_dict("list") == {"1": [-10, -5], "2": [100 + 3, 50 + 3]}


@pytest.mark.parametrize("coefficients", [[0.02, 12, 100], [1, 0, 0], [1e-4, 0.01, 5, 7]])
def test_a_polynomial_cost_is_within_the_stated_error(convert, coefficients):
    row = f"2 300 40 {len(coefficients)} {' '.join(map(str, coefficients))}"
    case, notes = convert(power=matpower(gen=[gen(1, 200, 20)], gencost=[row]))
    mw = np.linspace(20, 200, 2001)
    error = np.abs(hourly_cost(case, "1", mw) - np.polyval(coefficients, mw)).max()
    assert error <= 1e-3 * np.polyval(coefficients, 200)
    assert float(notes.split("largest error is ")[1].split()[0]) == pytest.approx(error, rel=0.02)
    assert case.units.loc["1", ["startup_cost", "shutdown_cost"]].tolist() == [300, 40]


def test_piecewise_costs_are_extended_cut_and_made_convex(convert):
    rows = ["1 0 0 3 50 500 100 1000 300 5000", "1 0 0 3 0 0 100 3000 200 4000"]
    case, notes = convert(power=matpower(gencost=rows))
    assert hourly_cost(case, "1", np.array([0, 100, 200])).tolist() == [0, 1000, 3000]
    assert hourly_cost(case, "2", 100) == 2000
    assert "Unit 2: cost approximated" in notes
    assert "1e+03 $/h" in notes


def test_a_negative_minimum_keeps_net_injection_and_cost(convert):
    case, notes = convert(power=matpower(gen=[gen(1, 50, -30, output=-10)], gencost=["2 0 0 3 0.1 20 5"]))
    unit = case.units.loc["1"]
    assert unit[["min_mw", "max_mw", "initial_mw", "must_run"]].tolist() == [0, 80, 20, True]
    assert case.power_demand["1"].eq(30).all()
    assert hourly_cost(case, "1", np.array([0, 80])) == pytest.approx(np.polyval([0.1, 20, 5], [-30, 50]))
    assert "Unit 1: negative Pmin" in notes


def test_missing_costs_infinite_limits_and_ramps(convert):
    ramps = " 0 0 0 0 0 0 0 0 {} 0 0"
    rows = [gen(1, "Inf", "-Inf") + ramps.format(0), gen(2, 90) + ramps.format(15)]
    case, notes = convert(power=matpower(gen=rows, gencost=None))
    assert case.units[["max_mw", "ramp_up_mw", "cost_per_mwh"]].to_numpy().tolist() == [[200, np.inf, 30], [90, 30, 30]]
    assert "no costs" in notes


def test_names_coordinates_and_storage(convert):
    text = matpower(storage=["2 0 0 20 100 50 70 0.8 0.9 60 0 0 0 0 0 0 1"])
    text += "mpc.bus_name = {'O''Neil; 50% ]'; 'Liège'};\n%column_names% latitude longitude\nmpc.bus_geo = [1 2; 3 4];"
    case, _ = convert(power=text.encode("cp1252"))
    assert case.buses[["x", "y", "note"]].to_dict("list") == {
        "x": [2, 4],
        "y": [1, 3],
        "note": ["O'Neil; 50% ]", "Liège"],
    }
    assert case.batteries.loc["1", ["max_mwh", "min_final_mwh", "max_discharge_mw"]].tolist() == [100, 20, 60]


def test_shedding_costs_more_than_the_dearest_unit(convert):
    case, notes = convert(power=matpower(gencost=["2 0 0 2 10 0", "2 0 0 2 7000 0"]))
    assert min(case.penalties.power_shed_per_mwh, case.penalties.overload_per_mwh) > 7000
    assert "power_shed_per_mwh to 70,000" in notes


@pytest.mark.parametrize(
    "rewrite",
    [
        lambda text: text.replace(";\n\t", "; "),
        lambda text: text.replace(" 0 ", ",0,").replace(",0,0 ", ",0,0,"),
        lambda text: text.replace("];", "]").replace(";\n", "\n"),
        lambda text: text.replace(" 230 ", " ... volts\n 230 "),
        lambda text: text.replace("mpc.bus =", "% mpc.bus = [9 9];\n%{\nmpc.gen = [\n%}\nmpc.bus ="),
        lambda text: text.replace("0.9;", "0.9; % it's [fine];"),
        lambda text: text.replace("mpc.", "").replace("function mpc", "function [baseMVA, bus, gen, branch]"),
        lambda text: text.replace("\n", "\r\n").encode("utf-16"),
        lambda text: f"% 节点数据\n{text}".encode("gbk"),
    ],
    ids=["one line", "commas", "no semicolons", "continued", "comments", "remarks", "version 1", "utf-16", "gbk"],
)
def test_other_spellings_give_the_same_case(convert, rewrite):
    plain, _ = convert(power=matpower())
    case, _ = convert(power=rewrite(matpower()))
    for table in ("buses", "lines", "units", "power_demand"):
        assert case.table(table).equals(plain.table(table))


@pytest.mark.parametrize(
    ("text", "culprit", "words"),
    [
        (matpower() + "mpc.bus(:, 3) = mpc.bus(:, 3) / 1e3;", "mpc.bus(:", "never run"),
        (matpower() + "if 0\nmpc.extra = 1;\nend", "if 0", "never run"),
        (matpower().replace("360;\n];", "360;\n]';"), "mpc.branch", "never run"),
        (matpower() + "mpc.baseMVA = 10;", "mpc.baseMVA = 10;", "already set on line 3"),
        (matpower().replace("0.9;\n];", "0.9;"), "mpc.bus", "no closing bracket"),
        (matpower()[:-10], "mpc.gencost", "no closing bracket"),
        (matpower(bus=[bus(1), bus(2, "99,5"), bus(3)]), "99,5", "14 values and others have 13"),
        (matpower(bus=[bus(1), bus(2, "1oo")]), "1oo", 'PD: "1oo"'),
        (matpower(bus=[bus(1), bus(2, "NaN")]), "NaN", "plain number"),
        (matpower(bus=[bus(1), bus(2), bus(2, 77)]), " 77 ", "listed twice"),
        (matpower(branch=[branch(1, 77)]), " 77 ", "bus 77 is not in"),
        (matpower(branch=["1 2 0 0.77"]), "0.77", "no BR_STATUS column"),
        (matpower(branch=[branch(1, 2, tap=-77)]), "-77", "tap_ratio"),
        (matpower(gen=[gen(1, 200), gen(2, 10, 77)]), " 77", "above PMAX"),
        (matpower(gencost=["2 0 0 2 10 0"]), "mpc.gencost", "1 rows and gen has 2"),
        (matpower(gencost=["2 0 0 2 10 0", "2 0 0 3 77 0"]), " 77 ", "needs 3 plain numbers"),
        (matpower(gencost=["2 0 0 2 10 0", "1 0 0 2 77 0 5 9"]), " 77 ", "must rise"),
    ],
    ids=lambda value: value if len(value) < 30 else "",
)
def test_a_broken_file_is_refused_with_its_line(refusal, text, culprit, words):
    message = refusal(power=text)
    assert message.split(":")[0].split(" (")[0] == f"power, line {line_of(text, culprit)}"
    assert words in message
