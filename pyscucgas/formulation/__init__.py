"""The .mod files, users' edits of them, and the data and answers of those edits."""

from pyscucgas.formulation.answers import Answers, answer_tables, read_answers
from pyscucgas.formulation.layout import BOTH, GAS, POWER
from pyscucgas.formulation.own_data import check_own_data, own_data
from pyscucgas.formulation.reading import read_formulation
from pyscucgas.formulation.types import Formulation

__all__ = [
    "BOTH",
    "GAS",
    "POWER",
    "Answers",
    "Formulation",
    "answer_tables",
    "check_own_data",
    "own_data",
    "read_answers",
    "read_formulation",
]
