"""Start costs that depend on time off, as a matching of stops to starts (Knueven, Ostrowski and Watson).

Every start pays the coldest cost. A *restart* pairs it with a stop not long before, and corrects that cost.
"""

from collections import defaultdict
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from ..case import Unit
from ..costs import coldness, start_costs
from ..stack import Floats
from .unit import Rows, Term, UnitModel

BEFORE_HORIZON = -1  # the stop of a unit that begins off


@dataclass(frozen=True, slots=True)
class Restart:
    stop: int
    start: int
    variable: Term
    extra_cost: float  # over the coldest start


def coldest_start_cost(unit: Unit) -> float:
    return unit.cold_starts[-1].cost if unit.cold_starts else unit.start_cost


def add_restarts(unit: UnitModel) -> list[Restart]:
    """Add a variable for each pair of a stop and a later start that is not of the coldest kind."""
    data, case = unit.data, unit.case
    if data.is_convex or not data.cold_starts:
        return []
    off_h, restarts = np.arange(case.periods, dtype=float) * case.period_h, []
    after_a_stop = _extra_costs(data, off_h)
    for stop in range(0 if unit.initially_on else BEFORE_HORIZON, case.periods):
        if stop == BEFORE_HORIZON:
            first, extra_costs = 0, _extra_costs(data, off_h + case.arrays.hours_in_initial_state[unit.index])
        else:
            first, extra_costs = stop + unit.min_down_periods, after_a_stop[unit.min_down_periods :]
        for start, extra_cost in zip(range(first, case.periods), extra_costs, strict=False):
            restarts.append(Restart(stop, start, unit.variable("restart", stop, start, upper=1.0), extra_cost))
    return restarts


def _extra_costs(unit: Unit, off_h: Floats) -> list[float]:
    """Return what a start costs over the coldest one, after each of these rising times until it is the coldest."""
    warmer_h = off_h[coldness(unit, off_h) < len(unit.cold_starts)]
    return [float(cost) for cost in start_costs(unit, warmer_h) - coldest_start_cost(unit)]


def restart_matching(unit: UnitModel, restarts: list[Restart]) -> Rows:
    """Σ restarts ending in t ≤ v(t), and Σ restarts beginning in t ≤ w(t)."""
    by_start, by_stop = defaultdict(list), defaultdict(list)
    for restart in restarts:
        by_start[restart.start].append(restart.variable)
        by_stop[restart.stop].append(restart.variable)
    for t, variables in by_start.items():
        yield sum(variables) - unit.start[t] <= 0
    for t, variables in by_stop.items():
        yield sum(variables) - _stopped(unit, t) <= 0


def restart_forcing(unit: UnitModel, restarts: list[Restart]) -> Rows:
    """restart ≥ w(stop) + v(start) − 1 − Σ u between them.

    Least cost picks the true pairs by itself, unless a colder start is cheaper than a warmer one.
    """
    costs = [unit.data.start_cost, *(cold.cost for cold in unit.data.cold_starts)]
    if any(colder < warmer for warmer, colder in pairwise(costs)):
        for restart in restarts:
            between = sum(unit.on[restart.stop + 1 : restart.start])
            yield restart.variable - _stopped(unit, restart.stop) - unit.start[restart.start] + between >= -1


def _stopped(unit: UnitModel, t: int) -> Term:
    return 1 if t == BEFORE_HORIZON else unit.stop[t]
