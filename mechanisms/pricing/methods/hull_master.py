"""The master LP of column generation: a market in which some units offer a weighted mean of known schedules."""

import numpy as np
from scipy import sparse

from ....market.lp.problem import Problem
from ....market.lp.solver import LpSolver
from ....market.model.program import Program
from ....market.stack import Floats
from .self_schedule import SelfScheduler

GAIN_TOLERANCE = 1e-6
RELATIVE_NOISE = 1e-12


class Pool:
    """The known schedules of one unit.

    Their weights add up to `size_mw`, not to 1. A whole day's cost in one column would be too large for the solver to
    tell its rounding from a gain.
    """

    def __init__(self, program: Program, index: int) -> None:
        self.scheduler = SelfScheduler(program, index)
        self.columns = self.scheduler.columns
        self.supply = program.priced_matrix[:, self.columns]
        self.size_mw = max(program.case.units[index].max_mw, 1.0)
        self.schedules = np.empty((0, len(self.columns)))
        self.weights: list[int] = []  # their columns in the master


class Master:
    """`units` are pooled, and the others keep their own rows. `start` is a feasible point of the whole problem."""

    def __init__(self, program: Program, problem: Problem, units: list[int], start: Floats) -> None:
        self.priced_rows = program.priced_rows
        pooled = np.isin(program.unit_of_column, units)
        kept_rows = abs(problem.matrix) @ pooled == 0
        kept_rows[self.priced_rows] = True
        self._kept_columns = np.flatnonzero(~pooled)
        self.lp = lp = LpSolver(problem.only_rows(np.flatnonzero(kept_rows)).only_columns(self._kept_columns))

        self._first_weight_row = len(lp.row_lower)
        self._pools = [Pool(program, index) for index in units]
        sizes_mw = np.array([pool.size_mw for pool in self._pools], float)
        lp.add_rows(sparse.csr_array((len(units), len(lp.cost))), sizes_mw, sizes_mw)
        trade = sparse.eye_array(len(lp.row_lower), len(self.priced_rows))
        self._trades = len(lp.cost) + np.arange(2 * len(self.priced_rows))
        closed = np.zeros(len(self._trades))
        lp.add_columns(sparse.hstack([trade, -trade]), closed, closed, closed)

        self._cost = np.zeros(len(start))
        for position, pool in enumerate(self._pools):
            self._add(position, start[pool.columns])

    def set_cost(self, cost: Floats) -> None:
        """Take the cost of every column of the whole problem."""
        self._cost, own = cost, np.zeros(len(self.lp.cost))
        own[: len(self._kept_columns)] = cost[self._kept_columns]
        for pool in self._pools:
            own[pool.weights] = pool.schedules @ cost[pool.columns] / pool.size_mw
        self.lp.set_cost(own)

    def confine_duals(self, lowest: Floats, highest: Floats) -> None:
        """Let the market sell any amount at the lowest prices, and buy any at the highest."""
        cost = self.lp.cost.copy()
        cost[self._trades] = np.append(highest, -lowest)
        self.lp.set_cost(cost)
        self.lp.set_bounds(self._trades, 0.0, np.inf)

    def free_duals(self) -> None:
        self.lp.set_bounds(self._trades, 0.0, 0.0)

    def traded_mw(self, values: Floats) -> float:
        return float(values[self._trades].sum())

    def add_better_schedules(self, duals: Floats) -> float:
        """Add each unit's best schedule at these duals if it beats the known ones, and return the total gain."""
        total_gain = 0.0
        for position, pool in enumerate(self._pools):
            net_cost = self._cost[pool.columns] - pool.supply.T @ duals
            best = pool.scheduler.best(net_cost)
            gain = (pool.schedules @ net_cost).min() - best @ net_cost
            if gain > GAIN_TOLERANCE + RELATIVE_NOISE * np.abs(best) @ np.abs(net_cost):
                self._add(position, best)
                total_gain += gain
        return total_gain

    def _add(self, position: int, schedule: Floats) -> None:
        pool, lp = self._pools[position], self.lp
        column = np.zeros((len(lp.row_lower), 1))
        column[self.priced_rows, 0] = pool.supply @ schedule / pool.size_mw
        column[self._first_weight_row + position] = 1.0
        pool.schedules = np.vstack([pool.schedules, schedule])
        pool.weights.append(len(lp.cost))
        cost = np.array([self._cost[pool.columns] @ schedule / pool.size_mw])
        lp.add_columns(sparse.csc_array(column), cost, np.zeros(1), np.full(1, np.inf))
