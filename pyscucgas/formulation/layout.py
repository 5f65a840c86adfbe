"""Which problem each statement belongs to. A problem is named by the file that includes its others."""

from collections.abc import Iterator, Mapping

from pyscucgas.errors import InputError
from pyscucgas.formulation.folders import included_file
from pyscucgas.formulation.releases import Release
from pyscucgas.language import Model, Statement

POWER, GAS, BOTH, COMMON = "master.mod", "subproblem.mod", "coupling.mod", "common.mod"
RESPONSE = "power/response.mod"
SCENARIOS = "scenarios.mod"


def with_includes(file: str, release: Release) -> Iterator[Statement]:
    """A file's statements, with those of the files that it includes in their places."""
    for statement in release[file].statements:
        yield from with_includes(included_file(statement), release) if statement.kind == "include" else [statement]


def problems_of_files(release: Release) -> dict[str, str]:
    """For each shipped file, in the order in which they are read."""
    problems = {COMMON: COMMON}

    def enter(file: str, problem: str) -> None:
        problems.setdefault(file, problem)
        for statement in release[file].statements:
            if statement.kind == "include":
                enter(included_file(statement), problem)

    for file in (POWER, GAS, BOTH, *release):
        if file not in problems:
            enter(file, file)
    return problems


def placed(model: Model, shipped: Mapping[str, str], own: Mapping[str, str], anchors: set[str]) -> dict[str, str]:
    """The problem of every statement. The user's own go by the names that they use.

    `own` has the problem of the file in which each stands, or "" for a file of the user's. `anchors` are the shipped
    names that exist only in their own problem: any other data can be lent to the other network.
    """
    needs = {name: model.only([name]).by_name.keys() - {name} for name in own}
    problems = {**shipped, **{name: home for name, home in own.items() if home not in ("", POWER, GAS, COMMON)}}
    fixed = {name: shipped[name] for name in anchors} | {n: problems[n] for n in own if n in problems}
    variables = [name for name in model.names("var") if name in own and name not in fixed]
    for name in variables:
        homes = {shipped[user] for user in model.dependents([name]) if user in shipped}
        if homes := homes or {fixed[used] for used in needs[name] if used in fixed} or {own[name]} - {"", COMMON}:
            fixed[name] = _joined(homes)
    # A variable goes with the constraints on it, and with the costs of it only if those leave the choice open.
    for kind in ("constraint", "objective"):
        rules = [needs[name] for name in model.names(kind) if name in own]
        for name in (name for name in variables if name not in fixed):
            group = _connected(name, rules, set(variables) - fixed.keys())
            if homes := {fixed[used] for rule in rules if rule & group for used in rule if used in fixed}:
                fixed |= dict.fromkeys(group, _joined(homes))
    fixed = dict.fromkeys(variables, POWER) | fixed
    for name in (name for name in own if name not in problems):
        by_variables = {fixed[used] for used in (name, *needs[name]) if used in fixed}
        by_data = {shipped[used] for used in needs[name] if used in shipped} - {COMMON}
        problems[name] = _joined(by_variables or {own[name]} - {"", COMMON} or by_data & {GAS} or {POWER})
    _refuse_crossings(model, shipped, fixed)
    return problems


def _connected(name: str, rules: list[set[str]], loose: set[str]) -> set[str]:
    group = {name}
    while more := {other for rule in rules if rule & group for other in rule & loose} - group:
        group |= more
    return group


def _joined(problems: set[str]) -> str:
    """A file of the method is solved together with the networks that it serves."""
    return min(problems - {POWER, GAS, BOTH}, default=BOTH if len(problems) > 1 else min(problems))


def _refuse_crossings(model: Model, shipped: Mapping[str, str], fixed: Mapping[str, str]) -> None:
    for problem in (POWER, GAS):
        foreign = {name for name, home in fixed.items() if home not in (problem, COMMON)}
        for statement in (s for s in model.statements if shipped.get(s.name) == problem):
            if not foreign.isdisjoint(statement.tokens) and (names := sorted(statement.uses & foreign)):
                raise InputError(
                    f"{statement.place}: {statement.name} cannot use {names[0]}, since {problem} is also solved "
                    f"without {fixed[names[0]]}. Use a variable of your own here, and tie it to {names[0]} in a new "
                    "constraint."
                )
