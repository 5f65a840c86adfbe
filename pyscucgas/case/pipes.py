"""Each pipe's constants, as given or from its geometry. docs/model.md has the formulas."""

from math import pi

import pandas as pd

from pyscucgas.case.types import Case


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


def initial_linepack(case: Case) -> "pd.Series[float]":
    """What the initial pressures hold, in kSm³."""
    pipes, initial = case.pipes, case.gas_nodes["initial_bar"]
    # Not Series.map, which leaves an empty text column as text.
    inlet, outlet = (initial.reindex(pipes[end]).to_numpy(float) for end in ("from_node", "to_node"))
    return linepack_constants(case) * (inlet + outlet) / 2


def linepack_target(case: Case) -> float:
    """The least total at the end of the day: as given, or else the initial total."""
    given = case.gas.min_final_linepack_ksm3
    return float(initial_linepack(case).sum()) if given is None else given


def _gas_state(case: Case) -> float:
    return case.gas.gas_constant_j_kg_k * case.gas.temperature_k * case.gas.compressibility
