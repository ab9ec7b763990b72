"""Prices that do not depend on the solver: one canonical choice among an LP's optimal duals, and each one's range.

The optimal duals of an LP are all the feasible duals of its *tangent cone*: the same LP with the bounds that are active
at an optimum moved to zero, and the others removed. Moving a row's bounds from zero to b makes the solver maximise
b · y over those duals y, and the cone at that new optimum holds the maximisers. Each solve starts from the last basis.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache

import numpy as np

from ..stack import Flags, Floats, Ints
from .solver import LpSolution, LpSolver

ACTIVE_TOLERANCE = 1e-7
SAME_DUAL_TOLERANCE = 1e-10
EVERY = slice(None)


def canonical_duals(lp: LpSolver, rows: Ints, optimum: LpSolution) -> Floats:
    """Return the optimal duals of `rows` with the least Σ|y|; among those, the lowest first one, second one, and so on.

    `optimum` is the LP's latest solution. The LP is left as it was.
    """
    with _bounds_restored(lp):
        _narrow_to_cone(lp, optimum)
        lp.set_row_bounds(rows, lp.row_lower[rows] - 1, lp.row_upper[rows] + 1)
        least = lp.optimum()
        _narrow_to_cone(lp, least)
        for row in rows[_undecided(lp, rows, least.duals[rows])]:
            lp.set_row_bounds(row, lp.row_lower[row] - 1, lp.row_upper[row] - 1)
            least = lp.optimum()
            _narrow_to_cone(lp, least)
        return least.duals[rows]


def dual_intervals(lp: LpSolver, rows: Ints, optimum: LpSolution) -> tuple[Floats, Floats]:
    """Return the least and the greatest optimal dual of each row, which may be infinite. The LP is left as it was."""
    ends = np.empty((2, len(rows)))
    with _bounds_restored(lp):
        _narrow_to_cone(lp, optimum)
        for position in range(len(rows)):
            row = rows[position : position + 1]
            for end, sign in enumerate((-1.0, 1.0)):
                duals = _furthest(lp, row, np.array([sign]))
                ends[end, position] = sign * np.inf if duals is None else duals[0]
    return ends[0], ends[1]


def furthest_duals(lp: LpSolver, rows: Ints, optimum: LpSolution, direction: Floats) -> Floats | None:
    """Return the optimal duals furthest in a direction, or None if they have no end. The LP is left as it was."""
    with _bounds_restored(lp):
        _narrow_to_cone(lp, optimum)
        return _furthest(lp, rows, direction)


def _undecided(lp: LpSolver, rows: Ints, duals: Floats) -> Flags:
    """Return the rows whose duals vary over the cone's, which are bounded and include `duals`.

    The others are known by having no width, together, in a direction that favours nothing.
    """
    varies = np.zeros(len(rows), bool)
    sign, ends_confirmed = 1.0, 0
    while ends_confirmed < 2 and not varies.all():
        furthest = _furthest(lp, rows, sign * _generic_direction(len(rows)) * ~varies)
        if furthest is None:  # only rounding can cause this
            return np.ones(len(rows), bool)
        moved = (np.abs(furthest - duals) > SAME_DUAL_TOLERANCE) & ~varies
        varies |= moved
        sign, ends_confirmed = -sign, 0 if moved.any() else ends_confirmed + 1
    return varies


@cache
def _generic_direction(size: int) -> Floats:
    return np.random.default_rng(0).uniform(1, 2, size)


def _furthest(lp: LpSolver, rows: Ints, direction: Floats) -> Floats | None:
    """Return the cone's duals that lie furthest in a direction, or None if they have no end that way."""
    lower, upper = lp.row_lower[rows], lp.row_upper[rows]
    lp.set_row_bounds(rows, lower + direction, upper + direction)
    solution = lp.solve()
    lp.set_row_bounds(rows, lower, upper)
    return None if solution is None else solution.duals[rows]


def _narrow_to_cone(lp: LpSolver, point: LpSolution) -> None:
    lp.set_bounds(EVERY, *_cone(point.values, lp.lower, lp.upper))
    lp.set_row_bounds(EVERY, *_cone(point.row_values, lp.row_lower, lp.row_upper))


def _cone(values: Floats, lower: Floats, upper: Floats) -> tuple[Floats, Floats]:
    at_lower, at_upper = values <= lower + ACTIVE_TOLERANCE, values >= upper - ACTIVE_TOLERANCE
    fixed = lower == upper
    return np.where(at_lower | fixed, 0.0, -np.inf), np.where(at_upper | fixed, 0.0, np.inf)


@contextmanager
def _bounds_restored(lp: LpSolver) -> Iterator[None]:
    lower, upper, row_lower, row_upper = lp.lower.copy(), lp.upper.copy(), lp.row_lower.copy(), lp.row_upper.copy()
    try:
        yield
    finally:
        lp.set_bounds(EVERY, lower, upper)
        lp.set_row_bounds(EVERY, row_lower, row_upper)
