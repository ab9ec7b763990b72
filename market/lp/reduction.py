"""A problem cut down to the columns and rows that still matter once most binaries are fixed.

Most rows are then mere bounds, or cannot bind. Dropping them changes neither the optima nor the optimal duals of the
rows that stay. Unlike the solver's presolve, it is done once for many solves.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
from scipy import sparse

from ..stack import Flags, Floats, Ints
from .problem import Problem

PASSES = 3  # an off unit's steps fix its output, and that its reserve
ROUNDING = 1e-8


class _Entries(NamedTuple):
    """The matrix of the rows that are still needed. Plain arrays are much quicker to thin out than SciPy's."""

    row: Ints
    column: Ints
    value: Floats


class Reduction:
    """`problem` keeps the first `kept_rows` rows. Its last column, always 1, stands for all the fixed ones."""

    def __init__(self, whole: Problem, kept_rows: int) -> None:
        entries = _Entries(
            np.repeat(np.arange(len(whole.row_lower)), np.diff(whole.matrix.indptr)),
            whole.matrix.indices,
            whole.matrix.data,
        )
        for _ in range(PASSES):
            whole, entries, is_needed = _rows_into_bounds(whole, entries, kept_rows)
        is_free = whole.lower != whole.upper
        self._free, self._fixed_values = np.flatnonzero(is_free), np.where(is_free, 0.0, whole.lower)
        row, column, value = (part[is_free[entries.column]] for part in entries)
        fixed, starts = (
            whole.matrix @ self._fixed_values,
            np.bincount(row, minlength=len(is_needed))[is_needed].cumsum(),
        )
        self.problem = Problem(
            matrix=sparse.csr_array(
                (value, is_free.cumsum()[column] - 1, np.append(0, starts)), (len(starts), len(self._free) + 1)
            ),
            row_lower=(whole.row_lower - fixed)[is_needed],
            row_upper=(whole.row_upper - fixed)[is_needed],
            lower=np.append(whole.lower[is_free], 1.0),
            upper=np.append(whole.upper[is_free], 1.0),
            integer=np.append(whole.integer[is_free], False),
        )

    def cost(self, whole_cost: Floats) -> Floats:
        return np.append(whole_cost[self._free], whole_cost @ self._fixed_values)

    def reduce(self, whole_values: Floats) -> Floats:
        return np.append(whole_values[self._free], 1.0)

    def expand(self, values: Floats) -> Floats:
        whole_values = self._fixed_values.copy()
        whole_values[self._free] = values[:-1]
        return whole_values


def _rows_into_bounds(problem: Problem, entries: _Entries, kept_rows: int) -> tuple[Problem, _Entries, Flags]:
    """Turn each row with one free column into bounds, and drop the rows that the bounds imply."""
    count = len(problem.row_lower)
    free = problem.lower != problem.upper
    is_bound = np.bincount(entries.row, free[entries.column], count) == 1
    is_bound[:kept_rows] = False
    alone = free[entries.column] & is_bound[entries.row]
    rows, columns = entries.row[alone], entries.column[alone]
    fixed = problem.matrix @ np.where(free, 0.0, problem.lower)
    limits = (np.array([problem.row_lower[rows], problem.row_upper[rows]]) - fixed[rows]) / entries.value[alone]
    lower, upper = problem.lower.copy(), problem.upper.copy()
    np.maximum.at(lower, columns, limits.min(axis=0))
    np.minimum.at(upper, columns, limits.max(axis=0))
    lower = np.where((lower > upper) & (lower <= upper + ROUNDING), upper, lower)
    lower[problem.integer] = np.ceil(lower[problem.integer] - ROUNDING)
    upper[problem.integer] = np.floor(upper[problem.integer] + ROUNDING)

    at_lower, at_upper = lower[entries.column] * entries.value, upper[entries.column] * entries.value
    least = np.bincount(entries.row, np.minimum(at_lower, at_upper), count)
    most = np.bincount(entries.row, np.maximum(at_lower, at_upper), count)
    needed = ~is_bound & ((least < problem.row_lower - ROUNDING) | (most > problem.row_upper + ROUNDING))
    needed &= np.bincount(entries.row, minlength=count) > 0
    needed[:kept_rows] = True
    return (
        replace(problem, lower=lower, upper=upper),
        _Entries(*(part[needed[entries.row]] for part in entries)),
        needed,
    )
