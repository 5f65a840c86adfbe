"""AMPL's language: statements, their parse trees, and rewriting. Nothing here knows about energy."""

from pyscucgas.language.statements import Kind, Model, Statement, parse_model
from pyscucgas.language.tree import Node

__all__ = ["Kind", "Model", "Node", "Statement", "parse_model"]
