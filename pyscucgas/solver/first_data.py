"""All that is known of both networks before a run."""

from dataclasses import replace

from pyscucgas.case import Case
from pyscucgas.case.contingencies import gas_contingencies
from pyscucgas.case.grid import build_grid
from pyscucgas.engines import Data, Index
from pyscucgas.solver.gas.model.data import gas_data
from pyscucgas.solver.gas.model.network import build_network
from pyscucgas.solver.gas.model.state_data import state_data
from pyscucgas.solver.model_data import steps_of
from pyscucgas.solver.power.data import power_data
from pyscucgas.solver.response.active import ActiveResponses


def first_data(case: Case) -> Data:
    # Any start will do where a run would compute one.
    case = replace(case, gas_nodes=case.gas_nodes.fillna({"initial_bar": case.gas_nodes["max_bar"]}))
    network, grid = build_network(case, gas_contingencies(case)), build_grid(case)
    return {
        **power_data(case, grid),
        **ActiveResponses(case, grid, {}).data(),
        **gas_data(network),
        **state_data(network, ["base", *network.outages]),
        "NODAL": Index(case.buses.index),
        "WATCHED": Index(case.lines.index, steps_of(case)),
    }
