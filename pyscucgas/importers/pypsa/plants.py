"""A PyPSA network's generators, and its links that act as one: what each may put into its bus, and at what cost."""

import numpy as np
import pandas as pd

from pyscucgas.importers.common.intake import AMPLE_MW
from pyscucgas.importers.files.source import refuse
from pyscucgas.importers.pypsa.components import PIECEWISE, Components, varies
from pyscucgas.importers.pypsa.units import COMMITMENT, CURVES, RAMPS, Injection, add_units

_GAS_CARRIER = r"(?i)\b(?:gas|[oc]cgt)\b"
_NOISE_MW = 1e-6
_MOST_MODULES = 100


def add_generators(generators: Components) -> None:
    if len(generators.ids):
        sign = generators.get("sign")
        refuse(generators.rows, ~(sign.abs() > 0), "its sign is 0 or NaN. Give 1, or -1 if it draws power.")
        add_plants(generators, generators.get("bus"), sign)


def add_plants(
    plants: Components, bus: "pd.Series[str]", factor: "pd.Series[float]", fuel_cost: pd.DataFrame | float = 0.0
) -> None:
    """Each puts `factor` MW into its `bus` for each MW of PyPSA's p, which costs `fuel_cost` besides its own cost."""
    injection = _injection(plants, bus, factor, fuel_cost)
    low, high, carrier = injection.low, injection.high, plants.get("carrier")
    plain = ~injection.table["committable"] & ~plants.uses(*RAMPS, *CURVES) & (low.min() >= 0)
    # Only a unit can be linked to the gas network, and only a renewable has a minimum that changes.
    renewable = plain & (varies(low) | (varies(high) & ~carrier.str.contains(_GAS_CARRIER)))
    if renewable.any():
        chosen, part = plants.only(renewable), injection.only(renewable)
        chosen.accept(*COMMITMENT, "p_init")
        rows, labels = chosen.rows.assign(id=chosen.names_in("renewables")), {"note": carrier[renewable]}
        plants.intake.add_renewables(
            rows, bus[renewable], part.low, part.high, part.cost, in_service=chosen.active, **labels
        )
        chosen.note(True, "not committable and limited by the hour, so it is a renewable.")
    if not renewable.all():
        add_units(plants.only(~renewable), injection.only(~renewable))


def limits(
    plants: Components, size: "pd.Series[float]", may_stop: "pd.Series[bool] | None" = None
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The least and the most of PyPSA's p in each snapshot, with 0 among them for those that `may_stop`."""
    low, high = _range(plants, size)
    if may_stop is not None:
        low.loc[:, may_stop], high.loc[:, may_stop] = (
            low.loc[:, may_stop].clip(upper=0),
            high.loc[:, may_stop].clip(lower=0),
        )
    fixed = plants.peek("p_set")
    return fixed.fillna(low), fixed.fillna(high)


def set_points(plants: Components, size: "pd.Series[float]") -> pd.DataFrame:
    """p_set, which prevails over the limits: networks made for a power flow often give no p_nom."""
    fixed, (low, high) = plants.series("p_set"), _range(plants, size)
    outside = (fixed < low - _NOISE_MW) | (fixed > high + _NOISE_MW)
    off = (fixed == 0) & plants.static["committable"]
    plants.drop((outside & ~off).any(), "p_nom, p_min_pu and p_max_pu are dropped where p_set lies outside them.")
    return fixed


def _range(plants: Components, size: "pd.Series[float]") -> tuple[pd.DataFrame, pd.DataFrame]:
    low, high = ((plants.complete(f"p_{end}_pu") * size).fillna(0.0) for end in ("min", "max"))  # 0 × inf is 0
    return low, high


def _injection(
    plants: Components, bus: "pd.Series[str]", factor: "pd.Series[float]", fuel_cost: pd.DataFrame | float
) -> Injection:
    size = plants.capacity("p_nom")
    plants.note(size == np.inf, f"infinite p_nom taken as {AMPLE_MW:,.0f} MW.")
    size = size.mask(np.isinf(size), AMPLE_MW / factor.abs())
    wishes_to_stop = plants.get("committable").astype(bool)
    absorbs = (factor < 0) | (plants.peek("p_min_pu").min() < 0) | (plants.peek("p_set").min() < 0)
    plants.drop(wishes_to_stop & absorbs, "committable is dropped, since p_min_pu, p_set or sign lets it absorb power.")
    committable = wishes_to_stop & ~absorbs
    modules = _modules(plants, size, committable)
    single = plants.only(modules == 1)
    fixed = set_points(single, size[single.ids]).reindex(columns=plants.ids)
    plants.note(fixed.notna().any(), "held at its p_set, as in PyPSA's optimisation.")

    size /= modules
    low, high = _range(plants, size)
    for name, points in plants.breakpoints("marginal_cost").items():  # PyPSA keeps it on its curve
        reach = points["p_pu"] * size[name]
        low[name], high[name] = low[name].clip(lower=reach.min()), high[name].clip(upper=reach.max())
    low = low.mask((low > 0) & (wishes_to_stop & absorbs), 0.0)
    high = high.mask((high < 0) & wishes_to_stop, 0.0)
    # A committable plant that is held at 0 keeps its minimum, by which it has to be off.
    low, high = fixed.mask((fixed == 0) & committable).fillna(low), fixed.fillna(high)
    crossed = (low > high + _NOISE_MW).any() & ~committable & plants.active
    refuse(plants.rows, crossed, "p_min_pu is above p_max_pu in some snapshots. Lower it there.")
    high = high.mask((high < low) & ~committable, low)

    linear = plants.complete("marginal_cost") * ~plants.uses(PIECEWISE("marginal_cost"))
    low, high, backward = low * factor, high * factor, pd.DataFrame(True, low.index, low.columns) & (factor < 0)
    table = {"bus": bus, "factor": factor, "size": size * factor.abs(), "committable": committable, "modules": modules}
    held = (fixed > 0) & committable
    return Injection(
        pd.DataFrame(table), low.mask(backward, high), high.mask(backward, low), (linear + fuel_cost) / factor, held
    )


def _modules(plants: Components, size: "pd.Series[float]", committable: "pd.Series[bool]") -> "pd.Series[int]":
    """How many modules of each are committed one by one."""
    module = plants.get("p_nom_mod", 0.0)
    count = (size / module).where(committable & (module > 0), 1.0)
    unfit = (count > _MOST_MODULES) | ((count - count.round()).abs() > 1e-6)
    plants.drop(unfit, f"p_nom_mod is dropped: p_nom must be a whole number of modules, {_MOST_MODULES} at most.")
    count = count.mask(unfit, 1.0).round().clip(lower=1).astype(int)
    plants.note(count > 1, "each module of p_nom_mod is a unit. As in PyPSA, only one of them may be on before hour 1.")
    for name in (*RAMPS, *CURVES, "min_down_time"):
        plants.drop((count > 1) & plants.uses(name), f"{name} holds for each module, where PyPSA applies it to all.")
    return count
