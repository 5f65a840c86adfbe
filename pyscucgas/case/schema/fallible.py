"""The kinds of element that can fail, which the format, the solver, the verifier and the simulator all follow."""

from dataclasses import dataclass
from typing import Literal

Network = Literal["power", "gas"]


@dataclass(frozen=True)
class Fallible:
    """One kind. Its table has its name, in the plural."""

    kind: str
    network: Network
    has_column: bool = True  # whether a `contingency` column of its table lists outages of the whole day
    is_listable: bool = True  # whether contingencies.csv may name it
    is_divisible: bool = True  # whether a share of it can be left
    optional_limits: tuple[str, ...] = ()  # a share is one of these, so they cannot then all be blank

    @property
    def table(self) -> str:
        return f"{self.kind}s"


FALLIBLE = (
    Fallible("line", "power", is_listable=False, is_divisible=False),
    Fallible("pipe", "gas", is_divisible=False),
    Fallible("compressor", "gas", optional_limits=("max_ksm3_h", "max_power_mw")),
    Fallible("well", "gas"),
    Fallible("storage", "gas", has_column=False, optional_limits=("max_out_ksm3_h",)),
)
LISTABLE = tuple(fallible for fallible in FALLIBLE if fallible.is_listable)
