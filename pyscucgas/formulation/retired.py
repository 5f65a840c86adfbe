"""Names that the shipped models have dropped, and that come back for an old edit which uses them."""

import numpy as np
import pandas as pd

from pyscucgas.case import Case
from pyscucgas.engines import Data, Index, Values

# Each with the old constraints that give it its meaning.
REVIVABLE = {"angle": ("dc_flow",), "susceptance": (), "phase_shift": (), "is_reference": ()}


def retired_data(case: Case) -> Data:
    """What the first release sent for these parameters."""
    from scipy.sparse import coo_array
    from scipy.sparse.csgraph import connected_components

    lines, buses = case.lines, case.buses.index
    ends = tuple(buses.get_indexer(pd.Index(lines[end])) for end in ("from_bus", "to_bus"))
    _, island = connected_components(coo_array((np.ones(len(lines)), ends), shape=(len(buses),) * 2), directed=False)
    is_first = np.isin(np.arange(len(buses)), np.unique(island, return_index=True)[1])
    by_line = Index(lines.index)
    return {
        "susceptance": Values(by_line, 1 / (lines["reactance_pu"] * lines["tap_ratio"]).to_numpy(float)),
        "phase_shift": Values(by_line, case.power.base_mva * np.radians(lines["phase_shift_deg"].to_numpy(float))),
        "is_reference": Values(Index(buses), is_first),
    }
