"""One unit's schedule of least net cost, by a dynamic programme over its runs.

A *run* is a spell of being on. Its least cost so far is a convex, piecewise linear function of the latest output, which
is kept as a *curve* of corners. A run is dropped when another, which may stop no later, is nowhere dearer.
"""

import numpy as np

from ..fast.compiled import inner, kernel
from ..stack import Flags, Floats, Ints
from .curves import cheapest_corner, insert_corner, is_nowhere_dearer, lower_hull, read_at
from .records import (
    BEGAN,
    COST,
    DOWN,
    END,
    FALL,
    FIRST,
    MOST,
    MW,
    MW_BEFORE,
    NEVER,
    PARENT,
    RISE,
    SAME_MW,
    UP,
    ZERO,
    Memory,
    NetCosts,
    UnitLimits,
)


@kernel
def schedule_units(
    limits: UnitLimits,
    costs: NetCosts,
    units: Ints,
    memory: Memory,
    on: Flags,
    output_mw: Floats,
    room_mw: Floats,
    net_cost: Floats,
) -> bool:
    """Write these units' best schedules into zeroed arrays. Return False if `memory` is too small.

    `room_mw` (units × periods × direction) is what is left for reserve. An impossible unit has an infinite net cost.
    """
    corner, curve, limit = memory.corner, memory.curve, memory.limit
    for unit in units:
        net_cost[unit], last, period = _search(limits, costs, unit, memory)
        if np.isnan(net_cost[unit]):
            return False
        while period > 0 and last >= 0:
            mw = corner[cheapest_corner(memory, last), MW]
            while curve[last, PARENT] >= 0:
                period -= 1
                before_mw = read_at(memory, last, mw, MW_BEFORE)
                on[unit, period], output_mw[unit, period] = True, mw
                room_mw[unit, period, UP] = min(limit[last, MOST], before_mw + limit[last, RISE]) - mw
                room_mw[unit, period, DOWN] = mw - max(limits.min_mw[unit, period], before_mw - limit[last, FALL])
                last, mw = curve[last, PARENT], before_mw
            period = -1 - curve[last, PARENT]
            last = memory.last_curve[period]
    return True


@inner
def _search(limits: UnitLimits, costs: NetCosts, unit: int, memory: Memory) -> tuple[float, int, int]:
    """Return the least net cost (NaN if out of memory), the last run's last curve, and the period after that run."""
    curve, live, stopped, last_curve = memory.curve, memory.live, memory.stopped, memory.last_curve
    periods, before_mw = limits.min_mw.shape[1], limits.before_mw[unit]
    longest_off = costs.restart.shape[1] - 1
    for period in range(periods + 1):
        stopped[period], last_curve[period] = np.inf, -1
    curve[0, END], curves, runs = 0, ZERO + 1, ZERO
    never_on = np.inf if limits.initially_on[unit] else 0.0
    if limits.initially_on[unit]:
        if not (before_mw > limits.stop_ramp_mw[unit, 0] + SAME_MW or before_mw < limits.stop_floor_mw[unit] - SAME_MW):
            stopped[0] = costs.stop[unit]
        live[0], runs = _add_root(memory, curves, 0.0 if np.isnan(before_mw) else before_mw, 0.0, ZERO, NEVER), 1
        curves += 1
    first_stop, long_ago = 0, periods  # the first stop that can still hold, and the best of those that are cold

    for period in range(periods):
        if not _has_room(memory, curves, ZERO):
            return np.nan, ZERO, ZERO
        if period - longest_off >= first_stop and stopped[period - longest_off] < stopped[long_ago]:
            long_ago = period - longest_off
        least, after = stopped[long_ago] + costs.restart[unit, longest_off], long_ago
        for stop in range(max(period - longest_off, first_stop), period - limits.min_down_periods[unit] + 1):
            if stopped[stop] + costs.restart[unit, period - stop] < least:
                least, after = stopped[stop] + costs.restart[unit, period - stop], stop
        if never_on + costs.first_start[unit, period] < least:
            least, after = never_on + costs.first_start[unit, period], 0
        if least < np.inf:
            live[runs] = _add_root(memory, curves, 0.0, least, after, period)
            curves, runs = curves + 1, runs + 1
        if limits.forced_on[unit, period]:
            never_on, first_stop, long_ago = np.inf, period + 1, periods

        going_on = ZERO
        for run in range(0 if limits.forced_off[unit, period] else runs):
            parent = live[run]
            may_stop = period + 1 < periods and period + 1 - curve[parent, BEGAN] >= limits.min_up_periods[unit]
            for stops in range(1 + may_stop):
                if not _extend(limits, costs, unit, period, stops > 0, memory, parent, curves):
                    return np.nan, ZERO, ZERO
                if curve[curves, FIRST] == curve[curves, END]:
                    break
                cost = memory.corner[cheapest_corner(memory, curves), COST] + costs.stop[unit]
                if not stops:
                    live[going_on], going_on, curves = curves, going_on + 1, curves + 1
                elif cost < stopped[period + 1]:
                    stopped[period + 1], last_curve[period + 1], curves = cost, curves, curves + 1
        runs = _drop_beaten(memory, going_on, period + 1 - limits.min_up_periods[unit])

    least, last, end = never_on, ZERO - 1, ZERO
    for stop in range(first_stop, periods):
        if stopped[stop] < least:
            least, last, end = stopped[stop], last_curve[stop], stop
    for run in range(runs):
        cost = memory.corner[cheapest_corner(memory, live[run]), COST]
        if cost < least:
            least, last, end = cost, live[run], periods
    return least, last, end


@inner
def _has_room(memory: Memory, new: int, corners: int) -> bool:
    return bool(new + 1 < len(memory.curve) and memory.curve[new - 1, END] + corners + 1 < len(memory.corner))


@inner
def _add_root(memory: Memory, new: int, mw: float, cost: float, after_stop: int, began: int) -> int:
    """Add the curve of one corner that a run grows from."""
    curve, first = memory.curve, memory.curve[new - 1, END]
    curve[new, FIRST], curve[new, END], curve[new, PARENT], curve[new, BEGAN] = first, first + 1, -1 - after_stop, began
    memory.corner[first, MW], memory.corner[first, COST] = mw, cost
    return new


@inner
def _extend(
    limits: UnitLimits, costs: NetCosts, unit: int, period: int, stops: bool, memory: Memory, parent: int, new: int
) -> bool:
    """Write the curve of a run that is on for one more period, which may be its last. Return False if out of memory.

    Over the plane of the output before and the output now, the cost bends along lines on which the one, the other or
    their difference is constant. The new curve is the lower hull of the points where these lines cross.
    """
    corner, curve = memory.corner, memory.curve
    min_mw = least_mw = limits.min_mw[unit, period]
    most_mw, rise_mw, fall_mw = limits.max_mw[unit, period], limits.ramp_up_mw[unit], limits.ramp_down_mw[unit]
    starts = curve[parent, BEGAN] == period
    if starts:
        least_mw, most_mw = max(least_mw, limits.start_floor_mw[unit]), min(most_mw, limits.start_ramp_mw[unit, period])
    if stops:
        least_mw, most_mw = max(least_mw, limits.stop_floor_mw[unit]), min(most_mw, limits.stop_ramp_mw[unit, period])
    if starts or (period == 0 and np.isnan(limits.before_mw[unit])):
        rise_mw = fall_mw = np.inf

    steps, products = limits.step_from_mw.shape[1], costs.room_to_mw.shape[3]
    oldest, olds = curve[parent, FIRST], curve[parent, END] - curve[parent, FIRST]
    lowest_mw, highest_mw = corner[oldest, MW], corner[oldest + olds - 1, MW]
    slants, levels = 2 * (products + 1), 2 * (products + 1) + steps
    if not _has_room(memory, new, (olds + 2) * slants + levels):
        return False
    first = end = curve[new - 1, END]
    for line in range(levels + (olds + 2) * slants):
        # A line of constant output meets those of both other kinds. Only the cheapest crossing can be a corner.
        is_level, mw, before_mw, before_cost = line < levels, 0.0, 0.0, 0.0
        if line < slants:
            room_mw = _room_mw(costs, unit, period, line)
            mw = most_mw - room_mw if line % 2 == UP else min_mw + room_mw
        elif is_level:
            mw = limits.step_from_mw[unit, line - slants] if line > slants else least_mw
        else:
            old, slant = divmod(line - levels, slants)
            before_mw = _bend_mw(corner, oldest, olds, old, most_mw - rise_mw, min_mw + fall_mw)
            mw = before_mw + _change_mw(costs, unit, period, slant, rise_mw, fall_mw)
        if not least_mw - SAME_MW <= mw <= most_mw + SAME_MW:
            continue
        mw, best, best_mw = max(min(mw, most_mw), least_mw), np.inf, 0.0
        for other in range(olds + 2 + slants if is_level else 1):
            if is_level and other < olds + 2:
                before_mw = _bend_mw(corner, oldest, olds, other, most_mw - rise_mw, min_mw + fall_mw)
            elif is_level:
                before_mw = mw - _change_mw(costs, unit, period, other - olds - 2, rise_mw, fall_mw)
            if not max(lowest_mw, mw - rise_mw) - SAME_MW <= before_mw <= min(highest_mw, mw + fall_mw) + SAME_MW:
                continue
            before_cost = read_at(memory, parent, before_mw, COST)
            before_cost -= _earned(costs, unit, period, UP, min(most_mw, before_mw + rise_mw) - mw)
            before_cost -= _earned(costs, unit, period, DOWN, mw - max(min_mw, before_mw - fall_mw))
            if before_cost < best:
                best, best_mw = before_cost, before_mw
        if best < np.inf:
            best += costs.on[unit, period] + _output_cost(limits, costs, unit, period, mw)
            end = insert_corner(corner, first, end, mw, best, max(min(best_mw, highest_mw), lowest_mw))

    curve[new, FIRST], curve[new, END] = first, lower_hull(corner, first, end)
    curve[new, PARENT], curve[new, BEGAN] = parent, curve[parent, BEGAN]
    memory.limit[new, MOST], memory.limit[new, RISE], memory.limit[new, FALL] = most_mw, rise_mw, fall_mw
    return True


@inner
def _bend_mw(corner: Floats, first: int, count: int, number: int, free_rise_mw: float, free_fall_mw: float) -> float:
    """Number the outputs before at which the cost bends: the corners, and where each ramp stops limiting reserve."""
    return float(corner[first + number, MW]) if number < count else free_rise_mw if number == count else free_fall_mw


@inner
def _room_mw(costs: NetCosts, unit: int, period: int, number: int) -> float:
    """Number the rooms at which earnings bend, upward and downward in turn. NaN stands for one that does not."""
    direction, product = number % 2, number // 2 - 1
    if product < 0:
        return 0.0
    earns = costs.room_per_mw[unit, period, direction, product] > 0
    return float(costs.room_to_mw[unit, period, direction, product]) if earns else np.nan


@inner
def _change_mw(costs: NetCosts, unit: int, period: int, number: int, rise_mw: float, fall_mw: float) -> float:
    room_mw = _room_mw(costs, unit, period, number)
    return rise_mw - room_mw if number % 2 == UP else room_mw - fall_mw


@inner
def _earned(costs: NetCosts, unit: int, period: int, direction: int, room_mw: float) -> float:
    total, filled_mw = 0.0, 0.0
    for product in range(costs.room_to_mw.shape[3]):
        to_mw = min(room_mw, costs.room_to_mw[unit, period, direction, product])
        total, filled_mw = total + costs.room_per_mw[unit, period, direction, product] * (to_mw - filled_mw), to_mw
    return total


@inner
def _output_cost(limits: UnitLimits, costs: NetCosts, unit: int, period: int, mw: float) -> float:
    total = 0.0
    for step in range(limits.step_from_mw.shape[1] - 1, -1, -1):
        from_mw = min(limits.step_from_mw[unit, step], mw)
        total, mw = total + costs.step_per_mw[unit, period, step] * (mw - from_mw), from_mw
    return total


@inner
def _drop_beaten(memory: Memory, runs: int, free_if_began: int) -> int:
    """Drop the live runs that another beats, and return how many are left."""
    live, curve = memory.live, memory.curve
    for run in range(runs - 1, -1, -1):
        for rival in range(runs):
            no_later = curve[live[rival], BEGAN] <= max(curve[live[run], BEGAN], free_if_began)
            if rival != run and no_later and is_nowhere_dearer(memory, live[rival], live[run]):
                runs -= 1
                live[run] = live[runs]
                break
    return runs
