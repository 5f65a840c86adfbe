"""Why a unit runs as it does, and why a price is what it is, from saved results alone."""

from pyscucgas.results.explaining.answering import explain

__all__ = ["explain"]
