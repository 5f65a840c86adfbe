"""The models of a run, and how they differ from those that we ship."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property

from pyscucgas.engines import Model
from pyscucgas.engines.source import Statement
from pyscucgas.errors import InputError
from pyscucgas.files.problems import did_you_mean, quoted
from pyscucgas.formulation.adopting import Adopted, adopt, with_dummies_apart
from pyscucgas.formulation.axes import Declarations
from pyscucgas.formulation.inputs import Input, own_inputs
from pyscucgas.formulation.language import ampl_only
from pyscucgas.formulation.releases import ORIGINAL_FILE, fingerprints, shipped_fingerprints, shipped_models
from pyscucgas.formulation.states import States
from pyscucgas.results.types import Edit

# Edits of these files have no bearing on whether gas states may be solved apart.
_BLIND_TO_STATES = ("master.mod", "steady_state.mod", "relaxation.mod", "ranges.mod")


def is_data_file(name: str) -> bool:
    return name.lower().endswith(".dat")


@dataclass(frozen=True)
class Formulation:
    """`texts` holds each file of the models folder, by name. `kept` are shipped names whose answers are wanted."""

    texts: dict[str, str]
    kept: tuple[str, ...] = ()

    @cached_property
    def adopted(self) -> Adopted:
        return adopt(self.texts)

    @property
    def written(self) -> dict[str, Model]:
        """Today's files with the user's edits, as they were written."""
        return self.adopted.files

    @cached_property
    def files(self) -> dict[str, Model]:
        """The same, as the engines get them."""
        if not self.edits and not self.inputs:
            return self.written
        files = {}
        for file, model in with_dummies_apart(self.written, self.edits).items():
            statements = list[Statement]()
            for statement in model.statements:
                if statement.name in self.inputs:
                    statements += self.inputs[statement.name].declarations(statement)
                elif file == "subproblem.mod" and statement.name in self.states.own:
                    statements.append(self.states.guarded(statement))
                else:
                    statements.append(statement)
            files[file] = Model(tuple(statements))
        return files

    @property
    def master(self) -> Model:
        # These rows are implied by the shipped ones, and perhaps not by rewritten ones.
        implied = ["enough_capacity", "enough_outlet"]
        return self.files["master.mod"].without(implied if self.rewrites("master.mod") else [])

    @cached_property
    def subproblem(self) -> Model:
        return self.files["subproblem.mod"] + self.files["steering.mod"]

    @cached_property
    def joint(self) -> Model:
        """Both networks as one problem."""
        return (
            self.master.without(["gas_cost", "enough_capacity"])
            + self.subproblem.without(["fuel_link"])
            + self.files["coupling.mod"]
        )

    @cached_property
    def edits(self) -> dict[str, dict[str, Edit]]:
        """For each edited file, the statements that differ from the shipped ones. Comments and layout do not count."""
        shipped, edits = shipped_fingerprints(), {}
        for file, now in fingerprints(self.written).items():
            before = shipped.get(file, {})
            found: dict[str, Edit] = {name: "removed" for name in before if name not in now}
            found |= {name: "changed" if name in before else "added" for name in now if now[name] != before.get(name)}
            if found:
                edits[file] = found
        return edits

    def rewrites(self, file: str) -> bool:
        """Whether an edit of this file does more than add statements."""
        return any(edit != "added" for edit in self.edits.get(file, {}).values())

    def edited(self, *files: str) -> list[Statement]:
        """The statements that the user added or changed, in these files or in all."""
        return [s for file in files or self.edits for s in self.written[file].statements if self._edit(file, s)]

    def added(self, kind: str, *files: str) -> list[Statement]:
        """The user's own statements of this kind, in these files or in all."""
        files = files or tuple(self.edits)
        return [s for file in files for s in self.edited(file) if s.kind == kind and self._edit(file, s) == "added"]

    def _edit(self, file: str, statement: Statement) -> Edit | None:
        return self.edits.get(file, {}).get(statement.name)

    def written_name(self, name: str) -> str:
        """What the user calls a statement."""
        return self.adopted.written_names.get(name, name)

    @property
    def own_texts(self) -> dict[str, str]:
        """The files that differ from the shipped ones. They are a models folder that gives the same answer."""
        names = {*self.edits, *self.adopted.carried, *([ORIGINAL_FILE] if self.adopted.carried else [])}
        return {name: text for name, text in self.texts.items() if name in names or is_data_file(name)}

    @cached_property
    def declarations(self) -> Declarations:
        statements = {s.name: s for model in self.written.values() for s in model.statements}
        return Declarations(statements, {s.name: self.written_name(s.name) for s in self.added("set")})

    @cached_property
    def inputs(self) -> dict[str, Input]:
        """The user's own sets and parameters that take data."""
        given = [statement for kind in ("set", "param") for statement in self.added(kind) if statement.takes_data]
        data_files = {name: text for name, text in self.texts.items() if is_data_file(name)}
        return own_inputs({self.written_name(s.name): s for s in given}, self.declarations, data_files)

    @property
    def own_names(self) -> list[str]:
        """The names that a case's own columns, keys and tables may have."""
        return [given.name for given in self.inputs.values()]

    @cached_property
    def states(self) -> States:
        file = "subproblem.mod"
        own, today = self.edits.get(file, {}), shipped_models()
        # In a checkout, today's file may itself hold edits.
        is_intact = fingerprints(today)[file] == shipped_fingerprints()[file]
        return States(self.written[file], own, today[file].by_name if is_intact else {})

    @cached_property
    def ties_states(self) -> bool:
        """False if every edit provably stays within one gas state, so that the states may be solved apart."""
        elsewhere = self.edits.keys() - {"subproblem.mod", *_BLIND_TO_STATES}
        return bool(elsewhere) or any(self.states.ties(statement) for statement in self.edited("subproblem.mod"))

    @cached_property
    def needs_ampl(self) -> list[str]:
        """What keeps the embedded engine from reading the edits."""
        return [problem for s in self.edited() for problem in ampl_only(s, self.declarations.statements)]

    def keeping(self, names: Iterable[str]) -> "Formulation":
        """The same models, with the answers of these variables and constraints wanted too."""
        is_many = isinstance(names, Iterable) and not isinstance(names, str)
        if not (names := [str(name) for name in names] if is_many else [str(names)]):
            return self
        files = [self.written[file] for file in ("master.mod", "subproblem.mod", "coupling.mod")]
        known = [
            self.written_name(s.name)
            for model in files
            for s in model.statements
            if s.kind in ("var", "constraint") and s.name in self.joint.by_name
        ]
        if unknown := [name for name in names if name not in known]:
            remedy = "Give a name from master.mod or subproblem.mod."
            raise InputError(
                *(
                    f"--keep: {quoted(name)} is no variable or constraint of a schedule. "
                    + did_you_mean(name, known, remedy)
                    for name in unknown
                )
            )
        return replace(self, kept=tuple(dict.fromkeys((*self.kept, *names))))

    @cached_property
    def answered(self) -> dict[str, Statement]:
        """The variables and constraints whose answers go into the results."""
        own = [s for kind in ("var", "constraint") for s in self.added(kind) if s.name in self.joint.by_name]
        kept = set(self.kept) - {self.written_name(statement.name) for statement in own}
        shipped = (s for model in self.written.values() for s in model.statements if s.name in kept)
        return {statement.name: statement for statement in (*own, *shipped)}
