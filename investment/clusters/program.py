"""The market's own model with each unit standing for a cluster.

Every limit of a unit is a multiple of its on-state or a constant. So n such units obey the rows of one, with the
constants and the bounds multiplied by n, and nothing about a unit has to be written a second time.
"""

from collections.abc import Collection
from dataclasses import replace

import numpy as np
from scipy import sparse

from ...market.case import Case
from ...market.clearing import SolverOptions
from ...market.clusters.dispatch import Dispatch
from ...market.features import units_beyond
from ...market.lp.highs import solve_milp
from ...market.lp.problem import Problem
from ...market.lp.solver import LpSolver
from ...market.milp.read_schedule import POWER_DECIMALS
from ...market.model.program import Program, take
from ...market.offers import Offers
from ...market.stack import Floats, Ints


class ClusterProgram(Program):
    def __init__(self, case: Case) -> None:
        super().__init__(case)
        self.true_cost = self.cost(Offers.truthful(case))

    def unit_of_row(self, problem: Problem) -> Ints:
        """Return the unit of each row, and −1 for the market's rows, which all have a column that is no unit's."""
        return np.minimum.reduceat(self.unit_of_column[problem.matrix.indices], problem.matrix.indptr[:-1])

    def lean_problem(self, without: Collection[str] = ()) -> Problem:
        """Return the model less the rows that change no least cost, and so no price. A year solves far faster."""
        arrays = self.case.arrays
        plain = np.array([not unit.is_ramped for unit in self.case.units])
        plain[units_beyond(self.case, {"minimum_times"})] = False
        plain &= ~arrays.reserve_max_mw.any(axis=0)
        if (np.maximum(arrays.min_up_periods, arrays.min_down_periods) == 1).all() and plain.all():
            without = [*without, "minimum_up_time", "minimum_down_time"]
        # A unit that is always on, and pays for no start, has only the range of its output.
        steady = plain & arrays.forced_on.all(axis=1) & (arrays.start_cost == 0)
        least_mw = arrays.min_mw * ("minimum_output" not in without)
        problem = self.problem(without).with_bounds(self.output[steady], least_mw[steady], arrays.max_mw[steady])
        return problem.only_rows(np.flatnonzero(~np.append(steady, False)[self.unit_of_row(problem)]))

    def scaled(self, problem: Problem, counts: Floats | Ints) -> Problem:
        """Return the problem for this many units in each cluster."""
        by_unit = np.append(counts, 1.0)
        by_row, by_column = by_unit[self.unit_of_row(problem)], by_unit[self.unit_of_column]
        return replace(
            problem,
            row_lower=_times(problem.row_lower, by_row),
            row_upper=_times(problem.row_upper, by_row),
            lower=_times(problem.lower, by_column),
            upper=_times(problem.upper, by_column),
        )

    def with_count_columns(self, problem: Problem, fewest: Floats, most: Floats) -> Problem:
        """Return the problem with one more integer column for each cluster: how many units it has."""
        columns, unit_of_row = len(problem.lower), self.unit_of_row(problem)
        # A unit's row has one constant: it is an equation, or has one side. That constant moves to the count's column.
        constant = np.where(np.isfinite(problem.row_upper), problem.row_upper, problem.row_lower) * (unit_of_row >= 0)

        def less_counts(matrix: sparse.csr_array, amounts: Floats, units: Ints) -> sparse.csr_array:
            rows = np.flatnonzero(amounts)
            counted = sparse.csr_array((-amounts[rows], (rows, units[rows])), (len(amounts), len(most)))
            return sparse.hstack([matrix, counted], format="csr")

        wide = Problem(
            matrix=less_counts(problem.matrix, constant, unit_of_row),
            row_lower=problem.row_lower - constant,
            row_upper=problem.row_upper - constant,
            lower=np.append(np.zeros(columns), fewest),
            upper=np.append(self.scaled(problem, most).upper, most),
            integer=np.append(problem.integer, np.ones(len(most), bool)),
        )
        # Bounds become rows, except those that the rows imply once the on-state is bounded.
        unlinked = np.diff(problem.matrix[len(self.priced_rows) :].tocsc().indptr)[self.output] == 0
        limited = np.concatenate([self.on.ravel(), self.output[unlinked], self.reserve[self.reserve >= 0]])
        floored = np.flatnonzero(problem.lower > 0)
        for chosen, bounds, ends in ((limited, problem.upper, (-np.inf, 0.0)), (floored, problem.lower, (0.0, np.inf))):
            itself = sparse.eye_array(columns, format="csr")[chosen]
            rows = less_counts(itself, bounds[chosen], self.unit_of_column[chosen])
            wide = wide.with_rows(rows, np.full(len(chosen), ends[0]), np.full(len(chosen), ends[1]))
        return wide

    def clear(self, counts: Ints, options: SolverOptions, surcharge: Floats | float = 0.0) -> Dispatch | None:
        """Return the least-cost dispatch, or None. A `surcharge` on being on sways the choice, and is not a cost."""
        cost = self.true_cost.copy()
        cost[self.on] += surcharge
        problem = self.scaled(self.tight_problem, counts)
        found = solve_milp(problem, cost, gap=options.gap, time_limit_s=options.time_limit_s)
        if found is None:
            return None
        # Dispatch again by LP, so that no output rests on a unit that is nearly on.
        on = found.values[self.on].round()
        before = np.column_stack([counts * self.case.arrays.initially_on, on[:, :-1]])
        problem = problem.with_bounds(self.on, on, on).with_bounds(self.start, 0.0, np.maximum(on - before, 0))
        values = LpSolver(problem, self.true_cost).optimum().values.round(POWER_DECIMALS) + 0.0
        return Dispatch(
            on=on.astype(np.int64),
            output_mw=values[self.output],
            reserve_mw=take(values, self.reserve),
            unserved_mw=values[self.unserved],
            cost=float(self.true_cost @ values),
            gap=found.gap,
            solved_by_milp=True,
        )


def _times(bounds: Floats, factor: Floats) -> Floats:
    return bounds * np.where(np.isfinite(bounds), factor, 1.0)
