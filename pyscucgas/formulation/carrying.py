"""Carries the edits in a copy of an earlier release's models over to today's."""

from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass, field, replace

from pyscucgas.engines import Model
from pyscucgas.engines.source import Statement
from pyscucgas.errors import InputError
from pyscucgas.formulation.merging import merged
from pyscucgas.formulation.releases import Release
from pyscucgas.formulation.retired import REVIVABLE
from pyscucgas.formulation.syntax import free_names, with_text, words_of

_START_AFRESH = "`pyscucgas init DIR` writes today's models"


@dataclass(frozen=True)
class Copy:
    """A user's file, and the file of an earlier release that it was made from."""

    file: str
    model: Model
    original: Model

    @property
    def changed(self) -> list[Statement]:
        before = self.original.by_name
        return [s for s in self.model.statements if s.name in before and s.tokens != before[s.name].tokens]

    @property
    def added(self) -> list[Statement]:
        return [s for s in self.model.statements if s.name not in self.original.by_name]

    @property
    def removed(self) -> list[Statement]:
        return [s for s in self.original.statements if s.name not in self.model.by_name]


@dataclass
class _Draft:
    """Today's files, as the edits go in."""

    files: dict[str, dict[str, Statement]]
    notes: list[str] = field(default_factory=list)
    problems: list[str] = field(default_factory=list)

    def home(self, name: str, old_file: str) -> str | None:
        """The file that holds a statement today."""
        return next((file for file in (old_file, *self.files) if name in self.files.get(file, ())), None)


def carried_over(today: Release, copies: Collection[Copy]) -> tuple[dict[str, Model], list[str]]:
    """Today's files with the edits of these copies, and what the user should know of it."""
    draft = _Draft({file: dict(model.by_name) for file, model in today.items()})
    for copy in copies:  # so that no error gives one of our line numbers as the user's
        for name, statement in draft.files.get(copy.file, {}).items():
            draft.files[copy.file][name] = replace(statement, file=f"today's {copy.file}")
    for copy in copies:
        _remove(draft, copy)
        _change(draft, copy)
        _add(draft, copy)
    for copy in copies:
        _supply_lost_names(draft, copy)
    if draft.problems:
        raise InputError(*draft.problems)
    return {file: _in_order(statements) for file, statements in draft.files.items()}, draft.notes


def _remove(draft: _Draft, copy: Copy) -> None:
    for statement in copy.removed:
        if file := draft.home(statement.name, copy.file):
            del draft.files[file][statement.name]
        elif statement.kind in ("constraint", "objective"):
            draft.problems.append(
                f"{copy.file}: you removed {statement.name}, which today's models no longer have, so that edit "
                f"cannot be carried over. {_START_AFRESH}: make your edits again there."
            )


def _change(draft: _Draft, copy: Copy) -> None:
    for theirs in copy.changed:
        file = draft.home(theirs.name, copy.file)
        if file is None:
            draft.problems.append(
                f"{theirs.place}: you changed {theirs.name}, which today's models no longer have. {_START_AFRESH}: "
                "make your edits again there, or write this one as a statement with a name of your own."
            )
            continue
        ours = draft.files[file][theirs.name]
        draft.files[file][theirs.name], fits = _merge(copy.original.by_name[theirs.name], ours, theirs)
        if not fits:
            draft.notes.append(
                f"{theirs.place}: this release changes the same part of {theirs.name} as you did. Your words stand, "
                f"so it lacks something new. {_START_AFRESH}, to compare."
            )


def _merge(original: Statement, ours: Statement, theirs: Statement) -> tuple[Statement, bool]:
    if ours.tokens in (original.tokens, theirs.tokens):
        return theirs, True
    words, fits = merged(words_of(original), words_of(ours), words_of(theirs))
    statement = with_text(theirs, " ".join(words))
    lost_a_dummy = free_names(statement) - free_names(ours) - free_names(theirs)
    return (theirs, False) if lost_a_dummy else (statement, fits)


def _add(draft: _Draft, copy: Copy) -> None:
    for statement in copy.added:
        if copy.file in draft.files:
            draft.files[copy.file][statement.name] = statement
        else:
            draft.problems.append(
                f"{statement.place}: today's models have no {copy.file}. Move {statement.name} into one of "
                f"{', '.join(draft.files)}."
            )


def _supply_lost_names(draft: _Draft, copy: Copy) -> None:
    """Bring back the lost names that edits use, where their old statements still hold. Any other is an error."""
    lost = {name: s for name, s in copy.original.by_name.items() if draft.home(name, copy.file) is None}
    for statements in draft.files.values():
        users = [statement for statement in statements.values() if not lost.keys().isdisjoint(statement.tokens)]
        for user in users:
            for name in sorted(free_names(user) & lost.keys() - statements.keys()):
                if name not in copy.model.by_name:
                    draft.problems.append(
                        f"{copy.file}: you removed {name}, which {user.name} ({user.place}) needs. Put it back."
                    )
                elif name in REVIVABLE or (lost[name].kind in ("set", "param") and not lost[name].takes_data):
                    for old in lost.keys() & {name, *REVIVABLE.get(name, ())} & copy.model.by_name.keys():
                        statements[old] = copy.model.by_name[old]
                        users.append(statements[old])
                else:
                    draft.problems.append(
                        f"{user.place}: {user.name} uses {name}, which today's models no longer have. Write it with "
                        f"the names that docs/editing.md lists; {_START_AFRESH}."
                    )


def _in_order(statements: Mapping[str, Statement]) -> Model:
    """Each statement after those that it uses, and otherwise where it was."""
    seen: set[str] = set()

    def with_its_needs(statement: Statement) -> Iterator[Statement]:
        if statement.name not in seen:
            seen.add(statement.name)
            if any(token in statements and token not in seen for token in statement.tokens):
                for name in sorted(free_names(statement) & statements.keys()):
                    yield from with_its_needs(statements[name])
            yield statement

    return Model(tuple(s for statement in statements.values() for s in with_its_needs(statement)))
