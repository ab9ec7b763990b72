"""A day is a shortest path over on/off subsets, if minimum times are left aside. These loops run on vector units."""

from typing import NamedTuple

import numpy as np
from numba import uint64

from ..stack import Flags, Floats, Ints
from .compiled import VECTOR_BLOCK, inner
from .fleet import Candidates, MeritOrder, Switching

# The last axis of a table of unit costs (periods × bits × these).
ON, START, STOP = 0, 1, 2
FORWARD, BACKWARD = np.False_, np.True_  # as Python literals, each would be compiled on its own


class Bound(NamedTuple):
    """One clearing's costs, and the lower bound that some multipliers give."""

    cost: Floats  # periods × subsets
    unit_cost: Floats
    multiplier: Floats
    penalised: Floats  # unit costs with the multipliers
    to_go: Floats  # periods × subsets, under the penalised costs
    entry: Floats  # stretches × subsets: see `stretches.py`


@inner
def cost_subsets(
    merit: MeritOrder,
    bits: Switching,
    candidates: Candidates,
    orders: Ints,
    prices_per_mwh: Floats,
    wanted: Flags,
    scratch: Floats,
    cost: Floats,
) -> None:
    """Write what each candidate's output above minimum costs into `cost` (periods × subsets), where `wanted`."""
    left_mw, spare_mw, total = scratch[0], scratch[1], scratch[2]
    subset = candidates.subset
    for period in range(len(cost)):
        if not wanted[period]:
            continue
        row = min(period, len(orders) - 1)
        order, price_per_mwh = orders[row], prices_per_mwh[row]
        first = uint64(candidates.first[period])  # unsigned, so that no check for negative indices stops vectorising
        count = uint64(candidates.first[period + 1]) - first
        for index in range(count):
            left_mw[index] = candidates.above_min_mw[first + index]
            spare_mw[index] = candidates.spare_reserve_mw[first + index]
            total[index] = 0.0
        for stretch in order:
            width_mw, price, bit = merit.width_mw[period, stretch], price_per_mwh[stretch], bits.bit_of_stretch[stretch]
            uses_reserve = merit.uses_reserve[stretch]
            if width_mw == 0 or (bit == 0 and _is_never_on(bits, merit.supplier[stretch])):
                continue
            unfinished = 0
            for index in range(count):
                take_mw = lesser(width_mw if subset[first + index] & bit == bit else 0.0, left_mw[index])
                if uses_reserve:
                    take_mw = lesser(take_mw, spare_mw[index])
                    spare_mw[index] -= take_mw
                left_mw[index] -= take_mw
                total[index] += price * take_mw
                unfinished += left_mw[index] > 0
            if not unfinished:
                break
        for index in range(count):
            cost[period, uint64(subset[first + index])] = total[index]


@inner
def _is_never_on(bits: Switching, supplier: int) -> bool:
    return supplier < len(bits.always_on) and not bits.always_on[supplier]


@inner
def lesser(first: float, second: float) -> float:
    return first if first < second else second  # one instruction, unlike min, which minds NaN


@inner
def cross_period(values: Floats, unit_cost: Floats, period: int, backward: np.bool_, scratch: Floats) -> int:
    """Carry values by subset across the switches that open a period, and add its on-costs.

    Switching costs add up unit by unit, so one pass a unit does it. Each pass settles the lowest bit and moves it to
    the top, which keeps every pass the same regular loop. Return the row of `scratch` that holds the result.
    """
    half = uint64(scratch.shape[1] // 2)
    source, row = values, 0
    scratch[0, 0] = values[0]  # all there is to do if no unit switches
    for bit in range(unit_cost.shape[1]):
        on, start, stop = unit_cost[period, bit, ON], unit_cost[period, bit, START], unit_cost[period, bit, STOP]
        on_to_off, off_to_on = (start + on, stop) if backward else (stop, start + on)
        row = 1 - row
        target = scratch[row]
        for index in range(half):
            if_off, if_on = source[index + index], source[index + index + uint64(1)]
            target[index] = lesser(if_off, if_on + on_to_off)
            target[half + index] = lesser(if_off + off_to_on, if_on + on)
        source = target
    return row


@inner
def cost_to_go(bound: Bound, begin: int, end: int, initial_subset: int, scratch: Floats) -> float:
    """Fill `to_go` with each subset's cost plus the least cost of the later periods. Return the least from `begin` on.

    Periods from `end` on are filled already.
    """
    cost, unit_cost, to_go = bound.cost, bound.penalised, bound.to_go
    for subset in range(cost.shape[1]):
        scratch[0, subset] = 0.0
    row = 0
    for period in range(min(end, len(cost) - 1), begin - 1, -1):
        for subset in range(cost.shape[1] if period < end else 0):
            to_go[period, subset] = cost[period, subset] + scratch[row, subset]
        row = cross_period(to_go[period], unit_cost, period, BACKWARD, scratch)
    return float(scratch[row, initial_subset])


@inner
def shortest_path(to_go: Floats, unit_cost: Floats, initial_subset: int, scratch: Floats, path: Ints) -> None:
    """Write the subset of each period on the path that `cost_to_go` found."""
    step_cost = scratch[0]
    subset = initial_subset
    for period in range(len(path)):
        cost_steps(unit_cost, period, subset, 0.0, step_cost)
        least, index = np.inf, next_below(step_cost, to_go[period], np.inf, 0)
        while index < len(step_cost):
            least, subset = step_cost[index] + to_go[period, index], index
            index = next_below(step_cost, to_go[period], least, index + 1)
        path[period] = subset


@inner
def cost_steps(unit_cost: Floats, period: int, before: int, so_far: float, cost: Floats) -> None:
    """Write `so_far` plus the step cost from one subset to every subset, doubling the table with each unit."""
    cost[0] = so_far
    for bit in range(unit_cost.shape[1]):
        was_on = before >> bit & 1
        if_off = unit_cost[period, bit, STOP] if was_on else 0.0
        if_on = unit_cost[period, bit, ON] + (0.0 if was_on else unit_cost[period, bit, START])
        size = uint64(1 << bit)
        for index in range(size):
            cost[size + index] = cost[index] + if_on
            cost[index] += if_off


@inner
def next_below(first: Floats, second: Floats, ceiling: float, start: int) -> int:
    """Return the first index from `start` on where the two arrays sum to less than `ceiling`, or their length."""
    index, size = uint64(start), uint64(len(first))
    while index < size:
        if index % uint64(VECTOR_BLOCK) == 0 and index + uint64(VECTOR_BLOCK) <= size:
            below = 0
            for offset in range(uint64(VECTOR_BLOCK)):
                below += first[index + offset] + second[index + offset] < ceiling
            if not below:
                index += uint64(VECTOR_BLOCK)
                continue
        if first[index] + second[index] < ceiling:
            break
        index += uint64(1)
    return int(np.int64(index))


@inner
def step_cost(unit_cost: Floats, period: int, before: int, after: int) -> float:
    """Return the start, stop and on-costs of going from one subset to another."""
    total = 0.0
    for bit in range(unit_cost.shape[1]):
        was_on, is_on = before >> bit & 1, after >> bit & 1
        total += unit_cost[period, bit, ON] * is_on
        total += unit_cost[period, bit, START] * (is_on > was_on) + unit_cost[period, bit, STOP] * (is_on < was_on)
    return total
