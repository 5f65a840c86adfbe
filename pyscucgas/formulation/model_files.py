"""Reads a models folder, and refuses edits that the program cannot work with."""

from os import PathLike
from pathlib import Path

from pyscucgas.bundled import MODELS
from pyscucgas.errors import InputError
from pyscucgas.formulation.language import not_linear
from pyscucgas.formulation.releases import ORIGINAL_FILE, known_releases, read_source, shipped_fingerprints
from pyscucgas.formulation.types import Formulation, is_data_file

# What the program reads from a solution or needs to steer the method.
_NEEDED = {
    "master.mod": (
        *("on", "start", "stop", "output", "reserve", "fuel", "renewable_output", "charge", "discharge"),
        *("battery_level", "shed", "spill", "net_injection", "island_balance", "power_flow", "gas_cost"),
        *("bus_balance", "outage_flow_limit", "benders_cut", "power_base", "power_contingency", "gas_estimate"),
    ),
    "subproblem.mod": (
        *("pressure", "gas_shed", "vent", "pipe_flow", "packing", "device_flow", "production", "injection"),
        *("withdrawal", "storage_level", "fuel_burnt", "fuel_link", "well_deviation", "node_balance"),
        *("flow_equation", "gas_base", "gas_contingency", "slp_slack"),
    ),
    "steering.mod": ("flow_step", "slp_steps", "slp_directions", "slp_tie_break"),
    "coupling.mod": ("fuel_coupling",),
    "consensus_gas.mod": ("curved_step", "apart", "consensus_prices"),
    "consensus_power.mod": ("consensus_fuel",),
    "steady_state.mod": ("steady_state",),
    "relaxation.mod": (),
    "ranges.mod": (),
}
_APART_ONLY = (
    ("master.mod", "gas_cost", "State rules on the cost of gas in subproblem.mod."),
    ("subproblem.mod", "scheduled_fuel", "Use the variable fuel_burnt."),
)


def read_formulation(folder: str | PathLike[str] | None = None) -> Formulation:
    """The model and data files in `folder`, and the bundled models for any that it lacks."""
    shipped = {name: MODELS / name for name in shipped_fingerprints()}
    paths = shipped | _own_files(MODELS if folder is None else Path(folder), list(shipped))
    formulation = Formulation({name: read_source(path) for name, path in paths.items()})
    missing = [
        f"{file}: {name} is missing, and the program needs it. Declare it again; `pyscucgas init` writes the original."
        for file, names in _NEEDED.items()
        for name in names
        if name not in formulation.written[file].by_name
    ]
    if problems := missing + _nonlinear_terms(formulation) or _misuses(formulation):
        raise InputError(*problems)
    return formulation


def _nonlinear_terms(formulation: Formulation) -> list[str]:
    variables = {name for model in formulation.written.values() for name in model.names("var")}
    return [problem for statement in formulation.edited() for problem in not_linear(statement, variables)]


def _misuses(formulation: Formulation) -> list[str]:
    """Edits that use what exists only while the two networks are solved apart."""
    problems = [
        f"{statement.place}: {name} belongs to the decomposition, and has no meaning in a schedule. {remedy}"
        for file, name, remedy in _APART_ONLY
        for statement in formulation.files[file].statements
        if statement.name in formulation.edits.get(file, {})
        and statement.name not in (name, "benders_cut", "gas_estimate", "fuel_link")
        and name in statement.tokens
    ]
    if "gas_estimate" in formulation.edits.get("master.mod", {}) and "gas_estimate" in formulation.master.by_name:
        place = formulation.master.by_name["gas_estimate"].place
        problems.append(f"{place}: gas_estimate is in no schedule's cost. Put your term in an objective of its own.")
    return problems


def _own_files(folder: Path, shipped: list[str]) -> dict[str, Path]:
    if not any(folder.glob("*.mod")) and (folder / "models").is_dir():
        folder /= "models"
    paths = {path.name: path for path in sorted(folder.glob("[!.]*")) if path.suffix.lower() in (".mod", ".dat")}
    if not any(name.endswith(".mod") for name in paths):
        raise InputError(f'--models: "{folder}" is not a folder with .mod files. `pyscucgas init DIR` writes one.')
    unknown = [name for name in paths if name.endswith(".mod") and name not in shipped]
    if unknown := [name for name in unknown if not any(name in release for release in known_releases(None))]:
        raise InputError(
            *(
                f"{paths[name]}: this file would not be read. Move it out of the folder, or put its statements "
                f"into one of {', '.join(shipped)}."
                for name in unknown
            )
        )
    paths = {name: path for name, path in paths.items() if name.endswith(".mod") or is_data_file(name)}
    return paths | {path.name: path for path in folder.glob(ORIGINAL_FILE)}
