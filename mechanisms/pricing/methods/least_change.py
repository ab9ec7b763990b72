"""The small problems of the adjusting rules: the least change of prices with `rows @ change ≥ least`."""

import numpy as np
from scipy import optimize, sparse

from ....market.errors import SolverLimitError
from ....market.lp.problem import Problem
from ....market.lp.solver import LpSolution, LpSolver
from ....market.stack import Floats

ZERO_DUAL = 1e-9
ZERO_CHANGE = 1e-10
EMPTY_ROW = 1e-9
EMPTY_ROW_TOLERANCE = 1e-4  # of money
RELATIVE_TOLERANCE = 1e-9
EVERY = slice(None)


def least_absolute_change(
    rows: Floats,
    least: Floats,
    lowest: Floats,
    weight: Floats | float = 1.0,
    *,
    on_payment: Floats | None = None,
    most_payment: Floats | float = np.inf,
    payment_weight: float = 0.0,
) -> Floats | None:
    """Minimise Σ weight · |change| for change ≥ lowest; among equals, the first change, then the second, and so on.

    Payments of 0 or more may enter the rows through `on_payment`, and the objective. None means no solution.
    """
    periods = len(lowest)
    on_payment = np.empty((len(rows), 0)) if on_payment is None else on_payment
    matrix = np.hstack([rows, -rows, on_payment])  # the columns are rises, falls and payments
    lower, upper, cost = np.zeros((3, matrix.shape[1]))
    rises, falls, payments = slice(periods), slice(periods, 2 * periods), slice(2 * periods, None)
    lower[rises], upper[rises] = np.maximum(lowest, 0), np.inf
    upper[falls], upper[payments] = np.maximum(-lowest, 0), most_payment
    cost[rises], cost[falls], cost[payments] = weight, weight, payment_weight
    problem = Problem(
        matrix=sparse.csr_array(matrix),
        row_lower=least,
        row_upper=np.full(len(least), np.inf),
        lower=lower,
        upper=upper,
        integer=np.zeros(len(cost), bool),
    )
    lp = LpSolver(problem, cost / (cost[rises].max() or 1.0))
    if (solution := lp.solve()) is None:
        return None
    _keep_optimal(lp, matrix, solution)
    for rise, fall in enumerate(range(periods, 2 * periods)):
        if solution.values[rise] - solution.values[fall] <= lp.lower[rise] - lp.upper[fall] + ZERO_CHANGE:
            if lp.lower[rise] < lp.upper[rise] or lp.lower[fall] < lp.upper[fall]:  # as low as it can be: keep it so
                lowest_point = np.array([lp.lower[rise], lp.upper[fall]])
                lp.set_bounds(np.array([rise, fall]), lowest_point, lowest_point)
        else:
            lp.set_cost(1.0 * (np.arange(len(cost)) == rise) - (np.arange(len(cost)) == fall))
            solution = lp.optimum()
            _keep_optimal(lp, matrix, solution)
    return solution.values[rises] - solution.values[falls]


def _keep_optimal(lp: LpSolver, matrix: Floats, solution: LpSolution) -> None:
    """Narrow the LP to its optimal points: each row or column with a nonzero dual stays at its bound."""
    reduced_cost = lp.cost - solution.duals @ matrix
    lower = np.where((reduced_cost < -ZERO_DUAL) & np.isfinite(lp.upper), lp.upper, lp.lower)
    lp.set_bounds(EVERY, lower, np.where(reduced_cost > ZERO_DUAL, lp.lower, lp.upper))
    binding = solution.duals * np.abs(matrix).max(axis=1) > ZERO_DUAL
    lp.set_row_bounds(EVERY, lp.row_lower, np.where(binding, lp.row_lower, lp.row_upper))


def nearest_point(rows: Floats, least: Floats) -> Floats | None:
    """Return the point of least Euclidean length, or None if there is none.

    This is Lawson and Hanson's reduction to non-negative least squares. HiGHS's QP solver fails on some such problems.
    """
    norm = np.linalg.norm(rows, axis=1)
    empty = norm < EMPTY_ROW
    if (least[empty] > EMPTY_ROW_TOLERANCE).any():
        return None
    rows, least = rows[~empty] / norm[~empty, None], least[~empty] / norm[~empty]
    if (scale := least.max(initial=0.0)) <= 0:
        return np.zeros(rows.shape[1])
    # The slack keeps a feasible set with no interior from looking empty. The point is then put on the true rows.
    for slack in (0.0, 1e-12, 1e-10):
        system = np.vstack([rows.T, least / scale - slack])
        active = optimize.nnls(system, np.eye(len(system))[-1], maxiter=100 * len(least))[0] > 0
        point: Floats = np.linalg.lstsq(rows[active], least[active])[0]
        if _is_nearest(rows, least, point):
            return point
    free = (None, None)
    if optimize.linprog(np.zeros(rows.shape[1]), -rows, -least, bounds=free).status == 2:
        return None
    raise SolverLimitError("The pricing rule's quadratic problem could not be solved to full accuracy.")


def _is_nearest(rows: Floats, least: Floats, point: Floats) -> bool:
    """Whether the point is feasible, and a non-negative sum of the rows that bind there."""
    room, tolerance = rows @ point - least, RELATIVE_TOLERANCE * max(float(np.linalg.norm(point)), 1.0)
    binding = room <= tolerance
    if room.min() < -tolerance or not binding.any():
        return False
    return bool(optimize.nnls(rows[binding].T, point, maxiter=100 * len(least))[1] <= tolerance)
