"""Start costs that depend on time off, as a matching of stops to starts (Knueven, Ostrowski and Watson).

Every start pays the coldest cost. A *restart* pairs it with a stop not long before, and corrects that cost.
"""

from collections import defaultdict
from dataclasses import dataclass
from itertools import pairwise

from ..case import Unit
from ..costs import coldness, start_costs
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
    data, period_h = unit.data, unit.case.period_h
    if data.is_convex or not data.cold_starts:
        return []
    restarts = []
    for stop in range(0 if unit.initially_on else BEFORE_HORIZON, unit.case.periods):
        if stop == BEFORE_HORIZON:
            first, stopped_at_h = 0, -float(unit.case.arrays.hours_in_initial_state[unit.index])
        else:
            first, stopped_at_h = stop + unit.min_down_periods, stop * period_h
        for start in unit.periods[first:]:
            off_h = start * period_h - stopped_at_h
            if coldness(data, off_h) == len(data.cold_starts):
                break
            variable = unit.variable("restart", stop, start, upper=1.0)
            restarts.append(Restart(stop, start, variable, float(start_costs(data, off_h)) - coldest_start_cost(data)))
    return restarts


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
