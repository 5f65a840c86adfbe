from pyscucgas.case.grid import Flags, Grid, Ints

__all__ = ["Flags", "Grid", "Ints"]
