"""Finds the compressors and regulators that do harm by staying open: the schedule needs no gas from them."""

from collections.abc import Sequence

import numpy as np

from pyscucgas.case.gas.networks import networks
from pyscucgas.engines import Floats
from pyscucgas.solver.gas.model.network import GasNetwork

_NO_FLOW_KSM3_H = 1e-4
_LEAST_SAVING_KSM3 = 0.1  # a bar must be worth this much shed gas


def idle_savings(network: GasNetwork, states: Sequence[str], flow: Floats, ratio_price: Floats) -> Floats:
    """What a bar beyond its range would save, by state, device and step; 0 unless it is idle and cannot shut.

    A device is also idle if devices beside it, with more room for their pressures, could take over its flow.
    """
    devices = network.devices
    is_station = np.array([kind in ("compressor", "regulator") for kind, _ in devices.index], bool)
    joints = devices[~is_station]
    zone = networks(network.case.gas_nodes.index, list(zip(joints["inlet"], joints["outlet"], strict=True)))
    inlet, outlet = (np.array([zone[node] for node in devices[end]], object) for end in ("inlet", "outlet"))
    # A greater number means more room.
    room = devices[["min_ratio", "max_ratio", "min_drop_bar", "max_drop_bar"]].to_numpy(float) * [-1, 1, -1, 1]
    share = network.shares(states, "device")
    capacity = np.where(share > 0, share, 1.0) * devices[["device_max_ksm3_h"]].to_numpy(float)
    spare = np.where(share > 0, capacity - np.abs(flow), 0.0)
    shed_price = network.case.penalties.gas_shed_per_ksm3 * network.case.step_h
    dear = ratio_price > _LEAST_SAVING_KSM3 * max(shed_price, network.price_scale)
    saving = np.zeros_like(ratio_price)
    for device in np.flatnonzero(is_station & (devices["can_shut"].to_numpy() == 0) & dear.any(axis=(0, 2))):
        beside = (inlet == inlet[device]) & (outlet == outlet[device])
        wider = (room > room[device]).any(axis=1)
        # Shutting it gains nothing unless those that are just as narrow can shut too.
        narrow_flow = np.abs(flow[:, beside & ~wider]).sum(axis=1)
        idle = narrow_flow <= spare[:, beside & wider].sum(axis=1) + _NO_FLOW_KSM3_H
        saving[:, device] = ratio_price[:, device] * (idle & dear[:, device])
    return saving
