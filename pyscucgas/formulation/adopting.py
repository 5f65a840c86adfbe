"""Makes one model out of today's files and a user's, whichever release those were copied from."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

from pyscucgas.errors import InputError
from pyscucgas.files.problems import did_you_mean
from pyscucgas.formulation.axes import Declarations
from pyscucgas.formulation.carrying import with_new_terms, with_steps
from pyscucgas.formulation.folders import included_file, shipped_texts
from pyscucgas.formulation.layout import BOTH, COMMON, GAS, POWER, problems_of_files, with_includes
from pyscucgas.formulation.releases import (
    ORIGINAL_FILE,
    Release,
    earlier_releases,
    origin,
    read_record,
    record_of,
    shipped_record,
)
from pyscucgas.formulation.retired import REVIVABLE
from pyscucgas.language import Model, Statement, parse_model
from pyscucgas.language.rewriting import renamed, unused_name
from pyscucgas.results.types import Edit

FIRST_RELEASE = "0.1.0"
_LAST_FLAT_RELEASE = "0.2.1"  # the last whose files were all in one folder
_START_AFRESH = "`pyscucgas init DIR` writes today's models"


@dataclass
class Adopted:
    """Today's statements with the user's edits."""

    today: Release
    problems: dict[str, str]  # of each shipped file
    shipped: Model
    statements: dict[str, Statement]
    drops: dict[str, list[str]]  # the rules that each problem of the method does without
    edits: dict[str, Edit] = field(default_factory=dict)
    homes: dict[str, str] = field(default_factory=dict)  # the problem of the file that holds an added statement
    originals: dict[str, Statement] = field(default_factory=dict)  # what a changed statement was made from
    written_names: dict[str, str] = field(default_factory=dict)  # the user's names for statements that were renamed
    files: set[str] = field(default_factory=set)  # those that hold edits
    notes: list[str] = field(default_factory=list)
    of_first_release: set[str] = field(default_factory=set)  # the files that were copied from it

    @staticmethod
    def unedited(today: Release) -> "Adopted":
        problems = problems_of_files(today)
        roots = dict.fromkeys(problems.values())
        statements = {s.name: s for file in roots for s in with_includes(file, today) if s.kind != "drop"}
        drops = {file: _dropped_by(today[file]) for file in roots if file.startswith("method/")}
        return Adopted(today, problems, Model(tuple(statements.values())), statements, drops)


def _dropped_by(model: Model) -> list[str]:
    return [statement.target for statement in model.statements if statement.kind == "drop"]


@dataclass(frozen=True)
class _File:
    """A user's file. `release` is the one for which it was written, and `original` what it is a copy of."""

    name: str
    model: Model
    release: Release
    original: Model | None

    @property
    def before(self) -> Mapping[str, Statement]:
        return self.original.by_name if self.original else {}

    @property
    def written(self) -> list[Statement]:
        """What the user added or changed."""
        before = self.before
        return [s for s in self.model.statements if s.name not in before or s.tokens != before[s.name].tokens]


def adopt(texts: Mapping[str, str]) -> Adopted:
    """`texts` are the user's files, and the shipped ones that the user's folder lacks."""
    given = {file: parse_model(text, file) for file, text in texts.items() if file.endswith(".mod")}
    if record_of(filled := {file: model for file, model in given.items() if model.statements}) == shipped_record():
        return Adopted.unedited(filled)
    adopted = Adopted.unedited(read_record(shipped_record()))
    earlier = earlier_releases()
    record = [read_record(texts[ORIGINAL_FILE])] if ORIGINAL_FILE in texts else []
    files = [_recognised(name, model, adopted.today, record, earlier) for name, model in given.items()]
    adopted.of_first_release = {file.name for file in files if file.release is earlier[FIRST_RELEASE]}
    _take_places(adopted, files)
    editor = _Editor(adopted, _with_own_names(adopted, files), earlier[_LAST_FLAT_RELEASE])
    editor.apply()
    return adopted


def _recognised(
    name: str, model: Model, today: Release, record: list[Release], earlier: Mapping[str, Release]
) -> _File:
    if name in today and [s.tokens for s in model.statements] == [s.tokens for s in today[name].statements]:
        return _File(name, model, today, today[name])
    release = origin(name, model, [today, *record, *earlier.values()])
    # A file of the user's may have a name that one of ours once had.
    if release and (name in today or 2 * len(model.by_name.keys() & release[name].by_name) > len(model.statements)):
        return _File(name, model, release, release[name])
    return _File(name, model, next((release for release in record if COMMON in release), today), None)


def _take_places(adopted: Adopted, files: list[_File]) -> None:
    """So that an error names a line that the user can find, and never gives one of ours as the user's."""
    older = {file.name for file in files if file.original and file.release is not adopted.today}
    hidden = [parse_model(text, f"today's {name}") for name, text in shipped_texts().items() if name in older]
    for model in (*hidden, *(file.model for file in files if file.original and file.name not in older)):
        for statement in model.statements:
            if (ours := adopted.statements.get(statement.name)) and ours.tokens == statement.tokens:
                adopted.statements[ours.name] = replace(statement, tags=ours.tags)


def _with_own_names(adopted: Adopted, files: list[_File]) -> list[_File]:
    """A name stays the user's if it was free when they took it, or if they use it for another kind of thing."""
    shipped = adopted.shipped.by_name
    taken = {*shipped, *(token for file in files for s in file.model.statements for token in s.tokens)}
    declarations = Declarations({s.name: s for file in files for s in file.model.statements} | shipped, {})
    names = {}
    for file in files:
        then = {s.name: path for path, model in file.release.items() for s in model.statements}
        for statement in (s for s in file.written if s.name in shipped and s.kind != "check"):
            name, ours = statement.name, shipped[statement.name]
            if file.original is None:
                is_theirs = name not in then or not _is_alike(statement, ours, declarations)
                if is_theirs and name in then:
                    adopted.notes.append(
                        f"{statement.place}: {name} is declared unlike the {name} of {ours.file}, so it stands beside "
                        "that and does not replace it."
                    )
            else:
                is_theirs = name not in file.before and _was_free(then.get(name, ""))
            if is_theirs:
                names[name] = unused_name(f"own_{name}", taken)
    adopted.written_names = {new: name for name, new in names.items()}

    def with_names(file: _File) -> _File:
        written = file.written
        new = {name: new for name, new in names.items() if name not in file.before}
        statements = (renamed(s, new, dummies=False) if s in written else s for s in file.model.statements)
        return replace(file, model=Model(tuple(statements)))

    return list(map(with_names, files))


def _was_free(file: str) -> bool:
    """The files of the method reserve no names."""
    return file not in (POWER, GAS, COMMON) and not file.startswith(("power/", "gas/"))


def _is_alike(theirs: Statement, ours: Statement, declarations: Declarations) -> bool:
    kinds = {theirs.kind, ours.kind}
    if theirs.is_rule or (len(kinds) > 1 and kinds != {"var", "defined"}):
        return len(kinds) == 1
    return len(declarations.subscripts(theirs)) == len(declarations.subscripts(ours))


@dataclass
class _Editor:
    adopted: Adopted
    files: list[_File]
    last_flat: Release
    faults: list[str] = field(default_factory=list)
    written: dict[str, Statement] = field(default_factory=dict)  # by the user, in any file

    def apply(self) -> None:
        adopted = self.adopted
        for file in self.files:
            for statement in file.written:
                self._write(file, statement)
        for file in self.files:
            self._remove_what_is_missing(file)
        for file in self.files:
            for statement in (s for s in file.written if s.kind == "drop"):
                self._drop(file, statement)
            if self._problem_of(file) in adopted.drops:
                adopted.drops[self._problem_of(file)] = _dropped_by(file.model)
            self._supply_lost_names(file)
        self._check_removals()
        if self.faults:
            raise InputError(*self.faults)
        if carried := [f.name for f in self.files if f.name in adopted.files and self._is_older(f) and f.original]:
            adopted.notes.insert(
                0, f"Your edits of an earlier release were carried over to today's models: {', '.join(carried)}."
            )

    def _is_older(self, file: _File) -> bool:
        return file.release is not self.adopted.today

    def _write(self, file: _File, theirs: Statement) -> None:
        adopted, name = self.adopted, theirs.name
        adopted.files.add(file.name)
        if theirs.kind in ("include", "drop"):
            return
        ours, original = adopted.shipped.by_name.get(name), file.before.get(name)
        twin = self.written.get(name) or (ours if file.original and not original and not self._is_moved(name) else None)
        self.written[name] = theirs
        if twin and (twin.tokens != theirs.tokens or twin.kind not in ("set", "param", "check")):
            self.faults.append(
                f"{theirs.place}: {name} is also declared in {adopted.statements.get(name, twin).place}. The files are "
                "solved together, so rename one of the two. To replace a shipped statement, write it in own.mod alone."
            )
        elif ours:
            statement = self._carried(file, original, theirs) if self._is_older(file) else theirs
            adopted.statements[name] = replace(statement, tags=ours.tags)
            if statement.tokens != ours.tokens:
                adopted.edits[name] = "changed"
                adopted.originals.setdefault(name, ours)
        elif original:
            self.faults.append(
                f"{theirs.place}: you changed {name}, which today's models no longer have. {_START_AFRESH}: "
                "make your edits again there, or write this one as a statement with a name of your own."
            )
        else:
            adopted.statements[name], adopted.edits[name] = replace(theirs, tags=frozenset()), "added"
            adopted.homes[name] = self._problem_of(file)

    def _is_moved(self, name: str) -> bool:
        """Whether the user took it out of the file in which we ship it."""
        return any(name in f.before and name not in f.model.by_name for f in self.files)

    def _problem_of(self, file: _File) -> str:
        problems = self.adopted.problems
        return problems.get(file.name) or problems.get(f"method/{file.name}", BOTH) if file.original else ""

    def _carried(self, file: _File, original: Statement | None, theirs: Statement) -> Statement:
        name, fits, release = theirs.name, True, file.release
        if original and COMMON not in release:
            release = self.last_flat
            later = next((model.by_name[name] for model in release.values() if name in model.by_name), original)
            theirs, fits = with_steps(original, later, theirs)
            original = later
        known = {name for model in (*release.values(), *file.release.values()) for name in model.by_name}
        statement, lacking = with_new_terms(theirs, name, self.adopted.shipped, known)
        self.adopted.originals |= {name: original} if original else {}
        if not fits or lacking:
            loss = f"takes no account of {', '.join(lacking)}, if a case has that" if fits else "lacks something new"
            self.adopted.notes.append(
                f"{theirs.place}: this release changes the same part of {name} as you did. Your words stand, "
                f"so it {loss}. {_START_AFRESH}, to compare."
            )
        return statement

    def _remove_what_is_missing(self, file: _File) -> None:
        missing = [s for s in file.before.values() if s.name not in file.model.by_name]
        for gone in missing:
            self.adopted.files.add(file.name)
            is_file = gone.kind == "include"
            for statement in with_includes(included_file(gone), file.release) if is_file else [gone]:
                if statement.name in self.written:
                    continue
                if statement.name in self.adopted.shipped.by_name:
                    self._remove(statement.name)
                elif statement.kind in ("constraint", "objective"):
                    self.faults.append(
                        f"{file.name}: you removed {statement.name}, which today's models no longer have, so that "
                        f"edit cannot be carried over. {_START_AFRESH}: make your edits again there."
                    )

    def _drop(self, file: _File, drop: Statement) -> None:
        statements = self.adopted.statements
        name = next((new for new, old in self.adopted.written_names.items() if old == drop.target), drop.target)
        rules = [s.name for s in (*self.adopted.shipped.statements, *statements.values()) if s.is_rule]
        if name not in rules:
            remedy = did_you_mean(name, rules, "To change anything else, declare it anew.")
            self.faults.append(f"{drop.place}: {name} is no constraint or objective, so it cannot be dropped. {remedy}")
        elif self._problem_of(file) not in self.adopted.drops:
            self._remove(name, drop.place)

    def _remove(self, name: str, place: str = "") -> None:
        """A declaration stays, since the program may read it, and costs nothing without its rules."""
        adopted, ours = self.adopted, self.adopted.shipped.by_name.get(name)
        if ours and "needed" in ours.tags:
            self.faults.append(
                f"{place or ours.file}: {name} is missing, and the program needs it. Declare it again; "
                "`pyscucgas init` writes the original."
            )
        if ours is None or ours.is_rule:
            adopted.statements.pop(name, None)
        adopted.edits.pop(name, None)
        adopted.edits |= {name: "removed"} if ours else {}

    def _check_removals(self) -> None:
        """What a user of an earlier release removed may be needed by rules that are newer."""
        model = Model(tuple(self.adopted.statements.values()))
        for file in (file for file in self.files if file.original and not self._is_older(file)):
            gone = [n for n in self.adopted.edits if self.adopted.edits[n] == "removed" and n in model.by_name]
            for name in (name for name in gone if name in file.before.keys() - file.model.by_name.keys()):
                users = (s for s in model.statements if name in s.tokens and s.name not in gone and name in s.uses)
                if user := next(users, None):
                    self.faults.append(f"{file.name}: {name} is missing, and {user.name} ({user.place}) needs it.")

    def _supply_lost_names(self, file: _File) -> None:
        """Bring back the lost names that edits use, where their old statements still hold. Any other is an error."""
        statements = self.adopted.statements
        lost = {name: s for name, s in file.before.items() if name not in statements}
        users = [s for name, s in statements.items() if name in self.adopted.edits]
        for user in users:
            for name in sorted(user.uses & lost.keys() - statements.keys()):
                is_derived = lost[name].kind in ("set", "param", "defined") and not lost[name].takes_data
                if name in file.model.by_name and (name in REVIVABLE or is_derived):
                    for old in sorted({name, *REVIVABLE.get(name, ())} & file.model.by_name.keys()):
                        statements[old], self.adopted.edits[old] = file.model.by_name[old], "added"
                        self.adopted.homes[old] = self._problem_of(file)
                        users.append(statements[old])
                else:
                    self.faults.append(
                        f"{user.place}: {user.name} uses {name}, which today's models no longer have. Write it with "
                        f"the names that docs/editing.md lists; {_START_AFRESH}."
                    )
