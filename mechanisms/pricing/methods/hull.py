"""Exact convex hull prices, by column generation for the units whose relaxation is not already their hull.

The master's optimal duals include the true ones. So a choice among them, the canonical one or the end of a range, is
the true choice as soon as no unit has a better schedule at it.
"""

import heapq
from dataclasses import replace

import numpy as np

from ....market.errors import SolverLimitError
from ....market.features import units_beyond_relaxation
from ....market.lp.duals import canonical_optimum, furthest_duals
from ....market.lp.problem import Problem
from ....market.lp.solver import LpSolver
from ....market.model.program import Program
from ....market.offers import Offers
from ....market.schedule import Schedule
from ....market.stack import Floats
from ....market.tolerances import POWER_TOLERANCE_MW, PRICE_TOLERANCE
from ..base import PriceRanges
from .hull_master import Master
from .ranges import dual_ends, ranged_sums, ranges_of
from .relaxation import LpPricer, Solve

FIRST_BOX = 0.01  # of the mean price
BOX_GROWTH = 2.0
REMEMBERED_POINTS = 100


def hull_pricer(program: Program, problem: Problem, max_iterations: int) -> LpPricer:
    if units_beyond_relaxation(program.case):
        return ColumnPricer(program, problem, max_iterations)
    return LpPricer(program, problem)


class ColumnPricer(LpPricer):
    def __init__(self, program: Program, problem: Problem, max_iterations: int) -> None:
        super().__init__(program, problem)
        self.max_iterations = max_iterations

    def least_cost(self, offers: Offers, schedule: Schedule) -> float:
        return self.solver()(offers, schedule)[0]

    def ranges(self, offers: Offers, schedule: Schedule) -> PriceRanges:
        search = ColumnSearch(self)
        sums = ranged_sums(self.program)
        duals = sums @ search.solve(offers, schedule)[1]
        ends = search.outer_ends()
        for side, row in np.argwhere(np.abs(ends - duals) > PRICE_TOLERANCE):
            ends[side, row] = search.end(sums[[row]].toarray()[0], 2.0 * side - 1, duals[row])
        ends = np.where(np.abs(ends - duals) > PRICE_TOLERANCE, ends, duals)
        return ranges_of(self.program, ends)

    def solver(self, *, many: bool = False) -> Solve:
        return ColumnSearch(self).solve


class ColumnSearch:
    """Keeps the schedules that it finds from one point of a stack to the next."""

    _master: Master

    def __init__(self, pricer: ColumnPricer) -> None:
        self._pricer, self._program = pricer, pricer.program
        self._rows = pricer.program.priced_rows
        self._solved: list[tuple[Floats, Floats]] = []  # costs, and their duals

    def solve(self, offers: Offers, schedule: Schedule) -> tuple[float, Floats]:
        """Return the least cost over the units' convex hulls, and its canonical duals."""
        program, problem = self._program, self._pricer.problem
        self._cost = program.cost(offers)
        if not hasattr(self, "_master"):
            cleared = LpSolver(problem.with_bounds(program.on, schedule.on, schedule.on), self._cost).optimum()
            self._master = Master(program, problem, units_beyond_relaxation(program.case), cleared.values)
        master = self._master
        master.set_cost(self._cost)
        self._iterations, self._bound = 0, -np.inf
        self._approach(*self._first_box())
        while True:
            least_cost, duals = canonical_optimum(master.lp, self._rows)
            if not self._improve(duals, least_cost):
                master.forget_worst(duals)
                self._solved = [*self._solved[-REMEMBERED_POINTS:], (self._cost, duals)]
                return least_cost, duals

    def _first_box(self) -> tuple[Floats, Floats]:
        """Return a centre and widths for the duals: from the two nearest points, or else from the tight relaxation."""
        if len(self._solved) >= 2:
            (_, one), (_, other) = heapq.nsmallest(2, self._solved, lambda known: np.abs(known[0] - self._cost).sum())
            centre, width = (one + other) / 2, np.abs(one - other) / 2
        else:
            tight, own, rows = self._program.tight_relaxation(), self._pricer.problem, self._rows
            lp = LpSolver(replace(tight, lower=own.lower, upper=own.upper), self._cost)
            lp.set_row_bounds(rows, own.row_lower[rows], own.row_upper[rows])
            relaxed = lp.optimum()
            self._bound, centre, width = relaxed.objective, relaxed.duals[rows], np.zeros(len(rows))
        return centre, width + FIRST_BOX * max(float(np.abs(centre).mean()), 1.0)

    def outer_ends(self) -> Floats:
        """Return ranges that include the true ones."""
        return dual_ends(self._program, self._master.lp)

    def end(self, weights: Floats, sign: float, canonical: float) -> float:
        """Return the lowest or the highest weighted sum of optimal duals, for the day last solved."""
        master, direction = self._master, sign * weights
        self._iterations = 0
        while True:
            optimum = master.lp.optimum()
            duals = furthest_duals(master.lp, self._rows, optimum, direction)
            if duals is None:
                # Without costs, the duals are the rays along which the master's have no end.
                master.set_cost(np.zeros_like(self._cost))
                master.confine_duals(-np.ones(len(direction)), np.ones(len(direction)))
                ray = furthest_duals(master.lp, self._rows, optimum, direction)
                assert ray is not None
                blocked = master.add_better_schedules(ray)
                master.free_duals()
                master.set_cost(self._cost)
                if not blocked:
                    return sign * np.inf
            elif abs(weights @ duals - canonical) <= PRICE_TOLERANCE:
                return canonical
            elif not self._improve(duals, optimum.objective):
                return float(weights @ duals)

    def _approach(self, centre: Floats, width: Floats) -> None:
        """Run column generation with the duals held in a box that moves and grows. Free duals converge slowly."""
        master = self._master
        while True:
            master.confine_duals(centre - width, centre + width)
            optimum = master.lp.optimum()
            if not self._improve(optimum.duals[self._rows], optimum.objective):
                if master.traded_mw(optimum.values) <= POWER_TOLERANCE_MW:
                    return master.free_duals()
                centre, width = optimum.duals[self._rows], BOX_GROWTH * width

    def _improve(self, duals: Floats, objective: float) -> bool:
        """Give the master better schedules at duals that are optimal in it, if there are any."""
        if self._iterations >= self._pricer.max_iterations:
            raise self._out_of_iterations()
        self._iterations += 1
        gain = self._master.add_better_schedules(duals)
        self._bound = max(self._bound, objective - gain)
        return gain > 0

    def _out_of_iterations(self) -> SolverLimitError:
        self._master.free_duals()
        most = self._master.lp.optimum().objective
        gap = max(most - self._bound, 0.0)
        known = f"The hull's cost is {most:,.2f}, but the choice among its prices is still open."
        if gap >= 0.005:
            share = f"{100 * gap / max(abs(most), 1.0):.3g} %"
            known = f"The hull's cost is between {self._bound:,.2f} and {most:,.2f}, a gap of {gap:,.2f} ({share})."
        return SolverLimitError(
            f"Convex hull pricing stopped at max_iterations = {self._pricer.max_iterations} without proven prices. "
            f"{known} Raise the limit with --pricing-option max_iterations=N."
        )
