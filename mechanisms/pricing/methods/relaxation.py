"""Prices as the canonical duals of the clearing model with its binaries relaxed or fixed."""

from collections.abc import Callable
from functools import cached_property
from typing import Any

import numpy as np

from ....market.lp.duals import canonical_optimum
from ....market.lp.problem import Problem
from ....market.lp.solver import LpSolution, LpSolver
from ....market.milp.interpolation import duals_along
from ....market.model.program import Program
from ....market.offers import Offers
from ....market.schedule import Prices, Schedule
from ....market.stack import Floats
from ..base import PriceRanges
from .ranges import dual_ends, ranges_of

Solve = Callable[[Offers, Schedule], tuple[float, Floats]]  # one point's optimum and canonical duals


class LpPricer:
    """Prices by an LP that does not depend on the schedule.

    One warm model serves a whole stack. None outlives its call, so no answer depends on an earlier call or a thread.
    """

    def __init__(self, program: Program, problem: Problem) -> None:
        self.program, self.problem = program, problem

    def __call__(self, offers: Offers, schedules: Schedule) -> Prices:
        same_rows = np.ones(len(offers) - 1, bool)
        for values in self._read(schedules):
            same_rows &= (values[1:] == values[:-1]).all(axis=tuple(range(1, values.ndim)))
        solve = self.solver(many=len(offers) > 1)
        duals = duals_along(offers, same_rows, lambda point: solve(offers[point], schedules[point]))
        return Prices.stack([self.program.prices(point) for point in duals])

    def least_cost(self, offers: Offers, schedule: Schedule) -> float:
        return self._optimum(self._new_lp(), offers, schedule).objective

    def ranges(self, offers: Offers, schedule: Schedule) -> PriceRanges:
        lp = self._new_lp()
        self._fit(lp, offers, schedule)
        return ranges_of(self.program, dual_ends(self.program, lp))

    def solver(self, *, many: bool = False) -> Solve:
        """Return a function that solves one point after another on the same model."""
        lp = self._new_lp()
        if many and (basis := self._truthful_basis) is not None:
            lp.basis = basis
            lp.expect_small_changes()

        def solve(offers: Offers, schedule: Schedule) -> tuple[float, Floats]:
            self._fit(lp, offers, schedule)
            found = canonical_optimum(lp, self.program.priced_rows)
            lp.expect_small_changes()
            return found

        return solve

    @cached_property
    def _truthful_basis(self) -> Any:
        """Where every curve starts, if the LP is always the same."""
        lp = self._new_lp()
        lp.set_cost(self.program.cost(Offers.truthful(self.program.case)))
        lp.optimum()
        return lp.basis

    def _optimum(self, lp: LpSolver, offers: Offers, schedule: Schedule) -> LpSolution:
        self._fit(lp, offers, schedule)
        return lp.optimum()

    def _fit(self, lp: LpSolver, offers: Offers, schedule: Schedule) -> None:
        cost = self.program.cost(offers)
        lp.set_cost(np.append(cost, np.zeros(len(lp.cost) - len(cost))))
        self._restrict(lp, schedule)

    def _new_lp(self) -> LpSolver:
        return LpSolver(self.problem)

    def _read(self, schedules: Schedule) -> list[Any]:
        """Return the arrays that `_restrict` reads."""
        return []

    def _restrict(self, lp: LpSolver, schedule: Schedule) -> None:
        """Fit the LP to one point's schedule."""


class RunningPricer(LpPricer):
    """A unit may be partly on where it runs, and is off elsewhere."""

    _truthful_basis = None

    def _read(self, schedules: Schedule) -> list[Any]:
        return [schedules.on]

    def _restrict(self, lp: LpSolver, schedule: Schedule) -> None:
        lp.set_bounds(self.program.on, self.program.lower[self.program.on], schedule.on)


class CommittedPricer(RunningPricer):
    """Every unit is on or off as it cleared."""

    def _restrict(self, lp: LpSolver, schedule: Schedule) -> None:
        lp.set_bounds(self.program.on, schedule.on, schedule.on)
