"""What a file or folder that no reader takes seems to be, and the way in."""

import re
from pathlib import Path

_TO_MATPOWER = "Export it as a MATPOWER .m case"
_TO_GAS_TABLES = "Enter the network in a case's gas tables, or write it as a matgas .m file"

# By a file's first bytes.
_BINARY = {
    rb"PK\x03\x04(?s:.*)xl/": "is a workbook. If it is a case, give it to run --case as it is",
    rb"PK\x03\x04|BZh|\xfd7zXZ|7z\xbc\xaf|Rar!|\x28\xb5\x2f\xfd|(?s:.{257})ustar": (
        "is an archive. Unpack it, and give one of its files"
    ),
    rb"MATLAB \d": "is a binary MATLAB file. Load it in MATLAB or Octave, and write it out as .m (MATPOWER: savecase)",
    rb"\xd0\xcf\x11\xe0": "is an old Excel workbook. If it is a case, save it as .xlsx and give it to run --case",
    rb"\x80[\x02-\x05]": "seems to be a Python pickle, which is never opened. Export the network from its own program",
    rb"SQLite format": "is an SQLite database. Export the network from its own program",
    rb"\x89HDF|CDF[\x01\x02\x05]": "is a packed netCDF file. Unpack it. If it is a PyPSA network, give it with --power",
    rb"%PDF": "is a PDF document. Give the data file that it describes",
}

# By its text. These come first, since a reader's own signs may be among their words.
_LOOKALIKES = {
    r"\A\s*(?i:<!doctype html|<html)": "is a web page. Download the raw file instead",
    r"\Aversion https://git-lfs": "is a Git LFS pointer, not the data. Fetch the file with git lfs pull",
    r"(?m)^[ \t]*(mgc\.(node\.\w+|well|comp|sto)|connect\.(power|interc)\.\w+)[ \t]*=": (
        f"seems to be an MPNG case, which is not GasModels' matgas. {_TO_GAS_TABLES}. "
        "Its MATPOWER case goes with --power"
    ),
    r"(?m)^[ \t]*mgc\.(producer|consumer)[ \t]*=": (
        "seems to be in GasModels' old format, with producers and consumers. Write them as receipts and deliveries, "
        "as today's matgas has them"
    ),
}
_OTHERS = {
    r'"_(module|class)"\s*:\s*"pandapipes': f"seems to be a pandapipes network. {_TO_GAS_TABLES}",
    r'"_(module|class)"\s*:\s*"pandapower': (
        "seems to be a pandapower network. Read it with PyPSA's import_from_pandapower_net, and give that network"
    ),
    r'\A\s*\{(?=(?s:.*)"elements"\s*:)(?=(?s:.*)"system"\s*:)': (
        f"seems to be an Egret model. {_TO_MATPOWER} or a PGLib-UC instance"
    ),
    r'"(fr|f)_junction"\s*:': "seems to be GasModels' JSON. Give the matgas .m file that it came from",
    r'"(gen_bus|f_bus)"\s*:': f"seems to be PowerModels' JSON. {_TO_MATPOWER}, with export_matpower",
    r'\A\s*\{(?s:.*)"baseMVA"\s*:': f"seems to be a MATPOWER case as JSON. {_TO_MATPOWER}, with savecase",
    r'"(Thermal: )?Is on"\s*:': "seems to be a solution of UnitCommitment.jl. Give the instance that it solves",
    r'"__metadata__"\s*:': f"seems to be a PowerSystems.jl system. {_TO_MATPOWER}",
    r"(?i)END OF BUS DATA": f"seems to be a PSS/E .raw file. {_TO_MATPOWER}, with MATPOWER's psse2mpc and savecase",
    r"BUS DATA FOLLOWS": f"seems to be in the IEEE Common Data Format. {_TO_MATPOWER}, with MATPOWER's cdf2mpc",
    r"\bxmlns:cim=": f"seems to be a CIM or CGMES model. {_TO_MATPOWER}",
    r"""ppc\[["']bus["']\]""": f"seems to be a PYPOWER case, which is code and is never run. {_TO_MATPOWER}",
    r"(?m)^\s*format\s*=\s*\d": "seems to be the case.toml of a case. Give its folder to run --case",
    r"\Aname,.*\b(v_nom|p_nom|bus0)\b": "seems to be one table of a PyPSA network. Give its whole folder with --power",
}
_JSON = r"\A\s*[\[{]"


def binary_kind(data: bytes) -> str | None:
    return next((f"{text}." for sign, text in _BINARY.items() if re.match(sign, data)), None)


def lookalike(text: str) -> str | None:
    return next((f"{words}." for sign, words in _LOOKALIKES.items() if re.search(sign, text)), None)


def text_kind(text: str, wanted: str) -> str:
    """For a text that no reader knows. `wanted` says what the option reads."""
    for sign, words in _OTHERS.items():
        if re.search(sign, text):
            return f"{words}."
    if not text.strip():
        return f"is empty. Give {wanted}."
    return f"is {'JSON, but ' if re.match(_JSON, text) else ''}not {wanted}."


def folder_kind(folder: Path, wanted: str) -> str:
    if (folder / "case.toml").is_file():
        return "is already a case. Give it to run --case."
    if (folder / "gen.csv").is_file() and (folder / "branch.csv").is_file():
        return f"seems to hold tables in the layout of RTS-GMLC or MATPOWER. {_TO_MATPOWER}."
    files = sorted(
        path.name for path in folder.glob("*") if path.suffix in (".m", ".net", ".scn", ".json", ".gz", ".nc")
    )
    return f"is a folder. Give {f'one of its files, such as {files[0]}' if files else wanted}."
