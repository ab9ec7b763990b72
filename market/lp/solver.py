"""An LP on HiGHS, kept warm between solves."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import highspy
import numpy as np
from scipy import sparse

from ..errors import SolverLimitError
from ..stack import Flags, Floats, Ints
from .highs import INFEASIBLE, Status, failure, load, out_of_time, run_interruptibly
from .problem import Problem

LP_TOLERANCES = {"primal_feasibility_tolerance": 1e-8, "dual_feasibility_tolerance": 1e-9}  # finer than the nudge
LARGE_ENTRIES = 100_000  # the first solve of such an LP can take seconds, so Ctrl-C has to reach it


@dataclass(frozen=True, eq=False)
class LpSolution:
    values: Floats  # by column
    row_values: Floats
    duals: Floats  # by row: what one more unit of its bound costs
    objective: float


class LpSolver:
    """An LP that is changed and solved again and again, each time from the last basis. Not for sharing between threads.

    Which of several optima it returns depends on earlier solves; the objective and the canonical duals do not.
    Index arrays may have any shape, and values are broadcast to it.
    """

    def __init__(self, problem: Problem, cost: Floats | None = None) -> None:
        cost = np.zeros(len(problem.lower)) if cost is None else cost
        self._highs = load(problem, cost, np.zeros_like(problem.integer), **LP_TOLERANCES)
        self._warm, self._is_large = False, problem.matrix.nnz > LARGE_ENTRIES
        self.cost, self.lower, self.upper = cost.copy(), problem.lower.copy(), problem.upper.copy()
        self.row_lower, self.row_upper = problem.row_lower.copy(), problem.row_upper.copy()

    def set_cost(self, cost: Floats) -> None:
        changed = np.flatnonzero(cost != self.cost).astype(np.int32)
        self.cost = cost.copy()
        self._highs.changeColsCost(len(changed), changed, cost[changed])

    def set_bounds(self, columns: Ints | slice, lower: Floats | Flags | float, upper: Floats | Flags | float) -> None:
        self._highs.changeColsBounds(*_update(self.lower, self.upper, columns, lower, upper))

    def set_row_bounds(self, rows: Ints | slice, lower: Floats | float, upper: Floats | float) -> None:
        self._highs.changeRowsBounds(*_update(self.row_lower, self.row_upper, rows, lower, upper))

    def set_coefficients(self, rows: Ints, columns: Ints, values: Floats) -> None:
        for entry in zip(rows.ravel().tolist(), columns.ravel().tolist(), values.ravel().tolist(), strict=True):
            self._highs.changeCoeff(*entry)

    def add_rows(self, matrix: sparse.csr_array, lower: Floats, upper: Floats) -> None:
        self._highs.addRows(len(lower), lower, upper, *_entries(matrix.tocsr()))
        self.row_lower, self.row_upper = np.append(self.row_lower, lower), np.append(self.row_upper, upper)

    def add_columns(self, matrix: sparse.csc_array, cost: Floats, lower: Floats, upper: Floats) -> None:
        self._highs.addCols(len(cost), cost, lower, upper, *_entries(matrix.tocsc()))
        self.cost = np.append(self.cost, cost)
        self.lower, self.upper = np.append(self.lower, lower), np.append(self.upper, upper)

    def delete_columns(self, columns: Ints) -> None:
        """The columns must be in rising order."""
        self._highs.deleteCols(len(columns), columns.astype(np.int32))
        self.cost, self.lower, self.upper = (np.delete(old, columns) for old in (self.cost, self.lower, self.upper))

    def expect_small_changes(self) -> None:
        """Use the primal simplex where the last basis is feasible, and stop guarding long solves against stalling."""
        self._highs.setOptionValue("simplex_strategy", 0)
        self._highs.setOptionValue("dual_simplex_cost_perturbation_multiplier", 0.0)
        self._highs.setOptionValue("primal_simplex_bound_perturbation_multiplier", 0.0)

    def problem(self) -> Problem:
        """Return the LP as it now stands."""
        self._highs.ensureColwise()
        held = self._highs.getLp().a_matrix_
        matrix = sparse.csc_array((held.value_, held.index_, held.start_), (len(self.row_lower), len(self.cost)))
        return Problem(
            matrix=matrix.tocsr(),
            row_lower=self.row_lower.copy(),
            row_upper=self.row_upper.copy(),
            lower=self.lower.copy(),
            upper=self.upper.copy(),
            integer=np.zeros(len(self.cost), bool),
        )

    @property
    def basis(self) -> Any:
        return self._highs.getBasis()

    @basis.setter
    def basis(self, basis: Any) -> None:
        self._highs.setBasis(basis)

    def solve(self) -> LpSolution | None:
        """Return an optimum, or None if the LP is infeasible."""
        return self.solve_within(None) if self._is_large and not self._warm else self._solve(self._run)

    def solve_within(self, time_limit_s: float | None) -> LpSolution | None:
        """Solve an LP that may take long: under a time limit, and open to Ctrl-C."""
        highs = self._highs
        highs.setOptionValue("time_limit", highs.getRunTime() + (time_limit_s or math.inf))

        def run() -> Any:
            run_interruptibly(highs)
            if (status := highs.getModelStatus()) == Status.kTimeLimit:
                raise out_of_time(time_limit_s)
            return status

        return self._solve(run)

    def _solve(self, run: Callable[[], Any]) -> LpSolution | None:
        highs = self._highs
        status = run()
        if status != Status.kOptimal and not (self._warm and status == Status.kInfeasible):
            highs.clearSolver()
            highs.setOptionValue("presolve", "off")
            status = run()
        if status in INFEASIBLE:
            return None
        if status != Status.kOptimal:
            raise failure(highs)
        self._warm = True
        found = highs.getSolution()
        arrays = (np.array(values, float) for values in (found.col_value, found.row_value, found.row_dual))
        return LpSolution(next(arrays), next(arrays), next(arrays), highs.getObjectiveValue())

    def optimum(self) -> LpSolution:
        """Solve an LP that is known to be feasible."""
        solution = self.solve()
        if solution is None:
            raise self.failure()
        return solution

    def allows(self, values: Floats, row_values: Floats) -> bool:
        """Whether these values keep their bounds."""
        columns, rows = np.clip(values, self.lower, self.upper), np.clip(row_values, self.row_lower, self.row_upper)
        excess = max(np.abs(values - columns).max(), np.abs(row_values - rows).max())
        return bool(excess <= LP_TOLERANCES["primal_feasibility_tolerance"])

    def failure(self) -> SolverLimitError:
        return failure(self._highs)

    def basic_variables(self) -> Ints | None:
        """Return the last solve's basis, with the rows numbered on from the columns. None if it is not at hand."""
        if not self._highs.getNumNz():  # HiGHS then has no factors, and would crash
            return None
        status, basic = self._highs.getBasicVariables()
        if status != highspy.HighsStatus.kOk:
            return None
        return np.asarray(np.where(basic < 0, len(self.cost) - 1 - basic, basic), np.int64)

    def basic_change(self, basic: Ints, move: Floats) -> Floats:
        """Return how the `basic_variables` follow a move of the rows' bounds. A row is measured from its bounds."""
        status, change = self._highs.getBasisSolve(move)
        if status != highspy.HighsStatus.kOk:
            raise self.failure()
        return np.asarray(np.where(basic < len(self.cost), change, -change))

    def ray(self) -> Floats | None:
        """After an infeasible solve, return a direction in which the duals raise the bound without end, if known."""
        _, is_known, ray = self._highs.getDualRay()
        return np.array(ray, float) if is_known else None

    def _run(self) -> Any:
        highs = self._highs
        if highs.run() == highspy.HighsStatus.kError and highs.getModelStatus() == Status.kNotset:
            # Other code on this thread has started HiGHS with more threads, and it will not take another number.
            highs.setOptionValue("threads", 0)
            highs.run()
        return highs.getModelStatus()


def _update(lower: Floats, upper: Floats, where: Ints | slice, new_lower: Any, new_upper: Any) -> tuple[Any, ...]:
    """Change bounds in place, and return those that differ as HiGHS takes them."""
    old_lower, old_upper = lower.copy(), upper.copy()
    lower[where], upper[where] = new_lower, new_upper
    changed = np.flatnonzero((lower != old_lower) | (upper != old_upper)).astype(np.int32)
    return len(changed), changed, lower[changed], upper[changed]


def _entries(matrix: Any) -> tuple[Any, ...]:
    return matrix.nnz, matrix.indptr[:-1].astype(np.int32), matrix.indices.astype(np.int32), matrix.data.astype(float)
