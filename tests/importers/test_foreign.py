import gzip
import pickle

import pytest

from pyscucgas import InputError, import_case
from tests.importers.samples import matpower


@pytest.mark.parametrize(
    ("option", "content", "words"),
    [
        ("gas", "mgc.pbase = 500;\nmgc.node.info = [1 2 435];", "an MPNG case"),
        ("power", "mgc.pbase = 500;\nmgc.well = [1 2 435];", "an MPNG case"),
        ("gas", "mgc.junction = [1];\nmgc.producer = [1];", "GasModels' old format"),
        ("gas", b"\x89HDF\r\n\x1a\n\0\0", "a PyPSA network. Give it with --power"),
        ("power", '{"_module": "pandapower.auxiliary", "_class": "pandapowerNet"}', "a pandapower network"),
        ("power", '{"baseMVA": 100, "branch": {"1": {"f_bus": 1}}}', "PowerModels' JSON"),
        ("power", '{"system": {"baseMVA": 100}, "elements": {}}', "an Egret model"),
        ("gas", '{"pipe": {"1": {"fr_junction": 1}}}', "GasModels' JSON"),
        ("power", '{"colour": "red"}', "is JSON, but not a MATPOWER case"),
        ("power", "0, 100.0\n0 / END OF BUS DATA, BEGIN LOAD DATA", "PSS/E"),
        ("power", "<!DOCTYPE html>\n<pre>\nmpc.bus = [];</pre>", "a web page"),
        ("power", "version https://git-lfs.github.com/spec/v1\noid sha256:0", "Git LFS pointer"),
        ("power", pickle.dumps({"bus": []}), "pickle"),
        ("power", b"PK\x03\x04\0\0case9.m", "is an archive"),
        ("power", b"MATLAB 5.0 MAT-file\0", "savecase"),
        ("power", gzip.compress(matpower().encode())[:-20], "damaged or cut short"),
        ("power", "\n", "is empty"),
    ],
    ids=lambda value: value if isinstance(value, str) and len(value) < 30 else "",
)
def test_a_foreign_file_is_named(refusal, option, content, words):
    assert words in refusal(**{option: content})


@pytest.mark.parametrize(
    ("files", "words"),
    [
        (["case.toml", "buses.csv"], "already a case"),
        (["grid.m"], "such as grid.m"),
        (["gen.csv", "branch.csv"], "RTS"),
    ],
)
def test_a_folder_is_named(tmp_path, files, words):
    for name in files:
        (tmp_path / name).touch()
    with pytest.raises(InputError, match=words):
        import_case(power=str(tmp_path))


def test_an_object_of_another_kind_is_named():
    with pytest.raises(InputError, match=r"a path or a pypsa\.Network, not a dict"):
        import_case(power={})
