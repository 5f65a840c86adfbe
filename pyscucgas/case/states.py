"""The states of a run: which contingencies it studies, under what names, and after which the system responds."""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from pyscucgas.case.contingencies import Contingency, contingencies_of, gas_contingencies, shares_left
from pyscucgas.case.gas.loads import gas_loads
from pyscucgas.case.grid import Flags, build_grid
from pyscucgas.case.power_cuts import feeds_drive
from pyscucgas.case.schema import BASE_STATE
from pyscucgas.case.types import Case
from pyscucgas.options.declared import Options

_SUPPLY = ("unit", "renewable", "dc_line")


def outage_states(case: Case, options: Options) -> dict[str, Contingency]:
    """Every contingency that is studied, by the name of its state, but for the `plain_line_outages`.

    An element's outage has its id as its name, or its kind and id, such as "unit:1", if another state has that.
    """
    gas = gas_contingencies(case)
    found = dict(gas) if options.gas_contingencies else {}
    if options.power_contingencies:
        is_plain = plain_line_outages(case, options)
        power = contingencies_of(case, "power", but_lines=is_plain)
        found |= {one.name: one for one in power if one.kind == "contingency"}
        taken = {BASE_STATE, *gas, *found, *(case.lines.index[is_plain] if power else ())}
        for one in (one for one in power if one.kind != "contingency"):
            name = one.name
            while name in taken:
                name = f"{one.kind}:{name}"
            found[name] = replace(one, name=name)
            taken.add(name)
    return {
        name: replace(one, responds=options.redispatch or takes_power_away(case, one)) for name, one in found.items()
    }


def contingencies_named(case: Case, states: Iterable[str]) -> dict[str, Contingency]:
    """Those of these states, but for the base state. They do not tell whether the units respond."""
    names, known = [state for state in states if state != BASE_STATE], gas_contingencies(case)
    if not known.keys() >= set(names):
        known = outage_states(case, Options(redispatch=True))
    return {name: known[name] for name in names if name in known}


def grid_states(case: Case, options: Options) -> dict[str, Contingency]:
    """Those in which the grid has a dispatch or flows of its own."""
    return {name: one for name, one in outage_states(case, options).items() if one.responds or one.strikes("power")}


def gas_states(case: Case, options: Options) -> dict[str, Contingency]:
    """Those that may change the gas network. One that does not strike it does so only by a response."""
    found = outage_states(case, options)
    responds = any(one.responds for one in found.values())
    is_tied = responds and ((case.units["gas_node"] != "").any() or len(gas_loads(case)) > 0)
    return {name: one for name, one in found.items() if one.strikes("gas") or (one.responds and is_tied)}


def plain_line_outages(case: Case, options: Options) -> Flags:
    """By line: whether its loss is studied as in the paper, by outage factors and with no state of its own."""
    lines, entries = case.lines, case.contingencies
    is_plain = lines["contingency"].to_numpy(bool) & ~feeds_drive(case)
    if len(entries):
        is_plain &= ~lines.index.isin(entries["contingency"][entries["kind"].isin(("line", *_SUPPLY))])
    return np.asarray(is_plain & (options.power_contingencies and not options.redispatch))


def takes_power_away(case: Case, contingency: Contingency) -> bool:
    """Whether a source of power fails in it, or its lines cut off a part of the grid."""
    kinds = {failure.kind for failure in contingency.failures if failure.share_left < 1}
    if "line" not in kinds or not kinds.isdisjoint(_SUPPLY):
        return not kinds.isdisjoint(_SUPPLY)
    grid, is_out = build_grid(case), shares_left(case, [contingency], "line")[0] == 0
    return any(grid.without(lines).island_count > grid.island_count for lines in np.unique(is_out.T, axis=0))
