"""The master LP of column generation: a market in which some units offer a weighted mean of known schedules."""

import numpy as np
from scipy import sparse

from ....market.lp.problem import Problem
from ....market.lp.solver import LpSolver
from ....market.model.compiler import ABSENT
from ....market.model.program import Program, take
from ....market.self_schedule.scheduler import SelfScheduler
from ....market.stack import Floats, Ints

GAIN_TOLERANCE = 1e-6
RELATIVE_NOISE = 1e-12
KEPT_PER_ROW = 4
CLEARLY_WORSE_PER_MW = 1e-3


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
        self._kept_columns = np.flatnonzero(~pooled)
        self.lp = lp = LpSolver(problem.only_rows(np.flatnonzero(kept_rows)).only_columns(self._kept_columns))

        self._first_weight_row = len(lp.row_lower)
        self._sizes_mw = np.array([max(program.case.units[index].max_mw, 1.0) for index in units], float)
        lp.add_rows(sparse.csr_array((len(units), len(lp.cost))), self._sizes_mw, self._sizes_mw)
        trade = sparse.eye_array(len(lp.row_lower), len(rows))
        self._trades = len(lp.cost) + np.arange(2 * len(rows))
        closed = np.zeros(len(self._trades))
        lp.add_columns(sparse.hstack([trade, -trade]), closed, closed, closed)
        self._first_weight = len(lp.cost)
        lp.expect_small_changes()

        self._scheduler = SelfScheduler(program, units)
        self._earnings = sparse.csr_array(program.priced_matrix.T)
        owned = [np.flatnonzero(program.unit_of_column == index) for index in units]
        width = max(map(len, owned))
        self._columns = np.array([np.pad(own, (0, width - len(own)), constant_values=ABSENT) for own in owned])
        # Turns a row of values for each pool into a row of supplies for each pool.
        self._supplies = sparse.block_diag([program.priced_matrix[:, columns] for columns in self._columns], "csr")
        self._cost = np.zeros(len(start))
        # The known schedules, per MW of weight.
        self._pool, self._values, self._supply = np.empty(0, np.int64), np.empty((0, width)), np.empty((0, len(rows)))
        self._add(self._per_mw(start), np.arange(len(units)))

    def set_cost(self, cost: Floats) -> None:
        """Take the cost of every column of the whole problem."""
        self._cost, weights = cost, (self._values * cost[self._columns][self._pool]).sum(axis=1)
        self.lp.set_cost(np.concatenate([cost[self._kept_columns], np.zeros(len(self._trades)), weights]))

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
        best = self._per_mw(self._scheduler.best(net_cost))
        terms = self._sizes_mw[:, None] * best * net_cost[self._columns]
        gain = self._sizes_mw * self._known_net_costs(duals)[1] - terms.sum(axis=1)
        better = np.flatnonzero(gain > GAIN_TOLERANCE + RELATIVE_NOISE * np.abs(terms).sum(axis=1))
        if len(better):
            self._add(best, better)
        return float(gain[better].sum())

    def forget_worst(self, duals: Floats) -> None:
        """Keep the master small. The schedules that are best at these optimal duals stay, and keep it feasible."""
        most = KEPT_PER_ROW * (len(self.priced_rows) + len(self._sizes_mw))
        if len(self._pool) > 1.5 * most:
            net_cost, least = self._known_net_costs(duals)
            excess = net_cost - least[self._pool]
            kept = excess <= max(np.partition(excess, most)[most], CLEARLY_WORSE_PER_MW)
            self.lp.delete_columns(self._first_weight + np.flatnonzero(~kept))
            self._pool, self._values, self._supply = self._pool[kept], self._values[kept], self._supply[kept]

    def _known_net_costs(self, duals: Floats) -> tuple[Floats, Floats]:
        """Return the net cost per MW of each known schedule, and the least in each pool."""
        net_cost, least = self.lp.cost[self._first_weight :] - self._supply @ duals, np.full(len(self._columns), np.inf)
        np.minimum.at(least, self._pool, net_cost)
        return net_cost, least

    def _per_mw(self, values: Floats) -> Floats:
        return np.asarray(take(values, self._columns) / self._sizes_mw[:, None])

    def _add(self, values: Floats, pools: Ints) -> None:
        """Add these pools' rows of `values`."""
        supply, count = (self._supplies @ values.ravel()).reshape(len(values), -1)[pools], len(pools)
        columns = np.zeros((len(self.lp.row_lower), count))
        columns[self.priced_rows], columns[self._first_weight_row + pools, np.arange(count)] = supply.T, 1.0
        cost = (values * self._cost[self._columns]).sum(axis=1)[pools]
        self.lp.add_columns(sparse.csc_array(columns), cost, np.zeros(count), np.full(count, np.inf))
        self._pool = np.append(self._pool, pools)
        self._values, self._supply = np.vstack([self._values, values[pools]]), np.vstack([self._supply, supply])
