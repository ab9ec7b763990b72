"""HiGHS, on one thread: mixed-integer problems solved afresh, and LPs kept warm."""

import math
import threading
import time
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import highspy
import numpy as np
from scipy import sparse

from ..errors import SolverLimitError
from ..stack import Flags, Floats, Ints
from .problem import Problem, Solution

Status = highspy.HighsModelStatus
INFEASIBLE = (Status.kInfeasible, Status.kUnboundedOrInfeasible)  # none of our problems is unbounded

# HiGHS's own tolerances, 1e-6 and 1e-7, would blur the tie nudge and let a unit be a millionth on.
MILP_TOLERANCE = 1e-8
LP_TOLERANCES = {"primal_feasibility_tolerance": 1e-8, "dual_feasibility_tolerance": 1e-9}
PATIENCE_AFTER_CTRL_C_S = 2.0
PLAIN_BRANCHING = {
    "mip_allow_restart": False,
    "mip_detect_symmetry": False,
    "mip_heuristic_effort": 0.0,
    "mip_heuristic_run_feasibility_jump": False,
    "mip_heuristic_run_rens": False,
    "mip_heuristic_run_rins": False,
    "mip_heuristic_run_root_reduced_cost": False,
    "mip_pool_soft_limit": 10,
    "mip_pscost_minreliable": 1,
}


def load(problem: Problem, cost: Floats, integer: Flags, **options: object) -> Any:
    highs = highspy.Highs()
    for name, value in {"output_flag": False, "threads": 1, **options}.items():
        highs.setOptionValue(name, value)
    matrix = problem.matrix
    status = highs.passModel(
        *(matrix.shape[1], matrix.shape[0], matrix.nnz, int(highspy.MatrixFormat.kRowwise)),
        *(int(highspy.ObjSense.kMinimize), 0.0, cost),
        *(problem.lower, problem.upper, problem.row_lower, problem.row_upper),
        *(matrix.indptr.astype(np.int32), matrix.indices.astype(np.int32), matrix.data, integer.astype(np.int32)),
    )
    if status == highspy.HighsStatus.kError:
        raise SolverLimitError("HiGHS refused the model: some of the case's numbers are too large for it.")
    return highs


def solve_milp(
    problem: Problem,
    cost: Floats,
    *,
    gap: float = 0.0,
    time_limit_s: float | None = None,
    spent_s: float = 0.0,
    start: Floats | None = None,
) -> Solution | None:
    """Return the best solution found, or None if there is none. `start` is a feasible point to begin from."""
    deadline = time.monotonic() + (time_limit_s or math.inf) - spent_s
    # Presolve has been known to call a feasible model infeasible, so that verdict gets a second opinion.
    for presolve in ("choose", "off"):
        highs = _run_milp(
            problem, cost, gap, start, presolve=presolve, time_limit=max(deadline - time.monotonic(), 0.0)
        )
        if (status := highs.getModelStatus()) in (Status.kOptimal, Status.kTimeLimit):
            break
    if (found := _best_found(highs, gap)) or status in INFEASIBLE:
        return found
    raise out_of_time(time_limit_s) if status == Status.kTimeLimit else _failure(highs)


def branch(
    problem: Problem, cost: Floats, start: Floats | None, gap: float, nodes: int, time_limit_s: float, *, presolve: bool
) -> Solution | None:
    """Search a limited number of nodes by cuts and branching alone. None means only that nothing was found."""
    options = {"mip_max_nodes": nodes, "time_limit": time_limit_s, "presolve": "choose" if presolve else "off"}
    return _best_found(_run_milp(problem, cost, gap, start, **options, **PLAIN_BRANCHING), gap)


def _run_milp(problem: Problem, cost: Floats, gap: float, start: Floats | None, **options: object) -> Any:
    exactness = {"mip_rel_gap": gap, "mip_abs_gap": 0.0, "mip_feasibility_tolerance": MILP_TOLERANCE}
    highs = load(problem, cost, problem.integer, **exactness, **options)
    if start is not None:
        highs.setSolution(len(start), np.arange(len(start), dtype=np.int32), start)
    run_interruptibly(highs)
    return highs


def _best_found(highs: Any, gap: float) -> Solution | None:
    status, info = highs.getModelStatus(), highs.getInfo()
    if status in INFEASIBLE or info.primal_solution_status != highspy.SolutionStatus.kSolutionStatusFeasible:
        return None
    objective = info.objective_function_value
    bound = objective if status == Status.kOptimal and gap == 0 else min(info.mip_dual_bound, objective)
    return Solution(np.array(highs.getSolution().col_value), objective, bound)


def out_of_time(time_limit_s: float | None) -> SolverLimitError:
    return SolverLimitError(
        f"The solver found no schedule within the time limit of {time_limit_s:g} s. Raise the limit."
    )


def run_interruptibly(highs: Any) -> None:
    """Solve on another thread, because Python sees Ctrl-C only between calls into HiGHS."""
    cancelled, finished = threading.Event(), threading.Event()

    def run() -> None:
        try:
            highs.run()
        finally:
            finished.set()

    highs.cbMipInterrupt.subscribe(lambda event: event.interrupt(cancelled.is_set()))
    try:
        threading.Thread(target=run, daemon=True).start()
        while not finished.wait(0.2):  # on Windows, only a wait that times out can be interrupted
            pass
    except BaseException:
        cancelled.set()
        finished.wait(PATIENCE_AFTER_CTRL_C_S)
        raise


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
        self._warm = False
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

    @property
    def basis(self) -> Any:
        return self._highs.getBasis()

    @basis.setter
    def basis(self, basis: Any) -> None:
        self._highs.setBasis(basis)

    def solve(self) -> LpSolution | None:
        """Return an optimum, or None if the LP is infeasible."""
        return self._solve(self._run)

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
            raise _failure(highs)
        self._warm = True
        found = highs.getSolution()
        arrays = (np.array(values, float) for values in (found.col_value, found.row_value, found.row_dual))
        return LpSolution(next(arrays), next(arrays), next(arrays), highs.getObjectiveValue())

    def optimum(self) -> LpSolution:
        """Solve an LP that is known to be feasible."""
        solution = self.solve()
        if solution is None:
            raise _failure(self._highs)
        return solution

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


def _failure(highs: Any) -> SolverLimitError:
    status = highs.modelStatusToString(highs.getModelStatus())
    return SolverLimitError(
        f"HiGHS stopped without an answer (status: {status}). Numbers of very different sizes in a case can cause that."
    )
