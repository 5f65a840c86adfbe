from pathlib import Path

from pyscucgas.bundled import MODELS
from pyscucgas.engines import parse_model

FIRST_RELEASE, FLAT_RELEASE = (Path(__file__).parents[1] / "released" / f"models{n}" / "shipped" for n in (1, 2))


def models_with(folder, source=MODELS, *, changes=(), dat=None, **added):
    """A folder with just the edited files. Each keyword is a file's stem, and each change is (stem, old, new)."""
    folder = folder / "models"
    folder.mkdir(parents=True)
    for stem in {*added, *(change[0] for change in changes)}:
        shipped = next(source.rglob(f"{stem}.mod"), None)
        text = shipped.read_text(encoding="utf-8") if shipped else ""
        path = folder / (shipped.relative_to(source) if shipped else f"{stem}.mod")
        for _, old, new in (change for change in changes if change[0] == stem):
            assert old in text
            text = text.replace(old, new, 1)
        path.parent.mkdir(exist_ok=True)
        path.write_text(text + added.get(stem, ""), encoding="utf-8")
    if dat:
        (folder / "mine.dat").write_text(dat, encoding="utf-8")
    return folder


def last_line(folder, stem="master"):
    return len(next(folder.rglob(f"{stem}.mod")).read_text(encoding="utf-8").splitlines())


def statement(text):
    return parse_model(text, "test.mod").statements[0]
