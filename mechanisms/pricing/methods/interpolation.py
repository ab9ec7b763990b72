"""Canonical duals at every offer of a curve, from few solves.

Along one rising markup an LP's optimum is concave. If it is on a line at three markups, one primal point is optimal
all the way between them, and the optimal duals there form a convex set. Over that set the least Σ|y|, and each
tie-break after it, is convex in the markup: if these are on a line at the three markups too, they are so in between.
"""

from collections.abc import Callable
from itertools import pairwise

import numpy as np

from ....market.offers import Offers
from ....market.stack import Flags, Floats
from ....market.tolerances import PRICE_TOLERANCE

RELATIVE_NOISE = 1e-13


def duals_along(offers: Offers, same_rows: Flags, solve: Callable[[int], tuple[float, Floats]]) -> Floats:
    """Return the duals of each day of a stack. `solve` gives one day's optimum and canonical duals.

    `same_rows` says, for each day but the first, whether its LP differs from that of the day before in costs alone.
    """
    position = _positions(offers)
    points: dict[int, Floats] = {}

    def point(day: int) -> Floats:
        if day not in points:
            objective, duals = solve(day)
            points[day] = np.concatenate([[objective, np.abs(duals).sum()], duals])
        return points[day]

    def on_line(first: int, last: int, day: int) -> Floats:
        share = (position[day] - position[first]) / (position[last] - position[first])
        return np.asarray(points[first] + share * (points[last] - points[first]))

    breaks = np.flatnonzero(~(same_rows & (np.diff(position) > 0))) + 1
    # A closure that called itself would be a cycle of references, and keep the solvers of `solve` alive.
    spans = [(first, end - 1) for first, end in pairwise([0, *breaks.tolist(), len(offers)])][::-1]
    while spans:
        first, last = spans.pop()
        middle = (first + last) // 2
        for day in (first, middle, last):
            point(day)
        if last - first <= 2:
            continue
        if np.allclose(points[middle], on_line(first, last, middle), rtol=RELATIVE_NOISE, atol=PRICE_TOLERANCE):
            points.update({day: on_line(first, last, day) for day in range(first, last) if day not in points})
        else:
            spans += [(middle, last), (first, middle)]
    return np.array([points[day][2:] for day in range(len(offers))])


def _positions(offers: Offers) -> Floats:
    """Return how far each day lies along the stack's one markup, or zeros if the stack is not of that kind."""
    rise = offers.price_per_mwh - offers.price_per_mwh[0]
    position: Floats = rise.max(axis=1)
    straight = np.abs(rise - np.outer(position, rise[-1] > 0)).max() <= 2 * PRICE_TOLERANCE
    same_factors = (offers.fixed_cost_factor == offers.fixed_cost_factor[0]).all()
    return position if straight and same_factors else np.zeros_like(position)
