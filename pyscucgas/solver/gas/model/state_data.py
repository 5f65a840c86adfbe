"""The states, and what is left of the network in each, as the sets and parameters of subproblem.mod."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike, NDArray

from pyscucgas.engines import Data, Floats, Index, Values
from pyscucgas.engines.interface import Key
from pyscucgas.solver.gas.model.network import GasNetwork


def state_data(network: GasNetwork, states: Sequence[str]) -> Data:
    """Only what differs from the whole network is listed by step, so an outage of the whole day sends none of that."""
    case, steps = network.case, network.steps
    pipes, devices, wells, storages = (network.shares(states, kind) for kind in ("pipe", "device", "well", "storage"))
    pipes_in, devices_in, wells_in = (shares.any(axis=2, keepdims=True) for shares in (pipes, devices, wells))

    def members(elements: Sequence[str | Key], chosen: ArrayLike, *axes: range) -> Index:
        all_axes = Index(states, elements, *axes).axes
        places = np.argwhere(chosen)[:, : len(all_axes)].tolist()
        return Index(sum((axis[at] for axis, at in zip(all_axes, place, strict=True)), ()) for place in places)

    def listed(elements: Sequence[str | Key], array: NDArray[np.generic], chosen: NDArray[np.bool_]) -> Values:
        return Values(members(elements, chosen, steps), array[chosen])

    pipe_ids, device_ids, well_ids, storage_ids = (
        list(table.index) for table in (case.pipes, network.devices, case.wells, case.storages)
    )
    before, floor = _steps_before(pipes > 0), _well_floors(network, wells)
    return {
        "STATES": Index(states),
        "first_step": Values(Index(states), [network.first_step(state) for state in states]),
        "probability": Values(Index(states), [network.probability(state) for state in states]),
        "PIPES_IN": members(pipe_ids, pipes_in),
        "PIPES_OUT": members(pipe_ids, pipes_in & (pipes == 0), steps),
        "step_before": listed(pipe_ids, before, (pipes > 0) & (before < np.arange(len(steps)))),
        "DEVICES_IN": members(device_ids, devices_in),
        "device_share": listed(device_ids, devices, devices_in & (devices < 1)),
        "WELLS_IN": members(well_ids, wells_in),
        "well_share": listed(well_ids, wells, wells_in & (wells < 1)),
        "well_floor": listed(well_ids, floor, wells_in & (floor < case.hourly("well_min").to_numpy().T)),
        "STORAGES_CUT": members(storage_ids, (storages < 1).any(axis=2, keepdims=True)),
        "storage_share": listed(storage_ids, storages, storages < 1),
    }


def _steps_before(works: NDArray[np.bool_]) -> NDArray[np.int_]:
    """For each step, the last one before it in which a pipe worked, or 0."""
    latest = np.maximum.accumulate(works * np.arange(1, works.shape[2] + 1), axis=2)
    return np.pad(latest[..., :-1], ((0, 0), (0, 0), (1, 0)))


def _well_floors(network: GasNetwork, shares: Floats) -> Floats:
    """A well's minimum gives way to a cut, and after the cut to the ramp by which it recovers."""
    case = network.case
    reach = np.where(shares < 1, shares * case.hourly("well_max").to_numpy().T, np.inf)
    ramp = case.wells["ramp_up_ksm3_h"].to_numpy(float) * case.step_h
    for step in range(1, reach.shape[2]):
        reach[..., step] = np.minimum(reach[..., step], reach[..., step - 1] + ramp)
    floors: Floats = np.minimum(reach, case.hourly("well_min").to_numpy().T)
    return floors
