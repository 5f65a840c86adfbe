"""`respond`: the rest of the day, planned afresh after a failure."""

from pyscucgas.studies.responding.responding import respond

__all__ = ["respond"]
