"""The general engine as the market sees it."""

from collections.abc import Callable, Iterator
from dataclasses import replace

import numpy as np

from ..case import Case
from ..clearing import SolverOptions
from ..errors import InfeasibleError
from ..lp.problem import Solution
from ..lp.solver import LpSolver
from ..model.program import Program
from ..offers import Offers
from ..schedule import Prices, Schedule
from ..stack import Floats
from .breakpoints import CostCurve, Solve
from .committed import committed_lps, dispatched
from .infeasibility import explain
from .other_solvers import PyomoSolver
from .read_schedule import ScheduleReader
from .search import Search
from .shortfalls import plain_obstacle

# Along a grid, each MILP takes this share of the gap. The rest lets chords cover the prices between two MILPs.
SOLVED_SHARE = 0.7
# The pool engine's gaps, unless one is given. Its responses are proven to a few thousandths, and proving a settled day
# to much less than that can take longer than all of them.
POOL_GRID_GAP, POOL_DAY_GAP = 3e-4, 2e-3

Method = Callable[[Floats, Floats | None, float], Solution | None]  # of the cost, a start and a gap


class MilpEngine:
    """Takes any case. No call depends on an earlier one, so threads can share it."""

    def __init__(self, case: Case, options: SolverOptions | None = None) -> None:
        self.case = case
        self.options = options or SolverOptions()
        self._other_solver = None if self.options.solver == "highs" else PyomoSolver(case, self.options)
        self.program = Program(case)
        self._read = ScheduleReader(self.program, self.program.plain_problem)

    def clear_along(self, offers: Offers) -> Schedule:
        if obstacle := plain_obstacle(self.case):
            raise InfeasibleError(obstacle)
        curve, gap = self._cost_curve(offers), self._gap(of_grid=len(offers) > 1)
        search = Search(self.program, self.options.time_limit_s)
        prove = self._prove_elsewhere if self._other_solver else search.prove

        def solver(method: Method, solved_to: float) -> Solve:
            return lambda point, start: self._solve(method, offers[point], start, solved_to)

        if len(offers) > 1 and gap > 0:  # a pool of good schedules shows where proofs are needed, and starts them off
            curve.cover(solver(search.estimate, gap), gap, 0.0)
        if len(offers) == 1 or self.options.engine != "pool":
            solved_to = gap if len(offers) == 1 else gap * SOLVED_SHARE
            curve.cover(solver(prove, solved_to), gap, solved_to)
        return replace(Schedule.stack(list(self._schedules(offers, curve))), gap=curve.gaps)

    def marginal_prices(self, offers: Offers, schedules: Schedule) -> Prices:
        program = self.program
        days = zip(offers, committed_lps(program, schedules.on), strict=True)
        return Prices.stack([program.prices(lp.duals(program.cost(day))) for day, lp in days])

    def _gap(self, *, of_grid: bool) -> float:
        if self.options.gap or self.options.engine != "pool":
            return self.options.gap
        return POOL_GRID_GAP if of_grid else POOL_DAY_GAP

    def _solve(self, method: Method, offers: Offers, start: Floats | None, gap: float) -> Solution:
        if found := method(self.program.cost(offers, nudged=True), start, gap):
            return found
        raise InfeasibleError(explain(self.program, self.options.time_limit_s))

    def _cost_curve(self, offers: Offers) -> CostCurve:
        program = self.program
        rise_per_mwh = (offers.price_per_mwh - offers.price_per_mwh[0]).max(axis=1)
        first, last = (program.cost(offers[end], nudged=True) for end in (0, -1))
        slope = (last - first) / (rise_per_mwh[-1] or 1.0)
        least_mwh = most_mwh = 0.0  # that the marked-up units could make, each on its own
        for unit in np.unique(program.unit_of_column[slope != 0]):
            problem, columns = program.unit_problem(unit)
            least, most = (LpSolver(problem, sign * slope[columns]).solve() for sign in (1, -1))
            if least and most:  # otherwise the day is infeasible, as its first clearing will say
                least_mwh, most_mwh = least_mwh + least.objective, most_mwh - most.objective
        return CostCurve(rise_per_mwh, first, slope, (least_mwh, most_mwh))

    def _prove_elsewhere(self, cost: Floats, _: Floats | None, gap: float) -> Solution | None:
        assert self._other_solver
        found = self._other_solver.solve(cost, gap)
        return found and dispatched(self.program, cost, found)

    def _schedules(self, offers: Offers, curve: CostCurve) -> Iterator[Schedule]:
        """Return each point's schedule. Those not proven optimal are dispatched anew, to agree with their prices."""
        program = self.program
        if len(offers) > 1 and curve.gaps.any():
            lps = committed_lps(program, (program.commitment(curve.solutions[source]) for source in curve.source))
            return (self._read(lp.values(program.cost(day, nudged=True))) for day, lp in zip(offers, lps, strict=True))
        schedules = {source: self._read(curve.solutions[source]) for source in set(curve.source)}
        return (schedules[source] for source in curve.source)
