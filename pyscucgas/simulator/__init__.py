"""A transient gas simulator that replays a schedule. It shares no code with the solver."""

from pyscucgas.simulator.saving import check_folder, default_folder, save_simulation, saved_simulations
from pyscucgas.simulator.simulating import simulate
from pyscucgas.simulator.types import Simulation

__all__ = ["Simulation", "check_folder", "default_folder", "save_simulation", "saved_simulations", "simulate"]
