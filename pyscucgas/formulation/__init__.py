"""The .mod files, users' edits of them, and the data of those edits."""

from pyscucgas.formulation.model_files import Formulation, read_formulation

__all__ = ["Formulation", "read_formulation"]
