"""What enters and leaves a GasLib network: its nomination, or without one the limits of its sources and sinks."""

import re
from math import isnan, nan

import numpy as np
import pandas as pd

from pyscucgas.importers.common.gas_network import narrow_pressures
from pyscucgas.importers.common.intake import Intake
from pyscucgas.importers.files.source import Source
from pyscucgas.importers.gaslib.elements import BAR, KSM3_H, Element, Units, read_xml, report

_SIGN = {"entry": -1, "exit": 1}
_TYPE = {"source": "entry", "sink": "exit"}
_ROUNDING = 1e-6
_IDLE = re.compile(r"type|meta|scenarioProbability|reputation|(contract|data)Date|temperature(Min|Max)|soilTemperature")


def add_nomination(intake: Intake, nodes: list[Element], scenario: Source | None) -> None:
    terminals = {node["id"]: node for node in nodes if node.tag in _TYPE}
    if scenario is None:
        intake.note(
            "No --scenario: each source gives from its flowMin to its flowMax, and each sink takes its flowMin."
        )
        flows = [_without_nomination(node) for node in terminals.values()]
    else:
        root = read_xml(scenario)
        nominated = _nominated(intake, root, {node["id"] for node in nodes})
        pressures = pd.DataFrame([_bounds(node, "pressure", BAR) for node in nominated], columns=["low", "high"])
        ids = pd.Series([node["id"] for node in nominated])
        narrow_pressures(intake, "the nomination", ids, min_bar=pressures["low"], max_bar=pressures["high"])
        flows = [_nominated_flow(node, terminals.get(node["id"])) for node in nominated if any(node.find("flow"))]
        report(intake, scenario, root, _IDLE)
        absent = set(terminals) - {flow["id"] for flow in flows}
        intake.note_on("Node", [name for name in terminals if name in absent], "no nominated flow, so it has none.")
    columns = ["id", "node", "place", "kind", "low", "high", "nominal", "offer", "bid"]
    intake.exchanges = pd.DataFrame(flows).reindex(columns=columns)
    _note_ranges(intake, terminals)


def _note_ranges(intake: Intake, terminals: dict[str, Element]) -> None:
    """The nomination decides, even where the network allows a source or sink no such flow."""
    flows = intake.exchanges.set_index("id")[["low", "high"]].reindex(list(terminals), fill_value=0.0).abs()
    least, most = ([node.optional(tag, KSM3_H) for node in terminals.values()] for tag in ("flowMin", "flowMax"))
    outside = (flows.min(axis=1) + _ROUNDING < least) | (flows.max(axis=1) - _ROUNDING > most)
    intake.drop_limit("Node", flows.index[outside], "its nomination goes beyond its flowMin or flowMax, and is used.")


def _nominated(intake: Intake, root: Element, known: set[str]) -> list[Element]:
    if not (scenarios := list(root.find("scenario"))):
        raise root.error("has no <scenario>. Give --scenario a GasLib .scn file.")
    intake.note_on("Scenario", [other.attributes.get("id") for other in scenarios[1:]], "dropped: the first is used.")
    for other in scenarios[1:]:
        other.passed_over = True
    nodes = list(scenarios[0].find("node"))
    seen = set()
    for node in nodes:
        if node["id"] not in known:
            raise node.error(f'"{node["id"]}" is not in the network. Is this scenario for another one?')
        if node["id"] in seen:
            raise node.error(f'"{node["id"]}" is nominated twice. Keep one.')
        seen.add(node["id"])
    return nodes


def _bounds(node: Element, tag: str, units: Units) -> tuple[float, float]:
    low = high = nan
    for limit in node.find(tag):
        if limit["bound"] not in ("lower", "upper", "both"):
            raise limit.error(f'has bound="{limit["bound"]}". Use lower, upper or both.')
        low = low if limit["bound"] == "upper" else np.fmax(low, limit.measure(units))
        high = high if limit["bound"] == "lower" else np.fmin(high, limit.measure(units))
    if low > high:
        raise node.error(f'"{node["id"]}" has a lower {tag} bound above the upper one.')
    return low, high


def _nominated_flow(node: Element, terminal: Element | None) -> dict[str, object]:
    if node["type"] not in _SIGN:
        raise node.error(f'has type="{node["type"]}". Use entry or exit.')
    low, high = _bounds(node, "flow", KSM3_H)
    low = 0.0 if isnan(low) else low
    if isnan(high):
        high = max(low, terminal.quantity("flowMax", KSM3_H)) if terminal and node["type"] == "entry" else low
    return _exchange(node, node["type"], low, high)


def _without_nomination(node: Element) -> dict[str, object]:
    if node.tag == "source":
        least = np.fmax(node.optional("flowMin", KSM3_H), 0.0)
        return _exchange(node, "entry", least, node.quantity("flowMax", KSM3_H))
    least = max(node.quantity("flowMin", KSM3_H), 0.0)
    return _exchange(node, "exit", least, least)


def _exchange(node: Element, kind: str, least: float, most: float) -> dict[str, object]:
    low, high = sorted((_SIGN[kind] * least, _SIGN[kind] * most))
    name = node["id"]
    return {"id": name, "node": name, "place": node.place, "kind": kind, "low": low, "high": high, "nominal": high}
