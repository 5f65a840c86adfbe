"""What the verifier found: as a table, as a conclusion, and as JSON."""

from dataclasses import asdict
from math import isfinite
from typing import Any

from pyscucgas.cli.terminal import Terminal
from pyscucgas.results.words.phrases import count
from pyscucgas.verifier import Check, Verification

_STYLES = {"ok": "", "fault": "bold red", "edited": "yellow"}
_BROKEN = {"law": "a broken physical law", "rule": "a broken rule", "cost": "a wrong cost"}


def show_checks(terminal: Terminal, verification: Verification) -> None:
    rows = [(check.name, check.status, _residual(check), check.where) for check in verification.checks]
    table = terminal.table(("Check", "Status", "Worst residual", "Where"), rows, justify="llrl")
    for row, check in zip(table.rows, verification.checks, strict=True):
        row.style = _STYLES[check.status]
    terminal.show(table)
    terminal.say()


def show_conclusion(terminal: Terminal, verification: Verification) -> None:
    """Faults are errors, so they show even under `--quiet`."""
    checks, faults = verification.checks, verification.faults
    edited = [check for check in checks if check.status == "edited"]
    if faults:
        terminal.error(f"verification found {_BROKEN[fault.kind]}: {_finding(fault)}" for fault in faults)
        terminal.say(f"Not verified: {len(faults)} of {count(len(checks), 'check')} failed.", "bold red")
    elif edited:
        terminal.say("Verified: every physical law holds. With the edited models, these differ:", "green")
        terminal.itemise(map(_finding, edited))
    else:
        terminal.say(f"Verified: all {count(len(checks), 'independent check')} pass.", "green")


def as_content(verification: Verification) -> dict[str, Any]:
    """For strict JSON, in which a residual that is not finite is null."""
    checks = [
        {**asdict(check), "residual": check.residual if isfinite(check.residual) else None}
        for check in verification.checks
    ]
    return {"ok": verification.ok, "checks": checks}


def _residual(check: Check) -> str:
    size = f"{check.residual:,.0f}" if 1e3 <= check.residual < 1e12 else f"{check.residual:.3g}"
    return f"{size} {check.unit}".rstrip()


def _finding(check: Check) -> str:
    return f"{check.name}, off by {_residual(check)}" + (f" at {check.where}." if check.where else ".")
