"""The finished windows of a roll, kept in its results folder until the whole is written."""

import json
import shutil
from collections.abc import Iterator, Mapping
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path

from pyscucgas.errors import InputError
from pyscucgas.files.json_text import parse_json
from pyscucgas.files.staging import explaining, staged_file
from pyscucgas.files.system_calls import locked
from pyscucgas.results import Result, load_result, save_result
from pyscucgas.results.words.phrases import listing
from pyscucgas.studies.rolling.plan import Window
from pyscucgas.verifier import verify

FOLDER = ".pyscucgas-roll"  # a folder with nothing but such names still counts as empty
_RECORD_FILE = "roll.json"


@dataclass(frozen=True)
class Checkpoints:
    """A results folder for each window, written whole or not at all."""

    folder: Path

    def load(self, window: Window) -> Result | None:
        """The window's results, if they are there and sound."""
        try:
            result = load_result(self._place(window))
        except InputError:
            return None
        return result if verify(result).ok else None

    def drop_from(self, window: Window) -> None:
        """The later windows start from this one, so they go first."""
        later = [path for path in self.folder.glob("window-*") if path.name >= self._place(window).name]
        with explaining(self.folder):
            for path in sorted(later, reverse=True):
                shutil.rmtree(path)

    def save(self, window: Window, result: Result) -> None:
        save_result(result, self._place(window))

    def _place(self, window: Window) -> Path:
        return self.folder / f"window-{window.number:04}"


@contextmanager
def claimed(out: Path, inputs: Mapping[str, object], *, restart: bool) -> Iterator[Checkpoints]:
    """Hold the folder against other rolls. If the block ends well, or finishes no window, the checkpoints go.

    `inputs` names all that the windows depend on, each in words for the user.
    """
    folder, is_new = out / FOLDER, not out.exists()
    with ExitStack() as stack:
        with explaining(out):
            if folder.is_symlink():
                raise InputError(f"{folder}: is a link, and could be overwritten. Delete it, or choose another folder.")
            folder.mkdir(parents=True, exist_ok=True)
            try:
                stack.enter_context(locked(folder))
            except BlockingIOError:
                raise InputError(f"{out}: another roll is writing there. Wait, or choose another folder.") from None
        checkpoints = Checkpoints(folder)
        if restart:
            checkpoints.drop_from(Window(0, 0, 0, 0))
        if any(folder.glob("window-*")):
            _check_unchanged(out, inputs)
        with staged_file(folder / _RECORD_FILE) as staging:
            staging.write_text(json.dumps(inputs, indent=2) + "\n", "utf-8")
        is_done = False
        try:
            yield checkpoints
            is_done = True
        finally:
            if is_done or not any(folder.glob("window-*")):
                shutil.rmtree(folder, ignore_errors=True)
                with suppress(OSError):
                    if is_new:
                        out.rmdir()


def _check_unchanged(out: Path, inputs: Mapping[str, object]) -> None:
    remedy = "add --restart to discard its windows, or choose another folder."
    try:
        before = dict(parse_json((out / FOLDER / _RECORD_FILE).read_text("utf-8")))
    except (OSError, ValueError, TypeError):
        raise InputError(f"{out}: holds an unfinished roll whose record cannot be read. Either {remedy}") from None
    if changed := [name for name, value in inputs.items() if before.get(name) != value]:
        raise InputError(
            f"{out}: holds an unfinished roll that differs in {listing(changed)}. Undo that to resume it, {remedy}"
        )
