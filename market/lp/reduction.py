"""A problem cut down to the columns and rows that still matter once most binaries are fixed.

Most rows are then mere bounds, or cannot bind. Dropping them changes neither the optima nor the optimal duals of the
rows that stay. Unlike the solver's presolve, it is done once for many solves.
"""

from dataclasses import replace

import numpy as np
from scipy import sparse

from ..stack import Floats
from .problem import Problem

PASSES = 3  # an off unit's steps fix its output, and that its reserve
ROUNDING = 1e-8


class Reduction:
    """`problem` keeps the first `kept_rows` rows. Its last column, always 1, stands for all the fixed ones."""

    def __init__(self, whole: Problem, kept_rows: int) -> None:
        for _ in range(PASSES):
            whole = _rows_into_bounds(whole, kept_rows)
        self._free = np.flatnonzero(whole.lower != whole.upper)
        self._fixed_values = np.where(whole.lower == whole.upper, whole.lower, 0.0)
        rest, fixed = whole.only_columns(self._free), whole.matrix @ self._fixed_values
        self.problem = Problem(
            matrix=sparse.hstack([rest.matrix, sparse.csr_array((len(fixed), 1))], format="csr"),
            row_lower=rest.row_lower - fixed,
            row_upper=rest.row_upper - fixed,
            lower=np.append(rest.lower, 1.0),
            upper=np.append(rest.upper, 1.0),
            integer=np.append(rest.integer, False),
        )

    def cost(self, whole_cost: Floats) -> Floats:
        return np.append(whole_cost[self._free], whole_cost @ self._fixed_values)

    def reduce(self, whole_values: Floats) -> Floats:
        return np.append(whole_values[self._free], 1.0)

    def expand(self, values: Floats) -> Floats:
        whole_values = self._fixed_values.copy()
        whole_values[self._free] = values[:-1]
        return whole_values


def _rows_into_bounds(problem: Problem, kept_rows: int) -> Problem:
    """Turn each row with one free column into bounds, and drop the rows that the bounds imply."""
    entries, count = problem.matrix.tocoo(), len(problem.row_lower)
    free = problem.lower != problem.upper
    is_bound = np.bincount(entries.row, free[entries.col], count) == 1
    is_bound[:kept_rows] = False
    alone = free[entries.col] & is_bound[entries.row]
    rows, columns = entries.row[alone], entries.col[alone]
    fixed = problem.matrix @ np.where(free, 0.0, problem.lower)
    limits = (np.array([problem.row_lower[rows], problem.row_upper[rows]]) - fixed[rows]) / entries.data[alone]
    lower, upper = problem.lower.copy(), problem.upper.copy()
    np.maximum.at(lower, columns, limits.min(axis=0))
    np.minimum.at(upper, columns, limits.max(axis=0))
    lower = np.where((lower > upper) & (lower <= upper + ROUNDING), upper, lower)
    lower[problem.integer] = np.ceil(lower[problem.integer] - ROUNDING)
    upper[problem.integer] = np.floor(upper[problem.integer] + ROUNDING)

    at_lower, at_upper = lower[entries.col] * entries.data, upper[entries.col] * entries.data
    least = np.bincount(entries.row, np.minimum(at_lower, at_upper), count)
    most = np.bincount(entries.row, np.maximum(at_lower, at_upper), count)
    needed = ~is_bound & ((least < problem.row_lower - ROUNDING) | (most > problem.row_upper + ROUNDING))
    needed[:kept_rows] = True
    return replace(problem, lower=lower, upper=upper).only_rows(np.flatnonzero(needed))
