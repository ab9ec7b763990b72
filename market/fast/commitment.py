"""The least-cost commitment, for one set of offers and along a line of them."""

from typing import NamedTuple

import numpy as np

from ..stack import Flags, Floats, Ints
from .compiled import aligned, inner, kernel
from .dispatch import fill_stretches, first_orders, rank_stretches
from .fleet import Candidates, MeritOrder, Switching
from .labels import FOUND, NONE_BELOW, OUT_OF_WORK, Labels, empty_labels, search_below
from .multipliers import Ascent, empty_ascent, penalise, raise_bound
from .stretches import STRETCH_PERIODS, cost_entries, lift
from .subsets import ON, START, STOP, Bound, cost_subsets, cost_to_go, step_cost

ROUNDING = 1e-13  # relative: costs this close are equal
NO_DAY_COSTS_MORE = 1e30  # so a bound above it means that no day is feasible
LABEL_CAPACITY = 2**19
_LOW_HOLDS, _HIGH_HOLDS = -1, -2


class Workspace(NamedTuple):
    """Memory that one thread reuses from call to call."""

    bound: Bound
    labels: Labels
    scratch: Floats  # 3 × subsets
    ascent: Ascent


def empty_workspace(periods: int, bits: int) -> Workspace:
    bound = Bound(
        cost=aligned(periods, 1 << bits, fill=np.inf),  # only candidates are ever written
        unit_cost=np.empty((periods, bits, 3)),
        multiplier=np.empty((periods, bits, 2)),
        penalised=np.empty((periods, bits, 3)),
        to_go=aligned(periods, 1 << bits),
        entry=np.empty((max(round(periods / STRETCH_PERIODS), 1), 1 << bits)),
    )
    return Workspace(bound, empty_labels(LABEL_CAPACITY, bits), aligned(3, 1 << bits), empty_ascent(periods, bits))


@kernel
def commit_along(
    merit: MeritOrder,
    bits: Switching,
    candidates: Candidates,
    space: Workspace,
    offer_per_mwh: Floats,
    fixed_cost_factor: Floats,
    markup: Floats,
    rising: Flags,
    moving: Flags,
    sweep_work: int,
    work_limit: int,
    known: Flags,
    on: Flags,
) -> int:
    """Fill `on` for the points of an `OfferLine` that are not `known`. Return −1, or a point that proved too hard.

    The least cost is concave in the markup, and below each schedule's tangent. So a schedule whose tangent meets the
    least cost at another point is optimal in between. Otherwise the next point to clear is where two tangents cross.
    Prices change only in the `moving` periods.
    """
    points = len(on)
    orders = first_orders(merit, offer_per_mwh.shape[-1])
    prices_per_mwh, taken_mw = np.empty(orders.shape), np.empty(len(merit.supplier))
    stale = np.ones(len(moving), np.bool_)
    cost, slope = np.empty(points), np.empty(points)
    paths, measured = np.empty((points, on.shape[2]), np.int64), np.zeros(points, np.bool_)
    space.bound.multiplier.fill(0.0)
    low = high = point = 0
    while point >= 0:
        for row in range(len(orders)):
            rank_stretches(merit, offer_per_mwh[point], row, prices_per_mwh[row], orders[row])
        _cost_units(bits, offer_per_mwh[point], fixed_cost_factor, space.bound.unit_cost)
        if known[point]:
            _path_of(bits, on[point], paths[point])
        else:
            cost_subsets(merit, bits, candidates, orders, prices_per_mwh, stale, space.scratch, space.bound.cost)
            stale = moving
            incumbent = np.inf
            for neighbour in (low, high):
                value = _path_cost(bits, space.bound, paths[neighbour]) if measured[neighbour] else np.inf
                if value < incumbent:
                    incumbent = value
                    _copy(paths[neighbour], paths[point])
            if not _commit(bits, space, incumbent, sweep_work, work_limit, paths[point]):
                return point
            _commitment_of(bits, paths[point], on[point])
        cost[point], slope[point] = _cost_line(
            merit, bits, space.bound, orders, prices_per_mwh, rising[point], moving, paths[point], on[point], taken_mw
        )
        known[point] = measured[point] = True
        point = -1
        while point < 0 and low < points - 1:
            high = low + 1
            while high < points - 1 and not known[high]:
                high += 1
            point = _next_point(markup, cost, slope, low, high) if measured[high] else high
            if point < 0:
                for between in range(low + 1, high):
                    _commitment_of(bits, paths[low if point == _LOW_HOLDS else high], on[between])
                    known[between] = True
                low = high
    return -1


@inner
def _next_point(markup: Floats, cost: Floats, slope: Floats, low: int, high: int) -> int:
    """Return the point to clear between two cleared points, or which of their schedules holds all the way."""
    span, rounding = markup[high] - markup[low], ROUNDING * max(abs(cost[low]), abs(cost[high]))
    low_excess = cost[low] + slope[low] * span - cost[high]
    high_excess = cost[high] - slope[high] * span - cost[low]
    if high == low + 1 or low_excess <= rounding:
        return _LOW_HOLDS
    if high_excess <= rounding:
        return _HIGH_HOLDS
    crossing = markup[low] + span * high_excess / (low_excess + high_excess)
    point = low + 1
    while point < high - 1 and markup[point] + markup[point + 1] < 2 * crossing:
        point += 1
    return point


@inner
def _commit(bits: Switching, space: Workspace, incumbent: float, sweep_work: int, work_limit: int, path: Ints) -> bool:
    """Leave the optimum in `path`, which holds a day that costs `incumbent`. Return False if none is found.

    The search's work grows steeply with the room between the bound and its ceiling. So the ceiling rises by stages,
    and whenever a stage gets too dear, work goes into a better bound: by stretches if there are several,
    and then by multipliers. The factors only affect speed.
    """
    bound, scratch, periods, stretches = space.bound, space.scratch, len(path), len(space.bound.entry)
    allowance, work, attempt = (12 if stretches == 1 else 1) * sweep_work, 0, 0
    proven = -np.inf  # no day costs less
    while work < work_limit:
        by_stretches = attempt > 0 and stretches > 1
        constant = penalise(bits, bound.unit_cost, bound.multiplier, bound.penalised)
        if by_stretches:
            cost_entries(bound, constant, bits.initial_subset, scratch)
            allowance, work = max(allowance, 4 * sweep_work), work + 2 * sweep_work
        end, least, room = periods, 0.0, 0.0
        for stretch in range(stretches - 1 if by_stretches else 0, -1, -1):
            begin = stretch * STRETCH_PERIODS
            least = constant + cost_to_go(bound, begin, end, bits.initial_subset, scratch)
            least = lift(bound, stretch, -np.inf) if stretch else least
            rounding = ROUNDING * (abs(least) - constant) + 1e-9
            floor = least if stretch else max(proven, least)  # of this search
            room = max(floor - least, 0.01 * abs(least) / periods, 1e-6) * 1.3
            shares = stretches if stretch else 1
            outcome = NONE_BELOW
            while work < work_limit:
                proven = max(proven, floor)
                if proven > NO_DAY_COSTS_MORE:
                    return False
                if incumbent <= proven + 2 * rounding:
                    return True
                if outcome != NONE_BELOW:
                    break
                ceiling = least + room
                if incumbent < least + (1 if stretch else 4) * room:  # near enough to settle it in one stage
                    ceiling = incumbent - rounding
                allowed = min(allowance // shares, work_limit - work)
                outcome, done, reached = search_below(
                    bits, bound, constant, stretch, ceiling, allowed, space.labels, scratch, path
                )
                work += done + sweep_work // shares
                if outcome == FOUND and stretch == 0:
                    return True
                if outcome != OUT_OF_WORK:
                    floor = reached
                    room *= 3.0 if done < sweep_work // shares else 1.5
            if stretch:
                lift(bound, stretch, floor)
            end = begin
        attempt += 1
        if attempt > 1 or stretches == 1:
            iterations = min(3 * allowance, max(work_limit - work, 0) // 2) // (2 * sweep_work)
            raise_bound(bits, bound, min(incumbent, least + 3 * room), iterations, space.ascent, scratch)
            work += 2 * sweep_work * iterations
            allowance = min(3 * allowance, work_limit)
    return False


@inner
def _cost_units(bits: Switching, offer_per_mwh: Floats, fixed_cost_factor: Floats, unit_cost: Floats) -> None:
    for period in range(len(unit_cost)):
        row = min(period, offer_per_mwh.shape[2] - 1)
        for bit, unit in enumerate(bits.unit):
            at_min = 0.0
            for step in range(offer_per_mwh.shape[1]):
                at_min += offer_per_mwh[unit, step, row] * bits.step_at_min_mw[period, bit, step]
            unit_cost[period, bit, ON] = at_min + fixed_cost_factor[unit] * bits.no_load_cost[bit]
            unit_cost[period, bit, START] = fixed_cost_factor[unit] * bits.start_cost[bit]
            unit_cost[period, bit, STOP] = bits.stop_cost[bit]


@inner
def _path_cost(bits: Switching, bound: Bound, path: Ints) -> float:
    total, before = 0.0, bits.initial_subset
    for period, subset in enumerate(path):
        total += bound.cost[period, subset] + step_cost(bound.unit_cost, period, before, subset)
        before = subset
    return total


@inner
def _cost_line(
    merit: MeritOrder,
    bits: Switching,
    bound: Bound,
    orders: Ints,
    prices_per_mwh: Floats,
    rising: Flags,
    moving: Flags,
    path: Ints,
    on: Flags,
    taken_mw: Floats,
) -> tuple[float, float]:
    """Return a day's cost and its slope in the markup. Both leave out what no schedule can change."""
    cost, slope, before = 0.0, 0.0, bits.initial_subset
    for period, subset in enumerate(path):
        row = min(period, len(orders) - 1)
        fill_stretches(merit, orders[row], on, period, taken_mw)
        period_cost = step_cost(bound.unit_cost, period, before, subset)
        for stretch, supplier in enumerate(merit.supplier):
            period_cost += prices_per_mwh[row, stretch] * taken_mw[stretch]
            if moving[period] and supplier < len(rising) and rising[supplier, merit.step[stretch]]:
                slope += taken_mw[stretch]
        for bit, unit in enumerate(bits.unit):
            for step in range(rising.shape[1]):
                if moving[period] and rising[unit, step] and on[unit, period]:
                    slope += bits.step_at_min_mw[period, bit, step]
        cost, before = cost + period_cost, subset
    return cost, slope


@inner
def _commitment_of(bits: Switching, path: Ints, on: Flags) -> None:
    for unit in range(len(on)):
        on[unit] = bits.always_on[unit]
    for bit, unit in enumerate(bits.unit):
        for period in range(len(path)):
            on[unit, period] = path[period] >> bit & 1


@inner
def _path_of(bits: Switching, on: Flags, path: Ints) -> None:
    path[:] = 0
    for bit, unit in enumerate(bits.unit):
        for period in range(len(path)):
            path[period] |= on[unit, period] << bit


@inner
def _copy(source: Ints, target: Ints) -> None:
    for index in range(len(source)):  # a slice assignment would double the time to compile
        target[index] = source[index]
