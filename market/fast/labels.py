"""The exact search: extend every partial day that keeps its minimum times and could still come in under a ceiling.

A *label* is such a partial day: its last subset, its cost, and how long each unit is still held in its state.
A label is dropped if another in the same subset costs no more and holds no unit longer.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..stack import Floats, Ints
from .compiled import inner
from .fleet import Switching
from .stretches import STRETCH_PERIODS
from .subsets import FORWARD, Bound, cost_steps, cross_period, lesser, next_below, step_cost

FOUND, NONE_BELOW, OUT_OF_WORK = 0, 1, 2


class Labels(NamedTuple):
    subset: Ints
    parent: Ints
    held: Ints  # the bits of the units that cannot switch in the next period
    held_periods: NDArray[np.int32]  # labels × bits
    cost: Floats  # so far
    floor: Floats  # so far, in the terms of the bound: adding `to_go` gives a lower bound on the whole day
    run_end: Ints  # at the first label of a run that shares a period and a subset: where the run ends
    run_floor: Floats  # and the least floor in it


def empty_labels(capacity: int, bits: int) -> Labels:
    subset, parent, held, run_end = np.empty((4, capacity), np.int64)
    cost, floor, run_floor = np.empty((3, capacity))
    return Labels(subset, parent, held, np.empty((capacity, bits), np.int32), cost, floor, run_end, run_floor)


@inner
def search_below(
    bits: Switching,
    bound: Bound,
    constant: float,
    stretch: int,
    ceiling: float,
    allowance: int,
    labels: Labels,
    scratch: Floats,
    path: Ints,
) -> tuple[int, int, float]:
    """Find the cheapest day if one costs less than `ceiling`. Return the outcome, the work done, and that cost.

    Stretch 0 stands for the whole day, which is written into `path`. Any other keeps minimum times only within itself,
    and its cost is a lower bound on every day's.
    """
    labels.subset[0], labels.held[0], labels.cost[0], labels.floor[0] = bits.initial_subset, 0, 0.0, constant
    labels.held_periods[0] = 0
    first, end, work, begin, last = 0, 1, 0, 0, len(path) - 1
    entered = stretch * STRETCH_PERIODS if stretch > 0 else -(2**40)
    if stretch > 0:
        end = _enter(bound, stretch, ceiling, labels)
        begin = entered + 1
        last = last if stretch == len(bound.entry) - 1 else (stretch + 1) * STRETCH_PERIODS
        if end == 0:
            return NONE_BELOW, work, ceiling
    for period in range(begin, last + 1):
        reach = scratch[_reach(bound, period, labels, first, end, scratch)]
        count = end
        subset = next_below(reach, bound.to_go[period], ceiling, 0)
        while subset < len(reach):
            count, extra_work = _extend_to(bits, bound, period, subset, ceiling, labels, first, end, count, entered)
            work += extra_work
            if count < 0 or work > allowance:
                return OUT_OF_WORK, work, np.nan
            subset = next_below(reach, bound.to_go[period], ceiling, subset + 1)
        if count == end:
            return NONE_BELOW, work, ceiling
        first, end = end, count
    best, least = first, np.inf
    for label in range(first, end):
        subset = labels.subset[label]
        ahead = bound.to_go[last, subset] - bound.cost[last, subset]
        cost = labels.floor[label] + ahead if stretch > 0 else labels.cost[label]
        if cost < least:
            best, least = label, cost
    for period in range(last if stretch == 0 else -1, -1, -1):
        path[period], best = labels.subset[best], labels.parent[best]
    return FOUND, work, least


@inner
def _enter(bound: Bound, stretch: int, ceiling: float, labels: Labels) -> int:
    """Make a label that holds no unit for each subset in which a stretch could begin. Return their count."""
    period, count = stretch * STRETCH_PERIODS, 0
    for subset in range(bound.cost.shape[1]):
        if bound.entry[stretch, subset] + bound.to_go[period, subset] < ceiling:
            labels.subset[count], labels.held[count] = subset, 0
            labels.cost[count] = labels.floor[count] = bound.entry[stretch, subset] + bound.cost[period, subset]
            for bit in range(labels.held_periods.shape[1]):
                labels.held_periods[count, bit] = 0
            count += 1
    return count


@inner
def _reach(bound: Bound, period: int, labels: Labels, first: int, end: int, scratch: Floats) -> int:
    """Find the least floor at which these labels enter each subset. Return the row of `scratch` that holds it."""
    least, run = scratch[0], first
    if 2 * _note_runs(labels, first, end) <= bound.penalised.shape[1]:  # a table a run is then less work
        cost_steps(bound.penalised, period, labels.subset[run], labels.run_floor[run], least)
        while labels.run_end[run] < end:
            run = labels.run_end[run]
            cost_steps(bound.penalised, period, labels.subset[run], labels.run_floor[run], scratch[1])
            for subset in range(len(least)):
                least[subset] = lesser(least[subset], scratch[1, subset])
        return 0
    for subset in range(len(least)):
        least[subset] = np.inf
    while run < end:
        least[labels.subset[run]], run = labels.run_floor[run], labels.run_end[run]
    return cross_period(least, bound.penalised, period, FORWARD, scratch)


@inner
def _note_runs(labels: Labels, first: int, end: int) -> int:
    """Note the runs of labels that share a subset, and return how many there are."""
    runs, run = 0, first
    for label in range(first, end):
        if label == first or labels.subset[label] != labels.subset[run]:
            runs, run = runs + 1, label
            labels.run_floor[run] = np.inf
        labels.run_end[run], labels.run_floor[run] = label + 1, min(labels.run_floor[run], labels.floor[label])
    return runs


@inner
def _extend_to(
    bits: Switching,
    bound: Bound,
    period: int,
    subset: int,
    ceiling: float,
    labels: Labels,
    first: int,
    end: int,
    count: int,
    entered: int,
) -> tuple[int, int]:
    """Add the labels that reach this subset. Return the new count (−1 if there is no room), and the work done."""
    subsets, held, held_periods, costs, floors = (
        labels.subset,
        labels.held,
        labels.held_periods,
        labels.cost,
        labels.floor,
    )
    room = ceiling - bound.to_go[period, subset]
    periods_left = len(bound.cost) - 1 - period
    rivals, run, work = count, first, 0
    while run < end:
        switched = subsets[run] ^ subset
        run_first, run = run, labels.run_end[run]
        penalised_step = true_step = np.nan
        work += run - run_first
        for label in range(run_first, run):
            if switched & held[label]:
                continue
            if np.isnan(penalised_step):
                penalised_step = step_cost(bound.penalised, period, subsets[label], subset)
                work += 10
                if labels.run_floor[run_first] + penalised_step >= room:
                    break
                true_step = step_cost(bound.unit_cost, period, subsets[label], subset)
            floor = floors[label] + penalised_step
            if floor >= room:
                continue
            if count == len(subsets):
                return -1, work
            now_held, cost = 0, costs[label] + true_step
            for bit in range(len(bits.unit)):
                state, periods = subset >> bit & 1, held_periods[label, bit]
                if switched >> bit & 1:
                    periods = bits.min_up[bit] if state else bits.min_down[bit]
                elif periods == 0 and period - entered < (bits.min_up[bit] if state else bits.min_down[bit]):
                    cost -= bound.multiplier[period, bit, state]  # the row reaches before the stretch, and stays priced
                elif periods == 0:  # the unit's row is slack, so the bound has counted its multiplier off in vain
                    floor += bound.multiplier[period, bit, state]
                held_periods[count, bit] = min(max(periods - 1, 0), periods_left)
                now_held |= (held_periods[count, bit] > 0) << bit
            work += 20
            if floor < room:
                subsets[count], labels.parent[count], held[count] = subset, label, now_held
                costs[count] = cost + bound.cost[period, subset]
                floors[count] = floor + bound.cost[period, subset]
                work += 4 * (count - rivals)
                count = _keep_undominated(labels, rivals, count)
    return count, work


@inner
def _keep_undominated(labels: Labels, first: int, new: int) -> int:
    """Weigh the label at `new` against those from `first` up to it, and return the count of labels after that."""
    subsets, held, held_periods, costs = labels.subset, labels.held, labels.held_periods, labels.cost
    kept = first
    for label in range(first, new + 1):
        if label < new:
            old_may_win = costs[label] <= costs[new] and held[label] & ~held[new] == 0
            new_may_win = costs[new] <= costs[label] and held[new] & ~held[label] == 0
            if old_may_win or new_may_win:
                for bit in range(held_periods.shape[1]):
                    old_may_win &= held_periods[label, bit] <= held_periods[new, bit]
                    new_may_win &= held_periods[new, bit] <= held_periods[label, bit]
            if old_may_win:
                return new  # nothing was dropped before this, as no old label beats another
            if new_may_win:
                continue
        if kept < label:
            subsets[kept], labels.parent[kept], held[kept] = subsets[label], labels.parent[label], held[label]
            costs[kept], labels.floor[kept] = costs[label], labels.floor[label]
            for bit in range(held_periods.shape[1]):
                held_periods[kept, bit] = held_periods[label, bit]
        kept += 1
    return kept
