"""The "Contingencies" of a UnitCommitment.jl instance."""

import pandas as pd

from pyscucgas.importers.common.intake import Intake
from pyscucgas.importers.ucjl.sections import Section

Affected = dict[str, list[tuple[bool, str]]]  # by contingency: whether each element is a line, and its name

_KEYS = {"Affected lines": "Transmission lines", "Affected units": "Generators", "Affected generators": "Generators"}


def read_affected(outages: Section, sections: dict[str, Section]) -> Affected:
    affected: Affected = {name: [] for name in outages.ids}
    for key, section in _KEYS.items():
        for name, listed in outages.values(key, []).items():
            for element in listed.elements():
                if element.text() not in sections[section].elements:
                    raise element.error(f'"{element.text()}" is not under "{section}". Add it, or correct the name.')
                affected[name].append((key == "Affected lines", element.text()))
    return affected


def single_lines(affected: Affected) -> set[str]:
    """The lines that some contingency takes out alone. They go into lines.csv."""
    return {elements[0][1] for elements in affected.values() if _is_one_line(elements)}


def add_contingencies(intake: Intake, outages: Section, affected: Affected) -> None:
    """All the others. An element that the import has dropped cannot fail."""
    kinds = {
        (kind == "line", name): kind
        for kind in ("line", "renewable", "unit")
        for name in intake.tables.get(f"{kind}s", pd.DataFrame(columns=[kind]))[kind]
    }
    failures = pd.DataFrame(
        [
            (name, kinds[element], element[1])
            for name, elements in affected.items()
            for element in ([] if _is_one_line(elements) else dict.fromkeys(elements))
            if element in kinds
        ],
        columns=["contingency", "kind", "element"],
    )
    rows = outages.rows().loc[failures["contingency"]].reset_index(drop=True)
    intake.add("contingencies", rows, **{str(name): column for name, column in failures.items()})
    with_units = failures["contingency"][failures["kind"] != "line"].drop_duplicates()
    intake.note_on(outages.kind, with_units, "the other units respond with their reserve, at redispatch_per_mwh.")


def _is_one_line(elements: list[tuple[bool, str]]) -> bool:
    return len(set(elements)) == 1 and elements[0][0]
