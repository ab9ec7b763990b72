"""The LP of average incremental cost: the cleared schedule is all that is on offer, and each unit can scale it down."""

import copy
from typing import Any, Self

import numpy as np
from scipy import sparse

from ....market.lp.solver import LpSolver
from ....market.model.compiler import ABSENT
from ....market.model.program import Program
from ....market.schedule import Schedule
from ....market.stack import Floats
from .relaxation import RunningPricer


class ShrunkPricer(RunningPricer):
    """With a star for the cleared schedule: p ≤ p* u + ε, r ≤ r* u + ε, and unserved demand n ≤ n* + ε.

    A unit that can charge also has one scale θ for the horizon, with p ≤ p* θ + ε and charge ≥ charge* θ − ε:
    it can give up its purchases only together with its sales.
    """

    def __init__(self, program: Program, epsilon_mw: float) -> None:
        super().__init__(program, program.problem())
        self._epsilon_mw = epsilon_mw
        stores = [unit.reservoir for unit in program.case.units]
        self._chargers = np.flatnonzero([store is not None and store.charge_max_mw > 0 for store in stores])
        self._holds = program.reserve != ABSENT
        theta = np.repeat(len(program.lower) + np.arange(len(self._chargers)), program.case.periods)
        holder_on = np.broadcast_to(program.on, program.reserve.shape)[self._holds]
        self._amounts = self._by_row(program.output, program.reserve, program.charge).astype(np.int64)
        self._scales = np.concatenate([program.on.ravel(), holder_on, theta, theta])
        self._signs = np.append(np.ones(len(self._amounts) - len(theta)), -np.ones(len(theta)))
        self._rows = len(self.problem.row_lower) + np.arange(len(self._amounts))

    def with_epsilon(self, epsilon_mw: float) -> Self:
        other = copy.copy(self)
        other._epsilon_mw = epsilon_mw
        return other

    def _by_row(self, output: Any, reserve: Any, charge: Any) -> Floats:
        parts = [output, reserve[self._holds], output[self._chargers], charge[self._chargers]]
        return np.concatenate([part.ravel() for part in parts])

    def _new_lp(self) -> LpSolver:
        lp, chargers, rows = _ShrunkLp(self.problem), len(self._chargers), len(self._rows)
        no_entries = sparse.csc_array((len(lp.row_lower), chargers))
        lp.add_columns(no_entries, np.zeros(chargers), np.zeros(chargers), np.ones(chargers))
        matrix = sparse.csr_array((self._signs, (np.arange(rows), self._amounts)), (rows, len(lp.cost)))
        lp.add_rows(matrix, np.full(rows, -np.inf), np.full(rows, float(self._epsilon_mw)))
        lp.cleared_mw = np.zeros(rows)
        return lp

    def _read(self, schedules: Schedule) -> list[Any]:
        return [schedules.on, schedules.output_mw, schedules.reserve_mw, schedules.charge_mw, schedules.unserved_mw]

    def _restrict(self, lp: LpSolver, schedule: Schedule) -> None:
        assert isinstance(lp, _ShrunkLp)
        super()._restrict(lp, schedule)
        unserved = self.program.unserved
        lp.set_bounds(unserved, 0.0, np.minimum(schedule.unserved_mw + self._epsilon_mw, self.program.upper[unserved]))
        cleared_mw = self._by_row(schedule.output_mw, schedule.reserve_mw, schedule.charge_mw)
        changed = cleared_mw != lp.cleared_mw
        lp.set_coefficients(self._rows[changed], self._scales[changed], -(self._signs * cleared_mw)[changed])
        lp.cleared_mw = cleared_mw


class _ShrunkLp(LpSolver):
    cleared_mw: Floats  # what its added rows now stand for
