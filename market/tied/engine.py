"""The fast engine for tied fleets, as the market sees it. It finds commitments; dispatch and prices are the LP's."""

from contextlib import suppress
from dataclasses import replace

import numpy as np

from ..case import Case
from ..errors import SolverLimitError
from ..lp.problem import Solution
from ..lp.solver import LpSolver
from ..milp.breakpoints import ROUNDING, CostCurve
from ..milp.committed import CommittedLp
from ..milp.engine import MilpEngine
from ..offers import OfferLine, Offers
from ..schedule import Prices, Schedule
from ..stack import Floats
from .rows import TyingRows
from .search import Search, TooHardError
from .trial import Trials


def work_limit(case: Case, bits: int, patient: bool) -> float:
    """Return the work, in about nanoseconds, after which a clearing goes to the MILP: a part of what that will take."""
    return min(50e6 + 1e7 * bits**2, 1.6e9) * max(case.periods / 24, 1) ** 2 * (50 if patient else 1)


class TiedEngine:
    """Exact, and safe to share between threads. A clearing that is infeasible or too much work goes to the MILP."""

    def __init__(self, milp: MilpEngine, *, patient: bool = False) -> None:
        self.milp = milp
        self.rows = TyingRows(milp.program)
        self.trials = Trials(milp.program, self.rows)
        self.work_limit = work_limit(milp.case, self.rows.fleet.bits, patient)
        # Every search begins from the truthful relaxation, so that none depends on an earlier one.
        relaxation = LpSolver(self.rows.problem, milp.program.cost(Offers.truthful(milp.case), nudged=True))
        self.basis = None
        with suppress(SolverLimitError):
            self.basis = relaxation.solve() and relaxation.basis

    def clear(self, offers: Offers) -> Schedule:
        clearings = _Clearings(self, offers.stacked())
        found = clearings.solve(0, None)
        return replace(self.milp.schedule(found), solved_by_milp=clearings.by_milp[0, ...])

    def clear_along(self, line: OfferLine) -> Schedule:
        clearings, curve = _Clearings(self, line.offers), CostCurve.along(self.milp.program, line)
        try:
            curve.cover(clearings.solve, 0.0, 0.0)
        except TooHardError:
            return self.milp.clear_along(line)
        return replace(self.milp.schedules_along(line, curve), solved_by_milp=clearings.by_milp)

    def marginal_prices(self, offers: Offers, schedules: Schedule) -> Prices:
        return self.milp.marginal_prices(offers, schedules)


class _Clearings:
    """The points of one stack. Hand-overs in a row leave less patience for the next."""

    def __init__(self, engine: TiedEngine, offers: Offers) -> None:
        self._engine, self._offers, self._work_limit = engine, offers, engine.work_limit
        self._search = Search(engine.rows, engine.trials, engine.basis)
        self.by_milp = np.zeros(len(offers), bool)

    def solve(self, point: int, start: Floats | None) -> Solution:
        milp, offers = self._engine.milp, self._offers[point]
        program = milp.program
        cost = program.cost(offers, nudged=True)
        try:
            known = None if start is None else program.commitment(start)
            on, least = self._search.commit(point, offers, cost, known, self._work_limit)
        except (TooHardError, SolverLimitError):
            if milp.options.gap and len(self._offers) > 1:  # under a gap, the MILP has a quicker way along a line
                raise TooHardError from None
            self.by_milp[point], self._work_limit = True, max(self._work_limit / 2, self._engine.work_limit / 4)
            best = self._search.on
            return milp.prove(offers, start if best is None else CommittedLp(program, best).values(cost))
        self._work_limit = self._engine.work_limit
        if start is None or cost @ start > least + ROUNDING * abs(least):
            start = CommittedLp(program, on).values(cost)
        return Solution(start, float(cost @ start), float(cost @ start))
