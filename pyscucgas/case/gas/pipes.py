"""Each pipe's constants, as given or from its geometry. docs/model-gas.md has the formulas."""

from dataclasses import replace
from math import pi

import numpy as np
import pandas as pd

from pyscucgas.case.gas.networks import network_of_nodes, network_of_pipes
from pyscucgas.case.types import Case

_GRAVITY_M_S2 = 9.81


def flow_constants(case: Case) -> "pd.Series[float]":
    """K, in (kSm³/h)²/bar²."""
    pipes, density = case.pipes, case.gas.standard_density_kg_m3
    resistance = pipes["length_km"] * 1e3 * pipes["friction"] * _gas_state(case) * density**2
    return pipes["flow_constant"].fillna((pi / 4) ** 2 * (pipes["diameter_mm"] / 1e3) ** 5 / resistance * 1e10 * 3.6**2)


def linepack_constants(case: Case) -> "pd.Series[float]":
    """M, in kSm³/bar."""
    pipes = case.pipes
    volume_m3 = pi / 4 * pipes["length_km"] * 1e3 * (pipes["diameter_mm"] / 1e3) ** 2
    return pipes["linepack_constant"].fillna(volume_m3 / (_gas_state(case) * case.gas.standard_density_kg_m3) * 1e2)


def climbs(case: Case) -> "pd.Series[float]":
    """s: gas at rest has a squared pressure e^s times as high at the pipe's first node as at its second."""
    start, end = _at_ends(case, "height_m")
    return 2 * _GRAVITY_M_S2 * (end - start) / _gas_state(case)


def initial_linepack(case: Case) -> "pd.Series[float]":
    """What the initial pressures hold, in kSm³."""
    inlet, outlet = _at_ends(case, "initial_bar")
    return linepack_constants(case) * (inlet + outlet) / 2


def linepack_targets(case: Case) -> "pd.Series[float]":
    """The least that each network holds at the end: as given, or a share of the given total, or what it began with."""
    given = case.gas_nodes["min_final_linepack_ksm3"].groupby(network_of_nodes(case), sort=False).max()
    targets = initial_linepack(case).groupby(network_of_pipes(case)).sum().reindex(given.index, fill_value=0.0)
    if (total := case.gas.min_final_linepack_ksm3) is not None:
        weights = targets if targets.any() else pd.Series(np.ones(len(targets)), targets.index)
        targets = total * (weights / weights.sum())
    return given.fillna(targets)


def without_linepack(case: Case) -> Case:
    """The steady-state model: pipes hold no gas, so each hour stands alone, with no start and no final target."""
    nodes = case.gas_nodes
    nodes = nodes.assign(initial_bar=nodes["initial_bar"].fillna(nodes["max_bar"]), min_final_linepack_ksm3=np.nan)
    gas = replace(case.gas, min_final_linepack_ksm3=None)
    return replace(case, pipes=case.pipes.assign(linepack_constant=0.0), gas_nodes=nodes, gas=gas)


def _at_ends(case: Case, column: str) -> "list[pd.Series[float]]":
    # Not Series.map, which leaves an empty text column as text.
    values, pipes = case.gas_nodes[column], case.pipes
    return [values.reindex(pipes[end]).set_axis(pipes.index) for end in ("from_node", "to_node")]


def _gas_state(case: Case) -> float:
    return case.gas.gas_constant_j_kg_k * case.gas.temperature_k * case.gas.compressibility
