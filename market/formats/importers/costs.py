"""Other tools' cost curves and start costs, as the steps and cold starts of a `Unit`."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

from ...case import ColdStart, Step, Unit
from ...tolerances import POWER_TOLERANCE_MW
from .omissions import VARYING, Feature, Omissions

Pairs = Sequence[tuple[float, float]]

FALLING_COSTS = Feature("falling-costs", "a cost curve that is not convex", "the convex curve just below it is used")
LATE_FIRST_START = Feature(
    "late-first-start", "a first start category that begins after the minimum down time", "it covers earlier starts too"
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


def rises(points: Pairs) -> bool:
    return not any(end[0] <= start[0] for start, end in pairwise(points))


def curve_problem(points: Pairs, unit: Unit) -> str | None:
    """Say why these points are no cost curve for this unit."""
    if not rises(points):
        return "the points must rise in MW."
    slack_mw = POWER_TOLERANCE_MW * max(1, unit.max_mw)
    if points[0][0] > unit.min_mw + slack_mw or points[-1][0] < unit.max_mw - slack_mw:
        return f"the points must cover the unit's range, {unit.min_mw:g} to {unit.max_mw:g} MW."
    return None


def extended(points: Pairs, unit: Unit, omissions: Omissions) -> Pairs:
    """Leave out repeated points, and carry the end segments on to the unit's limits, as Egret does."""
    points = [point for point, before in zip(points, (None, *points), strict=False) if point != before]
    if len(points) < 2 or not rises(points) or not curve_problem(points, unit):
        return points
    omissions.remark("A cost curve short of its unit's range is extended along its end segments", unit.name)
    return [(mw, cost_at(points, mw)) for mw in sorted({unit.min_mw, unit.max_mw, *(mw for mw, _ in points)})]


def one_curve(curves: Sequence[Pairs], where: str, omissions: Omissions) -> Pairs:
    """Return the curve that every period has, or their mean if they differ."""
    if all(points == curves[0] for points in curves):
        return curves[0]
    omissions.add(VARYING, where)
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
