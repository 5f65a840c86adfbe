"""Looks for better modes than the auctions, which settle each device and step alone, have found.

Where there are few, a MIP chooses them all at once. It sees only the present planes, though, and a flow that turns
round leaves those far behind. So the SLP also starts afresh, with each device held to one direction all day.
"""

from collections.abc import Iterator
from dataclasses import replace
from itertools import chain, combinations, islice
from math import inf

import numpy as np

from pyscucgas.engines import Search, Values
from pyscucgas.solver.gas.slp.accuracy import Accuracy
from pyscucgas.solver.gas.slp.device_modes import BACKWARDS, FORWARDS, SHUT, DeviceModes, firm_cost, restricts, two_way
from pyscucgas.solver.gas.slp.iteration import AddRows, Convergence, Slp
from pyscucgas.solver.gas.slp.position import Position


def reconsidered(slp: Slp, end: Convergence, accuracy: Accuracy, add_rows: AddRows = bool) -> Convergence:
    """Go on from where an SLP has ended, for as long as other modes make it cheaper."""
    for _ in range(slp.tuning.reconsiderations if accuracy.seeks_modes and not accuracy.is_rough else 0):
        before, tolerance, to_beat = slp.position, accuracy.cost_tolerance(end.cost), inf
        if chosen := _chosen_by_mip(slp, accuracy.cost_share):
            start = replace(before, modes=chosen)
        elif before.pipes.ends_at_vertex or abs(end.cost) <= tolerance:
            break
        else:
            start, _, turned = slp.revised_modes(tolerance, "any", urgent=False)
            if not turned:
                break
            to_beat = end.cost if end.valid else inf
        rival = slp.converge(accuracy, add_rows, start=start, to_beat=to_beat)
        if not rival.valid or (end.valid and rival.cost > end.cost):
            return slp.converge(accuracy, add_rows, start=before)
        gain, end = end.cost - rival.cost, rival
        if gain <= tolerance:
            break
    return end


def restarted(slp: Slp, end: Convergence, accuracy: Accuracy, add_rows: AddRows = bool) -> Convergence:
    """Try fresh starts with the devices held to one direction, and go on from the best of them and `end`."""
    held = _held_directions(slp)
    if not held:
        return end
    least, first = (end.cost if end.valid else inf), slp.position
    fresh = Position.first(slp.network, type(first.pipes).first(slp.network))
    best, fresh = first, Position.of_all([fresh] * len(slp.index.states))
    for directions in held:
        start = replace(fresh, modes=directions)
        rough = slp.converge(replace(accuracy, flow_error=None), add_rows, start=start, may_turn=False)
        if rough.cost - 2 * rough.bias < least:
            rival = slp.converge(accuracy, add_rows, may_turn=False)
            if rival.valid and rival.cost < least - accuracy.cost_tolerance(rival.cost):
                least, best = rival.cost, slp.position
    end = slp.converge(accuracy, add_rows, start=best)
    return end if best is first else reconsidered(slp, end, accuracy, add_rows)


def _chosen_by_mip(slp: Slp, gap: float) -> DeviceModes | None:
    """The best directions on these planes. None, with the problem untouched, if there is no choice or too much."""
    network, index, problem, present = slp.network, slp.index, slp.problem, slp.position.modes
    if not present.stake.any() or not slp.is_small:
        return None
    choosing = present.everywhere(network, index)
    if np.count_nonzero(choosing.stake) > slp.tuning.most_choices or not restricts(network, index, problem):
        return None
    problem.update({**slp.position.pipes.unsteered().data(index), **choosing.data(index, choosing=True)})
    start = {
        name: Values(index.devices, np.where(present.stake > 0, present.chosen == mode, np.nan))
        for name, mode in (("forwards", FORWARDS), ("shut", SHUT))
    }
    if problem.solve(Search(gap, slp.tuning.mode_node_limit, start)).objective is None:
        return present
    chosen = [problem.values(name, index.devices) > 0.5 for name in ("shut", "forwards")]
    return choosing.held(np.select(chosen, [SHUT, FORWARDS], BACKWARDS), firm_cost(network))


def _held_directions(slp: Slp) -> list[DeviceModes]:
    """Every device open and held to one direction: first as drawn, then as near as can be to how its gas now flows.

    There are fewer for a large network, and none if the modes cost the present solution nothing.
    """
    network, index, problem, present = slp.network, slp.index, slp.problem, slp.position.modes
    if not present.stake.any() or not restricts(network, index, problem):
        return []
    choices = np.flatnonzero(two_way(network)).tolist()
    net_flow = problem.values("device_flow", index.devices).sum(axis=(0, 2))
    prevailing = {device for device in choices if net_flow[device] < 0}
    changes: Iterator[tuple[int, ...]] = chain.from_iterable(combinations(choices, n) for n in range(len(choices) + 1))
    others = filter(None, (prevailing ^ set(change) for change in changes))
    count = min(max(slp.tuning.held_start_flows // max(len(index.pipes.keys), 1), 1), slp.tuning.most_held_starts)
    directed, devices = present.everywhere(network, index), np.arange(len(network.devices))[:, None]
    return [
        directed.held(np.where(np.isin(devices, list(backwards)), BACKWARDS, FORWARDS), firm_cost(network))
        for backwards in [set(), *islice(others, count - 1)]
    ]
