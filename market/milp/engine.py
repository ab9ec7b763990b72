"""The general engine as the market sees it."""

from collections.abc import Callable, Iterator
from dataclasses import replace

import numpy as np

from ..case import Case
from ..engine import SolverOptions
from ..errors import InfeasibleError
from ..lp.problem import Solution
from ..model.program import Program
from ..offers import OfferLine, Offers
from ..schedule import Prices, Schedule
from ..stack import Floats
from .breakpoints import ROUNDING, CostCurve, Solve
from .committed import LastLp, dispatched
from .infeasibility import explain
from .interpolation import duals_along
from .other_solvers import PyomoSolver
from .read_schedule import ScheduleReader
from .search import Search
from .shortfalls import INFEASIBLE, plain_obstacle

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
        self.program = Program(case, extend=self.options.extend)
        self._read = ScheduleReader(self.program, self.program.plain_problem)

    def clear(self, offers: Offers) -> Schedule:
        return self.schedule(self.prove(offers, None))

    def clear_along(self, line: OfferLine) -> Schedule:
        offers = line.offers
        if len(line) == 1:
            return self.clear(offers[0]).stacked()
        search, curve, gap = self._search(), CostCurve.along(self.program, line), self._gap(of_grid=True)

        def solver(method: Method, solved_to: float) -> Solve:
            return lambda point, start: self._solve(method, offers[point], start, solved_to)

        if gap > 0:  # a pool of good schedules shows where proofs are needed, and starts them off
            curve.cover(solver(search.estimate, gap), gap, 0.0)
        if self.options.engine != "pool":
            curve.cover(solver(self._prover(search), gap * SOLVED_SHARE), gap, gap * SOLVED_SHARE)
        return self.schedules_along(line, curve)

    def prove(self, offers: Offers, start: Floats | None) -> Solution:
        """Solve one clearing, from the values of a feasible schedule if there is one."""
        return self._solve(self._prover(self._search()), offers, start, self._gap(of_grid=False))

    def schedule(self, found: Solution) -> Schedule:
        return replace(self._read(found.values), gap=np.array(found.gap if found.gap > ROUNDING else 0.0))

    def schedules_along(self, line: OfferLine, curve: CostCurve) -> Schedule:
        return replace(Schedule.stack(list(self._schedules(line.offers, curve))), gap=curve.gaps)

    def marginal_prices(self, offers: Offers, schedules: Schedule) -> Prices:
        program, lp_of = self.program, LastLp(self.program)

        def solve(point: int) -> tuple[float, Floats]:
            return lp_of(schedules.on[point]).duals(program.cost(offers[point]))

        # Prices bend where the dispatch changes, so no stretch need reach across that.
        alike = (schedules.on[1:] == schedules.on[:-1]) & (schedules.output_mw[1:] == schedules.output_mw[:-1])
        return Prices.stack([program.prices(duals) for duals in duals_along(offers, alike.all(axis=(1, 2)), solve)])

    def _gap(self, *, of_grid: bool) -> float:
        if self.options.gap or self.options.engine != "pool":
            return self.options.gap
        return POOL_GRID_GAP if of_grid else POOL_DAY_GAP

    def _solve(self, method: Method, offers: Offers, start: Floats | None, gap: float) -> Solution:
        if found := method(self.program.cost(offers, nudged=True), start, gap):
            return found
        if not self.options.explains:
            raise InfeasibleError(f"{INFEASIBLE} under the declared limits.")
        raise InfeasibleError(explain(self.program, self.options.time_limit_s))

    def _search(self) -> Search:
        if obstacle := plain_obstacle(self.case):
            raise InfeasibleError(obstacle)
        return Search(self.program, self.options.time_limit_s)

    def _prover(self, search: Search) -> Method:
        return self._prove_elsewhere if self._other_solver else search.prove

    def _prove_elsewhere(self, cost: Floats, _: Floats | None, gap: float) -> Solution | None:
        assert self._other_solver
        found = self._other_solver.solve(cost, gap)
        return found and dispatched(self.program, cost, found)

    def _schedules(self, offers: Offers, curve: CostCurve) -> Iterator[Schedule]:
        """Return each point's schedule. Those not proven optimal are dispatched anew, to agree with their prices."""
        program = self.program
        if curve.gaps.any():
            lps = map(LastLp(program), (program.commitment(curve.solutions[source]) for source in curve.source))
            costs = (program.cost(point, nudged=True) for point in offers)
            return (self._read(lp.values(cost)) for cost, lp in zip(costs, lps, strict=True))
        schedules = {source: self._read(curve.solutions[source]) for source in set(curve.source)}
        return (schedules[source] for source in curve.source)
