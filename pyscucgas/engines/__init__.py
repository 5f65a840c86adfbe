"""Translators and solvers behind one interface."""

from pyscucgas.engines.choice import choose_engine
from pyscucgas.engines.interface import Data, Engine, Floats, Index, Key, Outcome, Problem, Search, Values
from pyscucgas.language import Model, parse_model

__all__ = [
    "Data",
    "Engine",
    "Floats",
    "Index",
    "Key",
    "Model",
    "Outcome",
    "Problem",
    "Search",
    "Values",
    "choose_engine",
    "parse_model",
]
