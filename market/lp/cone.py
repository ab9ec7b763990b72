"""An LP's optimal duals, as the feasible duals of its *tangent cone*.

The cone is the same LP with the bounds that are active at an optimum moved to zero, and the others removed. Moving a
row's bounds from zero to b makes the solver maximise b · y over those duals y, and the cone at that new optimum holds
the maximisers.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import NamedTuple

import numpy as np

from ..stack import Flags, Floats, Ints
from .solver import LP_TOLERANCES, LpSolution, LpSolver

ACTIVE_TOLERANCE = 1e-7
EVERY = slice(None)


class Move(NamedTuple):
    """An optimum of the cone after some rows' bounds have moved."""

    values: Floats  # of the columns, and then of the rows, measured from their moved bounds
    duals: Floats


class Cone:
    """The flags are for the columns and then the rows. The solver gets them only when it has to pivot."""

    def __init__(self, lp: LpSolver, optimum: LpSolution) -> None:
        self.lp, self.is_loaded = lp, False
        self._begin_at(optimum)

    def _begin_at(self, optimum: LpSolution) -> None:
        lp, values = self.lp, np.concatenate([optimum.values, optimum.row_values])
        lower, upper = np.concatenate([lp.lower, lp.row_lower]), np.concatenate([lp.upper, lp.row_upper])
        self.cannot_fall: Flags = (values <= lower + ACTIVE_TOLERANCE) | (lower == upper)
        self.cannot_rise: Flags = (values >= upper - ACTIVE_TOLERANCE) | (lower == upper)
        self.duals, self._basic = optimum.duals, lp.basic_variables()

    def least_absolute(self, rows: Ints) -> None:
        """Keep the duals with the least Σ|y| over these rows."""
        self.load(rows, -1.0, 1.0)
        self._begin_at(self.lp.optimum())

    def ease(self, rows: Ints, rate: Floats) -> bool:
        """Do as `least_absolute`, given how the basis's values move as these rows ease. False if they cannot."""
        slack, tolerance = np.zeros(len(rate)), LP_TOLERANCES["primal_feasibility_tolerance"]
        slack[len(self.lp.cost) + rows] = 1.0
        if self.cannot_fall[rate < -slack - tolerance].any() or self.cannot_rise[rate > slack + tolerance].any():
            return False
        self.cannot_fall = self.cannot_fall & (rate <= ACTIVE_TOLERANCE - slack)
        self.cannot_rise = self.cannot_rise & (rate >= slack - ACTIVE_TOLERANCE)
        return True

    def furthest(self, rows: Ints, direction: Floats) -> Move | None:
        """Return the duals that lie furthest in a direction, or None if they have no end that way."""
        if (values := self._without_pivots(rows, direction)) is not None:
            return Move(values, self.duals)
        self.load(rows, direction, direction)
        if (found := self.lp.solve()) is None:
            self._basic = None
            return None
        self.duals, self._basic = found.duals, self.lp.basic_variables()
        found.row_values[rows] -= direction
        return Move(np.concatenate([found.values, found.row_values]), self.duals)

    def keep_lowest(self, rows: Ints) -> Floats:
        """Keep the duals with the least sum over these rows, which must be bounded. Return the values of the move."""
        move = self.furthest(rows, -np.ones(len(rows)))
        if move is None:
            raise self.lp.failure()
        self.cannot_fall = self.cannot_fall & (move.values <= ACTIVE_TOLERANCE)
        self.cannot_rise = self.cannot_rise & (move.values >= -ACTIVE_TOLERANCE)
        return move.values

    def load(self, rows: Ints, move_lower: Floats | float, move_upper: Floats | float) -> None:
        """Give the solver the cone, with these rows' bounds moved."""
        columns, self.is_loaded = len(self.lp.cost), True
        lower, upper = np.where(self.cannot_fall, 0.0, -np.inf), np.where(self.cannot_rise, 0.0, np.inf)
        lower[columns + rows] += move_lower
        upper[columns + rows] += move_upper
        self.lp.set_bounds(EVERY, lower[:columns], upper[:columns])
        self.lp.set_row_bounds(EVERY, lower[columns:], upper[columns:])

    def _without_pivots(self, rows: Ints, direction: Floats) -> Floats | None:
        """Return the values of a move for which the last basis is optimal already, as it mostly is."""
        if (basic := self._basic) is None:
            return None
        move = np.zeros(len(basic))
        move[rows] = direction
        change, tolerance = self.lp.basic_change(basic, move), LP_TOLERANCES["primal_feasibility_tolerance"]
        if self.cannot_fall[basic[change < -tolerance]].any() or self.cannot_rise[basic[change > tolerance]].any():
            return None
        values = np.zeros(len(self.cannot_fall))
        values[basic] = change
        return values

    @contextmanager
    def widened_after(self) -> Iterator[None]:
        """Take back whatever narrows the cone in the meantime."""
        flags = self.cannot_fall, self.cannot_rise
        yield
        self.cannot_fall, self.cannot_rise = flags


@contextmanager
def cone_at(lp: LpSolver, optimum: LpSolution) -> Iterator[Cone]:
    """`optimum` is the LP's latest solution. The LP is left as it was."""
    lower, upper, row_lower, row_upper = lp.lower.copy(), lp.upper.copy(), lp.row_lower.copy(), lp.row_upper.copy()
    cone = Cone(lp, optimum)
    try:
        yield cone
    finally:
        if cone.is_loaded:
            lp.set_bounds(EVERY, lower, upper)
            lp.set_row_bounds(EVERY, row_lower, row_upper)
