"""Words for the devices that do harm by staying open."""

from pyscucgas.results.states import cause, gas_outages
from pyscucgas.results.types import Result
from pyscucgas.results.words.phrases import name_hours

_MOST_HINTS = 2


def idle_device_hints(result: Result) -> list[str]:
    """A sentence for each of the costliest, in the state in which it costs most."""
    rows, outages = result.idle_devices, gas_outages(result)
    groups = sorted(rows.groupby(["kind", "device", "state"]), key=lambda group: -group[1]["saving_per_bar"].sum())
    hints: dict[tuple[object, object], str] = {}
    for (kind, device, state), group in groups:
        hints.setdefault(
            (kind, device),
            f"{cause(outages.get(str(state)))}, {kind} {device} is not needed to carry gas in "
            f"{name_hours(result.case, group['hour'])}, but the pressures that it allows hold the network back. "
            f"If it can be shut off, set can_shut to yes in {kind}s.csv.",
        )
    return list(hints.values())[:_MOST_HINTS]
