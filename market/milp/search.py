"""Finding one day's commitment, and proving it, with little of the solver's own searching.

HiGHS spends most of a unit commitment on heuristics and restarts. A small MILP around the relaxation finds a nearly
optimal schedule sooner, and with that in hand plain branching has only to raise the bound.
"""

import math
import time
from dataclasses import replace

import numpy as np

from ..stack import Floats
from .breakpoints import ROUNDING
from .highs import LpSolution, LpSolver, branch, solve_milp
from .problem import Problem, Solution
from .program import Program

NEARBY_NODES = 100
PROOF_NODES = 500  # a longer proof is left to HiGHS with all its means
INTEGRAL_TOLERANCE = 1e-10
FIXING_MARGIN = 1e-7  # of the cost, for the LP's rounding


class Search:
    """Solves one program under a series of costs. Each method returns None if there is no schedule at all."""

    def __init__(self, program: Program, dispatch: Problem, time_limit_s: float | None) -> None:
        self._program, self._dispatch, self._time_limit_s = program, dispatch, time_limit_s
        self._problem = program.tight_problem
        self._relaxation = LpSolver(self._problem)
        self._started = 0.0

    def estimate(self, cost: Floats, start: Floats | None, gap: float) -> Solution | None:
        """Return a good schedule, with the relaxation as its bound. It is no worse than `start`."""
        if (relaxed := self._relax(cost)) is None:
            return None
        return self._nearby(cost, relaxed, start, gap) or self._in_full(cost, relaxed, None, gap)

    def prove(self, cost: Floats, start: Floats | None, gap: float) -> Solution | None:
        """Return a schedule within `gap` of the least cost, or the best one when the time is up."""
        if (relaxed := self._relax(cost)) is None:
            return None
        best = self._nearby(cost, relaxed, start, gap)
        if best and self._unfinished(best, gap):
            hopeful = self._without_hopeless(cost, relaxed, best.objective)
            found = branch(hopeful, cost, gap=gap, nodes=PROOF_NODES, time_limit_s=self._left_s, start=best.values)
            best = self._accept(found, cost, best.bound) or best
        return self._in_full(cost, relaxed, best, gap) if best is None or self._unfinished(best, gap) else best

    @property
    def _left_s(self) -> float:
        return max((self._time_limit_s or math.inf) - (time.monotonic() - self._started), 0.0)

    def _unfinished(self, best: Solution, gap: float) -> bool:
        return best.gap > gap + ROUNDING and self._left_s > 0

    def _relax(self, cost: Floats) -> LpSolution | None:
        self._started = time.monotonic()
        self._relaxation.set_cost(cost)
        return self._relaxation.solve_within(self._time_limit_s)

    def _nearby(self, cost: Floats, relaxed: LpSolution, start: Floats | None, gap: float) -> Solution | None:
        """Search the commitments that keep what the relaxation and `start` agree on."""
        on = self._program.on
        settled = np.round((relaxed.values if start is None else start)[on])
        free = np.abs(relaxed.values[on] - settled) > INTEGRAL_TOLERANCE
        if not free.any():
            return self._accept(Solution(relaxed.values, relaxed.objective, relaxed.objective), cost)
        nearby = self._problem.with_bounds(on, np.where(free, 0, settled), np.where(free, 1, settled))
        found = branch(nearby, cost, gap=gap / 2, nodes=NEARBY_NODES, time_limit_s=self._left_s, start=start)
        values = start if found is None else found.values
        if values is None:
            return None
        return self._accept(Solution(values, float(cost @ values), relaxed.objective), cost)

    def _without_hopeless(self, cost: Floats, relaxed: LpSolution, known_cost: float) -> Problem:
        """Fix each binary whose reduced cost alone would lift the relaxation above a known schedule."""
        problem = self._problem
        reduced = cost - relaxed.duals @ problem.matrix
        room = known_cost - relaxed.objective + FIXING_MARGIN * max(abs(known_cost), 1.0)
        columns = np.flatnonzero(problem.integer & (np.abs(reduced) > room))
        fixed = np.round(relaxed.values[columns])
        return problem.with_bounds(columns, fixed, fixed)

    def _in_full(self, cost: Floats, relaxed: LpSolution, best: Solution | None, gap: float) -> Solution | None:
        limit_s, spent_s = self._time_limit_s, time.monotonic() - self._started
        start = best.values if best else None
        found = solve_milp(self._problem, cost, gap=gap, time_limit_s=limit_s, spent_s=spent_s, start=start)
        return self._accept(found, cost, best.bound if best else relaxed.objective) or best

    def _accept(self, found: Solution | None, cost: Floats, known_bound: float = -math.inf) -> Solution | None:
        if found is None:
            return None
        return dispatched(self._program, self._dispatch, cost, replace(found, bound=max(found.bound, known_bound)))


def dispatched(program: Program, dispatch: Problem, cost: Floats, found: Solution) -> Solution:
    """Dispatch a solution's commitment by LP, so that no output rests on a unit that is nearly on."""
    on = program.commitment(found.values)
    values = LpSolver(dispatch.with_bounds(program.on, on, on), cost).optimum().values
    objective = float(cost @ values)
    return Solution(values, objective, objective if found.gap == 0 else min(found.bound, objective))
