"""What the dynamic programme over runs reads, and the memory that it works in."""

from typing import NamedTuple

import numpy as np

from ..stack import Flags, Floats, Ints

SAME_MW = 1e-9
ROUNDING = 1e-14  # relative
# As Python literals, the numbers that are passed to a function would each have it compiled anew.
ZERO: int = np.int64(0)  # type: ignore[assignment]
UP, DOWN = ZERO, ZERO + 1
MW, COST, MW_BEFORE = ZERO, ZERO + 1, ZERO + 2  # of a corner
FIRST, END, PARENT, BEGAN = 0, 1, 2, 3  # of a curve: its corners, the curve before, and the run's first period
MOST, RISE, FALL = 0, 1, 2  # the limits under which a curve follows from its parent
NEVER = ZERO - 2**40  # the period in which the state before the horizon began


class UnitLimits(NamedTuple):
    """The first axis is the unit, and the second the period."""

    min_mw: Floats
    max_mw: Floats
    start_ramp_mw: Floats
    stop_ramp_mw: Floats
    forced_on: Flags
    forced_off: Flags
    step_from_mw: Floats  # units × steps
    start_floor_mw: Floats
    stop_floor_mw: Floats
    ramp_up_mw: Floats
    ramp_down_mw: Floats
    before_mw: Floats  # the output before the horizon; NaN if it is not known
    initially_on: Flags
    min_up_periods: Ints
    min_down_periods: Ints


class NetCosts(NamedTuple):
    """Costs less earnings. The first axis is the unit."""

    step_per_mw: Floats  # periods × steps
    room_per_mw: Floats  # periods × direction × products: what room for reserve earns, the best-paid product first
    room_to_mw: Floats  # the same axes: the room that the products up to this one can fill
    on: Floats  # periods
    first_start: Floats  # periods: for a unit that has been off since before the horizon
    restart: Floats  # by periods off; the last holds for all longer times
    stop: Floats


class Memory(NamedTuple):
    corner: Floats  # corners × 3
    curve: Ints  # curves × 4. A run's root has as its parent −1 less the stop before it
    limit: Floats  # curves × 3
    live: Ints  # the latest curves of the runs that go on
    stopped: Floats  # by first period off: the least cost so far
    last_curve: Ints  # and the curve that the run ended with


def empty_memory(periods: int, size: int) -> Memory:
    curves, by_period = size // 2, periods + 2
    integers = (np.empty(shape, np.int64) for shape in ((curves, 4), by_period, by_period))
    curve, live, last_curve = integers
    return Memory(np.empty((size, 3)), curve, np.empty((curves, 3)), live, np.empty(by_period), last_curve)
