"""The points of a sweep, from its `--vary` options."""

import re
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from hashlib import sha256
from itertools import product
from math import isfinite, prod

from pandas.api.types import is_list_like

from pyscucgas.case import Case
from pyscucgas.case.edits import Target, Value, find_target, read_value
from pyscucgas.case.intake.cells import number_text
from pyscucgas.case.schema import HOURLY_TABLES, TABLES
from pyscucgas.case.settings import SECTION_OF_KEY
from pyscucgas.errors import InputError
from pyscucgas.files.problems import did_you_mean, quoted
from pyscucgas.options.declared import StudyOptions
from pyscucgas.options.keywords import keywords_of
from pyscucgas.solver.scenarios.running import refuse_scenarios

MOST_POINTS = 10_000

# The title of each option that can be varied, under its name in a Task or its options, and its column in sweep.csv.
TITLES = {
    "initial_linepack": "Initial line pack (kSm³)",
    "power_demand": "Power demand (factor)",
    "gas_demand": "Gas demand (factor)",
    "contingencies": "Contingencies",
    "linepack": "Line pack",
}
_CONTINGENCIES = keywords_of(StudyOptions)["contingencies"].choices
_SWITCH = dict.fromkeys(("yes", "on", "true", "1"), "yes") | dict.fromkeys(("no", "off", "false", "0"), "no")
_FLAGS = {name.replace("_", "-"): name for name in TITLES}
_LONGEST_FOLDER = 120


@dataclass(frozen=True, eq=False)
class Point:
    """A value for each varied name."""

    values: dict[str, Value]
    targets: dict[str, Target] = field(default_factory=dict)  # for the names that are parts of the case

    @property
    def options(self) -> dict[str, Value | bool]:
        given = ((name, value) for name, value in self.values.items() if name not in self.targets)
        return {name: value == "yes" if name == "linepack" else value for name, value in given}

    @property
    def edits(self) -> tuple[tuple[Target, Value], ...]:
        """A whole column comes before its cells, whatever the order of the `--vary` options."""
        return tuple(sorted((target, self.values[name]) for name, target in self.targets.items()))

    @property
    def titles(self) -> dict[str, str]:
        return {name: TITLES.get(name, name) for name in self.values}

    @property
    def label(self) -> str:
        return ", ".join(f"{flag_of(name)}={value_text(value)}" for name, value in self.values.items())

    @property
    def folder(self) -> str:
        """The same whatever the order of the `--vary` options. A digest stands for what a folder's name cannot hold."""
        names = [*(name for name in TITLES if name in self.values), *sorted(self.targets)]
        whole = "_".join(f"{flag_of(name)}-{value_text(self.values[name])}" for name in names)
        safe = re.sub(r"[^A-Za-z0-9_.+-]|\.$", "_", whole)[:_LONGEST_FOLDER]
        return safe if safe == whole else f"{safe}-{sha256(whole.encode(errors='replace')).hexdigest()[:8]}"


def flag_of(name: str) -> str:
    """How `--vary` writes a name."""
    return name.replace("_", "-") if name in TITLES else name


def read_points(
    options: Sequence[str] | Mapping[str, Iterable[object]], case: Case, own_names: Collection[str] = ()
) -> list[Point]:
    """Every combination of the values in texts such as "power-demand=0.9,1". An InputError lists all that is wrong."""
    refuse_scenarios(case, "sweep")
    axes: dict[str, list[Value]] = {}
    targets: dict[str, Target] = {}
    problems: list[str] = []
    for option, word, texts in _split(options):
        try:
            name, target, values = _axis(word, texts, case, own_names)
            if name in axes:
                raise InputError("this name is varied twice. Put all its values into one --vary.")
            axes[name] = values
            if target:
                targets[name] = target
        except InputError as error:
            problems.append(f"--vary {quoted(option)}: {error}")
    if (size := prod(map(len, axes.values()))) > MOST_POINTS:
        problems.append(f"--vary: {size:,} points are more than the {MOST_POINTS:,} of one sweep. Give fewer values.")
    if problems:
        raise InputError(*problems)
    return [Point(dict(zip(axes, values, strict=True)), targets) for values in product(*axes.values())]


def _split(options: Sequence[str] | Mapping[str, Iterable[object]]) -> Iterator[tuple[str, str, list[str]]]:
    """Each option as it was given, its name, and its values as text."""
    if isinstance(options, Mapping):
        for name, given in options.items():
            yield name, name, [str(value) for value in (given if is_list_like(given) else [given])]
        return
    for option in options:
        word, _, listed = option.rpartition("=") if "=" in option else (option, "", "")
        yield option, word.strip(), [text.strip() for text in listed.split(",") if text.strip()]


def _axis(
    word: str, texts: list[str], case: Case, own_names: Collection[str]
) -> tuple[str, Target | None, list[Value]]:
    flag = word.lower().replace("_", "-")
    target = None if flag in _FLAGS else find_target(word, case, own_names)
    if target is None and flag not in _FLAGS:
        raise InputError(f"{quoted(word)} cannot be varied. {_remedy(word)}")
    if not texts:
        raise InputError(f"there are no values. Write {word}=V1,V2,...")
    if target:
        return target.name, target, list(dict.fromkeys(read_value(target, text, case) for text in texts))
    name = _FLAGS[flag]
    if _lacks(case, name):
        raise InputError(f"the case has no {TITLES[name].partition(' (')[0].lower()} to scale. Vary something else.")
    return name, None, list(dict.fromkeys(_value(name, text) for text in texts))


def _remedy(word: str) -> str:
    first, dot, _ = word.partition(".")
    parts = [*TABLES, *HOURLY_TABLES, *filter(None, SECTION_OF_KEY.values()), "parameters"]
    forms = f"one of {', '.join(_FLAGS)}, a key of case.toml, TABLE.COLUMN or TABLE.ID.COLUMN"
    near = parts if dot else [*_FLAGS, *(key for key, section in SECTION_OF_KEY.items() if section)]
    return did_you_mean(first, () if first in parts else near, f"Write NAME=V1,V2,... with {forms}.")


def _lacks(case: Case, name: str) -> bool:
    if name in ("initial_linepack", "linepack"):
        return not case.pipes["linepack_constant"].ne(0).any()
    return name != "contingencies" and not case.hourly(name).to_numpy().any()


def _value(name: str, text: str) -> Value:
    if name == "contingencies":
        if text.lower() not in _CONTINGENCIES:
            raise InputError(f"{quoted(text)} is not one of {', '.join(_CONTINGENCIES)}.")
        return text.lower()
    if name == "linepack":
        if text.lower() not in _SWITCH:
            raise InputError(f"{quoted(text)} is neither yes nor no.")
        return _SWITCH[text.lower()]
    try:
        number = float(text)
    except ValueError:
        number = -1.0
    if name == "initial_linepack" and not (isfinite(number) and number > 0):
        raise InputError(f"{quoted(text)} is not a number above 0. Give kSm³, with no thousands separator.")
    if not (isfinite(number) and number >= 0):
        raise InputError(f"{quoted(text)} is not a factor of 0 or more. For 10% more demand, write 1.1.")
    return number + 0.0  # -0.0 would name another folder


def value_text(value: Value) -> str:
    return value if isinstance(value, str) else number_text(value)
