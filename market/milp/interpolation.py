"""Canonical duals at every offer of a curve, from few solves.

On a straight stretch an LP's optimum is concave. If it is on a line at three markups, one primal point is optimal
all the way between them, and the optimal duals there form a convex set. Over that set the least Σ|y|, and each
tie-break after it, is convex in the markup: if these are on a line at the three markups too, they are so in between.
"""

from collections.abc import Callable

import numpy as np

from ..offers import Offers
from ..stack import Flags, Floats
from ..tolerances import PRICE_TOLERANCE

RELATIVE_NOISE = 1e-13


def duals_along(offers: Offers, same_rows: Flags, solve: Callable[[int], tuple[float, Floats]]) -> Floats:
    """Return the duals of each point of a stack. `solve` gives one point's optimum and canonical duals.

    `same_rows` says, for each point but the first, whether its LP differs from that of the point before in costs alone.
    """
    position, spans = _straight_spans(offers, same_rows)
    found: dict[int, Floats] = {}

    def solved(point: int) -> Floats:
        if point not in found:
            objective, duals = solve(point)
            found[point] = np.concatenate([[objective, np.abs(duals).sum()], duals])
        return found[point]

    def on_line(first: int, last: int, point: int) -> Floats:
        share = (position[point] - position[first]) / (position[last] - position[first])
        return np.asarray(found[first] + share * (found[last] - found[first]))

    # A closure that called itself would be a cycle of references, and keep the solvers of `solve` alive.
    spans.reverse()
    while spans:
        first, last = spans.pop()
        middle = (first + last) // 2
        for point in (first, middle, last):
            solved(point)
        if last - first <= 2:
            continue
        if np.allclose(found[middle], on_line(first, last, middle), rtol=RELATIVE_NOISE, atol=PRICE_TOLERANCE):
            found.update({point: on_line(first, last, point) for point in range(first, last) if point not in found})
        else:
            spans += [(middle, last), (first, middle)]
    return np.array([found[point][2:] for point in range(len(offers))])


def _straight_spans(offers: Offers, same_rows: Flags) -> tuple[Floats, list[tuple[int, int]]]:
    """Return how far each point lies along the stack, and the first and last points of its straight pieces."""
    terms = np.column_stack([offers.step_price_per_mwh.reshape(len(offers), -1), offers.fixed_cost_factor])
    moves = np.diff(terms, axis=0)
    length = np.abs(moves).max(axis=1, initial=0.0)
    position = np.append(0.0, length.cumsum())
    linked = same_rows & (length > 0)
    direction = moves / np.where(length > 0, length, 1.0)[:, None]
    spans, first = list[tuple[int, int]](), 0
    for point in range(len(moves)):
        if not linked[point]:
            spans, first = [*spans, (first, point)], point + 1
        elif np.abs(moves[point] - length[point] * direction[first]).max() > 2 * PRICE_TOLERANCE:
            spans, first = [*spans, (first, point)], point  # a bend belongs to both pieces
    return position, [*spans, (first, len(moves))]
