"""GasLib's .cs file: the machines of each compressor station, as one power limit, efficiency and fuel rate."""

import re
from dataclasses import astuple, dataclass

import numpy as np
import pandas as pd
from numpy.polynomial.polynomial import polyval

from pyscucgas.importers.common.intake import Intake
from pyscucgas.importers.files.source import Source
from pyscucgas.importers.gaslib.elements import PER_MINUTE, PLAIN, Element, read_xml, report

_AMBIENT_C = 15.0
_ASSUMED_EFFICIENCY = 0.8
_GAS_DRIVES = ("gasTurbine", "gasDrivenMotor")
_DRIVES = (*_GAS_DRIVES, "electricMotor", "steamTurbine")
# The characteristic diagrams, which are one dropped limit, and the measurements behind the coefficients.
_DIAGRAMS = re.compile(
    r"(n_isoline|eta_ad_isoline|surgeline|chokeline)_coeff_\d|efficiencyOfChokeline|measurement|\w+Measurements"
)
_SPEEDS = 101  # at which a drive's power is sampled


@dataclass(frozen=True)
class _Machine:
    """A compressor and its drive at full power."""

    shaft_kw: float
    useful_kw: float
    fuel_kw: float


def add_machines(intake: Intake, source: Source | None, arcs: pd.DataFrame, calorific_mj_m3: float) -> None:
    compressors = intake.tables.get("compressors", pd.DataFrame(columns=["compressor"]))
    root = read_xml(source) if source else None
    stations: dict[str, Element] = {}
    for station in root.find("compressorStation") if root else ():
        if stations.setdefault(station["id"], station) is not station:
            raise station.error(f'"{station["id"]}" is listed twice. Keep one.')
    known = {*compressors["compressor"], *(name for kind, name in intake.dropped if kind == "Compressor")}
    for name in stations.keys() - known:
        raise stations[name].error(f'"{name}" is not in the network. Is this file for another one?')
    totals = pd.DataFrame.from_dict(
        {name: _totals(station) for name, station in stations.items()}, "index", float, ["shaft", "useful", "fuel"]
    )
    totals = totals[totals["shaft"] > 0]
    ids = compressors["compressor"]
    remedy = "The file gives no power for its drives." if source else "Give the .cs file with --compressors."
    intake.drop_limit("Compressor", ids[~ids.isin(totals.index)], f"it has no power limit and burns no fuel. {remedy}")
    intake.drop_limit("Compressor", stations, "its machines' surge, choke and speed limits are dropped.")
    if source and root:
        report(intake, source, root, _DIAGRAMS)
    if totals.empty:
        return
    if totals["fuel"].any() and not calorific_mj_m3 > 0:
        raise next(iter(stations.values())).error("burns gas, so the network's sources need a <calorificValue>.")
    compressors["max_power_mw"] = ids.map(totals["shaft"] / 1000)
    compressors["efficiency"] = ids.map(totals["useful"] / totals["shaft"])
    compressors["gas_ksm3_per_mwh"] = ids.map(totals["fuel"] / totals["shaft"] * 3.6 / calorific_mj_m3)
    intake.note_on(
        "Compressor",
        totals.index,
        f"the power limit is the sum of its drives' at {_AMBIENT_C:g} °C. Its efficiency is the measured mean, "
        f"or {_ASSUMED_EFFICIENCY:g}, and its fuel rate is that at full power.",
    )
    electric = [name for name in totals.index[totals["fuel"] == 0] if stations[name].within("drives", "electricMotor")]
    intake.note_on("Compressor", electric, "its drive is electric. To make that a load, give it a bus in the case.")
    elsewhere = arcs["id"].isin(totals.index[totals["fuel"] > 0]) & (arcs["fuel_node"] != arcs["from"])
    intake.drop_limit("Compressor", arcs.loc[elsewhere, "id"], "its fuel is drawn at its inlet, not at fuelGasVertex.")


def _totals(station: Element) -> list[float]:
    drives = {drive["id"]: drive for drive in station.within("drives", *_DRIVES)}
    machines = {}
    for compressor in station.within("compressors", "turboCompressor", "pistonCompressor"):
        if compressor["drive"] not in drives:
            raise compressor.error(f'has the drive "{compressor["drive"]}", which its station lacks. Add it.')
        machines[compressor["drive"]] = astuple(_machine(compressor, drives[compressor["drive"]]))
    return [float(total) for total in np.reshape(list(machines.values()), (-1, 3)).sum(axis=0)]


def _machine(compressor: Element, drive: Element) -> _Machine:
    """The power is quadratic in the speed, with coefficients that may be quadratic in the ambient temperature."""
    terms = np.nan_to_num([drive.optional(f"power_fun_coeff_{number}", PLAIN) for number in range(1, 10)])
    slowest, fastest = (compressor.quantity(f"speed{end}", PER_MINUTE) for end in ("Min", "Max"))
    speeds = np.linspace(slowest, fastest, _SPEEDS)
    shaft_kw = float(polyval(speeds, polyval(_AMBIENT_C, terms.reshape(3, 3))).max())
    if shaft_kw <= 0:
        return _Machine(np.nan, np.nan, np.nan)
    rates = np.nan_to_num([drive.optional(f"energy_rate_fun_coeff_{number}", PLAIN) for number in range(1, 4)])
    fuel_kw = max(float(polyval(shaft_kw, rates)), 0.0) if drive.tag in _GAS_DRIVES else 0.0
    measured = [
        element.number("value")
        for parent in (compressor, *compressor.find("characteristicDiagramMeasurements"))
        for element in parent.find("adiabaticEfficiency")
    ]
    return _Machine(shaft_kw, shaft_kw * float(np.mean(measured or [_ASSUMED_EFFICIENCY])), fuel_kw)
