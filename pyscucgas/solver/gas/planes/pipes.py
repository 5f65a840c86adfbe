"""The flow equation (9): its error at a point, and the tangent planes of the paper's projection method.

Pressures have the axes (..., node, step), and flows (..., pipe, step). On a slope, (9) holds for the pressures that
a pipe's ends would have at its mean height.
"""

from typing import NamedTuple

import numpy as np

from pyscucgas.engines import Floats
from pyscucgas.solver.gas.model.network import GasNetwork

FLOW_TOLERANCE = 0.01  # the paper's
_PRESSURE_TOLERANCE_BAR = 0.001  # serves flows near zero, where a relative error means nothing
_NEGLIGIBLE_DROP_BAR = 2e-5
_LEAST_PRESSURE_BAR = 1e-3


class Planes(NamedTuple):
    """plane_from · p_from − plane_to · p_to = plane_flow · q, scaled to read in bar."""

    plane_from: Floats
    plane_to: Floats
    plane_flow: Floats
    flow_per_bar: Floats  # q / (p_from + p_to) along the line where the plane touches (9)


def pressure_sum(network: GasNetwork, pressure: Floats) -> Floats:
    return pressure[..., network.from_node, :] + pressure[..., network.to_node, :]


def level_ends(network: GasNetwork, pressure: Floats) -> tuple[Floats, Floats]:
    """The pressures of each pipe's two ends, at its mean height."""
    tilt = network.tilt[:, None]
    return pressure[..., network.from_node, :] / tilt, pressure[..., network.to_node, :] * tilt


def residual(network: GasNetwork, pressure: Floats, flow: Floats) -> Floats:
    """The pressure drop beyond that which the flow needs, in bar."""
    start, end = level_ends(network, pressure)
    return (start**2 - end**2 - flow * np.abs(flow) / network.flow_constant[:, None]) / np.maximum(start + end, 1e-9)


def flow_error(network: GasNetwork, pressure: Floats, flow: Floats) -> Floats:
    """The better of the two tests of a valid flow, scaled so that both pass up to FLOW_TOLERANCE."""
    start, end = level_ends(network, pressure)
    drop = start**2 - end**2
    implied = np.sign(drop) * np.sqrt(network.flow_constant[:, None] * np.abs(drop))
    relative = np.abs(flow - implied) / np.maximum(np.abs(implied), 1e-12)
    absolute = np.abs(residual(network, pressure, flow)) * (FLOW_TOLERANCE / _PRESSURE_TOLERANCE_BAR)
    error: Floats = np.minimum(relative, absolute)
    return error


def tangent_planes(network: GasNetwork, pressure: Floats, flow: Floats) -> Planes:
    """Project each pipe onto (9), keeping its flow and its line pack, and take the tangent plane there.

    The paper keeps one end's pressure instead, which has false fixed points where the other end nears a vacuum.
    """
    constant, tilt = network.flow_constant[:, None], network.tilt[:, None]
    total = np.maximum(np.add(*level_ends(network, pressure)), _LEAST_PRESSURE_BAR)
    ratio = np.clip(flow / total, -np.sqrt(constant), np.sqrt(constant))  # no more can pass, even into a vacuum
    drop_share = ratio * np.abs(ratio) / constant
    # At zero flow the true plane would let any flow through without a drop.
    slope = 2 * np.maximum(np.abs(ratio) / constant, np.sqrt(_NEGLIGIBLE_DROP_BAR / (constant * total)))
    true_over_level = ((tilt + 1 / tilt) + (tilt - 1 / tilt) * drop_share) / 2  # of the sum of the two pressures
    return Planes((1 + drop_share) / tilt, (1 - drop_share) * tilt, slope, ratio / true_over_level)


def first_planes(network: GasNetwork) -> Planes:
    """Planes through the origin and a typical flow, the same for both directions."""
    case = network.case
    middle = case.gas_nodes[["min_bar", "max_bar"]].to_numpy(float).mean(axis=1, keepdims=True)
    constant, mean = network.flow_constant[:, None], pressure_sum(network, middle) / 2
    typical = np.minimum(network.throughput / 2, 0.25 * np.sqrt(constant) * mean)
    start, end = level_ends(network, case.gas_nodes[["initial_bar"]].to_numpy(float))
    initial = np.sqrt(constant * np.abs(start**2 - end**2))
    # Initial pressures that differ tell the flow, and matching it spares the first LP a false transient.
    told = initial > 0
    typical, mean = np.where(told, np.maximum(initial, typical / 4), typical), np.where(told, (start + end) / 2, mean)
    ones, tilt = np.ones((len(constant), case.step_count)), network.tilt[:, None]
    return Planes(ones / tilt, ones * tilt, ones * typical / (2 * constant * mean), 0 * ones)
