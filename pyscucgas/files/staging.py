"""Writes a folder or a file whole or not at all.

The new content is written out of sight and then takes the destination's place in one step. Where the destination
must stay (it holds other files, is the working directory or a mount point, or the system cannot swap folders), the
finished content moves into it as `_READY` in one step, and from there file by file. `recover` completes those moves
after a crash.
"""

import os
import shutil
import sys
import time
from collections.abc import Collection, Iterator
from contextlib import ExitStack, contextmanager, suppress
from hashlib import sha256
from pathlib import Path

from pyscucgas.errors import InputError
from pyscucgas.files.system_calls import exchange, flush, locked

_PREFIX = ".pyscucgas-"
_READY = f"{_PREFIX}ready"
_PLAN = f"{_PREFIX}plan"
_CLUTTER = {".DS_Store", ".gitignore", ".gitkeep", "Thumbs.db", "desktop.ini"}
_ABANDONED_AFTER_S = 3600


def is_vacant(folder: Path) -> bool:
    """Whether the folder is absent or as good as empty."""
    if not folder.is_dir():
        return not folder.exists()
    return all(path.name in _CLUTTER or path.name.startswith(_PREFIX) for path in folder.iterdir())


def check_writable(folder: Path) -> None:
    """Fail now if the folder cannot be written later. Nothing is left behind."""
    with explaining(folder):
        real = _real(folder)
        nearest = next(path for path in (real, *real.parents) if path.exists())
        if not nearest.is_dir():
            raise InputError(f"{folder}: cannot be a folder, because {nearest} is a file. Choose another folder.")
        probe = _unique_path(nearest, real)
        probe.mkdir()
        probe.rmdir()


@contextmanager
def staged_folder(folder: Path, *, replacing: Collection[str] = (), last: str = "") -> Iterator[Path]:
    """Give an empty folder to fill. If the block ends well, its content appears in `folder`.

    The files in `replacing`, given as relative paths with "/", are deleted. Any other file is kept, and never
    overwritten. `last` names the file by which readers know a complete folder.
    """
    check_writable(folder)
    with explaining(folder):
        real = _real(folder)
        recover(real)
        real.parent.mkdir(parents=True, exist_ok=True)
        stays = real.exists() and _must_stay(real)
        with _workspace(real if stays else real.parent, real) as staging:
            yield staging
            for path in (*staging.rglob("*"), staging):
                flush(path)
            present = _files(real)
            kept = present - set(replacing)
            new = _files(staging)
            if clash := sorted(kept & (new | {parent.as_posix() for file in new for parent in Path(file).parents})):
                raise InputError(f"{folder / clash[0]}: is in the way. Move it, or choose another folder.")
            if not real.exists():
                staging.rename(real)
            elif stays or kept or not exchange(staging, real):
                _move_in(staging, real, sorted(present - kept - new), last)
            flush(real.parent)


@contextmanager
def staged_file(path: Path) -> Iterator[Path]:
    """Give a path to write. If the block ends well, that file replaces `path`."""
    check_writable(path.parent)
    with explaining(path):
        real = _real(path)
        real.parent.mkdir(parents=True, exist_ok=True)
        with _workspace(real.parent, real) as staging:
            yield staging / real.name
            flush(staging / real.name)
            (staging / real.name).replace(real)


@contextmanager
def holding(folder: Path, writer: str) -> Iterator[None]:
    """Keep a folder to one long piece of work, such as a "sweep". A new folder that stays empty goes again."""
    check_writable(folder)
    is_new = not folder.exists()
    with ExitStack() as stack:
        with explaining(folder):
            _real(folder).mkdir(parents=True, exist_ok=True)
            try:
                stack.enter_context(locked(folder))
            except BlockingIOError:
                text = f"{folder}: another {writer} is writing there. Wait, or choose another folder."
                raise InputError(text) from None
        try:
            yield
        finally:
            if is_new:
                with suppress(OSError):
                    folder.rmdir()


def recover(folder: Path) -> None:
    """Complete a write that was cut short after its content was whole."""
    ready = folder / _READY
    if ready.is_symlink() or not ready.is_dir():
        return
    with explaining(folder):
        if (ready / _PLAN).is_file():
            waiting = {file for file in _files(ready) - {_PLAN} if not file.endswith("/")}
            if any(not (folder / file).parent.resolve().is_relative_to(folder.resolve()) for file in waiting):
                raise InputError(f"{ready}: would be moved through a link, out of {folder}. Delete it or the link.")
            last, *obsolete = os.fsdecode((ready / _PLAN).read_bytes()).split("\0")
            # Without its last file, the folder cannot pass for complete while old and new are mixed.
            for file in sorted(_files(folder) & {*obsolete, *(waiting & {last})}, key=lambda file: file != last):
                (folder / file).unlink()
                with suppress(OSError):
                    (folder / file).parent.rmdir()
            for file in sorted(waiting, key=lambda file: (file == last, file)):
                (folder / file).parent.mkdir(parents=True, exist_ok=True)
                (ready / file).replace(folder / file)
            flush(folder)
        shutil.rmtree(ready)


@contextmanager
def explaining(path: Path) -> Iterator[None]:
    """Turn the system's refusal to write into a message."""
    try:
        yield
    except OSError as error:
        cause = error.strerror or error
        remedy = "Choose a place that you may write to and that has room, and close programs that have its files open."
        raise InputError(f"{path}: cannot be written ({cause}). {remedy}") from error


def _real(path: Path) -> Path:
    """Where a path leads, so that a link to a folder stays a link."""
    with suppress(FileNotFoundError, NotADirectoryError):
        path.stat()  # fails on a loop of links
    return path.resolve()


def _must_stay(folder: Path) -> bool:
    return Path.cwd().is_relative_to(folder) or os.path.ismount(folder) or not os.access(folder.parent, os.W_OK)


def _files(folder: Path) -> set[str]:
    """Each file, link and empty sub-folder, the last with a final "/". Workspaces are left out."""
    found = set()
    for path in folder.iterdir() if folder.is_dir() else ():
        if not path.is_dir() or path.is_symlink():
            found.add(path.name)
        elif not path.name.startswith(_PREFIX):
            found |= {f"{path.name}/{file}" for file in _files(path)} or {f"{path.name}/"}
    return found


def _tag(destination: Path) -> str:
    return f"{_PREFIX}{sha256(os.fsencode(destination.name)).hexdigest()[:8]}-"


def _unique_path(parent: Path, destination: Path) -> Path:
    return parent / f"{_tag(destination)}{os.urandom(6).hex()}"


@contextmanager
def _workspace(parent: Path, destination: Path) -> Iterator[Path]:
    """A hidden folder that is gone afterwards, as are those that killed runs left for the same destination."""
    for leftover in parent.glob(f"{_tag(destination)}*"):
        with suppress(OSError), locked(leftover):
            if sys.platform != "win32" or time.time() - leftover.stat().st_mtime > _ABANDONED_AFTER_S:
                shutil.rmtree(leftover)
    staging = _unique_path(parent, destination)
    staging.mkdir()
    try:
        with locked(staging):
            yield staging
    finally:
        shutil.rmtree(staging, ignore_errors=True)


def _move_in(staging: Path, folder: Path, obsolete: list[str], last: str) -> None:
    (staging / _PLAN).write_bytes(os.fsencode("\0".join([last, *obsolete])))
    flush(staging / _PLAN)
    staging.rename(folder / _READY)
    flush(folder)
    recover(folder)
