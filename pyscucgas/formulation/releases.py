"""The statements that each release shipped, by which a user's edits are told from the files that the user copied."""

import json
from collections import Counter
from collections.abc import Iterable, Mapping
from pathlib import Path

from pyscucgas.errors import InputError
from pyscucgas.files.json_text import parse_json
from pyscucgas.language import Model, parse_model

# A checkout's models/ may be edited in place, so it cannot be the reference.
SHIPPED_RECORD = Path(__file__).with_name("shipped_models.json")
RELEASES = Path(__file__).with_name("releases")
# `init` leaves this beside its copies, so that a copy made between two releases is known too.
ORIGINAL_FILE = ".original.json"

Release = Mapping[str, Model]  # by file


def record_of(release: Release) -> str:
    """The text of SHIPPED_RECORD, of ORIGINAL_FILE, or of a file in releases/."""
    statements = {
        file: [" ".join([*s.tokens, *(f"# @{tag}" for tag in sorted(s.tags))]) for s in model.statements]
        for file, model in sorted(release.items())
    }
    return json.dumps(statements, indent=1) + "\n"


def read_record(record: str) -> Release:
    try:
        return {file: parse_model("\n".join(lines), file) for file, lines in parse_json(record).items()}
    except (ValueError, TypeError, AttributeError):
        raise InputError(f"{ORIGINAL_FILE}: is damaged. Delete it from the models folder.") from None


def shipped_record() -> str:
    return SHIPPED_RECORD.read_text(encoding="utf-8")


def earlier_releases() -> dict[str, Release]:
    """By version, the newest first."""
    paths = sorted(RELEASES.glob("*.json"), key=lambda path: [*map(int, path.stem.split("."))], reverse=True)
    return {path.stem: read_record(path.read_text(encoding="utf-8")) for path in paths}


def origin(file: str, copy: Model, releases: Iterable[Release]) -> Release | None:
    """The release whose file differs least from this copy. The first wins a tie."""
    candidates = (release for release in releases if file in release)
    return min(candidates, key=lambda release: _distance(copy, release[file]), default=None)


def _distance(one: Model, other: Model) -> int:
    """The number of pairs of neighbouring words, statement by statement, that only one of the two has."""
    a, b = (
        Counter((s.name, *s.tokens[i : i + 2]) for s in model.statements for i in range(len(s.tokens)))
        for model in (one, other)
    )
    return (a - b).total() + (b - a).total()
