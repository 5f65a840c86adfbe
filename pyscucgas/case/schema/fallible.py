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
    is_divisible: bool = True  # whether a share of it can be left
    optional_limits: tuple[str, ...] = ()  # a share is one of these, so they cannot then all be blank

    @property
    def table(self) -> str:
        return f"{self.kind}s"


FALLIBLE = (
    Fallible("line", "power", optional_limits=("limit_mw",)),
    Fallible("dc_line", "power"),
    Fallible("unit", "power"),
    Fallible("renewable", "power", has_column=False),
    Fallible("pipe", "gas", is_divisible=False),
    Fallible("compressor", "gas", optional_limits=("max_ksm3_h", "max_power_mw")),
    Fallible("regulator", "gas", has_column=False, optional_limits=("max_ksm3_h",)),
    Fallible("well", "gas"),
    Fallible("storage", "gas", has_column=False, optional_limits=("max_out_ksm3_h",)),
)
NETWORK_OF = {fallible.kind: fallible.network for fallible in FALLIBLE}
