"""The problems of a run, as the engines get them."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property

from pyscucgas.errors import InputError
from pyscucgas.files.problems import did_you_mean, quoted
from pyscucgas.formulation.edited import EditedModel
from pyscucgas.formulation.layout import BOTH, COMMON, GAS, POWER, RESPONSE, SCENARIOS, with_includes
from pyscucgas.formulation.limits import Limit, limits_of
from pyscucgas.language import Model, Statement


@dataclass(frozen=True)
class Formulation(EditedModel):
    """`kept` are shipped names whose answers are wanted."""

    kept: tuple[str, ...] = ()

    @cached_property
    def master(self) -> Model:
        # These rows are implied by the shipped ones, and perhaps not by rewritten ones.
        model = self._problem(POWER)
        return model.without(model.tagged("implied") if self.rewrites(POWER) else [])

    @cached_property
    def subproblem(self) -> Model:
        return self._problem(GAS)

    @cached_property
    def joint(self) -> Model:
        """Both networks as one problem."""
        whole = self._whole.only([*self.master.by_name, *self.subproblem.by_name, *self._problem(BOTH).by_name])
        return whole.without(whole.tagged("apart"))

    @cached_property
    def response(self) -> Model:
        """The grid after outages, with the base state's variables but none of its rules."""
        own = (s.name for s in with_includes(RESPONSE, self.adopted.today) if s.is_rule and "base" not in s.tags)
        return self.master.only(own)

    def with_response(self, gas: Model) -> Model:
        """A model of the gas network, and the response whose fuel it delivers."""
        return gas + self.response + self._whole.only(["fuel_change_coupling"])

    @cached_property
    def scenarios(self) -> Model:
        """What joins the scenarios, with the declarations that it needs."""
        return self._problem(SCENARIOS)

    @property
    def steady_state(self) -> Model:
        rules = (s for s in self.subproblem.statements if s.is_rule or s.kind == "defined")
        left_out = [s.name for s in rules if s.tags.isdisjoint(("steady", "steers")) and not self._is_timeless(s)]
        return self.with_method(self.subproblem.without(left_out), "steady_state")

    @cached_property
    def ranges(self) -> Model:
        """The gas rules that hold within a step, with the relaxed flow equation."""
        gas = self.subproblem.without(self.steering)
        within = gas.only(s.name for s in gas.statements if self._is_timeless(s))
        return self.with_method(self.with_method(within, "relaxation").without(["PROBES"]), "ranges")

    def with_method(self, model: Model, name: str) -> Model:
        """The model with a file of models/method/, and without what that drops."""
        file = f"method/{name}.mod"
        return model.without(self.adopted.drops[file]) + self._problem(file)

    @cached_property
    def steering(self) -> frozenset[str]:
        """What only steers the method. Such an objective is no cost."""
        return frozenset(self.written.tagged("steers"))

    @cached_property
    def limits(self) -> list[Limit]:
        return limits_of(self)

    @cached_property
    def borrowed(self) -> set[str]:
        """The data of one network that the edits use in the other's problem."""
        pairs = ((self.master, GAS), (self.subproblem, POWER))
        used = {s.name for model, other in pairs for s in model.statements if self.problems.get(s.name) == other}
        return used - self.inputs.keys()

    def _problem(self, problem: str) -> Model:
        """A defined variable is written out where it is used, and is declared only if its values are wanted."""
        unwanted = {name for name in self.written.names("defined") if self.edits.get(name) != "added"} - {*self.kept}
        return self._whole.only(
            n for n, home in self.problems.items() if home in (problem, COMMON) and n not in unwanted
        )

    def _is_timeless(self, rule: Statement) -> bool:
        """The user's own rules are about the day, and may name any hour."""
        is_shipped = rule.kind == "constraint" and self.edits.get(rule.name) != "added"
        return is_shipped and not self.declarations.ties_steps(rule)

    @cached_property
    def _whole(self) -> Model:
        statements = (self.states.guarded(s) if s.name in self.gas_edits else s for s in self.expanded.statements)
        return Model(tuple(statements))

    def keeping(self, names: Iterable[str]) -> "Formulation":
        """The same models, with the answers of these variables and constraints wanted too."""
        is_many = isinstance(names, Iterable) and not isinstance(names, str)
        if not (names := [str(name) for name in names] if is_many else [str(names)]):
            return self
        known = [
            self.written_name(s.name)
            for s in self.written.statements
            if s.kind == "defined" or (s.kind in ("var", "constraint") and s.name in self.joint.by_name)
        ]
        if unknown := [name for name in names if name not in known]:
            raise InputError(
                *(
                    f"--keep: {quoted(name)} is no variable or constraint of a schedule. "
                    + did_you_mean(name, known, "Give a name from the model files.")
                    for name in unknown
                )
            )
        return replace(self, kept=tuple(dict.fromkeys((*self.kept, *names))))

    @cached_property
    def answered(self) -> dict[str, Statement]:
        """The variables and constraints whose answers go into the results, as they are expanded."""
        added = (*self.added("var", "defined"), *self.added("constraint"))
        own = [statement.name for statement in added if statement.name in self.joint.by_name]
        kept = set(self.kept) - set(map(self.written_name, own))
        return {name: self.expanded.by_name[name] for name in (*own, *(n for n in self.written.by_name if n in kept))}
