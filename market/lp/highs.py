"""HiGHS, on one thread, and the MILPs that it solves."""

import math
import threading
import time
from typing import Any

import highspy
import numpy as np

from ..errors import SolverLimitError
from ..stack import Flags, Floats
from .problem import Problem, Solution

Status = highspy.HighsModelStatus
INFEASIBLE = (Status.kInfeasible, Status.kUnboundedOrInfeasible)  # none of our problems is unbounded

# HiGHS's own tolerance, 1e-6, would blur the tie nudge and let a unit be a millionth on.
MILP_TOLERANCE = 1e-8
PATIENCE_AFTER_CTRL_C_S = 2.0

Settings = dict[str, object]  # HiGHS's options; one that an older release lacks is ignored
# Cuts and branching alone, to prove a schedule that is good already.
PLAIN_BRANCHING: Settings = {
    "mip_allow_cut_separation_at_nodes": False,
    "mip_allow_restart": False,
    "mip_detect_symmetry": False,
    "mip_find_analytic_centre": False,
    "mip_heuristic_effort": 0.0,
    "mip_heuristic_run_feasibility_jump": False,
    "mip_heuristic_run_rens": False,
    "mip_heuristic_run_rins": False,
    "mip_heuristic_run_root_reduced_cost": False,
    "mip_pool_soft_limit": 10,
    "mip_pscost_minreliable": 1,
    "presolve": "off",
}
# To find a schedule in a small problem: a few large units by branching, many small ones by rounding.
CAREFUL_BRANCHING = PLAIN_BRANCHING | {"presolve": "choose", "mip_max_nodes": 200}
QUICK_BRANCHING = CAREFUL_BRANCHING | {"mip_max_nodes": 100, "mip_pscost_minreliable": 0}
ROOT_ROUNDING = QUICK_BRANCHING | {"mip_max_nodes": 1, "mip_heuristic_run_rens": True}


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
    raise out_of_time(time_limit_s) if status == Status.kTimeLimit else failure(highs)


def branch(
    problem: Problem, cost: Floats, start: Floats | None, gap: float, time_limit_s: float, settings: Settings
) -> Solution | None:
    """Search as far as the settings allow. None means only that nothing was found."""
    return _best_found(_run_milp(problem, cost, gap, start, time_limit=time_limit_s, **settings), gap)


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

    def check(event: Any) -> None:
        event.interrupt(cancelled.is_set())

    callbacks = [highs.cbSimplexInterrupt, highs.cbIpmInterrupt, highs.cbMipInterrupt]
    for callback in callbacks:
        callback.subscribe(check)
    try:
        threading.Thread(target=run, daemon=True).start()
        while not finished.wait(0.2):  # on Windows, only a wait that times out can be interrupted
            pass
    except BaseException:
        cancelled.set()
        finished.wait(PATIENCE_AFTER_CTRL_C_S)
        raise
    for callback in callbacks:  # an LP is solved again
        callback.unsubscribe(check)


def failure(highs: Any) -> SolverLimitError:
    status = highs.modelStatusToString(highs.getModelStatus())
    return SolverLimitError(
        f"HiGHS stopped without an answer (status: {status}). Numbers of very different sizes in a case can cause that."
    )
