"""The statements of a run, and how they differ from those that we ship."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

from pyscucgas.formulation.adopting import FIRST_RELEASE, Adopted, adopt
from pyscucgas.formulation.axes import Declarations
from pyscucgas.formulation.folders import is_data_file
from pyscucgas.formulation.inputs import Input, is_ampl_data, own_inputs
from pyscucgas.formulation.layout import BOTH, COMMON, GAS, POWER, RESPONSE, placed
from pyscucgas.formulation.releases import ORIGINAL_FILE, shipped_record
from pyscucgas.formulation.states import States
from pyscucgas.language import Model, Statement
from pyscucgas.language.limits import ampl_only
from pyscucgas.language.rewriting import renamed, substituted, unused_name
from pyscucgas.results.types import Edit


@dataclass(frozen=True)
class EditedModel:
    """`texts` holds each file of the models folder, by name. A problem is named by its file, such as POWER or GAS."""

    texts: dict[str, str]

    @cached_property
    def adopted(self) -> Adopted:
        return adopt(self.texts)

    @property
    def edits(self) -> dict[str, Edit]:
        """The statements that differ from the shipped ones. Comments and layout do not count."""
        return self.adopted.edits

    @cached_property
    def written(self) -> Model:
        """Today's statements with the user's edits, as they were written."""
        model = Model(tuple(self.adopted.statements.values()))
        return model.in_order() if self.edits else model

    @cached_property
    def expanded(self) -> Model:
        """The same, with defined variables written out, and the user's data declared as the engines take it."""
        statements = list[Statement]()
        for statement in self._apart.statements:
            given = self.inputs.get(statement.name)
            statements += given.declarations(statement) if given else [statement]
        return substituted(Model(tuple(statements)), checked=[s.name for s in self.added("defined")])

    @cached_property
    def _apart(self) -> Model:
        return _with_dummies_apart(self.written, self.edits) if self.edits else self.written

    @cached_property
    def problems(self) -> dict[str, str]:
        """The problem that each statement belongs to."""
        shipped = self.adopted.shipped.statements
        problems = {statement.name: self.adopted.problems[statement.file] for statement in shipped}
        if not self.edits:
            return problems
        of_a_run = [s.name for s in shipped if s.kind in ("var", "defined") or s.file.startswith("method/")]
        own = {name: home for name, home in self.adopted.homes.items() if name in self.written.by_name}
        return placed(self._apart, problems, own, {*of_a_run, *self._state_sets})

    @property
    def edited_problems(self) -> set[str]:
        return {self.problems.get(name, POWER) for name in self.edits}

    @property
    def joins_networks(self) -> bool:
        """Whether an edit ties the two networks by more than the coupling, which is all that a cut can see."""
        return BOTH in self.edited_problems

    def rewrites(self, problem: str) -> bool:
        """Whether an edit of this problem does more than add statements."""
        return any(e != "added" and self.problems.get(name) in (problem, COMMON) for name, e in self.edits.items())

    def edited(self, *problems: str) -> list[Statement]:
        """The statements that the user added or changed, in these problems or in all."""
        found = [s for s in self.written.statements if self.edits.get(s.name) in ("added", "changed")]
        return [s for s in found if not problems or self.problems[s.name] in problems]

    def added(self, *kinds: str) -> list[Statement]:
        """The user's own statements of these kinds."""
        return [s for s in self.edited() if s.kind in kinds and self.edits[s.name] == "added"]

    @cached_property
    def in_effect(self) -> list[Statement]:
        """The edits as they are expanded. A change of a shipped defined variable counts where that is used."""
        terms = {s.name for s in self.edited() if s.kind == "defined" and self.edits[s.name] == "changed"}
        names = {s.name for s in self.edited()} | self.written.dependents(terms)
        found = (s for s in self.expanded.statements if s.name in names)
        return [s for s in found if s.kind != "defined" or self.edits.get(s.name) == "added"]

    def written_name(self, name: str) -> str:
        """What the user calls a statement."""
        return self.adopted.written_names.get(name, name)

    @property
    def notes(self) -> list[str]:
        passed_over = [name for name in self.texts if is_data_file(name) and name not in self._data_files]
        unread = "holds no data for a set or parameter of yours, so it was not read. Move it out of the models folder."
        return [*self.adopted.notes, *(f"{name} {unread}" for name in passed_over)]

    @property
    def own_texts(self) -> dict[str, str]:
        """The files that differ from the shipped ones. They are a models folder that gives the same answer."""
        files = {name: text for name, text in self.texts.items() if name in {*self.adopted.files, *self._data_files}}
        record = self.texts.get(ORIGINAL_FILE) or shipped_record()
        return files | {ORIGINAL_FILE: record} if self.adopted.files else files

    @cached_property
    def needs_ampl(self) -> list[str]:
        """What keeps the embedded engine from reading the edits."""
        return [problem for s in self.edited() for problem in ampl_only(s, self.written.by_name)]

    # ---- The user's data

    @cached_property
    def declarations(self) -> Declarations:
        return Declarations(self.written.by_name, {s.name: self.written_name(s.name) for s in self.added("set")})

    @cached_property
    def inputs(self) -> dict[str, Input]:
        """The user's own sets and parameters that take data."""
        return own_inputs(self._given, self.declarations, self._data_files)

    @property
    def own_names(self) -> dict[str, str]:
        """The names that a case's own columns, keys and tables may have. One of the first release has its version."""
        first = self.adopted.of_first_release
        return {given.name: FIRST_RELEASE if given.statement.file in first else "" for given in self.inputs.values()}

    @property
    def _given(self) -> dict[str, Statement]:
        return {self.written_name(s.name): s for s in self.added("set", "param") if s.takes_data}

    @cached_property
    def _data_files(self) -> dict[str, str]:
        wanted = self._given.keys() if self.adopted.of_first_release else None  # that release read none
        return {name: text for name, text in self.texts.items() if is_data_file(name) and is_ampl_data(text, wanted)}

    # ---- The gas states

    @cached_property
    def shared(self) -> list[Statement]:
        """The variables that an outage takes over from the base state, in the order of shared_copy."""
        known = self.written.by_name
        used = dict.fromkeys(word for word in known["shared_copy"].tokens if self.problems.get(word) == GAS)
        return [known[name] for name in used if known[name].kind == "var"]

    @cached_property
    def gas_edits(self) -> dict[str, Statement]:
        return {s.name: s for s in self.in_effect if self.problems[s.name] in (GAS, BOTH)}

    @cached_property
    def states(self) -> States:
        shipped, originals = self.adopted.shipped.by_name, dict[str, list[Statement]]()
        for versions in (shipped, shipped | self.adopted.originals) if self.edited_problems & {GAS, BOTH} else ():
            for statement in substituted(Model(tuple(versions.values())).in_order()).statements:
                originals.setdefault(statement.name, []).append(statement)
        return States(self.expanded, self._state_sets, [variable.name for variable in self.shared], originals)

    @cached_property
    def ties_states(self) -> bool:
        """False if every edit provably stays within one gas state, so that the states may be solved apart."""
        joins = self.edited_problems & {BOTH, COMMON, "method/consensus_gas.mod", "method/consensus_power.mod"}
        ties = ("steers" in s.tags or self.states.ties(s) for s in self.gas_edits.values())
        return bool(joins) or self._edits_response or any(ties)

    @property
    def _edits_response(self) -> bool:
        own = (s.name for s in self.adopted.today[RESPONSE].statements if s.kind != "defined")
        used = (name for statement in self.in_effect if statement.name != "benders_cut" for name in statement.uses)
        return bool(self.edits) and not {*self.edits, *used}.isdisjoint(own)

    @cached_property
    def _state_sets(self) -> set[str]:
        shipped = Declarations(self.adopted.shipped.by_name, {})
        return {name for name, s in shipped.statements.items() if s.kind == "set" and shipped.members(s)[0] == "state"}


def _with_dummies_apart(model: Model, edits: Mapping[str, Edit]) -> Model:
    """Rename each dummy index that has the name of an entity, which MathProg would refuse."""
    taken = {token for statement in model.statements for token in statement.tokens}
    new_names = {name: unused_name(name, taken) for name in model.by_name}
    users = {name: new for name, new in new_names.items() if name in edits}
    # In the user's `(u, k) in PAIRS`, the user's parameter k picks a slice.
    slices = {name for name in model.names("param") if edits.get(name) == "added"}
    by_edit = {"added": {name: new for name, new in new_names.items() if name not in slices}, "changed": new_names}
    return Model(tuple(renamed(s, by_edit.get(edits.get(s.name, ""), users), dummies=True) for s in model.statements))
