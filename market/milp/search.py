"""Finding one day's commitment, and proving it, with little of the solver's own searching.

HiGHS spends most of a unit commitment on heuristics and restarts. Two small MILPs around the relaxation, one for the
large units and one for the rest, find a nearly optimal schedule sooner. Plain branching then only raises the bound.
"""

import math
import time
from dataclasses import replace

import numpy as np

from ..lp.highs import CAREFUL_BRANCHING, PLAIN_BRANCHING, QUICK_BRANCHING, ROOT_ROUNDING, Settings, branch, solve_milp
from ..lp.problem import Solution
from ..lp.reduction import Reduction
from ..lp.solver import LpSolver
from ..model.program import Program
from ..stack import Flags, Floats, Ints
from .breakpoints import ROUNDING
from .committed import dispatched
from .neighbourhood import Neighbourhood

PROOF_WORK = 200_000_000  # nodes × coefficients; a longer proof is left to HiGHS with all its means
NEARBY_GAPS = 1e-4, 3e-4  # a finer search only repeats the proof, and a coarser one makes it long
POOR_GAP = 0.01  # a schedule this far above the relaxation is no guide to a good one


class Search:
    """Solves one program under a series of costs. Each method returns None if there is no schedule at all.

    `start` is a feasible point, and the answer never costs more. The time limit holds for each call.
    """

    def __init__(self, program: Program, time_limit_s: float | None) -> None:
        self._program, self._problem, self._time_limit_s = program, program.tight_problem, time_limit_s
        self._relaxation = LpSolver(self._problem)
        self._started = 0.0

    def estimate(
        self, cost: Floats, start: Floats | None, gap: float, effort: Settings = QUICK_BRANCHING
    ) -> Solution | None:
        """Return a good schedule, with the relaxation as its bound."""
        self._started = time.monotonic()
        self._relaxation.set_cost(cost)
        if (lp := self._relaxation.solve_within(self._time_limit_s)) is None:
            return None
        relaxed = Solution(lp.values, lp.objective, lp.objective)
        known = None if start is None else Solution(start, float(cost @ start), relaxed.bound)
        guide = known if known and known.gap <= POOR_GAP else None
        found = self._large_units_first(cost, relaxed, guide, float(np.clip(gap, *NEARBY_GAPS)), effort)
        if (best := min(filter(None, (found, known)), key=lambda one: one.objective, default=None)) is None:
            return self._in_full(cost, None, gap, relaxed.bound)
        return dispatched(self._program, cost, replace(best, bound=relaxed.bound))

    def prove(self, cost: Floats, start: Floats | None, gap: float) -> Solution | None:
        """Return a schedule within `gap` of the least cost, or the best one when the time is up."""
        if start is None:
            best = self.estimate(cost, None, gap, CAREFUL_BRANCHING)
        else:
            self._started = time.monotonic()
            best = dispatched(self._program, cost, Solution(start, float(cost @ start), -math.inf))
        if best and self._is_open(best, gap):
            nodes = {"mip_max_nodes": math.ceil(PROOF_WORK / self._problem.matrix.nnz)}
            found = branch(self._problem, cost, best.values, gap, self._left_s, PLAIN_BRANCHING | nodes)
            best = self._accept(found, cost, best.bound) or best
        if best and self._is_open(best, gap):
            return self._in_full(cost, best.values, gap, best.bound) or best
        return best

    @property
    def _spent_s(self) -> float:
        return time.monotonic() - self._started

    @property
    def _left_s(self) -> float:
        return max((self._time_limit_s or math.inf) - self._spent_s, 0.0)

    def _is_open(self, best: Solution, gap: float) -> bool:
        return best.gap > gap + ROUNDING and self._left_s > 0

    def _large_units_first(
        self, cost: Floats, relaxed: Solution, guide: Solution | None, gap: float, effort: Settings
    ) -> Solution | None:
        """Decide the large units while the small ones may be partly on, and then the small ones."""
        program = self._program
        near = Neighbourhood(program, relaxed.values, program.commitment((guide or relaxed).values))
        if not near.in_doubt.any():
            return relaxed
        large, free = near.large, near.close | near.standing_by | near.standing_in
        outline = self._within(near.restricted(free, large), cost, guide, gap, effort)
        outline = outline or self._within(near.restricted(free | ~near.on, large), cost, None, gap, ROOT_ROUNDING)
        if outline is None:
            return None
        decided = program.commitment(outline.values)[large]
        rest = self._relaxed_with(program.on[large], decided)
        guide = guide if np.array_equal(decided, near.on[large]) else None
        return rest and self._small_units(~large, cost, rest, guide, gap)

    def _small_units(
        self, small: Flags, cost: Floats, relaxed: Solution, best: Solution | None, gap: float
    ) -> Solution | None:
        near = Neighbourhood(self._program, relaxed.values, self._program.commitment((best or relaxed).values))
        if not near.in_doubt.any():
            return relaxed
        for idle in (near.standing_by, ~near.on):
            nearby = near.restricted((near.close | idle) & small[:, None], small)
            best = self._within(nearby, cost, best, gap, ROOT_ROUNDING)
            if best and replace(best, bound=relaxed.objective).gap <= POOR_GAP:
                break
        return best

    def _relaxed_with(self, columns: Ints, values: Flags) -> Solution | None:
        """Solve the relaxation with these columns fixed, and leave it as it was."""
        lp, basis = self._relaxation, self._relaxation.basis
        lp.set_bounds(columns, values, values)
        found = lp.solve_within(None)
        lp.set_bounds(columns, self._problem.lower[columns], self._problem.upper[columns])
        lp.basis = basis
        return Solution(found.values, found.objective, -math.inf) if found else None

    def _within(
        self, nearby: Reduction, cost: Floats, best: Solution | None, gap: float, settings: Settings
    ) -> Solution | None:
        """Search for half of the time that is left at most, since a whole schedule may need another step."""
        start = nearby.reduce(best.values) if best else None
        found = branch(nearby.problem, nearby.cost(cost), start, gap, self._left_s / 2, settings)
        return Solution(nearby.expand(found.values), found.objective, -math.inf) if found else best

    def _in_full(self, cost: Floats, start: Floats | None, gap: float, known_bound: float) -> Solution | None:
        limit_s, spent_s = self._time_limit_s, self._spent_s
        found = solve_milp(self._problem, cost, gap=gap, time_limit_s=limit_s, spent_s=spent_s, start=start)
        return self._accept(found, cost, known_bound)

    def _accept(self, found: Solution | None, cost: Floats, known_bound: float) -> Solution | None:
        return found and dispatched(self._program, cost, replace(found, bound=max(found.bound, known_bound)))
