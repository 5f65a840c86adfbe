"""The model files of a run, and how they differ from those that we ship."""

import json
from dataclasses import dataclass
from functools import cached_property
from hashlib import sha256
from os import PathLike
from pathlib import Path

from pyscucgas.bundled import MODELS
from pyscucgas.engines import Model, parse_model
from pyscucgas.engines.source import Statement
from pyscucgas.errors import InputError
from pyscucgas.results.types import Edit

# A digest of each shipped statement. A checkout's models/ may be edited in place, so it cannot be the reference.
FINGERPRINTS = Path(__file__).with_name("shipped_models.json")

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
    "consensus_power.mod": ("consensus_fuel", "consensus_square"),
    "steady_state.mod": ("steady_state",),
    "relaxation.mod": (),
    "ranges.mod": (),
}
_APART_ONLY = (
    ("master.mod", "gas_cost", "State rules on the cost of gas in subproblem.mod."),
    ("subproblem.mod", "scheduled_fuel", "Use the variable fuel_burnt."),
)


@dataclass(frozen=True)
class Formulation:
    """The text of each model file, by name."""

    texts: dict[str, str]

    @cached_property
    def files(self) -> dict[str, Model]:
        return {name: parse_model(text, name) for name, text in self.texts.items()}

    @property
    def master(self) -> Model:
        # That row is implied by the shipped ones, and perhaps not by rewritten ones.
        return self.files["master.mod"].without(["enough_capacity"] if self.rewrites("master.mod") else [])

    @cached_property
    def subproblem(self) -> Model:
        return self.files["subproblem.mod"] + self.files["steering.mod"]

    @cached_property
    def joint(self) -> Model:
        """Both networks as one problem."""
        return (
            self.master.without(["gas_cost", "enough_capacity"])
            + self.subproblem.without(["fuel_link"])
            + self.files["coupling.mod"]
        )

    @cached_property
    def edits(self) -> dict[str, dict[str, Edit]]:
        """For each edited file, the statements that differ from the shipped ones. Comments and layout do not count."""
        shipped, edits = json.loads(FINGERPRINTS.read_text(encoding="utf-8")), {}
        for file, now in self.fingerprints().items():
            before = shipped.get(file, {})
            found: dict[str, Edit] = {name: "removed" for name in before if name not in now}
            found |= {name: "changed" if name in before else "added" for name in now if now[name] != before.get(name)}
            if found:
                edits[file] = found
        return edits

    def rewrites(self, file: str) -> bool:
        """Whether an edit of this file does more than add statements."""
        return any(edit != "added" for edit in self.edits.get(file, {}).values())

    def added(self, kind: str, *files: str) -> list[Statement]:
        """The user's own statements of this kind, in these files or in all."""
        return [
            statement
            for file in files or self.files
            for statement in self.files[file].statements
            if statement.kind == kind and self.edits.get(file, {}).get(statement.name) == "added"
        ]

    @property
    def own_parameters(self) -> list[Statement]:
        return [statement for statement in self.added("param") if statement.takes_data]

    def fingerprints(self) -> dict[str, dict[str, str]]:
        return {
            file: {s.name: sha256(" ".join(s.tokens).encode()).hexdigest()[:12] for s in model.statements}
            for file, model in self.files.items()
        }


def read_formulation(folder: str | PathLike[str] | None = None) -> Formulation:
    """The model files in `folder`, and the bundled ones for any that it lacks."""
    paths = {name: MODELS / name for name in _NEEDED}
    if folder is not None:
        paths |= _model_files(Path(folder))
    formulation = Formulation({name: _read(path) for name, path in paths.items()})
    missing = [
        f"{file}: {name} is missing, and the program needs it. Declare it again; `pyscucgas init` writes the original."
        for file, names in _NEEDED.items()
        for name in names
        if name not in formulation.files[file].by_name
    ]
    if problems := missing + _misuses(formulation):
        raise InputError(*problems)
    return formulation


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


def _model_files(folder: Path) -> dict[str, Path]:
    if not any(folder.glob("*.mod")) and (folder / "models").is_dir():
        folder /= "models"
    paths = {path.name: path for path in sorted(folder.glob("*.mod")) if not path.name.startswith(".")}
    if not paths:
        raise InputError(f'--models: "{folder}" is not a folder with .mod files. `pyscucgas init DIR` writes one.')
    if unknown := [name for name in paths if name not in _NEEDED]:
        raise InputError(
            *(
                f"{paths[name]}: this file would not be read. Move it out of the folder, or put its statements "
                f"into one of {', '.join(_NEEDED)}."
                for name in unknown
            )
        )
    return paths


def _read(path: Path) -> str:
    try:
        content = path.read_bytes()
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}. Check that it is a file that you may read.") from None
    try:
        text = content.decode("utf-16" if content[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig")
    except UnicodeDecodeError as error:
        line = content.count(b"\n", 0, error.start) + 1
        raise InputError(f"{path.name}, line {line}: this is not UTF-8 text. Save the file as UTF-8.") from None
    return text.replace("\r\n", "\n").replace("\r", "\n").replace("\N{NO-BREAK SPACE}", " ")
