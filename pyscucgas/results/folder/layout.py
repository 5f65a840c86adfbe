"""The names in a results folder."""

FORMAT = 1
SUMMARY_FILE = "summary.json"
REPORT_FILE = "report.html"
CASE_FOLDER = "case"
MODELS_FOLDER = "models"
OWN_FOLDER = "own"

# Of a case with scenarios. Each has ordinary results in a folder of its name.
SCENARIOS_FOLDER = "scenarios"
SCENARIOS_FILE = "scenarios.csv"
COMMITMENT_FILE = "commitment.csv"

# Simulations of the schedule. They go when it is replaced.
REPLAY_FOLDER = "replay"
FAILURES_FOLDER = "failures"
SIMULATION_FILE = "simulation.json"
SIMULATION_FILES = (SIMULATION_FILE, "pressures.csv", "impacts.csv", "states.csv")

# Every results folder has these, even if they are empty. The other tables are there only if they have rows.
CORE_TABLES = (
    "dispatch",
    "bus_balance",
    "line_flows",
    "overloads",
    "node_pressures",
    "pipe_flows",
    "compressor_flows",
    "well_production",
    "storage_levels",
    "convergence",
)
