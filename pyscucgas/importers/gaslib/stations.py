"""The compressor stations and control valves of a GasLib network. Either may be shut, and may have a bypass."""

from collections.abc import Callable

import numpy as np
import pandas as pd

from pyscucgas.importers.common import gas_network
from pyscucgas.importers.common.intake import Intake
from pyscucgas.importers.gaslib.elements import BAR, BAR_DIFFERENCE, PLAIN, Element

_PLAUSIBLE_RATIO = 5.0


def _has_bypass(station: Element) -> bool:
    return station.get("internalBypassRequired", "1") not in ("0", "false")


def _losses(station: Element) -> float:
    return float(np.nansum([station.optional(f"pressureLoss{end}", BAR_DIFFERENCE) for end in ("In", "Out")]))


def _drag(station: Element) -> float:
    return float(np.nansum([station.optional(f"dragFactor{end}", PLAIN) for end in ("In", "Out")]))


_Columns = dict[str, Callable[[Element], object]]
_SHARED_COLUMNS: _Columns = {
    "bypass": _has_bypass,
    "min_bar": lambda station: station.optional("pressureInMin", BAR),
    "max_bar": lambda station: station.optional("pressureOutMax", BAR),
    "loss": _losses,
    "drag": _drag,
}
COMPRESSOR_COLUMNS: _Columns = {
    **_SHARED_COLUMNS,
    "fuel_node": lambda station: station.get("fuelGasVertex") or station["from"],
}
CONTROL_VALVE_COLUMNS: _Columns = {
    **_SHARED_COLUMNS,
    "set_bar": lambda valve: valve.optional("pressureSet", BAR),
    "min_drop": lambda valve: valve.optional("pressureDifferentialMin", BAR_DIFFERENCE),
    "max_drop": lambda valve: valve.optional("pressureDifferentialMax", BAR_DIFFERENCE),
}


def add_compressors(intake: Intake, stations: pd.DataFrame) -> None:
    nodes = intake.tables["gas_nodes"].set_index("node")
    inlet = stations["from"].map(nodes["min_bar"]).clip(lower=stations["min_bar"])
    outlet = stations["to"].map(nodes["max_bar"]).clip(upper=stations["max_bar"])
    ratio = outlet / inlet.clip(lower=0)
    _add(intake, "compressors", "Compressor", stations, max_ratio=ratio.clip(1, _PLAUSIBLE_RATIO))
    ids = stations["id"]
    intake.note_on(
        "Compressor", ids, "the greatest ratio is the highest outlet over the lowest inlet pressure that is allowed."
    )
    intake.note_on(
        "Compressor",
        ids[ratio > _PLAUSIBLE_RATIO],
        f"those limits allow an implausible ratio, so it is given {_PLAUSIBLE_RATIO:g}. Set it in compressors.csv.",
    )
    intake.drop_limit("Compressor", ids[stations["loss"] > 0], "pressureLossIn and pressureLossOut are dropped.")


def add_control_valves(intake: Intake, valves: pd.DataFrame) -> None:
    """The differential is that of the valve itself, so the losses before and after it add to the drop."""
    valves = valves.assign(max_bar=np.fmin(valves["max_bar"], valves["set_bar"]))
    intake.drop_limit("Control valve", valves.loc[valves["set_bar"].notna(), "id"], "pressureSet is only a ceiling.")
    stated = valves["min_drop"].clip(lower=0).fillna(0.0)
    least = (stated + valves["loss"]).mask(valves["bypass"] & (stated == 0), 0.0)
    bypassed = valves["bypass"] & (least > 0)
    drops = {"min_drop_bar": least, "max_drop_bar": valves["max_drop"] + valves["loss"]}
    _add(intake, "regulators", "Control valve", valves.assign(one_way=valves["one_way"] | bypassed), **drops)

    # One regulator cannot have a gap in its range of drops, so the bypass of such a valve is a second one.
    twins = valves[bypassed].assign(id=valves.loc[bypassed, "id"].map("{} bypass".format))
    gas_network.add_connections(intake, "regulators", twins, min_ratio=1.0, mode=_mode(twins), can_shut=True)
    intake.note_on("Control valve", valves.loc[bypassed, "id"], "its bypass is a regulator of its own, with no drop.")
    intake.drop_limit(
        "Control valve",
        valves.loc[least < valves["loss"], "id"],
        "any drop between 0, as in its bypass, and its inlet and outlet losses is allowed too.",
    )


def _add(intake: Intake, table: str, kind: str, stations: pd.DataFrame, **columns: object) -> None:
    gas_network.add_connections(intake, table, stations, mode=_mode(stations), can_shut=True, **columns)
    intake.drop_limit(kind, stations.loc[stations["drag"] > 0, "id"], "dragFactorIn and dragFactorOut are dropped.")
    # A station in bypass is free of its inlet and outlet limits, so they cannot be put on its nodes.
    bound, free = stations[~stations["bypass"]], stations[stations["bypass"]]
    gas_network.narrow_pressures(intake, f"a {kind.lower()}'s inlet", bound["from"], min_bar=bound["min_bar"])
    gas_network.narrow_pressures(intake, f"a {kind.lower()}'s outlet", bound["to"], max_bar=bound["max_bar"])
    tighter = gas_network.is_tighter(intake, free["from"], min_bar=free["min_bar"])
    tighter |= gas_network.is_tighter(intake, free["to"], max_bar=free["max_bar"])
    intake.drop_limit(
        kind, free.loc[tighter, "id"], "pressureInMin and pressureOutMax are not held, since it has a bypass."
    )


def _mode(stations: pd.DataFrame) -> "pd.Series[str]":
    return (stations["bypass"] & ~stations["one_way"]).map({True: "bypass", False: "one_way"})
