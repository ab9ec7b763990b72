"""Prices that do not depend on the solver: one canonical choice among an LP's optimal duals, and each one's range.

The optimal duals of an LP are all the feasible duals of its *tangent cone*: the same LP with the bounds that are active
at an optimum moved to zero, and the others removed. Moving a row's bounds from zero to b makes the solver maximise
b · y over those duals y, and the cone at that new optimum holds the maximisers. Each solve starts from the last basis.

A solve for each row would make the time grow with the square of the horizon, so one solve moves many rows. Its primal
point is then mostly zero, and falls into *pieces* that share no column. Each piece is an optimum, on its own, for the
rows in it. So a row that has a piece to itself has the answer that a solve of its own would give.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from ..stack import Flags, Floats, Ints
from .problem import Problem
from .solver import LpSolution, LpSolver

ACTIVE_TOLERANCE = 1e-7
SAME_DUAL_TOLERANCE = 1e-10
ZERO_VALUE = 1e-11
FEW_ROWS = 12  # a solve for each is quicker than finding pieces
EVERY = slice(None)


def canonical_duals(lp: LpSolver, rows: Ints, optimum: LpSolution) -> Floats:
    """Return the optimal duals of `rows` with the least Σ|y|; among those, the lowest first one, second one, and so on.

    `optimum` is the LP's latest solution. The LP is left as it was.
    """
    with _bounds_restored(lp):
        _narrow_to_cone(lp, optimum)
        lp.set_row_bounds(rows, lp.row_lower[rows] - 1, lp.row_upper[rows] + 1)
        least = lp.optimum()
        _narrow_to_cone(lp, least)
        undecided = _undecided(lp, rows, least.duals[rows])
        if undecided.any():
            least = _lowest_in_turn(lp, rows[undecided], rows[~undecided])
        return least.duals[rows]


def dual_intervals(lp: LpSolver, rows: Ints, optimum: LpSolution) -> tuple[Floats, Floats]:
    """Return the least and the greatest optimal dual of each row, which may be infinite. The LP is left as it was."""
    ends = np.tile(optimum.duals[rows], (2, 1))
    with _bounds_restored(lp):
        _narrow_to_cone(lp, optimum)
        cone = lp.problem()
        rays = _rays(cone, rows)
        varies = _undecided(rays, rows, np.zeros(len(rows)))
        varies[~varies] = _undecided(lp, rows[~varies], ends[0, ~varies])
        links = _links(cone, rows[~varies])
        for end, sign in enumerate((-1.0, 1.0)):
            ends[end, varies] = _ends(lp, rays, links, rows[varies], sign)
    return ends[0], ends[1]


def furthest_duals(lp: LpSolver, rows: Ints, optimum: LpSolution, direction: Floats) -> Floats | None:
    """Return the optimal duals furthest in a direction, or None if they have no end. The LP is left as it was."""
    with _bounds_restored(lp):
        _narrow_to_cone(lp, optimum)
        return _furthest(lp, rows, direction)


def _lowest_in_turn(lp: LpSolver, rows: Ints, decided: Ints) -> LpSolution:
    """Minimise the first row's dual, then the second one's, and so on.

    Groups of rows take their turns side by side. If two groups meet in a piece, they become one and all begins again.
    """
    if len(rows) <= FEW_ROWS:
        return _take_turns(lp, rows, np.arange(len(rows)))[0]
    links, group = _links(lp.problem(), decided), np.arange(len(rows))
    used = np.zeros(len(lp.cost), bool)
    while True:
        order = np.argsort(group, kind="stable")
        turn = np.empty_like(group)
        turn[order] = np.arange(len(rows)) - np.searchsorted(group[order], group[order])
        with _bounds_restored(lp):
            least, moved = _take_turns(lp, rows, turn)
        used |= moved
        piece = _pieces(links, used)[rows]
        if len(np.unique(piece)) == len(np.unique(group)):
            return least
        group = piece


def _take_turns(lp: LpSolver, rows: Ints, turn: Ints) -> tuple[LpSolution, Flags]:
    """Minimise the sum of the duals whose turn it is. Return the last optimum, and the columns that any has used."""
    used = np.zeros(len(lp.cost), bool)
    for now in range(turn.max() + 1):
        chosen = rows[turn == now]
        lp.set_row_bounds(chosen, lp.row_lower[chosen] - 1, lp.row_upper[chosen] - 1)
        least = lp.optimum()
        _narrow_to_cone(lp, least)
        used |= np.abs(least.values) > ZERO_VALUE
    return least, used


def _ends(lp: LpSolver, rays: LpSolver, links: sparse.csc_array, rows: Ints, sign: float) -> Floats:
    """Return the lowest or the highest dual of each row. The batch follows how many rows find a piece of their own."""
    ends, size = np.full(len(rows), np.nan), len(rows)
    shuffler = np.random.default_rng(0)  # neighbours would share their pieces
    while len(pending := np.flatnonzero(np.isnan(ends))):
        batch = shuffler.permutation(pending)[:size]
        chosen, direction = rows[batch], np.full(len(batch), sign)
        if (furthest := _shifted(lp, chosen, direction)) is None:
            ray = _furthest(rays, chosen, direction)
            assert ray is not None
            endless = (sign * ray > ACTIVE_TOLERANCE) | (len(batch) == 1)
            ends[batch[endless]] = sign * np.inf
            size = size if endless.any() else len(batch) // 2
        else:
            piece = _pieces(links, np.abs(furthest.values) > ZERO_VALUE)[chosen]
            alone = np.bincount(piece)[piece] == 1
            ends[batch[alone]] = furthest.duals[chosen[alone]]
            size = max(round(len(batch) * (0.3 + 1.7 * alone.mean())), 1)
    return ends


def _rays(cone: Problem, rows: Ints) -> LpSolver:
    """Return an LP whose duals are the directions in which the cone's have no end, cut off at ±1 in these rows."""
    lp, count = LpSolver(cone), len(rows)
    trade = sparse.csc_array((np.ones(count), (rows, np.arange(count))), (len(cone.row_lower), count))
    lp.add_columns(sparse.hstack([trade, -trade]), np.ones(2 * count), np.zeros(2 * count), np.full(2 * count, np.inf))
    return lp


def _links(cone: Problem, decided: Ints) -> sparse.csc_array:
    """Return the cone's matrix without the rows whose duals cannot move. Those join no pieces."""
    joins = np.isfinite(cone.row_lower) | np.isfinite(cone.row_upper)
    joins[decided] = False
    return sparse.csc_array(sparse.diags_array(joins.astype(float)) @ abs(cone.matrix))


def _pieces(links: sparse.csc_array, used: Flags) -> Ints:
    """Number the rows so that those which the used columns join have the same number."""
    entries = links[:, used].tocoo()
    rows, nodes = entries.shape[0], sum(entries.shape)
    graph = sparse.coo_array((entries.data, (entries.row, rows + entries.col)), (nodes, nodes))
    return np.asarray(connected_components(graph, directed=False)[1][:rows], np.int64)


def _undecided(lp: LpSolver, rows: Ints, duals: Floats) -> Flags:
    """Return the rows whose duals vary over the cone's, which are bounded and include `duals`.

    The others are known by having no width, together, in a direction that favours nothing.
    """
    varies = np.zeros(len(rows), bool)
    sign, ends_confirmed = 1.0, 0
    while ends_confirmed < 2 and not varies.all():
        furthest = _furthest(lp, rows, sign * _generic_direction(len(rows)) * ~varies)
        if furthest is None:  # only rounding can cause this
            return np.ones(len(rows), bool)
        moved = (np.abs(furthest - duals) > SAME_DUAL_TOLERANCE) & ~varies
        varies |= moved
        sign, ends_confirmed = -sign, 0 if moved.any() else ends_confirmed + 1
    return varies


@cache
def _generic_direction(size: int) -> Floats:
    return np.random.default_rng(0).uniform(1, 2, size)


def _furthest(lp: LpSolver, rows: Ints, direction: Floats) -> Floats | None:
    """Return the cone's duals that lie furthest in a direction, or None if they have no end that way."""
    solution = _shifted(lp, rows, direction)
    return None if solution is None else solution.duals[rows]


def _shifted(lp: LpSolver, rows: Ints, direction: Floats) -> LpSolution | None:
    lower, upper = lp.row_lower[rows], lp.row_upper[rows]
    lp.set_row_bounds(rows, lower + direction, upper + direction)
    solution = lp.solve()
    lp.set_row_bounds(rows, lower, upper)
    return solution


def _narrow_to_cone(lp: LpSolver, point: LpSolution) -> None:
    lp.set_bounds(EVERY, *_cone(point.values, lp.lower, lp.upper))
    lp.set_row_bounds(EVERY, *_cone(point.row_values, lp.row_lower, lp.row_upper))


def _cone(values: Floats, lower: Floats, upper: Floats) -> tuple[Floats, Floats]:
    at_lower, at_upper = values <= lower + ACTIVE_TOLERANCE, values >= upper - ACTIVE_TOLERANCE
    fixed = lower == upper
    return np.where(at_lower | fixed, 0.0, -np.inf), np.where(at_upper | fixed, 0.0, np.inf)


@contextmanager
def _bounds_restored(lp: LpSolver) -> Iterator[None]:
    lower, upper, row_lower, row_upper = lp.lower.copy(), lp.upper.copy(), lp.row_lower.copy(), lp.row_upper.copy()
    try:
        yield
    finally:
        lp.set_bounds(EVERY, lower, upper)
        lp.set_row_bounds(EVERY, row_lower, row_upper)
