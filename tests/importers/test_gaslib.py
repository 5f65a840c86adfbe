import pytest

from tests.importers.samples import arc, gaslib, line_of, node, nomination, pipe

FLOWS = {"in": -100, "out": 100}


def test_gauge_pressures_become_absolute_before_any_ratio(convert):
    nodes = [node("source", "in", (0, "barg"), (8e6, "Pa")), node("sink", "out")]
    station = arc("compressorStation", "c", "in", "out", pressureInMin=(9, "barg"), pressureOutMax=(19, "barg"))
    bounds = '<pressure bound="lower" value="40" unit="barg"/><pressure bound="upper" value="90" unit="barg"/>'
    case, _ = convert(gas=gaslib(nodes, [station]), scenario=nomination(FLOWS, {"out": bounds}))
    assert case.gas_nodes[["min_bar", "max_bar"]].to_numpy().tolist() == [[1.01325, 80], [41.01325, 70]]
    assert case.compressors.at["c", "max_ratio"] == pytest.approx(20.01325 / 10.01325)


def test_each_value_has_its_own_unit(convert):
    metres = arc("pipe", "p", "in", "out", length=(50_000, "meter"), diameter=(0.5, "m"), roughness=(0.005, "cm"))
    per_second = nomination({"in": -50, "out": 50}).replace("1000m_cube_per_hour", "m_cube_per_s")
    case, _ = convert(gas=gaslib(arcs=[metres]), scenario=per_second)
    assert case.pipes.loc["p", ["length_km", "diameter_mm"]].tolist() == [50, 500]
    assert case.pipes.at["p", "friction"] == pytest.approx(0.0120, abs=1e-4)  # Moody's chart at ε/D = 0.0001
    assert case.gas_demand.at[1, "out"] == case.wells.at["in", "min_ksm3_h"] == case.wells.at["in", "max_ksm3_h"] == 180
    assert (case.gas.temperature_k, case.gas.gas_constant_j_kg_k) == pytest.approx((283.15, 461.9), abs=0.05)


def test_every_kind_of_connection(convert):
    limits = {"pressureInMin": (35, "bar"), "pressureOutMax": (63, "bar")}
    arcs = [
        pipe("p", "in", "a"),
        arc("shortPipe", "s", "a", "b"),
        arc("resistor", "drag", "b", "c", dragFactor=(5, ""), diameter=(900, "mm")),
        arc("resistor", "loss", "b", "c", pressureLoss=(1, "bar")),
        arc("valve", "v", "in", "a"),
        arc("controlValve", "two-way", "c", "out"),
        arc("controlValve", "one-way", "c", "out", least=0),
        arc("compressorStation", "bypassed", "in", "out", **limits),
        arc("compressorStation", "plain", "c", "out", attributes='internalBypassRequired="0"', **limits),
        arc("heater", "h", "a", "b"),
    ]
    nodes = [node("source", "in"), *(node("innode", name) for name in "abc"), node("sink", "out")]
    case, notes = convert(gas=gaslib(nodes, arcs), scenario=nomination(FLOWS))
    assert (list(case.pipes.index), list(case.short_pipes.index)) == (["p", "resistor drag"], ["s"])
    assert case.valves.loc["v", ["open", "max_ksm3_h"]].tolist() == [True, 1000]
    assert case.regulators["mode"].to_dict() == {"resistor loss": "bypass", "two-way": "bypass", "one-way": "one_way"}
    assert case.regulators.loc["resistor loss", ["min_drop_bar", "max_drop_bar"]].tolist() == [1, 1]
    assert [*case.regulators["can_shut"], *case.compressors["can_shut"]] == [True] * 5
    assert case.compressors["mode"].to_dict() == {"bypassed": "bypass", "plain": "one_way"}
    assert (case.gas_nodes["min_bar"].tolist(), case.gas_nodes.at["out", "max_bar"]) == ([30, 30, 30, 35, 30], 63)
    assert "<heater> h" in notes


def test_values_without_a_unit_get_the_default_and_a_note(convert):
    network = gaslib().replace('<height value="0" unit="m"/>', '<height value="70"/>', 1)
    case, notes = convert(gas=network, scenario=nomination(FLOWS).replace(' unit="1000m_cube_per_hour"', ""))
    assert (case.gas_nodes["height_m"].tolist(), case.gas_demand.at[1, "out"]) == ([70, 0], 100)
    assert "<height> in m: the file gives no unit" in notes
    assert "<flow> in 1000m_cube_per_hour: the file gives no unit" in notes


@pytest.mark.parametrize(("node_bar", "ratio"), [(30, 2), (0, 5)])
def test_a_station_with_no_inlet_limit_gets_a_plausible_ratio(convert, node_bar, ratio):
    station = arc("compressorStation", "c", "in", "out", pressureInMin=(0, "bar"), pressureOutMax=(60, "bar"))
    case, _ = convert(gas=gaslib([node("source", "in", (node_bar, "bar")), node("sink", "out")], [station]))
    assert case.compressors.at["c", "max_ratio"] == ratio


def test_control_valves_keep_their_differentials(convert):
    def valve(name, bypass, least, **more):
        limits = {"pressureDifferentialMin": (least, "bar"), "pressureDifferentialMax": (10, "barg"), **more}
        return arc("controlValve", name, "in", "out", attributes=f'internalBypassRequired="{bypass}"', **limits)

    valves = [valve("plain", 0, 2, pressureLossIn=(0.5, "bar")), valve("open", 1, 0), valve("gap", 1, 2)]
    case, _ = convert(gas=gaslib(arcs=valves))
    assert case.regulators[["min_drop_bar", "max_drop_bar", "min_ratio", "mode"]].T.to_dict("list") == {
        "plain": [2.5, 10.5, 0, "one_way"],
        "open": [0, 10, 0, "bypass"],
        "gap": [2, 10, 0, "one_way"],
        "gap bypass": [0, float("inf"), 1, "bypass"],
    }


def test_machines_give_a_station_its_power_and_fuel(convert, refusal):
    def values(name, numbers):
        return "".join(f'<{name}_fun_coeff_{at} value="{number}"/>' for at, number in enumerate(numbers, 1))

    speeds = '<speedMin value="4000" unit="per_min"/><speedMax value="8000" unit="per_min"/>'
    machines = f"""<compressorStations><compressorStation id="c">
        <compressors>
        <turboCompressor id="a" drive="turbine">{speeds}</turboCompressor>
        <pistonCompressor id="b" drive="motor">{speeds}<adiabaticEfficiency value="0.9"/></pistonCompressor>
        </compressors><drives>
        <gasTurbine id="turbine">{values("energy_rate", [2000, 2.5, 0])}
        {values("power", [0, 2, -2e-4, 0, 0, 0])}</gasTurbine>
        <electricMotor id="motor">{values("energy_rate", [0, 1, 0])}
        {values("power", [6500, 0, 0, -100])}</electricMotor>
        </drives></compressorStation></compressorStations>"""
    station = arc("compressorStation", "c", "in", "out", pressureInMin=(30, "bar"), pressureOutMax=(70, "bar"))
    network = gaslib(arcs=[station]).replace(
        "<molarMass", '<calorificValue value="36" unit="MJ_per_m_cube"/><molarMass'
    )
    case, notes = convert(gas=network, compressors=machines)
    # The turbine peaks at 5,000 kW, burning 14,500 kW. The motor gives 5,000 kW at 15 °C. A kSm³ holds 10 MWh.
    assert case.compressors.loc["c", ["max_power_mw", "efficiency", "gas_ksm3_per_mwh"]].tolist() == pytest.approx(
        [10, 0.85, 0.145]
    )
    assert "give it a bus" not in notes
    assert "give it a bus" in convert(gas=network, compressors=machines.replace("gasTurbine", "electricMotor"))[1]
    assert "no power limit" in convert(gas=network)[0].dropped_limits["limit"].item()
    assert '"d" is not in the network' in refusal(gas=network, compressors=machines.replace('id="c"', 'id="d"'))


def test_without_a_scenario_the_network_gives_the_limits(convert):
    case, notes = convert(gas=gaslib())
    assert case.wells.loc["in", ["min_ksm3_h", "max_ksm3_h"]].tolist() == [5, 900]
    assert case.gas_demand.at[1, "out"] == 5
    assert "No --scenario" in notes


def test_a_declared_encoding_is_followed(convert):
    text = gaslib().replace("UTF-8", "windows-1251").replace('"out"', '"Выход"')
    assert list(convert(gas=text.encode("cp1251"))[0].gas_nodes.index) == ["in", "Выход"]


@pytest.mark.parametrize(
    ("old", "new", "culprit", "words"),
    [
        ('"km"', '"miles"', "miles", 'the unit "miles"'),
        ('value="500"', 'value="5oo"', "5oo", "must be a number"),
        ('to="out"', 'to="nowhere"', "nowhere", "not in the network"),
        ("<length", "<lenght", "<pipe", "no <length>"),
        ('value="0.05"', 'value="0"', "<pipe", "roughness above 0"),
        ('id="out"', 'id="in"', "<sink", "listed twice"),
        ("</pipe>", "</tube>", "</tube>", "broken XML"),
        ("<network", '<!DOCTYPE network [<!ENTITY a "b">]>\n<network', "ENTITY", "entities are not read"),
    ],
)
def test_a_broken_network_is_refused_with_its_line(refusal, old, new, culprit, words):
    text = "\n" + gaslib().replace(old, new)
    message = refusal(gas=text)
    assert message.startswith(f"gas, line {line_of(text, culprit)}:")
    assert words in message


def test_the_scenario_of_another_network_is_refused(refusal):
    assert 'scenario, line 4: <node> "far" is not in' in refusal(
        gas=gaslib(), scenario=nomination({"in": -1, "far": 1})
    )
