"""Contingencies, and the backup fuel that carries units through them."""

from math import inf, isnan
from unicodedata import category, normalize

import numpy as np

from pyscucgas.case.intake.draft import Draft, DraftTable
from pyscucgas.case.intake.parsing import unknown_id
from pyscucgas.case.rules.common import named, refuse_row
from pyscucgas.case.schema import BASE_STATE
from pyscucgas.case.schema.fallible import FALLIBLE

# Cyrillic and Greek letters whose small or capital forms look like Latin ones.
_TWINS = str.maketrans("авекмнорстухіαβεζηικμνορτυχ", "abekmhopctyxiabezhikmnoptyx")


def check_contingencies(draft: Draft) -> None:
    _check_names(draft)
    _check_spelling(draft["contingencies"])
    _check_hours(draft["contingencies"], draft.settings.hours or inf)  # 0 has been reported
    _check_elements(draft)
    _check_shares(draft)
    _check_probabilities(draft["contingencies"])
    _check_backup(draft["units"])
    _check_deliveries(draft)


def _check_names(draft: Draft) -> None:
    """The results know a gas state by its name alone."""
    taken = {BASE_STATE: "the state with no outage"}
    for name in (*(one.table for one in FALLIBLE if one.has_column and one.network == "gas"), "contingencies"):
        table = draft[name]
        listed = {table.ids[position]: position for position in np.flatnonzero(table["contingency"]).tolist()}
        for state, position in listed.items():
            if state and state in taken:
                text = f"{named(table, position)} is a contingency, and also the name of {taken[state]}. Rename it."
                refuse_row(table, position, table.id_column, "state", text)
        taken = dict.fromkeys(listed, f"one in {table.label}") | taken


def _check_spelling(rows: DraftTable) -> None:
    """A slip in a name would quietly split one event into two milder ones."""
    first: dict[str, str] = {}
    like = np.array([first.setdefault(_as_it_looks(name), name) for name in rows.ids], object)
    text = "{id} and {like} are two contingencies. Spell them alike if they are meant to fail together."
    rows.warn(like != rows.ids, "contingency", text, like=like)


def _as_it_looks(name: str) -> str:
    """A name without what the eye misses: letter case, full-width forms, invisible marks, spacing and kinds of dash."""
    letters = (letter for letter in normalize("NFKC", name).casefold() if category(letter) not in ("Cf", "Zs"))
    return "".join("-" if category(letter) == "Pd" else letter for letter in letters).translate(_TWINS).rstrip(".,;")


def _check_hours(rows: DraftTable, hours: float) -> None:
    for column in ("from_hour", "to_hour"):
        rows.refuse(rows[column] > hours, column, f"{{{column}}} is after the case's last hour ({hours}). Lower it.")
    rows.refuse(
        rows["to_hour"] % 1 > 0, "to_hour", "{to_hour} is not a whole number. Write the last hour that it lasts."
    )
    rows.refuse(
        (rows["to_hour"] < rows["from_hour"]) & (rows["from_hour"] <= hours),
        "to_hour",
        "{to_hour} is before from_hour ({from_hour}). Write the last hour that {element} is out, or leave it blank.",
    )


def _check_elements(draft: Draft) -> None:
    rows = draft["contingencies"]
    for fallible in FALLIBLE:
        kind, owner = fallible.kind, draft[fallible.table]
        unknown = (rows["kind"] == kind) & (rows["element"] != "") & (owner.positions(rows["element"]) < 0)
        for position in np.flatnonzero(unknown & (not owner.damaged)).tolist():
            suggest = rows.findings.problems.has_room(rows.label, "element")
            text = unknown_id(rows["element"][position], owner, suggest=suggest)
            refuse_row(rows, position, "element", "element", text)


def _check_shares(draft: Draft) -> None:
    rows = draft["contingencies"]
    partly = (rows["share_left"] > 0) & (rows["share_left"] < 1)
    for kind in (fallible.kind for fallible in FALLIBLE if not fallible.is_divisible):
        text = f"{{share_left}} of the {kind} {{element}} cannot be left, since a {kind} is either in or out."
        rows.refuse(partly & (rows["kind"] == kind), "share_left", f"{text} Leave it blank.")
    rows.warn(rows["share_left"] == 1, "share_left", "1 leaves all of {element}, so this row changes nothing.")
    for fallible in (fallible for fallible in FALLIBLE if fallible.optional_limits):
        kind, owner, columns = fallible.kind, draft[fallible.table], fallible.optional_limits
        unlimited = np.all([np.isinf(owner.lookup(column, rows["element"])) for column in columns], axis=0)
        rows.refuse(
            partly & (rows["kind"] == kind) & unlimited,
            "share_left",
            f"{{element}} has no {columns[0]} of which {{share_left}} could be left. Give it one in {owner.label}.",
        )


def _check_probabilities(rows: DraftTable) -> None:
    given, first = rows["probability"], dict[str, float]()
    earlier = np.array([p if isnan(p) else first.setdefault(name, p) for name, p in zip(rows.ids, given, strict=True)])
    text = "{id} has the probability {earlier} in an earlier row. Give the same in each, or leave this one blank."
    rows.refuse((given != earlier) & ~np.isnan(given), "probability", text, earlier=earlier)


def _check_deliveries(draft: Draft) -> None:
    units, deliveries = draft["units"], draft["backup_delivery"]
    gets_any = np.array([np.nan_to_num(deliveries.columns.get(unit, 0)).any() for unit in units.ids], bool)
    has_none = np.isnan(units["backup_cost_per_mwh"])
    text = f"is blank, but {{id}} gets deliveries in {deliveries.label}. Write what its backup fuel costs."
    units.refuse(gets_any & has_none, "backup_cost_per_mwh", text)
    text = "is blank, so the tank of {id} has no limit, and its deliveries add nothing. Write what it holds at first."
    units.warn(gets_any & ~has_none & np.isinf(units["backup_mwh"]), "backup_mwh", text)


def _check_backup(units: DraftTable) -> None:
    has_cost = ~np.isnan(units["backup_cost_per_mwh"]) | units.unreadable("backup_cost_per_mwh")
    units.refuse(
        np.isfinite(units["backup_mwh"]) & (units["backup_mwh"] > 0) & ~has_cost,
        "backup_cost_per_mwh",
        "is blank, but {id} has a tank of {backup_mwh} MWh. Write what its backup fuel costs, or 0 if it is free.",
    )
    units.refuse(
        (units["backup_cost_per_mwh"] > 0) & (units["gas_node"] == "") & ~units.unreadable("gas_node"),
        "backup_cost_per_mwh",
        "{id} has no gas_node, so it burns no gas for a backup fuel to replace. Give it one, or leave this blank.",
    )
