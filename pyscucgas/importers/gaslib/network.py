"""A GasLib network (.net) with its nomination (.scn) and its compressors' machines (.cs)."""

import re
from collections.abc import Callable
from math import nan

import numpy as np
import pandas as pd

from pyscucgas.case.types import GasSettings
from pyscucgas.importers.common import gas_network
from pyscucgas.importers.common.intake import Intake
from pyscucgas.importers.files.source import Source, refuse
from pyscucgas.importers.gaslib.elements import (
    BAR,
    BAR_DIFFERENCE,
    KELVIN,
    KG_PER_KMOL,
    KG_PER_M3,
    KSM3_H,
    METRES,
    MJ_PER_M3,
    PLAIN,
    Element,
    read_xml,
    report,
)
from pyscucgas.importers.gaslib.machines import add_machines
from pyscucgas.importers.gaslib.nomination import add_nomination
from pyscucgas.importers.gaslib.stations import (
    COMPRESSOR_COLUMNS,
    CONTROL_VALVE_COLUMNS,
    add_compressors,
    add_control_valves,
)

_UNIVERSAL_J_KMOL_K = 8314.462618
_PAPAY_MAX_BAR = 150  # the end of the formula's range
_NODES = ("source", "sink", "innode")
_CONNECTIONS = ("pipe", "shortPipe", "resistor", "valve", "controlValve", "compressorStation")
# Positions, what only a model of heat reads, and the diameters that belong to a station's drag.
_IDLE = re.compile(
    r"x|y|geo\w+|path|coefficient-[ABC]-heatCapacity|heatTransferCoefficient|gas(Cooler|Preheater)Existing|"
    r"(cooled|increased)OutputTemperature|diameter(In|Out)"
)


def read_gaslib(source: Source, scenario: Source | None, machines: Source | None, intake: Intake) -> None:
    root = read_xml(source)
    nodes = root.within("nodes", *_NODES)
    arcs = root.within("connections", *_CONNECTIONS)
    if not (sources := [node for node in nodes if node.tag == "source"]):
        raise root.error("has no <source>, so its gas is unknown. Add one.")
    _add_nodes(intake, nodes)
    intake.gas = _gas(intake, sources)
    add_nomination(intake, nodes, scenario)

    def table(tag: str, **columns: Callable[[Element], object]) -> pd.DataFrame:
        rows = pd.DataFrame(
            [
                [arc["id"], arc["from"], arc["to"], arc.place, *_flow_limits(arc), *(f(arc) for f in columns.values())]
                for arc in arcs
                if arc.tag == tag
            ],
            columns=["id", "from", "to", "place", "flow_min", "flow_max", *columns],
        ).astype({"flow_min": float, "flow_max": float})
        for end in ("from", "to"):
            unknown = ~rows[end].isin(intake.tables["gas_nodes"]["node"])
            refuse(rows, unknown, f'<{tag}> {{id}}: the node "{{{end}}}" is not in the network.')
        return rows.assign(max_ksm3_h=np.fmax(rows["flow_max"], -rows["flow_min"]), one_way=rows["flow_min"] >= 0)

    pipes = table(
        "pipe",
        length_km=lambda pipe: pipe.quantity("length", METRES) / 1000,
        diameter_mm=lambda pipe: pipe.quantity("diameter", METRES) * 1000,
        friction=_friction,
        max_bar=lambda pipe: pipe.optional("pressureMax", BAR),
    )
    _add_pipes(intake, pipes)
    short_pipes = table("shortPipe")
    gas_network.add_short_pipes(intake, short_pipes, short_pipes["one_way"])
    resistors = table("resistor", drag=_drag, diameter_mm=_resistor_diameter_mm, loss_bar=_fixed_loss)
    by_drag = resistors["drag"].notna()
    gas_network.add_resistors(intake, resistors[by_drag])
    _note_flow_limits(intake, "Resistor", resistors[by_drag], kept=False)
    gas_network.add_fixed_losses(intake, "Resistor", resistors[~by_drag])
    stations, control_valves = (
        table(tag, **columns).astype(dict.fromkeys(columns.keys() - {"fuel_node"}, float) | {"bypass": bool})
        for tag, columns in (("compressorStation", COMPRESSOR_COLUMNS), ("controlValve", CONTROL_VALVE_COLUMNS))
    )
    add_compressors(intake, stations)
    calorific_mj_m3 = float(np.mean([node.optional("calorificValue", MJ_PER_M3) for node in sources]))
    add_machines(intake, machines, stations, calorific_mj_m3)
    add_control_valves(intake, control_valves)
    valves = table("valve", max_drop=lambda valve: valve.optional("pressureDifferentialMax", BAR_DIFFERENCE))
    gas_network.add_valves(intake, valves, valves["max_ksm3_h"] == 0)
    gas_network.note_two_way(intake, "Valve", valves, valves["one_way"] & (valves["max_ksm3_h"] > 0))
    _note_differentials(intake, valves)
    for kind, rows in (
        ("Resistor", resistors[~by_drag]),
        ("Short pipe", short_pipes),
        ("Compressor", stations),
        ("Control valve", control_valves),
        ("Valve", valves),
    ):
        _note_flow_limits(intake, kind, rows, kept=True)
    report(intake, source, root, _IDLE)


def _add_nodes(intake: Intake, nodes: list[Element]) -> None:
    degrees = ("geoWGS84Long", "geoWGS84Lat")
    on_map = all(name in node.attributes for node in nodes for name in degrees)
    on_map = on_map and len({node[degrees[0]] for node in nodes}) > 1
    x, y = ([n.number(a) if a in n.attributes else nan for n in nodes] for a in (degrees if on_map else ("x", "y")))
    rows = pd.DataFrame({"id": [node["id"] for node in nodes], "place": [node.place for node in nodes]})
    refuse(rows, rows["id"].duplicated(), 'the node "{id}" is listed twice. Give each its own id.')
    intake.add(
        "gas_nodes",
        rows,
        node=rows["id"],
        min_bar=[float(node.quantity("pressureMin", BAR)) for node in nodes],
        max_bar=[float(node.quantity("pressureMax", BAR)) for node in nodes],
        height_m=[node.optional("height", METRES) for node in nodes],
        x=x,
        y=y,
    )


def _gas(intake: Intake, sources: list[Element]) -> GasSettings:
    properties = {
        "gasTemperature": KELVIN,
        "normDensity": KG_PER_M3,
        "molarMass": KG_PER_KMOL,
        "pseudocriticalPressure": BAR,
        "pseudocriticalTemperature": KELVIN,
    }
    values = np.array([[source.quantity(*item) for item in properties.items()] for source in sources])
    for source, row in zip(sources, values, strict=True):
        if row.min() <= 0:
            raise source.error(f"needs a <{list(properties)[row.argmin()]}> above 0.")
    temperature, density, molar_mass, critical_bar, critical_k = values.mean(axis=0).tolist()
    pressure = float(intake.tables["gas_nodes"][["min_bar", "max_bar"]].clip(0, _PAPAY_MAX_BAR).to_numpy().mean())
    reduced_p, reduced_t = pressure / critical_bar, temperature / critical_k
    compressibility = (
        1 - 3.52 * reduced_p * np.exp(-2.26 * reduced_t) + 0.274 * reduced_p**2 * np.exp(-1.878 * reduced_t)
    )
    intake.note(
        f"The gas is the mean of the sources', at {temperature:.5g} K. Its compressibility is {compressibility:.3f}, "
        f"by Papay's formula at {pressure:.1f} bar, the mean of the nodes' limits. A kSm³ is 1,000 of the file's m³."
    )
    return GasSettings(temperature, float(compressibility), _UNIVERSAL_J_KMOL_K / molar_mass, density)


def _flow_limits(arc: Element) -> tuple[float, float]:
    return arc.optional("flowMin", KSM3_H), arc.optional("flowMax", KSM3_H)


def _friction(pipe: Element) -> float:
    """Nikuradse's friction factor for fully rough flow."""
    diameter, roughness = pipe.quantity("diameter", METRES), pipe.quantity("roughness", METRES)
    if not 0 < roughness < diameter:
        raise pipe.error("needs a roughness above 0 and below its diameter.")
    return float((2 * np.log10(diameter / roughness) + 1.138) ** -2)


def _drag(resistor: Element) -> float:
    return nan if any(resistor.find("pressureLoss")) else resistor.quantity("dragFactor", PLAIN)


def _resistor_diameter_mm(resistor: Element) -> float:
    return nan if any(resistor.find("pressureLoss")) else resistor.quantity("diameter", METRES) * 1000


def _fixed_loss(resistor: Element) -> float:
    return resistor.optional("pressureLoss", BAR_DIFFERENCE)


def _add_pipes(intake: Intake, pipes: pd.DataFrame) -> None:
    gas_network.add_pipes(intake, pipes)
    ends = pipes.melt("max_bar", ["from", "to"], value_name="end")
    gas_network.narrow_pressures(intake, "a pipe", ends["end"], max_bar=ends["max_bar"])
    _note_flow_limits(intake, "Pipe", pipes, kept=False)
    if len(pipes):
        intake.note("Friction is Nikuradse's, from each pipe's roughness. Heat transfer is dropped.")


def _note_differentials(intake: Intake, valves: pd.DataFrame) -> None:
    """The greatest difference of pressure across a valve can bind only while it is closed."""
    if (added := intake.tables.get("valves")) is None:
        return
    nodes = intake.tables["gas_nodes"].set_index("node")
    low, high = ({end: valves[end].map(nodes[limit]) for end in ("from", "to")} for limit in ("min_bar", "max_bar"))
    widest = np.maximum(high["from"] - low["to"], high["to"] - low["from"])
    binds = valves["id"].isin(added.loc[~added["open"], "valve"]) & (valves["max_drop"] < widest)
    intake.drop_limit("Valve", valves.loc[binds, "id"], "pressureDifferentialMax is not held while it is closed.")


def _note_flow_limits(intake: Intake, kind: str, rows: pd.DataFrame, *, kept: bool) -> None:
    """Note the limits that are lost, if they are below all that enters the network. The larger one may be `kept`."""
    supply = -intake.exchanges["low"].clip(upper=0).sum()
    smaller = np.fmin(rows["flow_max"], -rows["flow_min"])
    if kept:
        lost = (rows["flow_min"] > 0) | (~rows["one_way"] & (smaller < rows["max_ksm3_h"].clip(upper=supply)))
        intake.drop_limit(kind, rows.loc[lost, "id"], "only the larger of its flow limits is kept.")
    else:
        intake.drop_limit(kind, rows.loc[smaller < supply, "id"], "its flow limits are dropped.")
