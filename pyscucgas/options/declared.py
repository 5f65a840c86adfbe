"""Each option of a run, declared once.

The keywords of `solve`, `roll` and `sweep`, the flags of their commands and the reference follow from an entry in
`StudyOptions` or `SolveOptions`. A field of its name in `Options` brings it to the solver and into summary.json.
"""

from collections.abc import Callable
from dataclasses import dataclass
from math import inf
from typing import Annotated, Any, Literal, TypedDict

Method = Literal["benders", "consensus"]


@dataclass(frozen=True)
class Check:
    """What a value other than None must be: as a test, and in the words that follow "Give"."""

    holds: Callable[[Any], bool]
    wanted: str


@dataclass(frozen=True)
class Option:
    """`help` is for the flag, and `doc` for the keyword if that needs other words. A `Literal` needs no check."""

    default: object
    help: str
    doc: str = ""
    metavar: str | None = None
    check: Check | None = None
    is_limit: bool = False  # it only ends a run early, so an unfinished roll may resume with another value


class StudyOptions(TypedDict, total=False):
    """Those that `run`, `roll` and `sweep` all take."""

    solver: Annotated[
        str,
        Option("highs", "Any solver but highs needs AMPL.", "The solver's name. Any but HiGHS needs AMPL.", "NAME"),
    ]
    method: Annotated[
        Literal["auto", "benders", "consensus"],
        Option(
            "auto",
            help="auto takes benders for a small gas network, and consensus for a large one.",
            doc='"auto", "benders" or "consensus".',
        ),
    ]
    contingencies: Annotated[
        Literal["all", "power", "gas", "none"],
        Option(
            "all",
            help="Which of the case's outages to secure.",
            doc='Which of the case\'s outages to study: "all", "power", "gas" or "none".',
        ),
    ]
    redispatch: Annotated[
        bool,
        Option(
            False,
            help="Let the units respond to every outage, and not only to those that take away power.",
            doc="Whether the units respond to every outage, and not only to those that take away power.",
        ),
    ]
    initial_linepack: Annotated[
        float | None,
        Option(
            None,
            help="Scale the initial line pack to this total. The final target is not scaled.",
            doc="Scales the initial line pack to this total, in kSm³.",
            metavar="KSM3",
            check=Check(lambda total: 0 < total < inf, "kSm³ above 0"),
        ),
    ]
    linepack: Annotated[
        bool,
        Option(
            True,
            help="Solve the steady-state gas model: pipes store nothing, and initial_bar and the target play no part.",
            doc="False solves the steady-state gas model, in which pipes store nothing.",
        ),
    ]
    gap: Annotated[
        float,
        Option(
            1e-4,
            help="Stop when the Benders gap is within this.",
            doc="The Benders gap at which to stop, as a share of the cost.",
            metavar="SHARE",
            check=Check(lambda share: 0 <= share < 1, "a share from 0 up to 1, such as 0.01 for 1%"),
        ),
    ]
    max_iterations: Annotated[
        int,
        Option(
            50,
            help="Stop after this many Benders iterations.",
            doc="The most Benders iterations.",
            metavar="N",
            check=Check(lambda number: number >= 1, "1 or more"),
            is_limit=True,
        ),
    ]
    time_limit: Annotated[
        float | None,
        Option(
            None,
            help="Stop then, and keep the best valid schedule.",
            doc="The most seconds.",
            metavar="SECONDS",
            check=Check(lambda seconds: 0 < seconds < inf, "seconds above 0"),
            is_limit=True,
        ),
    ]
    secure: Annotated[
        bool,
        Option(
            False,
            help="Break no limit, even where a penalty is cheaper.",
            doc="Whether to look for the cheapest schedule that breaks no limit, whatever the penalties.",
        ),
    ]


class SolveOptions(StudyOptions, total=False):
    """With those that only `run` takes."""

    secure_transients: Annotated[
        bool,
        Option(
            False,
            help="Tighten the pressure limits until a minute-by-minute replay keeps them.",
            doc="Whether to tighten the pressure limits until a minute-by-minute replay keeps them.",
        ),
    ]
    certify: Annotated[
        bool,
        Option(
            False,
            help="Also prove a lower bound on the cost.",
            doc="Whether to prove a lower bound on the cost as well.",
        ),
    ]
    value_of_information: Annotated[
        bool,
        Option(
            False,
            help="With scenarios, also work out the VSS and the EVPI.",
            doc="Whether to work out `vss` and `evpi` for a case with scenarios.",
        ),
    ]


@dataclass(frozen=True)
class Options:
    """What the run was asked for. A default here is what a summary.json that lacks the key stands for."""

    power_contingencies: bool = True
    gas_contingencies: bool = True
    initial_linepack_ksm3: float | None = None
    gap: float = 1e-4
    max_iterations: int = 50
    time_limit: float | None = None
    solver: str = "highs"
    certify: bool = False
    value_of_information: bool = False
    linepack: bool = True
    secure: bool = False
    method: Method = "benders"  # the one that ran
    secure_transients: bool = False
    redispatch: bool = False
