"""The public `explain`."""

from numbers import Real
from os import PathLike

import numpy as np

from pyscucgas.case import Case
from pyscucgas.case.types import whole_case
from pyscucgas.errors import InputError
from pyscucgas.files.problems import did_you_mean, quoted
from pyscucgas.results.binding import knows_limits
from pyscucgas.results.explaining.buses import bus_story
from pyscucgas.results.explaining.nodes import node_story
from pyscucgas.results.explaining.units import unit_story
from pyscucgas.results.folder.reading import load_result
from pyscucgas.results.scenarios import ScenarioResult
from pyscucgas.results.types import Result
from pyscucgas.results.words.phrases import hour_text

_Id = str | int | None

_SUBJECTS = {"unit": ("units", unit_story), "bus": ("buses", bus_story), "node": ("gas_nodes", node_story)}
_OLD = "An earlier release saved these results without the limits that bind. Run the case again to have them named."


def explain(
    result: Result | str | PathLike[str],
    *,
    unit: str | int | None = None,
    bus: str | int | None = None,
    node: str | int | None = None,
    hour: float | None = None,
) -> str:
    """Say why a unit runs as it does, or why a price is what it is, with a sentence or two on each line.

    Args:
        result: A result, or the folder that holds one.
        unit: The id of a unit. Give exactly one of `unit`, `bus` and `node`.
        bus: The id of a bus, for its price of power.
        node: The id of a gas node, for its price of gas.
        hour: The end of a step. Without it, a unit is explained for the whole day, and a price where it is highest.

    Raises:
        InputError: The id or the hour is not in the results, or these cannot be read.
    """
    return "\n".join(sentences(result, unit, bus, node, hour))


def sentences(result: Result | str | PathLike[str], unit: _Id, bus: _Id, node: _Id, hour: float | None) -> list[str]:
    asked = {kind: str(name) for kind, name in (("unit", unit), ("bus", bus), ("node", node)) if name is not None}
    if len(asked) != 1:
        raise InputError("Say what to explain with exactly one of --unit, --bus and --node.")
    result = result if isinstance(result, Result) else load_result(result)
    if isinstance(result, ScenarioResult):
        raise result.which_scenario()
    [(kind, name)] = asked.items()
    table, story = _SUBJECTS[kind]
    if name not in (ids := result.case.table(table).index):
        if name in whole_case(result.case).table(table).index:
            return [f"{kind.capitalize()} {name} is out of service."]
        remedy = did_you_mean(name, ids, "Give the id of one." if len(ids) else "This case has none.")
        raise InputError(f"--{kind}: {quoted(name)} is not in {table}.csv. {remedy}")
    found = story(result, name, None if hour is None else _step(result.case, hour))
    return list(dict.fromkeys([*found, *[_OLD] * (not knows_limits(result))]))


def _step(case: Case, hour: float) -> int:
    """Two decimals are enough for a step of 5, 10 or 20 minutes."""
    ends = case.step_ends.to_numpy(float)
    if isinstance(hour, Real) and (found := np.flatnonzero(np.abs(ends - hour) < 0.007)).size:
        return int(found[0])
    steps = f" in steps of {hour_text(case.step_h)}" * (case.step_h < 1)
    shown = f"{hour:g}" if isinstance(hour, Real) else repr(hour)
    raise InputError(
        f"--hour: {shown} is not in these results. Give one from {hour_text(ends[0])} to {case.hours}{steps}."
    )
