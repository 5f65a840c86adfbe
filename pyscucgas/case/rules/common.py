"""Rules that several tables share."""

import numpy as np

from pyscucgas.case.intake.draft import Array, Draft, DraftTable
from pyscucgas.case.schema import HOURLY_TABLES
from pyscucgas.files.problems import quoted

ROUNDING = 1e-9  # for sums and products; numbers that the user typed are compared exactly


def check_order(table: DraftTable, low: str, high: str) -> Array:
    """Refuse the rows where `low` is above `high`, and tell which they are."""
    wrong: Array = table[low] > table[high]
    table.refuse(wrong, low, f"{{{low}}} is above {high} ({{{high}}}) for {{id}}. Lower {low}, or raise {high}.")
    return wrong


def check_levels(table: DraftTable, unit: str) -> None:
    """The levels of a battery or a storage."""
    low, high, initial = f"min_{unit}", f"max_{unit}", f"initial_{unit}"
    outside = (table[initial] < table[low]) | (table[initial] > table[high])
    table.refuse(
        outside & ~check_order(table, low, high),
        initial,
        f"{{{initial}}} is outside {low} to {high} ({{{low}}} to {{{high}}}) for {{id}}. Bring it within them.",
    )
    check_order(table, f"min_final_{unit}", high)


def check_ends(table: DraftTable, start: str, end: str) -> None:
    same = (table[start] == table[end]) & (table[start] != "")
    table.refuse(same, end, f"{{id}} has both ends at {{{end}}}. Correct one end, or delete the row.")


def check_hourly_ceiling(draft: Draft, name: str, ceiling: str) -> None:
    """An hourly table stays within a column of its owner."""
    table, owner = draft[name], draft[HOURLY_TABLES[name].owner]
    for position, element in draft.given(name).items():
        table.refuse(
            table[element] > owner[ceiling][position],
            element,
            f"{{value}} is above {ceiling} in {owner.label} ({{limit}}). Lower it, or raise {ceiling}.",
            value=table[element],
            limit=np.full(len(table), owner[ceiling][position]),
        )


def check_hourly_order(draft: Draft, low: str, high: str) -> None:
    """An hourly minimum stays below its maximum, wherever each comes from."""
    if draft[low].damaged or draft[high].damaged:
        return
    for position, element in (draft.given(low) | draft.given(high)).items():
        least, most = draft.hourly(low, position), draft.hourly(high, position)
        blamed = np.zeros(len(least), bool)
        for name, text in (
            (low, "{least} is above this hour's maximum ({most}). Lower it, or raise the maximum."),
            (high, "{most} is below this hour's minimum ({least}). Raise it, or lower the minimum."),
        ):
            if element in draft[name].columns:
                wrong = (least > most) & ~np.isnan(draft[name][element]) & ~blamed
                draft[name].refuse(wrong, element, text, least=least, most=most)
                blamed |= wrong


def refuse_row(table: DraftTable, position: int, column: str, kind: str, text: str) -> None:
    row, heading = table.place(position, column)
    table.findings.problems.add(table.label, text, row=row, column=heading, kind=kind)


def rows_by_unit(points: DraftTable, order: str, where: Array | bool = True) -> dict[str, Array]:
    """The positions of each unit's rows, sorted by a column. A unit with an unreadable row is left out."""
    groups: dict[str, list[int]] = {}
    chosen = np.broadcast_to(where, len(points))
    for position in np.argsort(points[order], kind="stable"):
        if chosen[position]:
            groups.setdefault(points["unit"][position], []).append(position)
    faulty = {row for row, _ in points.faulty}
    unreadable = {unit for unit, row in zip(points["unit"], points.rows, strict=True) if row in faulty}
    return {unit: np.array(positions) for unit, positions in groups.items() if unit not in unreadable}


def named(table: DraftTable, position: int) -> str:
    return quoted(table.ids[position])
