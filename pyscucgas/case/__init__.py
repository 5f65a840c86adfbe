"""Cases: reading, checking and writing."""

from pyscucgas.case.frames import build_case, check_case, make_case
from pyscucgas.case.service import in_service
from pyscucgas.case.stored.reading import read_case
from pyscucgas.case.stored.writing import save_case, write_case
from pyscucgas.case.types import Case

__all__ = ["Case", "build_case", "check_case", "in_service", "make_case", "read_case", "save_case", "write_case"]
