"""A scenario as a master problem sees it: a model with its data, which can be sent anywhere and joined to others."""

from dataclasses import dataclass
from typing import Any, cast

from pyscucgas.engines import Data, Engine, Model, Problem
from pyscucgas.runtime.clock import Clock


@dataclass(frozen=True, eq=False)
class Outline:
    """master.mod with the line limits and the cuts found so far, or else both networks on their planes."""

    model: Model
    data: Data


class _Remembering:
    """A problem that knows what it was given."""

    def __init__(self, problem: Problem, model: Model) -> None:
        self._problem, self.model, self.data = problem, model, dict[str, Any]()

    def update(self, data: Data) -> None:
        self.data.update(data)
        self._problem.update(data)

    def __getattr__(self, name: str) -> Any:
        return getattr(self._problem, name)


@dataclass(frozen=True)
class RememberingEngine:
    """An engine of whose problems an outline can be taken, whatever has been loaded into them and by whom."""

    engine: Engine
    fallback: Engine | None = None

    @property
    def name(self) -> str:
        return self.engine.name

    @property
    def description(self) -> str:
        return self.engine.description

    def open(self, model: Model, clock: Clock) -> Problem:
        return cast(Problem, _Remembering(self.engine.open(model, clock), model))


def outline_of(problem: Problem, part: Model) -> Outline:
    """Of a problem from a RememberingEngine, as far as it holds the statements of `part`."""
    assert isinstance(problem, _Remembering)
    model = Model(tuple(statement for statement in problem.model.statements if statement.name in part.by_name))
    return Outline(model, {name: value for name, value in problem.data.items() if name in model.by_name})
