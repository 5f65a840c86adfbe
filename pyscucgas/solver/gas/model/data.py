"""A case as the sets and parameters of subproblem.mod."""

import pandas as pd

from pyscucgas.case import Case
from pyscucgas.case.gas.fuel import fuel_shortfall_prices, most_fuel, unblended_units
from pyscucgas.case.gas.networks import network_of_nodes
from pyscucgas.case.gas.pipes import climbs, initial_linepack, linepack_targets
from pyscucgas.engines import Data, Index, Values
from pyscucgas.errors import InputError
from pyscucgas.solver.gas.model.network import GasNetwork
from pyscucgas.solver.model_data import by_step, columns, gas_units, time_data
from pyscucgas.solver.ties import tie_data

_STORAGE_COLUMNS = ("min_ksm3", "max_ksm3", "initial_ksm3", "min_final_ksm3", "max_in_ksm3_h", "max_out_ksm3_h")
_TIE_BREAK = 1e-4  # as a share of the gas price: enough to break ties, too little to change a choice


def gas_data(network: GasNetwork, total_linepack: float | None = None) -> Data:
    """All that is the same in every state. `total_linepack` scales the initial line pack."""
    case = network.case
    nodes, pipes = Index(case.gas_nodes.index), Index(case.pipes.index)
    targets, compressors = linepack_targets(case).to_frame("linepack_target"), network.powered
    price = abs(network.mean_price) or case.step_h
    units = gas_units(case)
    units = units.assign(fuel_shortfall_per_ksm3=fuel_shortfall_prices(case)[units.index])
    with_backup, unblended = network.backup_units, unblended_units(case)
    deliveries = case.hourly("backup_delivery")[with_backup.index]
    deliveries = deliveries.loc[:, deliveries.any() & (with_backup["backup_mwh"] < float("inf"))]
    return {
        **time_data(case),
        "NODES": nodes,
        "PIPES": pipes,
        "NETWORKS": Index(targets.index),
        "POWERED": Index(compressors.index),
        "STEERED_COMPRESSORS": Index([]),
        "FUELLED": Index([]),
        "DEVICES": Index(network.devices.index),
        "WELLS": Index(case.wells.index),
        "STORAGES": Index(case.storages.index),
        "GAS_UNITS": Index(units.index),
        "gas_demand": by_step(case.hourly("gas_demand")),
        **columns(units, "gas_node", "fuel_shortfall_per_ksm3"),
        "BACKUP_UNITS": Index(with_backup.index),
        **columns(with_backup, "backup_cost_per_mwh", "backup_mwh", "backup_ksm3_per_mwh"),
        "REFILLED": Index(deliveries.columns),
        "backup_delivery": by_step(deliveries),
        "UNBLENDED": Index(unblended),
        "most_burnt": Values(Index(unblended), (most_fuel(case) + case.units["startup_gas_ksm3"])[unblended]),
        "MARGINS": Index([]),
        "HANDOVERS": Index(network.handovers),
        **columns(case.gas_nodes, "min_bar", "max_bar"),
        "shed_per_ksm3": Values(nodes, network.shed_price),
        **columns(case.pipes, "from_node", "to_node"),
        "flow_constant": Values(pipes, network.flow_constant),
        "linepack_constant": Values(pipes, network.linepack_constant),
        "initial_linepack": Values(pipes, starting_linepack(case, total_linepack)),
        "climb": Values(pipes, climbs(case)),
        "node_network": Values(nodes, network_of_nodes(case)),
        **columns(targets, "linepack_target"),
        **columns(compressors, "max_power_mw", compressor_gas="gas_ksm3_per_mwh", compressor_cost="cost_per_mwh"),
        **columns(network.devices, *network.devices.columns),
        "swing_cost": _TIE_BREAK * price / case.hours if network.outages else 0.0,
        "change_cost": _TIE_BREAK * price / 3,
        "drive_tie_break": _TIE_BREAK * price,
        "flow_ceiling": network.flow_ceiling,
        "bar_per_flow": network.bar_per_flow,
        "distance_ceiling": max([network.bar_per_flow * network.flow_ceiling, *(2 * case.gas_nodes["max_bar"])]),
        **columns(case.wells, "ramp_up_ksm3_h", "ramp_down_ksm3_h", "initial_ksm3_h", well_node="node"),
        **{name: by_step(case.hourly(name)) for name in ("well_min", "well_max", "well_cost")},
        **columns(case.storages, *_STORAGE_COLUMNS, storage_node="node", storage_cost_per_ksm3="cost_per_ksm3"),
        **tie_data(case),
        **vars(case.penalties),
    }


def starting_linepack(case: Case, total: float | None) -> "pd.Series[float]":
    """What each pipe holds in hour 0, scaled to `total` if that is given."""
    linepack = initial_linepack(case)
    if total is None:
        return linepack
    if not linepack.sum() > 0:
        raise InputError("--initial-linepack: this case has no line pack to scale. Leave the option out.")
    return linepack * (total / float(linepack.sum()))
