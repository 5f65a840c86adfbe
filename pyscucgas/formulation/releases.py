"""The statements of earlier releases, by which a user's edits are told from the files that the user copied."""

import json
from collections import Counter
from collections.abc import Iterable, Mapping
from functools import lru_cache
from hashlib import sha256
from pathlib import Path

from pyscucgas.bundled import MODELS
from pyscucgas.engines import Model, parse_model
from pyscucgas.errors import InputError
from pyscucgas.formulation.syntax import words_of

# A digest of each shipped statement. A checkout's models/ may be edited in place, so it cannot be the reference.
FINGERPRINTS = Path(__file__).with_name("shipped_models.json")
RELEASES = Path(__file__).with_name("releases")
# `init` leaves this beside its copies, so that a copy made between two releases is known too.
ORIGINAL_FILE = ".original.json"

Release = Mapping[str, Model]  # by file


parsed = lru_cache(maxsize=64)(parse_model)  # a run reads the same texts several times


def shipped_models() -> dict[str, Model]:
    first = ("master.mod", "subproblem.mod", "steering.mod", "coupling.mod", "steady_state.mod", "relaxation.mod")
    paths = dict.fromkeys([*(MODELS / name for name in first), *sorted(MODELS.glob("[!.]*.mod"))])
    return {path.name: parsed(read_source(path), path.name) for path in paths if path.exists()}


def fingerprints(release: Release) -> dict[str, dict[str, str]]:
    return {
        file: {s.name: sha256(" ".join(s.tokens).encode()).hexdigest()[:12] for s in model.statements}
        for file, model in release.items()
    }


def shipped_fingerprints() -> dict[str, dict[str, str]]:
    digests: dict[str, dict[str, str]] = json.loads(FINGERPRINTS.read_text(encoding="utf-8"))
    return digests


def record_of(release: Release) -> str:
    """The text of a file in releases/, or of ORIGINAL_FILE."""
    statements = {file: [" ".join(words_of(s)) for s in model.statements] for file, model in release.items()}
    return json.dumps(statements, indent=1) + "\n"


def known_releases(original: str | None) -> list[Release]:
    """The one that a folder's ORIGINAL_FILE records, then those in releases/."""
    records = [path.read_text(encoding="utf-8") for path in sorted(RELEASES.glob("*.json"), reverse=True)]
    try:
        return [
            {file: parsed("\n".join(statements), file) for file, statements in json.loads(record).items()}
            for record in filter(None, (original, *records))
        ]
    except (ValueError, TypeError, AttributeError):
        raise InputError(f"{ORIGINAL_FILE}: is damaged. Delete it from the models folder.") from None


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


def read_source(path: Path) -> str:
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
