"""The points of a sweep, from its `--vary` options."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import product
from math import isfinite, prod

from pyscucgas.case import Case
from pyscucgas.case.cells import number_text
from pyscucgas.errors import InputError
from pyscucgas.files.problems import did_you_mean, quoted

MOST_POINTS = 10_000

# What can be varied, under the name of its field in a Task and its column in sweep.csv, with its title.
TITLES = {
    "initial_linepack": "Initial line pack (kSm³)",
    "power_demand": "Power demand (factor)",
    "gas_demand": "Gas demand (factor)",
    "contingencies": "Contingencies",
}
_CONTINGENCIES = ("all", "power", "gas", "none")
_FLAGS = {name.replace("_", "-"): name for name in TITLES}

Value = float | str


@dataclass(frozen=True, eq=False)
class Point:
    """A value for each varied name."""

    values: dict[str, Value]

    @property
    def label(self) -> str:
        return ", ".join(f"{name.replace('_', '-')}={value_text(value)}" for name, value in self.values.items())

    @property
    def folder(self) -> str:
        """The same whatever the order of the `--vary` options."""
        return "_".join(
            f"{flag}-{value_text(self.values[name])}" for flag, name in _FLAGS.items() if name in self.values
        )


def read_points(options: Sequence[str], case: Case) -> list[Point]:
    """Every combination of the values in texts such as "power-demand=0.9,1". An InputError lists all that is wrong."""
    axes: dict[str, list[Value]] = {}
    problems: list[str] = []
    for option in options:
        try:
            name, values = _axis(option, case)
            if name in axes:
                raise InputError("this name is varied twice. Put all its values into one --vary.")
            axes[name] = values
        except InputError as error:
            problems.append(f"--vary {quoted(option)}: {error}")
    if (size := prod(map(len, axes.values()))) > MOST_POINTS:
        problems.append(f"--vary: {size:,} points are more than the {MOST_POINTS:,} of one sweep. Give fewer values.")
    if problems:
        raise InputError(*problems)
    return [Point(dict(zip(axes, values, strict=True))) for values in product(*axes.values())]


def _axis(option: str, case: Case) -> tuple[str, list[Value]]:
    flag, _, listed = option.partition("=")
    flag = flag.strip().lower().replace("_", "-")
    if flag not in _FLAGS:
        remedy = did_you_mean(flag, _FLAGS, f"Write NAME=V1,V2,... with one of {', '.join(_FLAGS)}.")
        raise InputError(f"{quoted(flag)} cannot be varied. {remedy}")
    name, texts = _FLAGS[flag], [text.strip() for text in listed.split(",") if text.strip()]
    if not texts:
        raise InputError(f"there are no values. Write {flag}=V1,V2,...")
    if _lacks(case, name):
        raise InputError(f"the case has no {TITLES[name].partition(' (')[0].lower()} to scale. Vary something else.")
    return name, list(dict.fromkeys(_value(name, text) for text in texts))


def _lacks(case: Case, name: str) -> bool:
    if name == "initial_linepack":
        return not case.pipes["linepack_constant"].ne(0).any()
    return name != "contingencies" and not case.hourly(name).to_numpy().any()


def _value(name: str, text: str) -> Value:
    if name == "contingencies":
        if text.lower() not in _CONTINGENCIES:
            raise InputError(f"{quoted(text)} is not one of {', '.join(_CONTINGENCIES)}.")
        return text.lower()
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
