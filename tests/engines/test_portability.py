"""Ids and temporary folders on machines whose locale is not UTF-8."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

# Each id has a byte that Latin-1 calls a control code, or that macOS calls a space.
PROGRAM = r"""
import locale
from pyscucgas import InputError
from pyscucgas.engines import Index, Values, choose_engine, parse_model
from pyscucgas.runtime.clock import Clock

before = locale.setlocale(locale.LC_ALL, "")
towns = Index(["\xc1vila", "Stra\xdfe", "Citt\xe0", "\u6771\u4eac"])
text = '''set TOWNS; param least {TOWNS}; var x {t in TOWNS} >= least[t]; minimize cost: sum {t in TOWNS} x[t];
    subject to mine:  # \xc1vila needs more
        x['\xc1vila'] >= 7.25;'''
problem = choose_engine("embedded").open(parse_model(text, "towns.mod"), Clock())
problem.update({"TOWNS": towns, "least": Values(towns, [1.5, 2.5, 3.5, 4.5])})
problem.solve()
assert problem.values("x", towns).tolist() == [7.25, 2.5, 3.5, 4.5]
problem.update({"TOWNS": Index(["Stra\xdfe"]), "least": Values(Index(["Stra\xdfe"]), 1)})
try:
    problem.solve()
except InputError as error:
    assert "\xc1vila" in str(error), ascii(error)
    print(locale.localeconv()["decimal_point"], locale.setlocale(locale.LC_ALL) == before)
"""


@pytest.fixture(scope="module")
def locales(tmp_path_factory):
    """A folder that holds a Spanish locale in Latin-1, which also has a decimal comma."""
    folder = tmp_path_factory.mktemp("locales")
    if not shutil.which("localedef") or not Path("/usr/share/i18n/locales/es_ES").exists():
        pytest.skip("this system cannot build a locale")
    subprocess.run(["localedef", "-i", "es_ES", "-f", "ISO-8859-1", folder / "es_ES.latin1"], check=True)
    return folder


@pytest.mark.parametrize(
    ("name", "encoding", "point"),
    [("es_ES.latin1", "latin-1", ","), ("C.UTF-8", "latin-1", "."), ("C.UTF-8", "utf-8", ".")],
)
def test_any_id_in_any_locale_under_a_non_ascii_temporary_folder(locales, tmp_path, name, encoding, point):
    temporary = os.fsencode(tmp_path) + "/José".encode(encoding)
    Path(os.fsdecode(temporary)).mkdir()
    settings = {b"LC_ALL": name.encode(), b"LOCPATH": os.fsencode(locales), b"TMPDIR": temporary, b"PYTHONUTF8": b"0"}
    run = subprocess.run([sys.executable, "-c", PROGRAM], env=os.environb | settings, capture_output=True)
    assert (run.stderr, run.stdout.decode().split()) == (b"", [point, "True"])
