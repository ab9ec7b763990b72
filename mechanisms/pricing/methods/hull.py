"""Exact convex hull prices, by column generation for the units whose relaxation is not already their hull.

The master's optimal duals include the true ones. So a choice among them, the canonical one or the end of a range, is
the true choice as soon as no unit has a better schedule at it.
"""

from dataclasses import replace

import numpy as np

from ....market.errors import SolverLimitError
from ....market.lp.duals import canonical_duals, furthest_duals
from ....market.lp.problem import Problem
from ....market.lp.solver import LpSolver
from ....market.model.program import Program
from ....market.offers import Offers
from ....market.schedule import Schedule
from ....market.stack import Floats
from ....market.tolerances import POWER_TOLERANCE_MW, PRICE_TOLERANCE
from ..base import PriceRanges
from ..convex_hull import units_beyond_relaxation
from .hull_master import Master
from .relaxation import LpPricer, Solve

FIRST_BOX = 0.01  # of the mean price
BOX_GROWTH = 2.0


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
        duals = search.solve(offers, schedule)[1]
        ends = (np.array([search.end(row, sign, duals[row]) for row in range(len(duals))]) for sign in (-1.0, 1.0))
        return PriceRanges(*map(self.program.prices, ends))

    def solver(self) -> Solve:
        return ColumnSearch(self).solve


class ColumnSearch:
    """Keeps the schedules that it finds from one point of a stack to the next."""

    _master: Master

    def __init__(self, pricer: ColumnPricer) -> None:
        self._pricer, self._program = pricer, pricer.program
        self._rows = pricer.program.priced_rows
        tight, own = self._program.tight_relaxation(), pricer.problem
        self._tight = LpSolver(replace(tight, lower=own.lower, upper=own.upper))
        self._tight.set_row_bounds(self._rows, own.row_lower[self._rows], own.row_upper[self._rows])

    def solve(self, offers: Offers, schedule: Schedule) -> tuple[float, Floats]:
        """Return the least cost over the units' convex hulls, and its canonical duals."""
        program, problem = self._program, self._pricer.problem
        self._cost = program.cost(offers)
        if not hasattr(self, "_master"):
            cleared = LpSolver(problem.with_bounds(program.on, schedule.on, schedule.on), self._cost).optimum()
            self._master = Master(program, problem, units_beyond_relaxation(program.case), cleared.values)
        master = self._master
        master.set_cost(self._cost)
        self._tight.set_cost(self._cost)
        relaxed = self._tight.optimum()
        self._iterations, self._bound = 0, relaxed.objective
        self._approach(relaxed.duals[self._rows])
        while True:
            optimum = master.lp.optimum()
            duals = canonical_duals(master.lp, self._rows, optimum)
            if not self._improve(duals, optimum.objective):
                return optimum.objective, duals

    def end(self, row: int, sign: float, canonical: float) -> float:
        """Return the lowest or the highest optimal dual of a row, for the day last solved."""
        master, direction = self._master, sign * (self._rows == row)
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
            elif abs(duals[row] - canonical) <= PRICE_TOLERANCE:
                return canonical
            elif not self._improve(duals, optimum.objective):
                return float(duals[row])

    def _approach(self, centre: Floats) -> None:
        """Find the optimum with the duals held in a box, which moves and grows. Left free, they swing for long."""
        master, width = self._master, FIRST_BOX * max(float(np.abs(centre).mean()), 1.0)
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
        return SolverLimitError(
            f"Convex hull pricing stopped at max_iterations = {self._pricer.max_iterations} without proven prices. "
            f"The hull's cost is between {self._bound:,.2f} and {most:,.2f}, a gap of {gap:,.2f} "
            f"({100 * gap / max(abs(most), 1.0):.3g} %). Raise it with --pricing-option max_iterations=N."
        )
