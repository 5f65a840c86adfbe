"""Makes one set of models out of a user's files, whichever release they were copied from."""

from collections.abc import Mapping
from dataclasses import dataclass

from pyscucgas.engines import Model
from pyscucgas.formulation.carrying import Copy, carried_over
from pyscucgas.formulation.releases import ORIGINAL_FILE, Release, known_releases, origin, parsed, shipped_models
from pyscucgas.formulation.syntax import renamed, unused_name


@dataclass(frozen=True)
class Adopted:
    """Today's files with the user's edits."""

    files: dict[str, Model]
    written_names: dict[str, str]  # what the user called the statements that had to be renamed
    carried: tuple[str, ...] = ()  # the files that hold edits of an earlier release
    notes: tuple[str, ...] = ()


def adopt(texts: Mapping[str, str]) -> Adopted:
    today = shipped_models()
    given = {file: parsed(text, file) for file, text in texts.items() if file.endswith(".mod")}
    if given == today:
        return Adopted(today, {})
    releases = [today, *known_releases(texts.get(ORIGINAL_FILE))]
    origins = {
        file: today if model == today.get(file) else origin(file, model, releases) or today
        for file, model in given.items()
    }
    copies = [Copy(file, model, origins[file].get(file, Model(()))) for file, model in given.items()]
    new_names = _names_that_clash(copies, origins, today)
    copies = [_with_names(copy, new_names) for copy in copies]
    old = [copy for copy in copies if origins[copy.file] is not today]
    files = today | {copy.file: copy.model for copy in copies if origins[copy.file] is today}
    files, notes = carried_over(files, old) if old else (files, [])
    if carried := tuple(copy.file for copy in old if copy.changed or copy.added or copy.removed):
        notes.insert(0, f"Your edits of an earlier release were carried over to today's models: {', '.join(carried)}.")
    return Adopted(files, {new: name for name, new in new_names.items()}, carried, tuple(notes))


def _names_that_clash(copies: list[Copy], origins: Mapping[str, Release], today: Release) -> dict[str, str]:
    """New names for the user's own, where a later release or a file for another purpose has the same."""
    shipped = {name for model in today.values() for name in model.by_name}
    taken = shipped | {token for copy in copies for statement in copy.model.statements for token in statement.tokens}
    return {
        statement.name: unused_name(f"own_{statement.name}", taken)
        for copy in copies
        for statement in copy.added
        if statement.name in shipped
        and statement.kind != "check"
        and not any(statement.name in origins[copy.file][file].by_name for file in ("master.mod", "subproblem.mod"))
    }


def _with_names(copy: Copy, new_names: Mapping[str, str]) -> Copy:
    names = {name: new for name, new in new_names.items() if name not in copy.original.by_name}
    edited = {statement.name for statement in (*copy.added, *copy.changed)}
    statements = (renamed(s, names, dummies=False) if s.name in edited else s for s in copy.model.statements)
    return Copy(copy.file, Model(tuple(statements)), copy.original)


def with_dummies_apart(files: Mapping[str, Model], own: Mapping[str, Mapping[str, str]]) -> dict[str, Model]:
    """Rename each dummy index that has the name of an entity, which MathProg would refuse. `own` holds the edits."""
    declared = {name for model in files.values() for name in model.by_name}
    taken = {token for model in files.values() for statement in model.statements for token in statement.tokens}
    new_names = {name: unused_name(name, taken) for name in declared}
    users = {name: new for name, new in new_names.items() if any(name in edits for edits in own.values())}
    apart = {}
    for file, model in files.items():
        edits = own.get(file, {})
        # In the user's `(u, k) in PAIRS`, the user's parameter k picks a slice.
        parameters = {name for name in model.names("param") if edits.get(name) == "added"}
        by_edit = {"added": {n: new for n, new in new_names.items() if n not in parameters}, "changed": new_names}
        statements = (renamed(s, by_edit.get(edits.get(s.name, ""), users), dummies=True) for s in model.statements)
        apart[file] = Model(tuple(statements))
    return apart
