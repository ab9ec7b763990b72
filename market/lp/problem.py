"""A linear or mixed-integer problem in matrix form, and its solution."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np
from scipy import sparse

from ..stack import Flags, Floats, Ints


@dataclass(frozen=True, eq=False, kw_only=True)
class Problem:
    """row_lower ≤ matrix · x ≤ row_upper and lower ≤ x ≤ upper. Treat it as read-only: the methods make new ones."""

    matrix: sparse.csr_array
    row_lower: Floats
    row_upper: Floats
    lower: Floats
    upper: Floats
    integer: Flags  # by column; an LP solve ignores it

    def with_bounds(self, columns: Ints, lower: Floats | Flags | float, upper: Floats | Flags | float) -> Self:
        new_lower, new_upper = self.lower.copy(), self.upper.copy()
        new_lower[columns], new_upper[columns] = lower, upper
        return replace(self, lower=new_lower, upper=new_upper)

    def with_rows(self, matrix: sparse.csr_array, lower: Floats, upper: Floats) -> Self:
        """Append rows."""
        return replace(
            self,
            matrix=sparse.vstack([self.matrix, matrix], format="csr"),
            row_lower=np.concatenate([self.row_lower, lower]),
            row_upper=np.concatenate([self.row_upper, upper]),
        )

    def only_rows(self, rows: Ints) -> Self:
        return replace(self, matrix=self.matrix[rows], row_lower=self.row_lower[rows], row_upper=self.row_upper[rows])

    def only_columns(self, columns: Ints) -> Self:
        lower, upper, integer = self.lower[columns], self.upper[columns], self.integer[columns]
        return replace(self, matrix=self.matrix[:, columns], lower=lower, upper=upper, integer=integer)


@dataclass(frozen=True, eq=False)
class Solution:
    values: Floats  # by column
    objective: float
    bound: float  # proven: nothing feasible costs less. It equals the objective when the solution is exact

    @property
    def gap(self) -> float:
        return float(relative_gap(np.array(self.objective), np.array(self.bound)))


def relative_gap(cost: Floats, bound: Floats) -> Floats:
    """Return how far above the least cost a cost may be, as a share of its size or of 1, whichever is more."""
    return np.maximum(cost - bound, 0.0) / np.maximum(np.abs(cost), 1.0)
