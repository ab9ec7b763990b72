"""The general engine as the market sees it."""

from dataclasses import replace

from ..case import Case
from ..clearing import SolverOptions
from ..errors import InfeasibleError
from ..offers import Offers
from ..schedule import Prices, Schedule
from ..stack import Floats
from .breakpoints import solve_along
from .dispatch import ScheduleReader
from .duals import canonical_duals
from .highs import LpSolver, solve_milp
from .infeasibility import explain
from .obstacles import plain_obstacle
from .other_solvers import PyomoSolver
from .problem import Solution
from .program import Program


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
        rise_per_mwh = (offers.price_per_mwh - offers.price_per_mwh[0]).max(axis=1)
        first, last = (self.program.cost(offers[end], nudged=True) for end in (0, -1))
        slope = (last - first) / (rise_per_mwh[-1] or 1.0)

        def solve(point: int, start: Floats | None) -> Solution:
            return self._solve(self.program.cost(offers[point], nudged=True), start)

        solved, source, gaps = solve_along(rise_per_mwh, first, slope, solve, self.options.gap)
        schedules = {point: self._read(solution.values) for point, solution in solved.items()}
        stack = Schedule.stack([schedules[point] for point in source])
        return replace(stack, gap=gaps)

    def marginal_prices(self, offers: Offers, schedules: Schedule) -> Prices:
        program, lp = self.program, LpSolver(self._dispatch)
        days = []
        for day, on in zip(offers, schedules.on, strict=True):
            lp.set_cost(program.cost(day))
            lp.set_bounds(program.on, on, on)
            days.append(program.prices(canonical_duals(lp, program.priced_rows, lp.optimum())))
        return Prices.stack(days)

    def _solve(self, cost: Floats, start: Floats | None) -> Solution:
        """Commit by MILP, and then dispatch by LP, so that no output rests on a unit that is nearly on."""
        program, options = self.program, self.options
        if self._other_solver:
            found = self._other_solver.solve(cost)
        else:
            found = solve_milp(
                program.tight_problem, cost, gap=options.gap, time_limit_s=options.time_limit_s, start=start
            )
        if found is None:
            raise InfeasibleError(explain(program, options.time_limit_s))
        on = program.commitment(found.values)
        dispatch = LpSolver(self._dispatch.with_bounds(program.on, on, on), cost).optimum()
        objective = float(cost @ dispatch.values)
        return Solution(dispatch.values, objective, objective if found.gap == 0 else min(found.bound, objective))
