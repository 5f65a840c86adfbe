from math import sqrt

import numpy as np
import pytest

from tests.importers.samples import line_of, matgas

THREE = ["1 3e6 6e6 6e6 0 1", "2 3e6 6e6 5e6 0 1", "3 3e6 6e6 5e6 0 1"]


def compressor(number, directionality, flow_min=-50, ends="2 3", outlet_max=6e6):
    return f"{number} {ends} 1 1.4 1e9 {flow_min} 50 3e6 6e6 3e6 {outlet_max} 1 10 {directionality}"


def test_si_units(convert):
    case, _ = convert(gas=matgas(receipt=["1 1 2 100 0 1 1 0.25"]))
    assert case.gas_nodes.loc["2", ["min_bar", "max_bar"]].tolist() == [30, 60]
    assert case.pipes.loc["1", ["length_km", "diameter_mm", "friction"]].tolist() == [50, 500, 0.01]
    assert case.wells.loc["1", ["min_ksm3_h", "max_ksm3_h", "cost_per_ksm3"]].tolist() == [9, 450, 200]
    assert case.gas_demand["2"].tolist() == [90] * 24
    assert sqrt(case.gas.gas_constant_j_kg_k * case.gas.temperature_k * case.gas.compressibility) == pytest.approx(350)


def test_per_unit_data_marked_si_gives_the_same_case(convert):
    si, _ = convert(gas=matgas(receipt=["1 1 2 100 0 1 1 0.25"]))
    per_unit, _ = convert(
        gas=matgas(
            {"is_per_unit": 1, "base_pressure": 3e6, "base_length": 5000, "base_flow": 40},
            junction=["1 2 2 2 0 1", "2 1 2 1.5 0 1"],
            pipe=["1 1 2 0.5 10 0.01 0.5 3 1"],
            receipt=["1 1 0.05 2.5 0 1 1 10"],
            delivery=["1 2 0 0.5 0.5 0 1"],
        )
    )
    for table in ("gas_nodes", "pipes", "wells", "gas_demand"):
        assert per_unit.table(table).equals(si.table(table))


def test_us_customary_units(convert):
    case, _ = convert(
        gas=matgas(
            {"units": "'usc'", "standard_density": None},
            junction=["1 500 1000 0 0 1", "2 500 1000 0 0 1"],
            pipe=["1 1 2 20 10 0.01 0 1000 1"],
            delivery=["1 2 0 24 24 0 1"],
        )
    )
    assert case.gas_nodes.at["1", "max_bar"] == pytest.approx(68.9476)
    assert case.pipes.loc["1", ["length_km", "diameter_mm"]].tolist() == pytest.approx([16.09344, 508])
    assert case.gas_demand.at[1, "2"] == pytest.approx(28.3168, rel=1e-5)


@pytest.mark.parametrize(
    "header",
    [
        "%column_names% id length diameter fr_junction to_junction friction_factor",
        "% id length diameter fr_junction to_junction friction_factor status is_bidirectional",
    ],
)
def test_columns_follow_their_header(convert, header):
    text = matgas(pipe=["1 50000 0.5 1 2 0.01"]).replace("mgc.pipe", f"{header}\nmgc.pipe")
    assert convert(gas=text)[0].pipes.equals(convert(gas=matgas())[0].pipes)


def test_a_short_or_old_header_hides_no_column(convert):
    text = matgas(pipe=["1 1 2 0.5 50000 0.01 1e6 8e6 1", "2 1 2 0.5 50000 0.01 1e6 8e6 0"])
    text = text.replace("mgc.pipe", "% id f_junction t_junction diameter length friction_factor\nmgc.pipe")
    case, notes = convert(gas=text)
    assert case.pipes["in_service"].to_dict() == {"1": True, "2": False}
    assert "Pipe 2: out of service" in notes


def test_directions_become_modes(convert):
    compressors = [compressor(1, 0), compressor(2, 1), compressor(3, 2), compressor(4, 2, flow_min=0, outlet_max=5e6)]
    text = matgas(
        junction=THREE,
        compressor=compressors,
        regulator=["1 2 3 0.5 1 -9 9 1", "2 2 3 0 0.9 0 1e12 1", "3 2 3 0 1 -9 9 1"],
        short_pipe=["1 1 3 1 1", "2 1 3 1 0"],
    )
    case, notes = convert(gas=text + "%column_names% is_bidirectional\nmgc.regulator_data = [1; 1; 0];")
    assert case.compressors["mode"].tolist() == ["reversible", "one_way", "bypass", "one_way"]
    assert case.regulators[["min_ratio", "max_ratio", "max_ksm3_h", "mode"]].T.to_dict("list") == {
        "1": [0.5, 1, 40.5, "bypass"],
        "2": [0, 0.9, np.inf, "one_way"],
        "3": [0, 1, 40.5, "one_way"],
        "short pipe 2": [1, 1, np.inf, "one_way"],
    }
    assert case.gas_nodes["max_bar"].tolist() == [60, 60, 50]
    assert "Node 3: pressure limits narrowed" in notes


def test_a_resistor_is_a_pipe_of_the_same_drag(convert):
    case, notes = convert(gas=matgas(resistor=["1 1 2 40 0.3 1 1", "2 1 2 0 0.3 1 1"], loss_resistor=["1 1 2 1e5 1 1"]))
    kg_s, mean_pa = 20, 5e6
    drop_pa = 8 * 40 * kg_s**2 / (np.pi**2 * 0.3**4 * mean_pa / 350**2)
    squares_bar = (4.5 * kg_s) ** 2 / case.pipes.at["resistor 1", "flow_constant"]
    assert squares_bar == pytest.approx(2 * mean_pa * drop_pa / 1e10)
    assert list(case.short_pipes.index) == ["resistor 2"]
    assert case.regulators.loc["loss resistor 1", ["min_drop_bar", "max_drop_bar"]].tolist() == [1, 1]
    assert "Loss resistor 1: gas that flows backwards loses no pressure" in notes


def test_a_valve_is_open_unless_that_defeats_a_station_or_a_limit(convert):
    junctions = [*THREE, "4 1e6 2e6 1e6 0 1", "5 3e6 6e6 5e6 0 1"]
    valves = ["1 2 5 1", "2 5 3 1", "3 1 4 1", "4 1 2 0"]
    case, notes = convert(gas=matgas(junction=junctions, compressor=[compressor(1, 2)], valve=valves))
    assert case.valves["open"].tolist() == [True, False, False, False]
    assert "Valve 2, 3: closed" in notes


def test_transfers_and_storage(convert):
    transfers = ["1 2 -4 6 2 1 1 3 0.5", "2 1 0 0 -2 0 1 0 0.1", "3 1 0 10 0 1 1 2 0"]
    storage = ["7 2 0.3 900 0.01 9e6 8e5 4e6 0.5 0.5 2 1 0 10 0 20"]
    case, _ = convert(gas=matgas(transfer=transfers, storage=storage))
    limits = case.wells[["min_ksm3_h", "max_ksm3_h", "cost_per_ksm3"]].T.to_dict("list")
    assert limits == {"1": [0, 450, 240], "transfer 1": [0, 18, 400], "transfer 2": [9, 9, 80]}
    assert case.gas_demand.loc[1].to_dict() == {"2": 99, "1": 45}
    assert case.gas_nodes["shed_per_ksm3"].dropna().to_dict() == {"1": 1600}
    columns = ["min_ksm3", "max_ksm3", "initial_ksm3", "min_final_ksm3", "max_in_ksm3_h", "max_out_ksm3_h"]
    assert case.storages.loc["7", columns].tolist() == [1000, 5000, 2500, 2500, 45, 90]


@pytest.mark.parametrize(
    ("supply", "factors", "limits", "words"),
    [
        (20, [1], [90, 90], "no price"),
        (30, [1], [90, 135], "minimum lowered by 33.3%"),
        (19.999, [1], [89.9955, 90], "maximum is raised by 0.005%"),
        (20, [0.5, 1.2], [45, 108], "maximum is raised by 20%"),
        (10, [1], [45, 45], "45 kSm³/h short"),
    ],
)
def test_fixed_receipts_balance_unless_the_file_is_short(convert, supply, factors, limits, words):
    profile = "gas\n" + "\n".join(map(str, factors))
    case, notes = convert(gas=matgas(receipt=[f"1 1 0 50 {supply} 0 1"]), profile=profile)
    assert case.wells.loc["1", ["min_ksm3_h", "max_ksm3_h"]].tolist() == pytest.approx(limits)
    assert words in notes


def test_a_slack_junction_is_held_and_a_pipe_pins_no_junction(convert):
    text = matgas(junction=["1 3e6 6e6 3.5e6 1 1", "2 2e6 4e6 3e6 0 1"], pipe=["1 1 2 0.5 50000 0.01 4e6 6e6 1"])
    case, _ = convert(gas=text + "%column_names% elevation\nmgc.junction_data = [120; -15];")
    assert case.gas_nodes[["min_bar", "max_bar", "height_m"]].to_numpy().tolist() == [[35, 35, 120], [20, 40, -15]]
    assert case.dropped_limits["elements"].tolist() == ["Pipe 1"]


def test_a_compressor_pins_no_junction(convert):
    case, _ = convert(gas=matgas(junction=THREE, compressor=[compressor(1, 1, outlet_max=3e6)]))
    assert case.gas_nodes.at["3", "max_bar"] == 60
    assert case.dropped_limits["elements"].tolist() == ["Compressor 1", "Node 3"]


@pytest.mark.parametrize(
    ("settings", "power_max"),
    [({}, 5e5), ({"is_per_unit": 1, "base_pressure": 1, "base_length": 1, "base_flow": 40}, 5e5 / 40)],
)
def test_a_power_limit_binds_where_it_does_in_gasmodels(convert, settings, power_max):
    rows = [compressor(1, 1).replace("1e9", str(power_max)), compressor(2, 1)]
    case, _ = convert(gas=matgas(settings, junction=THREE, compressor=rows))
    # GasModels' work for a kg is 286.76 / G · T times a function of the ratio, where ours has the sound speed squared.
    assert case.compressors["max_power_mw"].tolist() == pytest.approx([0.5 * 350**2 / (286.76 / 0.65 * 280), np.inf])


def test_each_bid_keeps_its_price_and_only_bids_pay_for_compression(convert):
    tables = {
        "junction": THREE,
        "compressor": [compressor(1, 1)],
        "transfer": ["1 3 0 5 0 1 1 2 0", "2 3 0 8 0 1 1 3 0"],
    }
    case, _ = convert(gas=matgas({"economic_weighting": 0.9999}, delivery=[], **tables))
    assert case.gas_nodes["shed_per_ksm3"].dropna().to_dict() == {"transfer 1": 1600, "transfer 2": 2400}
    assert case.gas_demand.loc[1].to_dict() == {"transfer 1": 22.5, "transfer 2": 36}
    assert case.compressors.at["1", "cost_per_mwh"] == pytest.approx(3.6e9 / 9999)
    firm, notes = convert(gas=matgas({"economic_weighting": 0.9999}, **tables))
    assert firm.compressors.at["1", "cost_per_mwh"] == 0
    assert "firm demand would be shed" in notes


def test_nothing_is_dropped_in_silence(convert):
    text = matgas(
        junction=[*THREE[:2], "3 3e6 6e6 5e6 0 0"],
        delivery=["1 2 0 20 20 0 1 0 'x'", "2 3 0 5 5 0 1 0 'x'", "3 2 0 5 5 0 0 0 'x'"],
        ne_pipe=["9 1 2 0.5 50000 0.01 1e6 8e6 1 70"],
        price_zone=["1 0 0"],
        valve=[],
    )
    case, notes = convert(gas=text)
    assert case.gas_demand.loc[1].to_dict() == {"2": 90}
    for words in ("Junction 3: out of service", "Delivery 2, 3: dropped", "Field ne_pipe: dropped"):
        assert words in notes
    assert case.dropped_limits["elements"].tolist() == ["Field price_zone"]


@pytest.mark.parametrize(
    ("text", "culprit", "words"),
    [
        (matgas({"units": "'cgs'"}), "cgs", "'si' or 'usc'"),
        (matgas({"temperature": -77}), "-77", "above 0"),
        (matgas({"is_per_unit": 77}), "77", "0 or 1"),
        (matgas(pipe=["1 1 77 0.5 50000 0.01"]), "77", "junction 77 is not in"),
        (matgas(pipe=["1 1 2 0.77"]), "77", "no length column"),
        (matgas(pipe=["1 1 2 0.5 -77 0.01"]), "-77", "length_km"),
        (matgas(receipt=["1 1 77 5 0 1 1"]), "77", "minimum is above"),
        (matgas(delivery=["1 2 0 9 9 0 1", "1 2 0 77 9 0 1"]), "77", "listed twice"),
        (matgas(compressor=[compressor(1, 77, ends="1 2")]), "77", "0, 1 or 2"),
        (matgas(junction_data=["77"]), "mgc.junction_data", "2 rows"),
    ],
    ids=lambda value: value if len(value) < 30 else "",
)
def test_a_broken_file_is_refused_with_its_line(refusal, text, culprit, words):
    message = refusal(gas=text)
    assert message.split(":")[0].split(" (")[0] == f"gas, line {line_of(text, culprit)}"
    assert words in message
