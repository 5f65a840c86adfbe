"""What safe writing needs from the operating system, and differs between systems."""

import ctypes
import os
import shutil
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

if sys.platform != "win32":
    import fcntl


@contextmanager
def locked(folder: Path) -> Iterator[None]:
    """Mark a folder as in use, or raise BlockingIOError if it is. The mark dies with the process."""
    if sys.platform == "win32":
        yield
        return
    descriptor = os.open(folder, os.O_RDONLY)
    try:
        try:
            fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            raise
        except OSError:
            pass  # some network file systems have no locks
        yield
    finally:
        os.close(descriptor)


def flush(path: Path) -> None:
    """Wait until the disk has it. Not every system can do that for a folder."""
    is_folder = path.is_dir()
    with suppress(*([OSError] if is_folder else [])):
        descriptor = os.open(path, os.O_RDWR if sys.platform == "win32" else os.O_RDONLY)
        try:
            os.fsync(descriptor)
        finally:
            os.close(descriptor)


def exchange(staging: Path, folder: Path) -> bool:
    """Swap two folders in one step, if the system can."""
    if sys.platform == "win32":
        return False
    with suppress(OSError):
        shutil.copymode(folder, staging)
    libc = ctypes.CDLL(None)
    old, new, here, swap = os.fsencode(folder), os.fsencode(staging), -100, 2  # AT_FDCWD, RENAME_EXCHANGE
    if hasattr(libc, "renameat2"):
        return bool(libc.renameat2(here, new, here, old, swap) == 0)
    return hasattr(libc, "renamex_np") and libc.renamex_np(new, old, swap) == 0
