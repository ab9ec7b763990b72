"""The master LP of column generation: a market in which some units offer a weighted mean of known schedules."""

import numpy as np
from scipy import sparse

from ....market.lp.problem import Problem
from ....market.lp.solver import LpSolver
from ....market.model.program import Program
from ....market.self_schedule.scheduler import SelfScheduler
from ....market.stack import Floats, Ints

GAIN_TOLERANCE = 1e-6
RELATIVE_NOISE = 1e-12


class Master:
    """`units` are pooled, and the others keep their own rows. `start` is a feasible point of the whole problem.

    The weights of a unit's schedules add up to its size, not to 1. A whole day's cost in one column would be too large
    for the solver to tell its rounding from a gain.
    """

    def __init__(self, program: Program, problem: Problem, units: list[int], start: Floats) -> None:
        self.priced_rows = rows = program.priced_rows
        pooled = np.isin(program.unit_of_column, units)
        kept_rows = abs(problem.matrix) @ pooled == 0
        kept_rows[rows] = True
        self._kept_columns, self._pooled_columns = np.flatnonzero(~pooled), np.flatnonzero(pooled)
        self.lp = lp = LpSolver(problem.only_rows(np.flatnonzero(kept_rows)).only_columns(self._kept_columns))

        self._first_weight_row = len(lp.row_lower)
        self._sizes_mw = np.array([max(program.case.units[index].max_mw, 1.0) for index in units], float)
        lp.add_rows(sparse.csr_array((len(units), len(lp.cost))), self._sizes_mw, self._sizes_mw)
        trade = sparse.eye_array(len(lp.row_lower), len(rows))
        self._trades = len(lp.cost) + np.arange(2 * len(rows))
        closed = np.zeros(len(self._trades))
        lp.add_columns(sparse.hstack([trade, -trade]), closed, closed, closed)
        self._first_weight = len(lp.cost)

        self._scheduler = SelfScheduler(program, units)
        self._pool_of_column = np.searchsorted(units, program.unit_of_column[pooled])
        self._earnings = sparse.csr_array(program.priced_matrix.T)
        self._supplies = program.priced_matrix[:, self._pooled_columns].tocoo()
        self._cost = np.zeros(len(start))
        # The known schedules, per MW of weight.
        self._pool = np.empty(0, np.int64)
        self._supply = np.empty((0, len(rows)))
        self._batches: list[tuple[Floats, Ints]] = []  # values of the pooled columns, and the pools that took them
        self._add(start[pooled], np.arange(len(units)))

    def set_cost(self, cost: Floats) -> None:
        """Take the cost of every column of the whole problem."""
        self._cost = cost
        weights = [self._per_mw(values * cost[self._pooled_columns])[pools] for values, pools in self._batches]
        self.lp.set_cost(np.concatenate([cost[self._kept_columns], np.zeros(len(self._trades)), *weights]))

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
        net_cost = self._cost - self._earnings @ duals
        best = self._scheduler.best(net_cost)[self._pooled_columns]
        terms = best * net_cost[self._pooled_columns]
        known = np.full(len(self._sizes_mw), np.inf)
        np.minimum.at(known, self._pool, self.lp.cost[self._first_weight :] - self._supply @ duals)
        gain = self._sizes_mw * (known - self._per_mw(terms))
        better = np.flatnonzero(gain > GAIN_TOLERANCE + RELATIVE_NOISE * self._sizes_mw * self._per_mw(np.abs(terms)))
        if len(better):
            self._add(best, better)
        return float(gain[better].sum())

    def _per_mw(self, by_column: Floats) -> Floats:
        """Add up each pool's columns, and divide by its size."""
        return np.asarray(np.bincount(self._pool_of_column, by_column) / self._sizes_mw)

    def _add(self, values: Floats, pools: Ints) -> None:
        entries, count = self._supplies, len(pools)
        supply = np.zeros((len(self._sizes_mw), len(self.priced_rows)))
        np.add.at(supply, (self._pool_of_column[entries.col], entries.row), entries.data * values[entries.col])
        supply = (supply / self._sizes_mw[:, None])[pools]
        columns = np.zeros((len(self.lp.row_lower), count))
        columns[self.priced_rows], columns[self._first_weight_row + pools, np.arange(count)] = supply.T, 1.0
        cost = self._per_mw(values * self._cost[self._pooled_columns])[pools]
        self.lp.add_columns(sparse.csc_array(columns), cost, np.zeros(count), np.full(count, np.inf))
        self._pool, self._supply = np.append(self._pool, pools), np.vstack([self._supply, supply])
        self._batches.append((values, pools))
