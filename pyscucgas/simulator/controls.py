"""The controls in force at one time: first each node's supply, then each node's draw, then the devices."""

from dataclasses import dataclass

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from pyscucgas.case.contingencies import Contingency
from pyscucgas.simulator.arrays import Flags, Floats, Places, total_at
from pyscucgas.simulator.mesh import Mesh
from pyscucgas.simulator.network import DEVICES, SOURCES, Network
from pyscucgas.simulator.newton import Controls
from pyscucgas.simulator.outages import shares_at
from pyscucgas.simulator.schedule import NO_FLOW, Schedule

ATMOSPHERE_BAR = 1.01325
NO_CEILING_BAR = 1e4
_BALANCED = 1e-3  # kSm³/h: a schedule's tolerance


@dataclass(frozen=True)
class Setting:
    """All that is held over an interval."""

    controls: Controls
    open_faces: Flags
    is_empty: Flags  # by point: in a part of the network that stores no gas
    uninjected: float  # scheduled supply that has failed or has nowhere to go, in kSm³/h


def control_ends(network: Network, mesh: Mesh) -> tuple[Places, Places]:
    """Each control's inlet and outlet."""
    nodes = np.arange(len(network.nodes))
    outside = np.full(len(nodes), len(mesh.capacity))
    return np.concatenate([outside, nodes, network.inlets]), np.concatenate([nodes, outside, network.outlets])


def setting_at(
    hour: float, network: Network, mesh: Mesh, schedule: Schedule, contingency: Contingency, *, protected: bool
) -> Setting:
    """`protected` closes a station against backflow and limits it to its capacity, as its own protection would."""
    step, nodes = int(schedule.steps(np.array(hour))), len(network.nodes)
    open_faces = mesh.open_faces(shares_at(contingency, network, ["pipe"], hour) > 0)
    device_share = shares_at(contingency, network, DEVICES, hour)
    least, most = _device_range(network, schedule, step, device_share, protected)
    unburnt = total_at(network.inlets, schedule.device_fuel[step] * (device_share == 0), nodes)

    share = shares_at(contingency, network, SOURCES, hour)
    lowest, highest = (_part(limit[step], share) for limit in schedule.source_range)
    planned, demand = schedule.source_flow[step], schedule.demand[step] - unburnt
    flow = np.where(share < 1, np.clip(planned, lowest, highest), planned)
    supply = total_at(network.source_nodes, np.maximum(flow, 0), nodes) + np.maximum(-demand, 0)
    draw = total_at(network.source_nodes, np.maximum(-flow, 0), nodes) + np.maximum(demand, 0)
    uninjected = (np.maximum(planned, 0) - np.maximum(flow, 0)).sum()

    parts = _parts(network, mesh, open_faces, least < most)
    is_empty = (np.bincount(parts, mesh.capacity) == 0)[parts]
    offered, taken = (np.bincount(parts[:nodes], amount)[parts[:nodes]] for amount in (supply, draw))
    # Where no gas can be stored, no more goes in than comes out.
    is_limited = is_empty[:nodes] & (offered > np.maximum(taken - _BALANCED, 0))
    accepted = supply * np.divide(taken, offered, out=np.ones(nodes), where=is_limited)

    is_held = ~np.isnan(network.held_bar)
    available = np.maximum(total_at(network.source_nodes, highest, nodes), accepted)
    floor = np.minimum(schedule.pressure[step], ATMOSPHERE_BAR)  # below this, no gas flows out
    controls = Controls(
        ratio=np.concatenate([np.ones(2 * nodes), schedule.ratio[step]]),
        offset=np.concatenate([np.where(is_held, network.held_bar, NO_CEILING_BAR), -floor, np.zeros(len(most))]),
        flow=np.concatenate([accepted, draw, schedule.device_flow[step]]),
        least=np.concatenate([np.zeros(2 * nodes), least]),
        most=np.concatenate([np.where(is_held, available, accepted), draw, most]),
    )
    return Setting(controls, open_faces, is_empty, uninjected + (supply - accepted).sum())


def _device_range(
    network: Network, schedule: Schedule, step: int, share: Floats, protected: bool
) -> tuple[Floats, Floats]:
    works = (share > 0) & ~schedule.is_shut[step]
    most = _part(np.where(protected & network.is_station, network.max_flow, np.inf), share * works)
    if not protected:
        return -most, most
    flow, ratio = schedule.device_flow[step], schedule.ratio[step]
    is_compressor = np.arange(len(flow)) < len(network.elements["compressor"])
    is_level = network.is_two_way & (abs(ratio - 1) < 1e-6)
    is_turned = network.is_two_way & np.where(abs(flow) > NO_FLOW, flow < 0, is_compressor & (ratio < 1))
    return np.where(is_level | is_turned, -most, 0), np.where(is_level | ~is_turned, most, 0)


def _part(capacity: Floats, share: Floats) -> Floats:
    """No share of an unlimited capacity is none."""
    return np.where(share > 0, capacity, 0) * share


def _parts(network: Network, mesh: Mesh, open_faces: Flags, open_devices: Flags) -> Places:
    """A number for each point, shared by those that gas can pass between."""
    tails = np.concatenate([mesh.tails[open_faces], network.inlets[open_devices]])
    heads = np.concatenate([mesh.heads[open_faces], network.outlets[open_devices]])
    links = coo_array((np.ones(len(tails)), (tails, heads)), shape=(len(mesh.capacity),) * 2)
    return connected_components(links, directed=False)[1].astype(np.intp)
