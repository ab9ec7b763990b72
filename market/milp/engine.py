"""The general engine as the market sees it."""

from collections.abc import Callable, Iterator
from dataclasses import replace

import numpy as np

from ..case import Case
from ..clearing import SolverOptions
from ..errors import InfeasibleError
from ..offers import Offers
from ..schedule import Prices, Schedule
from ..stack import Floats
from .breakpoints import CostCurve
from .dispatch import ScheduleReader
from .duals import canonical_duals
from .highs import LpSolver
from .infeasibility import explain
from .obstacles import plain_obstacle
from .other_solvers import PyomoSolver
from .problem import Solution
from .program import Program
from .search import Search, dispatched

# Along a grid, each MILP takes this share of the gap. The rest lets chords cover the prices between two MILPs.
SOLVED_SHARE = 0.7

Method = Callable[[Floats, Floats | None, float], Solution | None]  # of the cost, a start and a gap


class MilpEngine:
    """Takes any case. It keeps nothing from one call to the next, so threads can share it."""

    def __init__(self, case: Case, options: SolverOptions | None = None) -> None:
        self.case = case
        self.options = options or SolverOptions()
        self._other_solver = None if self.options.solver == "highs" else PyomoSolver(case, self.options)
        self.program = Program(case)
        self._dispatch = self.program.problem()
        self._read = ScheduleReader(self.program, self._dispatch)

    def clear_along(self, offers: Offers) -> Schedule:
        if obstacle := plain_obstacle(self.case):
            raise InfeasibleError(obstacle)
        curve, gap = self._cost_curve(offers), self.options.milp_gap
        search = Search(self.program, self._dispatch, self.options.time_limit_s)
        prove = self._prove_elsewhere if self._other_solver else search.prove

        def cover(method: Method, solved_to: float) -> None:
            def solve(point: int, start: Floats | None) -> Solution:
                if found := method(self.program.cost(offers[point], nudged=True), start, solved_to):
                    return found
                raise InfeasibleError(explain(self.program, self.options.time_limit_s))

            curve.cover(solve, gap, solved_to)

        if len(offers) == 1:
            cover(prove, gap)
        else:
            if gap > 0:  # a pool of good schedules shows where proofs are needed, and starts them off
                cover(search.estimate, gap / 2)
            if self.options.engine != "pool":
                cover(prove, gap * SOLVED_SHARE)
        return replace(Schedule.stack(list(self._schedules(offers, curve))), gap=curve.gaps)

    def marginal_prices(self, offers: Offers, schedules: Schedule) -> Prices:
        program, lp = self.program, LpSolver(self._dispatch)
        days = []
        for day, on in zip(offers, schedules.on, strict=True):
            lp.set_cost(program.cost(day))
            lp.set_bounds(program.on, on, on)
            days.append(program.prices(canonical_duals(lp, program.priced_rows, lp.optimum())))
        return Prices.stack(days)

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
        return found and dispatched(self.program, self._dispatch, cost, found)

    def _schedules(self, offers: Offers, curve: CostCurve) -> Iterator[Schedule]:
        """Yield each point's schedule. One that is not proven optimal is dispatched anew, to agree with its prices."""
        program, lp = self.program, None
        schedules: dict[int, Schedule] = {}
        for point, (source, gap) in enumerate(zip(curve.source, curve.gaps, strict=True)):
            if gap > 0 and len(offers) > 1:
                lp, on = lp or LpSolver(self._dispatch), program.commitment(curve.best(point))
                lp.set_cost(program.cost(offers[point], nudged=True))
                lp.set_bounds(program.on, on, on)
                yield self._read(lp.optimum().values)
            else:
                if source not in schedules:
                    schedules[source] = self._read(curve.best(point))
                yield schedules[source]
