"""Reads the files of a models folder."""

import json
import posixpath
from collections.abc import Iterator
from pathlib import Path

from pyscucgas.bundled import MODELS
from pyscucgas.errors import InputError
from pyscucgas.formulation.releases import ORIGINAL_FILE, Release, shipped_record
from pyscucgas.language import Statement, parse_model

_SUBFOLDERS = ("power", "gas", "method")  # any other may hold a user's old versions


def is_data_file(name: str) -> bool:
    return name.lower().endswith(".dat")


def shipped_texts() -> dict[str, str]:
    """The files that we ship, with any edits that were made in place."""
    return {name: _read(MODELS, name) for name in json.loads(shipped_record())}


def shipped_models() -> Release:
    return {name: parse_model(_read(MODELS, name), name) for name in _names(MODELS) if name.endswith(".mod")}


def folder_texts(folder: Path) -> dict[str, str]:
    """Its model and data files and the files that they include, by their paths within it."""
    if not any(name.endswith(".mod") for name in _names(folder)) and (folder / "models").is_dir():
        folder /= "models"
    names, texts = list(_names(folder)), dict[str, str]()
    if not any(name.endswith(".mod") for name in names):
        raise InputError(f'--models: "{folder}" is not a folder with .mod files. `pyscucgas init DIR` writes one.')
    shipped = json.loads(shipped_record())
    for name in names:
        texts[name] = _read(folder, name)
        if name.endswith(".mod") and "include" in texts[name]:
            wanted = [s for s in parse_model(texts[name], name).statements if s.kind == "include"]
            for statement in (s for s in wanted if included_file(s) not in (*names, *shipped)):
                names.append(_own_include(folder, statement))
    return texts | {path.name: _read(folder, path.name) for path in folder.glob(ORIGINAL_FILE)}


def write_copies(folder: Path) -> None:
    """The shipped models, the record of their release, and a file for the user's own statements."""
    for name in shipped_texts():
        (folder / name).parent.mkdir(exist_ok=True)
        (folder / name).write_bytes((MODELS / name).read_bytes())
    (folder / ORIGINAL_FILE).write_text(shipped_record(), encoding="utf-8")
    (folder / "own.mod").write_bytes(Path(__file__).with_name("own.mod").read_bytes())


def included_file(statement: Statement) -> str:
    """As in AMPL when it runs in the models folder, a path counts from there."""
    return posixpath.normpath(statement.target)


def _own_include(folder: Path, statement: Statement) -> str:
    name = included_file(statement)
    if name.startswith(("/", "..")) or not name.endswith(".mod") or ":" in name or not (folder / name).is_file():
        raise InputError(
            f"{statement.place}: {statement.target} is no .mod file within the models folder. Put it there, and give "
            "its path from that folder. A .dat file is read without an include."
        )
    return name


def _names(folder: Path) -> Iterator[str]:
    for path in sorted(folder.glob("[!.]*")):
        if path.suffix == ".mod" or is_data_file(path.name):
            yield path.name
    for subfolder in _SUBFOLDERS:
        yield from (f"{subfolder}/{path.name}" for path in sorted((folder / subfolder).glob("[!.]*.mod")))


def _read(folder: Path, name: str) -> str:
    try:
        content = (folder / name).read_bytes()
    except OSError as error:
        raise InputError(f"{folder / name}: {error.strerror}. Check that it is a file that you may read.") from None
    try:
        text = content.decode("utf-16" if content[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig")
    except UnicodeDecodeError as error:
        if is_data_file(name) and b"param" not in content and b"set" not in content:
            return content.decode(errors="replace")  # it is passed over, with a note
        line = content.count(b"\n", 0, error.start) + 1
        raise InputError(f"{name}, line {line}: this is not UTF-8 text. Save the file as UTF-8.") from None
    return text.replace("\r\n", "\n").replace("\r", "\n").replace("\N{NO-BREAK SPACE}", " ")
