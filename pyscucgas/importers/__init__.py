"""Other tools' files as cases: MATPOWER, PGLib-UC, UnitCommitment.jl, PyPSA, matgas, GasLib and links between them."""

from pyscucgas.importers.conversion import NOTES_FILE, Imported, check_destination, convert, import_case, save_import

__all__ = ["NOTES_FILE", "Imported", "check_destination", "convert", "import_case", "save_import"]
