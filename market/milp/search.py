"""Finding one day's commitment, and proving it, with little of the solver's own searching.

HiGHS spends most of a unit commitment on heuristics and restarts. A small MILP around the relaxation finds a nearly
optimal schedule sooner, and with that in hand plain branching has only to raise the bound.
"""

import math
import time
from dataclasses import replace

import numpy as np

from ..stack import Flags, Floats
from .breakpoints import ROUNDING
from .committed import dispatched
from .highs import branch, solve_milp
from .lp import LpSolver
from .problem import Solution
from .program import Program
from .reduction import Reduction

NEARBY_NODES = 100
PROOF_WORK = 20_000_000  # nodes × coefficients; a longer proof is left to HiGHS with all its means
# The further the best schedule is from the relaxation, the more idle units a search may start: none, a few, or all.
FAR_GAP, POOR_GAP = 0.005, 0.01
STANDBY_UNITS = 6
INTEGRAL_TOLERANCE = 1e-10


class Search:
    """Solves one program under a series of costs. Each method returns None if there is no schedule at all.

    `start` is a feasible point, which the answer never falls behind. The time limit holds for each call.
    """

    def __init__(self, program: Program, time_limit_s: float | None) -> None:
        self._program, self._problem, self._time_limit_s = program, program.tight_problem, time_limit_s
        self.relaxation = LpSolver(self._problem)
        self._started = 0.0

    def estimate(self, cost: Floats, start: Floats | None, gap: float) -> Solution | None:
        """Return a good schedule, with the relaxation as its bound."""
        self._started = time.monotonic()
        self.relaxation.set_cost(cost)
        if (relaxed := self.relaxation.solve_within(self._time_limit_s)) is None:
            return None
        best = None if start is None else Solution(start, float(cost @ start), relaxed.objective)
        on = self._program.commitment(relaxed.values if start is None else start)
        in_doubt = np.abs(relaxed.values[self._program.on] - on) > INTEGRAL_TOLERANCE
        if not in_doubt.any():
            return dispatched(self._program, cost, Solution(relaxed.values, relaxed.objective, relaxed.objective))
        free = _widened(in_doubt, on)
        if best is None or best.gap > FAR_GAP:
            free |= _standing_by(self._program, on) & in_doubt.any(axis=0)
        best = self._within(free, on, cost, best, gap, relaxed.objective)
        if best is None or best.gap > POOR_GAP:
            best = self._within(free | ~on, on, cost, best, gap, relaxed.objective)
        if best is None:
            return self._in_full(cost, None, gap, relaxed.objective)
        return dispatched(self._program, cost, best)

    def prove(self, cost: Floats, start: Floats | None, gap: float) -> Solution | None:
        """Return a schedule within `gap` of the least cost, or the best one when the time is up."""
        if start is None:
            best = self.estimate(cost, None, gap)
        else:
            self._started, nodes = time.monotonic(), math.ceil(PROOF_WORK / self._problem.matrix.nnz)
            known = dispatched(self._program, cost, Solution(start, float(cost @ start), -math.inf))
            found = branch(self._problem, cost, known.values, gap, nodes, self._left_s, presolve=False)
            best = self._accept(found, cost, -math.inf) or known
        if best and best.gap > gap + ROUNDING and self._left_s > 0:
            return self._in_full(cost, best.values, gap, best.bound) or best
        return best

    @property
    def _spent_s(self) -> float:
        return time.monotonic() - self._started

    @property
    def _left_s(self) -> float:
        return max((self._time_limit_s or math.inf) - self._spent_s, 0.0)

    def _within(
        self, free: Flags, on: Flags, cost: Floats, best: Solution | None, gap: float, bound: float
    ) -> Solution | None:
        """Search the commitments that differ from `on` only where it is `free`."""
        nearby = Reduction(self._problem.with_bounds(self._program.on[~free], on[~free], on[~free]), 0)
        start = nearby.reduce(best.values) if best else None
        found = branch(nearby.problem, nearby.cost(cost), start, gap, NEARBY_NODES, self._left_s, presolve=True)
        return Solution(nearby.expand(found.values), found.objective, bound) if found else best

    def _in_full(self, cost: Floats, start: Floats | None, gap: float, known_bound: float) -> Solution | None:
        limit_s, spent_s = self._time_limit_s, self._spent_s
        found = solve_milp(self._problem, cost, gap=gap, time_limit_s=limit_s, spent_s=spent_s, start=start)
        return self._accept(found, cost, known_bound)

    def _accept(self, found: Solution | None, cost: Floats, known_bound: float) -> Solution | None:
        return found and dispatched(self._program, cost, replace(found, bound=max(found.bound, known_bound)))


def _widened(in_doubt: Flags, on: Flags) -> Flags:
    """Add the periods next to a doubt or a switch, so that starts and stops can move."""
    near = in_doubt[:, 1:] | in_doubt[:, :-1] | (on[:, 1:] != on[:, :-1])
    return np.asarray(in_doubt | np.pad(near, ((0, 0), (1, 0))) | np.pad(near, ((0, 0), (0, 1))))


def _standing_by(program: Program, on: Flags) -> Flags:
    """Return the idle units whose shortest run costs least per MW. They stand in for a fraction of a larger one."""
    cost_per_mw = [
        (unit.start_cost + unit.min_up_h * (unit.no_load_cost + unit.min_mw * unit.cost_per_mwh)) / (unit.max_mw or 1)
        for unit in program.case.units
    ]
    order = np.argsort(cost_per_mw, kind="stable")
    idle = (~on & (program.upper[program.on] > 0))[order]
    chosen = np.empty_like(on)
    chosen[order] = idle & (idle.cumsum(axis=0) <= STANDBY_UNITS)
    return chosen
