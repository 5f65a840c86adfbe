from pathlib import Path

from pyscucgas.bundled import MODELS
from pyscucgas.engines import parse_model

FIRST_RELEASE = Path(__file__).parents[1] / "released" / "models1" / "shipped"


def models_with(folder, source=MODELS, *, changes=(), dat=None, **added):
    """A folder with just the edited files. Each keyword is a file's stem, and each change is (stem, old, new)."""
    folder = folder / "models"
    folder.mkdir()
    for stem in {*added, *(change[0] for change in changes)}:
        text = (source / f"{stem}.mod").read_text(encoding="utf-8")
        for _, old, new in (change for change in changes if change[0] == stem):
            assert old in text
            text = text.replace(old, new, 1)
        (folder / f"{stem}.mod").write_text(text + added.get(stem, ""), encoding="utf-8")
    if dat:
        (folder / "mine.dat").write_text(dat, encoding="utf-8")
    return folder


def last_line(folder, stem="master"):
    return len((folder / f"{stem}.mod").read_text(encoding="utf-8").splitlines())


def statement(text):
    return parse_model(text, "test.mod").statements[0]
