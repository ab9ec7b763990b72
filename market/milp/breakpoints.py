"""Clearing a whole grid of markups with few MILPs.

The least cost is concave in the markup. It therefore lies below the cost of every known schedule, and above the
chord between any two proven bounds. Where those are close enough, nothing is left to clear.
"""

from bisect import bisect_left
from collections.abc import Callable
from typing import Self

import numpy as np

from ..lp.problem import Solution, relative_gap
from ..lp.solver import LpSolver
from ..model.program import Program
from ..offers import OfferLine
from ..stack import Flags, Floats

ROUNDING = 1e-13  # of a cost, relative to its size

Solve = Callable[[int, Floats | None], Solution]  # clears one point, given the best values known there


class CostCurve:
    """What is known of the least cost on a grid. It only needs a way to clear one point.

    `position` rises. `costs` gives a schedule's cost at every point: concave, with slopes within `slope_range`.
    """

    def __init__(self, position: Floats, costs: Callable[[Floats], Floats], slope_range: tuple[float, float]) -> None:
        self._position, self._costs, self._slope_range = position, costs, slope_range
        self.solutions: list[Floats] = []
        self.source = np.zeros(len(position), np.int64)  # which solution is the best at each point
        self._upper, self._lower = np.full(len(position), np.inf), np.full(len(position), -np.inf)

    @classmethod
    def along(cls, program: Program, line: OfferLine) -> Self:
        first, rise_per_mwh = program.cost(line.offers[0], nudged=True), line.rise_per_mwh
        first_rising, last_rising = line.rising[[0, -1], ..., None] & line.periods
        return cls(
            line.markups_per_mwh,
            lambda values: first @ values + np.tensordot(rise_per_mwh, program.step_mwh(values, line.periods)),
            # The slope of a schedule's cost is the energy from the steps that are rising.
            (_extreme_mwh(program, last_rising, 1), _extreme_mwh(program, first_rising, -1)),
        )

    @property
    def gaps(self) -> Floats:
        gaps = relative_gap(self._upper, self._lower)
        return np.where(gaps > ROUNDING, gaps, 0.0)

    def best(self, point: int) -> Floats:
        return self.solutions[int(self.source[point])]

    def add(self, point: int, values: Floats) -> None:
        """Take these values for this point, and for any other where they are the cheapest."""
        cost = self._costs(values)
        better = cost < self._upper
        better[point] = True
        self.source[better], self._upper[better] = len(self.solutions), cost[better]
        self.solutions.append(values)

    def cover(self, solve: Solve, gap: float, solved_to: float) -> None:
        """Solve as few points as leave every point within `gap`, if each solve comes within `solved_to`.

        A solve may miss that accuracy, at its time limit or because it is a heuristic. No further points are solved to
        make up for it, and `gaps` shows the larger MIP gap.
        """
        proven, hoped = np.full((2, len(self._position)), np.nan)
        point: int | None = self._next_point(hoped, gap, solved_to) if self.solutions else 0
        while point is not None:
            found = solve(point, self.best(point) if self.solutions else None)
            self.add(point, found.values)
            proven[point] = self._upper[point] - (found.objective - found.bound)
            hoped[point] = max(proven[point], _less(self._upper[point], solved_to))
            point = self._next_point(hoped, gap, solved_to)
        self._lower = np.fmax(self._lower, self._implied_by(proven))

    def _next_point(self, bounds: Floats, gap: float, solved_to: float) -> int | None:
        """Return the furthest point whose bound would close all the open points before it, if any are open."""
        is_open = self._open(bounds, gap)
        if not is_open.any():
            return None
        first = int(is_open.argmax())
        end = first + int(np.append(~np.isnan(bounds[first:]), True).argmax())  # the next solved point

        def too_far(point: int) -> bool:
            trial = bounds.copy()
            trial[point] = _less(self._upper[point], solved_to)
            return bool(self._open(trial, gap)[:point].any())

        return first + bisect_left(range(first + 1, end), True, key=too_far)

    def _open(self, bounds: Floats, gap: float) -> Flags:
        lower = np.fmax(self._lower, self._implied_by(bounds))
        return np.isnan(bounds) & (relative_gap(self._upper, lower) > max(gap, ROUNDING))

    def _implied_by(self, bounds: Floats) -> Floats:
        """Extend the bounds that are not NaN to every point: by chords between them, and the extreme slopes beyond."""
        known, position = np.isfinite(bounds), self._position
        if not known.any():
            return np.full(len(position), -np.inf)
        at = position[known]
        before, after = np.minimum(position - at[0], 0), np.maximum(position - at[-1], 0)
        least_slope, most_slope = self._slope_range
        return np.asarray(np.interp(position, at, bounds[known]) + most_slope * before + least_slope * after)


def _extreme_mwh(program: Program, steps: Flags, sign: int) -> float:
    """Return the least (`sign` 1) or the most (−1) energy that these steps could make, each unit on its own."""
    cost, total_mwh = sign * program.step_cost(steps.astype(float)), 0.0
    for unit in np.flatnonzero(steps.any(axis=(1, 2))):
        problem, columns = program.unit_problem(int(unit))
        if found := LpSolver(problem, cost[columns]).solve():  # otherwise the first clearing says why there is none
            total_mwh += sign * found.objective
    return total_mwh


def _less(cost: float, gap: float) -> float:
    return cost - gap * max(abs(cost), 1.0)
