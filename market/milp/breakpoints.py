"""Clearing a whole grid of markups with few MILPs.

The least cost is concave in the markup. Between two cleared markups it therefore lies above the chord of their bounds,
and below the cost lines of their two schedules. Where those meet, nothing is left to clear.
"""

from collections.abc import Callable

import numpy as np

from ..stack import Floats, Ints
from .problem import Solution, relative_gap

ROUNDING = 1e-13  # of a cost, relative to its size


def solve_along(
    position: Floats, cost: Floats, slope: Floats, solve: Callable[[int, Floats | None], Solution], gap: float
) -> tuple[dict[int, Solution], Ints, Floats]:
    """Cover every point of a grid on which the columns cost `cost + position * slope`, with `position` rising.

    `solve(point, start)` clears one point. Returns the solutions by the point that they were found at; for every point,
    whose solution it takes; and every point's proven gap.
    """
    last = len(position) - 1
    solved = {0: solve(0, None)}
    source, gaps = np.zeros(last + 1, np.int64), np.zeros(last + 1)
    if position[last] == position[0]:
        return solved, source, gaps + solved[0].gap
    solved[last] = solve(last, solved[0].values)
    pending = [(0, last)]
    while pending:
        low, high = pending.pop()
        inside = np.arange(low + 1, high)
        ends = (solved[low], solved[high])
        lines = np.array([cost @ end.values + position[inside] * (slope @ end.values) for end in ends])
        chord = np.interp(position[inside], position[[low, high]], [end.bound for end in ends])
        source[inside] = np.where(lines[0] <= lines[1], low, high)
        gaps[inside] = relative_gap(lines.min(axis=0), chord)
        gaps[inside] *= gaps[inside] > ROUNDING
        # After a time limit the ends themselves are short of the gap, and points between them need do no better.
        if (gaps[inside] > max(gap, ends[0].gap, ends[1].gap)).any():
            worst = int(inside[gaps[inside].argmax()])
            solved[worst] = solve(worst, solved[source[worst]].values)
            pending += [(low, worst), (worst, high)]
    for point, solution in solved.items():
        source[point], gaps[point] = point, solution.gap
    return solved, source, gaps
