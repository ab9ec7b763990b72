"""The dispatch of one commitment after another on a warm LP, for its cost and its duals."""

import math

import numpy as np

from ..lp.solver import LpSolver
from ..model.program import Program
from ..stack import Flags, Floats
from .fleet import STARTING, STOPPING, output_ranges_mw
from .rows import EDGE_ROWS, TyingRows

SLACK_MW = 1.0


class Trials:
    """The units' ranges are bounds here, and the rows that these imply are slack.

    A dual on such a row would be as good for this commitment, and make a poorer cut for the others.
    """

    def __init__(self, program: Program, rows: TyingRows) -> None:
        self._program, self._is_running, whole = program, rows.is_running, rows.problem
        is_free = rows.is_amount & (whole.lower != whole.upper)
        self._columns = np.union1d(np.flatnonzero(is_free), program.output)
        self._fixed = np.where(rows.is_amount & ~is_free, whole.lower, 0.0)
        shares_room = (rows.family == "maximum_output") & (abs(whole.matrix) @ rows.is_amount > 1)
        self._is_kept = rows.is_dispatch & (~rows.is_range | (rows.family == "step_sum") | shares_room)
        self._whole = whole = whole.only_rows(np.flatnonzero(self._is_kept))
        self._problem, self._ranges_mw = whole.only_columns(self._columns), output_ranges_mw(program.case)

        entries, (unit, period) = whole.matrix.tocoo(), np.zeros((2, len(whole.row_lower)), np.int64)
        np.maximum.at(unit, entries.row, program.unit_of_column[entries.col])
        np.maximum.at(period, entries.row, program.period_of_column[entries.col])
        self._room_rows = np.flatnonzero((shares_room & rows.is_range)[self._is_kept])
        self._edge_rows = np.flatnonzero(np.isin(rows.family[self._is_kept], EDGE_ROWS) & (period > 0))
        self._room_at, self._edge_at = ((unit[chosen], period[chosen]) for chosen in (self._room_rows, self._edge_rows))

    def solver(self) -> LpSolver:
        return LpSolver(self._problem)

    def solve(self, lp: LpSolver, cost: Floats, on: Flags) -> tuple[float, Floats | None]:
        """Return the cost without starts and stops, and the duals; or infinity, and a ray of duals if one is known."""
        program, whole, values = self._program, self._whole, self._fixed.copy()
        columns, decided = program.switching(on)
        values[columns] = decided
        mode = STARTING * decided[1].astype(int)
        mode[:, :-1] += STOPPING * decided[2, :, 1:].astype(int)
        low_mw, high_mw = (on * np.take_along_axis(mw, mode[..., None], 2)[..., 0] for mw in self._ranges_mw)
        lower, upper = whole.lower.copy(), whole.upper.copy()
        lower[program.output], upper[program.output] = low_mw, high_mw

        taken = whole.matrix @ values
        row_lower, row_upper = whole.row_lower - taken, whole.row_upper - taken
        row_upper[self._room_rows] = high_mw[self._room_at]
        slack_mw = SLACK_MW * ~(on & np.roll(on, 1, axis=1))[self._edge_at]
        row_lower[self._edge_rows] -= slack_mw
        row_upper[self._edge_rows] += slack_mw

        lp.set_cost(cost[self._columns])
        lp.set_bounds(slice(None), lower[self._columns], upper[self._columns])
        lp.set_row_bounds(slice(None), row_lower, row_upper)
        found, duals = lp.solve(), np.zeros(len(self._is_kept))
        if found:
            values[self._columns], duals[self._is_kept] = found.values, found.duals
            return float((cost * self._is_running) @ values), duals
        if (ray := lp.ray()) is None:
            return math.inf, None
        duals[self._is_kept] = ray
        return math.inf, duals
