"""A closer bound for a long horizon, from exact searches over stretches of it.

What the shortest path gains by breaking minimum times adds up over the days, and the search widens with that sum. A
search over one stretch, with the shortest paths before and after it, proves that no day costs less than some floor.
The costs to go from the stretch's first period are lifted to that floor, which the stretches before it then inherit.
"""

import numpy as np

from ..stack import Floats
from .compiled import inner
from .subsets import FORWARD, Bound, cost_steps, cross_period

# A minimum time that is broken across the edge of a stretch goes unseen, so the edges avoid a daily rhythm.
STRETCH_PERIODS = 53


@inner
def cost_entries(bound: Bound, constant: float, initial_subset: int, scratch: Floats) -> None:
    """Write the least cost of entering each subset in the first period of each stretch."""
    so_far = scratch[2]
    cost_steps(bound.penalised, np.int64(0), initial_subset, constant, so_far)  # type: ignore[arg-type]
    for period in range(1, (len(bound.entry) - 1) * STRETCH_PERIODS + 1):
        for subset in range(len(so_far)):
            so_far[subset] += bound.cost[period - 1, subset]
        row = cross_period(so_far, bound.penalised, period, FORWARD, scratch)
        for subset in range(len(so_far)):
            so_far[subset] = scratch[row, subset]
        if period % STRETCH_PERIODS == 0:
            for subset in range(len(so_far)):
                bound.entry[period // STRETCH_PERIODS, subset] = so_far[subset]


@inner
def lift(bound: Bound, stretch: int, floor: float) -> float:
    """Raise the costs to go from a stretch until no path through it costs less than `floor`. Return the least."""
    to_go, entry, least = bound.to_go[stretch * STRETCH_PERIODS], bound.entry[stretch], np.inf
    for subset in range(len(entry)):
        to_go[subset] = max(to_go[subset], floor - entry[subset])
        least = min(least, entry[subset] + to_go[subset])
    return least
