"""Other tools' ways to describe a generator, turned into a `Unit`."""

import math
from collections.abc import Collection, Sequence
from dataclasses import replace
from itertools import pairwise

from ...arrays import whole_periods
from ...case import ColdStart, Step, Unit
from ...tolerances import POWER_TOLERANCE_MW
from .omissions import Feature, Omissions

Pairs = Sequence[tuple[float, float]]

FALLING_COSTS = Feature("falling-costs", "a cost curve that is not convex", "the convex curve just below it is used")
FREE_SWITCHING = Feature(
    "free-switching",
    "a unit with no minimum or fixed cost that gains by switching off",
    "the unit stays on, within its ramps and above any minimum that a period has",
)
COMMITMENT = Feature(
    "fixed-commitment", "a commitment that is fixed for part of the horizon", "the unit is free in every period"
)
SLOPE_TOLERANCE = 1e-9


def with_cost_curve(unit: Unit, points: Pairs, omissions: Omissions) -> Unit:
    """Set costs from (MW, total cost per hour) points that cover the unit's range.

    The first segment is carried back to 0 MW, where it meets the no-load cost. That can be negative.
    """
    if len(points) == 1 or unit.max_mw - unit.min_mw <= POWER_TOLERANCE_MW:
        cost = cost_at(points, unit.max_mw)
        return replace(unit, cost_per_mwh=cost / unit.max_mw) if unit.max_mw else replace(unit, no_load_cost=cost)
    inner_mw = [mw for mw, _ in points if unit.min_mw + POWER_TOLERANCE_MW < mw < unit.max_mw - POWER_TOLERANCE_MW]
    corners = [(unit.min_mw, cost_at(points, unit.min_mw))]
    for point in ((mw, cost_at(points, mw)) for mw in (*inner_mw, unit.max_mw)):
        while len(corners) > 1 and (rise := _slope(corners[-1], point) - _slope(*corners[-2:])) <= SLOPE_TOLERANCE:
            if rise < -SLOPE_TOLERANCE:
                omissions.add(FALLING_COSTS, unit.name)
            corners.pop()
        corners.append(point)
    first, *steps = (Step(start[0], _slope(start, end)) for start, end in pairwise(corners))
    no_load_cost = round(corners[0][1] - first.cost_per_mwh * unit.min_mw, 10) + 0.0
    return replace(unit, cost_per_mwh=first.cost_per_mwh, steps=tuple(steps), no_load_cost=no_load_cost)


def curve_problem(points: Pairs, unit: Unit) -> str | None:
    """Say why these points are no cost curve for this unit."""
    if any(end[0] <= start[0] for start, end in pairwise(points)):
        return "the points must rise in MW."
    slack_mw = POWER_TOLERANCE_MW * max(1, unit.max_mw)
    if points[0][0] > unit.min_mw + slack_mw or points[-1][0] < unit.max_mw - slack_mw:
        return f"the points must cover the unit's range, {unit.min_mw:g} to {unit.max_mw:g} MW."
    return None


def extended(points: Pairs, unit: Unit, omissions: Omissions) -> Pairs:
    """Leave out repeated points, and carry the end segments on to the unit's limits, as Egret does."""
    points = [point for point, before in zip(points, (None, *points), strict=False) if point != before]
    if len(points) < 2 or any(end[0] <= start[0] for start, end in pairwise(points)) or not curve_problem(points, unit):
        return points
    omissions.remark("A cost curve short of its unit's range is extended along its end segments", unit.name)
    return [(mw, cost_at(points, mw)) for mw in sorted({unit.min_mw, unit.max_mw, *(mw for mw, _ in points)})]


def mean_curve(curves: Sequence[Pairs]) -> Pairs:
    edges_mw = sorted({mw for points in curves for mw, _ in points})
    return [(mw, sum(cost_at(points, mw) for points in curves) / len(curves)) for mw in edges_mw]


def equal_steps(least_mw: float, most_mw: float, steps: int) -> list[float]:
    """Return the edges of the steps that stand for a quadratic cost."""
    width_mw = (most_mw - least_mw) / steps
    return list(dict.fromkeys(least_mw + step * width_mw for step in range(steps + 1)))


def _slope(start: tuple[float, float], end: tuple[float, float]) -> float:
    return (end[1] - start[1]) / (end[0] - start[0])


def cost_at(points: Pairs, mw: float) -> float:
    if len(points) == 1:
        return points[0][1]
    start, end = next((pair for pair in pairwise(points) if mw < pair[1][0]), (points[-1], points[-2]))
    return start[1] + _slope(start, end) * (mw - start[0])


def with_start_costs(unit: Unit, categories: Pairs) -> Unit:
    """Set start costs from (hours off, cost) pairs, hottest first. Those that no start can use are left out."""
    cost_after_h = {max(after_h, unit.min_down_h): cost for after_h, cost in categories}
    (_, start_cost), *colder = cost_after_h.items()
    return replace(unit, start_cost=start_cost, cold_starts=tuple(ColdStart(*category) for category in colder))


def with_range(unit: Unit, least_mw: Sequence[float], most_mw: Sequence[float]) -> Unit:
    """Set the maximum, and whichever of the two series the unit's own limits do not already say."""
    max_mw = max((*most_mw, *least_mw))
    return replace(
        unit,
        max_mw=max_mw,
        available_mw=tuple(most_mw) if min(most_mw) < max_mw else (),
        floor_mw=tuple(least_mw) if any(mw != unit.min_mw for mw in least_mw) else (),
    )


def renewable(name: str, least_mw: Sequence[float], most_mw: Sequence[float], cost_per_mwh: float = 0.0) -> Unit:
    return with_range(Unit(name=name, max_mw=0, cost_per_mwh=cost_per_mwh, strategic=False), least_mw, most_mw)


def held_off(unit: Unit, off: Collection[int], periods: int) -> Unit:
    """Keep a unit off in these periods. A unit is off where its availability is below its minimum."""
    if not off:
        return unit
    available_mw = tuple(0.0 if t in off else mw for t, mw in enumerate(unit.available_mw or [unit.max_mw] * periods))
    if unit.min_mw:
        return replace(unit, available_mw=available_mw)
    raised_mw = 0.0 if unit.is_convex else unit.max_mw
    floor_mw = tuple(raised_mw if t in off else mw for t, mw in enumerate(unit.floor_mw or [0.0] * periods))
    return replace(unit, available_mw=available_mw, floor_mw=floor_mw if any(floor_mw) else ())


def with_fixed_states(unit: Unit, states: Sequence[float | None], omissions: Omissions) -> Unit:
    """A unit that must run is on whenever it is available, which holds any commitment that is fixed throughout."""
    off = {period for period, state in enumerate(states) if state == 0}
    stays_off = len(off) == len(states) and not unit.initial_output_mw
    if (1 in states and None in states) or (off and unit.is_convex and not stays_off):
        omissions.add(COMMITMENT, unit.name)
        return unit
    return replace(held_off(unit, off, len(states)), must_run=1 in states, strategic=None in states)


def with_first_ramp(unit: Unit, periods: int, period_h: float) -> Unit:
    """Keep the ramp from an initial output that lies outside the unit's range, where a case does not allow one."""
    output_mw, available_mw = unit.initial_output_mw, unit.available_mw or (unit.max_mw,) * periods
    if output_mw is not None and output_mw > unit.max_mw:
        return replace(unit, max_mw=output_mw, available_mw=available_mw)
    if output_mw is None or not 0 <= output_mw < unit.min_mw or (unit.initial_state_h or 0) <= 0:
        return unit
    if (reach_mw := output_mw + period_h * _limit(unit.ramp_up_mw_per_h)) < available_mw[0]:
        unit = replace(unit, available_mw=(reach_mw, *available_mw[1:]))
    return replace(unit, initial_output_mw=unit.min_mw)


def as_committed(unit: Unit, periods: int, period_h: float, omissions: Omissions) -> Unit:
    """Finish a unit that its source switches on and off. Its ramp limits, where it has them, are all explicit."""
    unit = with_first_ramp(unit, periods, period_h)
    range_mw = unit.max_mw - unit.min_mw
    up_mw = min(range_mw, period_h * _limit(unit.ramp_up_mw_per_h))
    down_mw = min(range_mw, period_h * _limit(unit.ramp_down_mw_per_h))
    start_mw, stop_mw = (min(unit.max_mw, _limit(mw)) for mw in (unit.start_ramp_mw, unit.stop_ramp_mw))
    if min(up_mw, down_mw) == range_mw and min(start_mw, stop_mw) == unit.max_mw:
        # Limits that never bind would only keep the case from the fast engine.
        unit = replace(unit, ramp_up_mw_per_h=None, ramp_down_mw_per_h=None, start_ramp_mw=None, stop_ramp_mw=None)
    if not unit.is_convex:
        return unit
    if not unit.must_run and (any(unit.floor_mw) or start_mw > up_mw or stop_mw > down_mw):
        omissions.add(FREE_SWITCHING, unit.name)
    if (unit.initial_state_h or 0) > 0:
        return unit
    unit = _started_at_once(unit, start_mw, periods, period_h)
    # Its start may reach further than a ramp from 0 MW would.
    return replace(unit, initial_state_h=None, initial_output_mw=None) if start_mw > up_mw else unit


def _limit(value: float | None) -> float:
    return math.inf if value is None else value


def _started_at_once(unit: Unit, start_mw: float, periods: int, period_h: float) -> Unit:
    """A convex unit is always on here, so the time that it must still stay off becomes an availability of 0."""
    owed_h = max(0, unit.min_down_h - abs(unit.initial_state_h or math.inf))
    caps_mw = [0.0] * min(periods, whole_periods(owed_h, period_h)) + [start_mw] + [unit.max_mw] * periods
    available_mw = tuple(map(min, caps_mw, unit.available_mw or [unit.max_mw] * periods))
    return replace(unit, available_mw=available_mw if min(available_mw) < unit.max_mw else ())
