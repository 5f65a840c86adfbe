"""A long case, solved window by window."""

from pyscucgas.studies.rolling.rolling import roll

__all__ = ["roll"]
