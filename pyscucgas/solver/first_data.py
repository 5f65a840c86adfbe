"""All that is known of both networks before a run."""

from dataclasses import replace

from pyscucgas.case import Case
from pyscucgas.case.grid import build_grid
from pyscucgas.engines import Data, Index
from pyscucgas.solver.gas.model.data import gas_data
from pyscucgas.solver.gas.model.network import build_network
from pyscucgas.solver.gas.model.state_data import state_data
from pyscucgas.solver.model_data import steps_of
from pyscucgas.solver.power.data import power_data


def first_data(case: Case) -> Data:
    # Any start will do where a run would compute one.
    case = replace(case, gas_nodes=case.gas_nodes.fillna({"initial_bar": case.gas_nodes["max_bar"]}))
    network = build_network(case, with_outages=True)
    return {
        **power_data(case, build_grid(case)),
        **gas_data(network),
        **state_data(network, ["base", *network.outages]),
        "NODAL": Index(case.buses.index),
        "WATCHED": Index(case.lines.index, steps_of(case)),
    }
