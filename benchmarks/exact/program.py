"""A sparse linear program, built from whole arrays of variables and rows."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy import sparse

Numbers = NDArray[np.int64]  # of variables or of rows
Values = NDArray[np.float64]


@dataclass(frozen=True)
class Matrices:
    """Minimise cost @ x, with row_low <= rows @ x <= row_high and low <= x <= high."""

    cost: Values
    low: Values
    high: Values
    rows: sparse.csr_array
    row_low: Values
    row_high: Values


class Program:
    def __init__(self, step_h: float = 1.0) -> None:
        self.step_h = step_h
        self.whole: list[Numbers] = []  # binaries besides the commitment, which only a MIP can choose
        self.weight = 1.0  # of the costs of new variables
        self._columns = np.zeros((3, 0))  # cost, low, high
        self._row_limits = np.zeros((2, 0))
        self._terms = [np.zeros((3, 0))]  # row, coefficient, variable

    def variables(
        self,
        shape: tuple[int, ...],
        low: ArrayLike = 0,
        high: ArrayLike = np.inf,
        cost: ArrayLike = 0,
        once: ArrayLike = 0,
    ) -> Numbers:
        """`cost` is paid for each hour of a step, and `once` whatever the steps."""
        cost = self.weight * (self.step_h * np.asarray(cost, float) + np.asarray(once, float))
        first = self._columns.shape[1]
        self._columns = np.hstack([self._columns, _flat(shape, cost, low, high)])
        return np.arange(first, self._columns.shape[1]).reshape(shape)

    def rows(self, *terms: tuple[ArrayLike, Numbers], low: ArrayLike = -np.inf, high: ArrayLike = np.inf) -> Numbers:
        """One row for each position of the terms, which are (coefficients, variables) and broadcast together."""
        shape = np.broadcast_shapes(np.shape(low), np.shape(high), *(variables.shape for _, variables in terms))
        first = self._row_limits.shape[1]
        self._row_limits = np.hstack([self._row_limits, _flat(shape, low, high)])
        rows = np.arange(first, self._row_limits.shape[1]).reshape(shape)
        for coefficients, variables in terms:
            self.add(rows, coefficients, variables)
        return rows

    def equations(self, *terms: tuple[ArrayLike, Numbers], value: ArrayLike = 0) -> Numbers:
        return self.rows(*terms, low=value, high=value)

    def add(self, rows: Numbers, coefficients: ArrayLike, variables: Numbers) -> None:
        """Add a term to rows that exist. A row may come up several times, which makes a sum."""
        self._terms.append(_flat(np.broadcast_shapes(rows.shape, variables.shape), rows, coefficients, variables))

    def after(self, initial: ArrayLike, variables: Numbers) -> Numbers:
        """The variables of the period before, with constants for the start. Time is the first dimension."""
        return np.concatenate([self.variables((1, *variables.shape[1:]), initial, initial), variables[:-1]])

    def matrices(self) -> Matrices:
        rows, coefficients, variables = np.hstack(self._terms)
        shape = self._row_limits.shape[1], self._columns.shape[1]
        matrix = sparse.csr_array((coefficients, (rows.astype(int), variables.astype(int))), shape)
        matrix.eliminate_zeros()
        return Matrices(*self._columns.copy(), matrix, *self._row_limits.copy())


def _flat(shape: tuple[int, ...], *arrays: ArrayLike) -> Values:
    return np.array([np.broadcast_to(np.asarray(array, float), shape).ravel() for array in arrays])
