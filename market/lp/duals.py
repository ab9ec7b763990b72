"""Prices that do not depend on the solver: one canonical choice among an LP's optimal duals, and each one's range.

A solve for each row would make the time grow with the square of the horizon, so one solve of the tangent cone moves
many rows. Its primal point is then mostly zero, and falls into *pieces* that share no column. Each piece is an optimum,
on its own, for the rows in it. So a row that has a piece to itself has the answer that a solve of its own would give.

In every function, `optimum` is the LP's latest solution, and the LP is left as it was.
"""

from functools import cache

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from ..stack import Flags, Floats, Ints
from .cone import ACTIVE_TOLERANCE, Cone, cone_at
from .problem import Problem
from .solver import LpSolution, LpSolver

SAME_DUAL_TOLERANCE = 1e-10
ZERO_VALUE = 1e-11
EASING = 2.0**-7
FEW_ROWS = 64  # a turn for each is quicker than finding pieces


def canonical_duals(lp: LpSolver, rows: Ints, optimum: LpSolution) -> Floats:
    """Return the optimal duals of `rows` with the least Σ|y|; among those, the lowest first one, and so on."""
    with cone_at(lp, optimum) as cone:
        cone.least_absolute(rows)
        return _lowest_in_turn(cone, rows)


def canonical_optimum(lp: LpSolver, rows: Ints) -> tuple[float, Floats]:
    """Solve a feasible LP, and return its least cost and `canonical_duals`, in fewer solves than those two take.

    With these rows eased a little, the LP itself prefers the least Σ|y|. Its basis mostly holds without the easing.
    """
    lower, upper = lp.row_lower[rows], lp.row_upper[rows]
    lp.set_row_bounds(rows, lower - EASING, upper + EASING)
    eased = lp.optimum()
    lp.set_row_bounds(rows, lower, upper)
    if (basic := lp.basic_variables()) is not None:
        columns, rate = len(lp.cost), np.zeros(len(lp.cost) + len(lp.row_lower))
        rate[columns + rows] = np.round(
            (eased.row_values[rows] - np.clip(eased.row_values[rows], lower, upper)) / EASING
        )
        rate[basic] = 0.0
        rate[basic] = lp.basic_change(basic, rate[columns:])
        values, row_values = eased.values - EASING * rate[:columns], eased.row_values - EASING * rate[columns:]
        if lp.allows(values, row_values):
            optimum = LpSolution(values, row_values, eased.duals, float(lp.cost @ values))
            with cone_at(lp, optimum) as cone:
                if cone.ease(rows, rate):
                    return optimum.objective, _lowest_in_turn(cone, rows)
    optimum = lp.optimum()
    return optimum.objective, canonical_duals(lp, rows, optimum)


def dual_intervals(lp: LpSolver, rows: Ints, optimum: LpSolution) -> tuple[Floats, Floats]:
    """Return the least and the greatest optimal dual of each row, which may be infinite."""
    ends = np.tile(optimum.duals[rows], (2, 1))
    with cone_at(lp, optimum) as cone:
        cone.load(rows, 0.0, 0.0)
        problem = lp.problem()
        rays = _rays(problem, rows)
        varies = _undecided(rays, rows)
        varies[~varies] = _undecided(cone, rows[~varies])
        links = _links(problem, cone, rows[~varies])
        for end, sign in enumerate((-1.0, 1.0)):
            ends[end, varies] = _ends(cone, rays, links, rows[varies], sign)
    return ends[0], ends[1]


def furthest_duals(lp: LpSolver, rows: Ints, optimum: LpSolution, direction: Floats) -> Floats | None:
    """Return the optimal duals furthest in a direction, or None if they have no end."""
    with cone_at(lp, optimum) as cone:
        move = cone.furthest(rows, direction)
        return None if move is None else move.duals[rows]


def _undecided(cone: Cone, rows: Ints) -> Flags:
    """Return the rows whose duals vary over the cone's, among rows whose duals are bounded.

    The other rows are recognised together: the cone has no width along a generic direction in them.
    """
    duals, varies = cone.duals[rows], np.zeros(len(rows), bool)
    sign, ends_confirmed = 1.0, 0
    while ends_confirmed < 2 and not varies.all():
        furthest = cone.furthest(rows, sign * _generic_direction(len(rows)) * ~varies)
        if furthest is None:  # only rounding can cause this
            return np.ones(len(rows), bool)
        moved = (np.abs(furthest.duals[rows] - duals) > SAME_DUAL_TOLERANCE) & ~varies
        varies |= moved
        sign, ends_confirmed = -sign, 0 if moved.any() else ends_confirmed + 1
    return varies


@cache
def _generic_direction(size: int) -> Floats:
    return np.random.default_rng(0).uniform(1, 2, size)


def _lowest_in_turn(cone: Cone, rows: Ints) -> Floats:
    """Minimise the first row's dual, then the second one's, and so on."""
    undecided = _undecided(cone, rows)
    if undecided.sum() > FEW_ROWS:
        _lower_side_by_side(cone, rows[undecided], _links(cone.lp.problem(), cone, rows[~undecided]))
    else:
        for row in rows[undecided][:, None]:
            cone.keep_lowest(row)
    return cone.duals[rows]


def _lower_side_by_side(cone: Cone, rows: Ints, links: sparse.csc_array) -> None:
    """Minimise the duals of independent groups of rows together. If two turn out linked, merge them and restart."""
    group, used = np.arange(len(rows)), np.zeros(links.shape[1], bool)
    while True:
        order, turn = np.argsort(group, kind="stable"), np.empty_like(group)
        turn[order] = np.arange(len(rows)) - np.searchsorted(group[order], group[order])
        with cone.widened_after():
            for now in range(turn.max() + 1):
                used |= np.abs(cone.keep_lowest(rows[turn == now])[: len(used)]) > ZERO_VALUE
        piece = _pieces(links, used)[rows]
        if len(np.unique(piece)) == len(np.unique(group)):
            return
        group = piece


def _ends(cone: Cone, rays: Cone, links: sparse.csc_array, rows: Ints, sign: float) -> Floats:
    """Return the lowest or the highest dual of each row. The batch follows how many rows find a piece of their own."""
    ends, size = np.full(len(rows), np.nan), len(rows)
    shuffler = np.random.default_rng(0)  # neighbours would share their pieces
    while len(pending := np.flatnonzero(np.isnan(ends))):
        batch = shuffler.permutation(pending)[:size]
        chosen, direction = rows[batch], np.full(len(batch), sign)
        if (furthest := cone.furthest(chosen, direction)) is None:
            ray = rays.furthest(chosen, direction)
            assert ray is not None
            endless = (sign * ray.duals[chosen] > ACTIVE_TOLERANCE) | (len(batch) == 1)
            ends[batch[endless]] = sign * np.inf
            size = size if endless.any() else len(batch) // 2
        else:
            piece = _pieces(links, np.abs(furthest.values[: links.shape[1]]) > ZERO_VALUE)[chosen]
            alone = np.bincount(piece)[piece] == 1
            ends[batch[alone]] = furthest.duals[chosen[alone]]
            size = max(round(len(batch) * (0.3 + 1.7 * alone.mean())), 1)
    return ends


def _rays(cone: Problem, rows: Ints) -> Cone:
    """Return a cone whose duals are the directions in which this one's have no end, cut off at ±1 in these rows."""
    lp, count = LpSolver(cone), len(rows)
    trade = sparse.csc_array((np.ones(count), (rows, np.arange(count))), (len(cone.row_lower), count))
    lp.add_columns(sparse.hstack([trade, -trade]), np.ones(2 * count), np.zeros(2 * count), np.full(2 * count, np.inf))
    return Cone(lp, lp.optimum())


def _links(problem: Problem, cone: Cone, decided: Ints) -> sparse.csc_array:
    """Return the matrix without the rows whose duals cannot move. Those join no pieces."""
    joins = (cone.cannot_fall | cone.cannot_rise)[len(problem.lower) :]
    joins[decided] = False
    return sparse.csc_array(sparse.diags_array(joins.astype(float)) @ abs(problem.matrix))


def _pieces(links: sparse.csc_array, used: Flags) -> Ints:
    """Number the rows so that those which the used columns join have the same number."""
    entries = links[:, used].tocoo()
    rows, nodes = entries.shape[0], sum(entries.shape)
    graph = sparse.coo_array((entries.data, (entries.row, rows + entries.col)), (nodes, nodes))
    return np.asarray(connected_components(graph, directed=False)[1][:rows], np.int64)
