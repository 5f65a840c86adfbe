"""What is left of a network once all that a case can hold has been read. Nothing is passed over in silence."""

import pandas as pd

from pyscucgas.importers.pypsa.components import PIECEWISE, Components
from pyscucgas.importers.pypsa.network import is_from_later_pypsa

_SIZES = ("p_nom", "s_nom", "e_nom")
# These have no bearing on optimize() in a network of one period, or only through an attribute that is reported itself.
_WITHOUT_EFFECT = {
    *("type", "carrier", "control", "q_set", "length", "terrain_factor", "build_year", "lifetime"),
    *("capital_cost", PIECEWISE("capital_cost"), "overnight_cost", "discount_rate", "fom_cost"),
    *(f"{size}_{limit}" for size in _SIZES for limit in ("min", "max", "set")),
    *("maintenance_duration", "maintenance_pu", "maintenance_events", "cyclic_delay"),
}
_WITHOUT_EFFECT_IN = {
    "Bus": {"unit", "location", "v_mag_pu_set", "v_mag_pu_min", "v_mag_pu_max"},
    "Carrier": {"co2_emissions", "color", "nice_name", "max_growth", "max_relative_growth"},
    "Generator": {"efficiency", PIECEWISE("efficiency"), "weight"},
    "Line": {"g", "b", "v_ang_min", "s_nom_mod"},
    "Transformer": {"g", "b", "v_ang_min", "s_nom_mod"},
    "ShuntImpedance": {"bus", "g", "b", "sign"},
    "StorageUnit": {"p_nom_mod", "state_of_charge_initial_per_period", "cyclic_state_of_charge_per_period"},
    "Store": {"e_nom_mod", "e_initial_per_period", "e_cyclic_per_period"},
}


def has_only(components: Components, *names: str) -> "pd.Series[bool]":
    """Which leave every attribute that matters at its default, but for these."""
    return ~components.uses(*(set(components.given.columns) - _without_effect(components) - set(names)))


def report_the_rest(components: Components) -> None:
    """Each attribute that is given, and that nobody has answered for, is a dropped limit."""
    _report_extendable(components)
    given, idle, snapshots = components.given[components.active], _without_effect(components), components.snapshots
    unused = []
    for name in given.columns[given.any()]:
        read = pd.Series(components.ids.isin(components.read[name]), components.ids)
        if name in idle:
            unused += [name] * bool((given[name] & ~read[given.index]).any())
            continue
        components.drop(components.given[name] & ~read, f"{name} is dropped, since the case cannot hold it.")
        if not snapshots.are_steps:
            blurred = snapshots.blurs(components.time_series(name)).reindex(components.ids, fill_value=False)
            components.drop(blurred & read, f"{name} changes within a step, which takes the mean.{snapshots.advice}")
    if unused:
        components.intake.note_on(f"{components.kind} attribute", unused, "left out, with no effect on the dispatch.")
    _report_unknown(components)


def _without_effect(components: Components) -> set[str]:
    return _WITHOUT_EFFECT | _WITHOUT_EFFECT_IN.get(components.kind, set())


def _report_extendable(components: Components) -> None:
    for size in _SIZES:
        extendable = components.get(f"{size}_extendable", False).astype(bool)
        text = "extendable, but a case builds nothing and has no capital costs. It is fixed at " + (
            f"{size}_opt, from the network's solution."
            if components.network.is_solved
            else f"{size}, since the network is not solved. Optimise it first to get {size}_opt."
        )
        components.drop(extendable, f"{size}_{text}")
        components.intake.warn_on(components.kind, components.ids[extendable], text)


def _report_unknown(components: Components) -> None:
    """Columns that the installed PyPSA does not know: the user's own, or those of a later PyPSA."""
    source, intake, kind = components.source, components.intake, f"{components.kind} attribute"
    known = [*source.defaults.index, *components.read, "v_nom"]  # which PyPSA copies from the buses
    names = [*components.static.dropna(axis=1, how="all"), *(name for name, t in source.dynamic.items() if t.size)]
    unknown = [name for name in dict.fromkeys(names) if name not in known]
    if is_from_later_pypsa(components.network):
        intake.drop_limit(kind, unknown, "dropped: a later PyPSA wrote the file. Run pip install -U pypsa to read it.")
    else:
        intake.note_on(kind, unknown, "left out, as by PyPSA, which knows no such attribute.")
