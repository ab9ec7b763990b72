"""A period is a merit order: dispatch and marginal prices at a known commitment."""

import numpy as np

from ..stack import Flags, Floats, Ints
from ..tolerances import POWER_TOLERANCE_MW
from .compiled import inner, kernel
from .fleet import MeritOrder


@kernel
def first_orders(merit: MeritOrder, rows: int) -> Ints:
    orders = np.empty((rows, len(merit.supplier)), np.int64)
    for row in range(rows):
        for stretch in range(len(merit.supplier)):
            orders[row, stretch] = stretch
    return orders


@inner
def rank_stretches(merit: MeritOrder, offer_per_mwh: Floats, row: int, price_per_mwh: Floats, order: Ints) -> bool:
    """Price the stretches in one row, and sort `order` by price, then position. Return whether the order changed.

    Offers are by unit, step and *row*: there is one row for each period, or one for them all.
    """
    for stretch in range(len(order)):
        supplier = merit.supplier[stretch]
        if supplier < len(offer_per_mwh):
            price_per_mwh[stretch] = offer_per_mwh[supplier, merit.step[stretch], row]
        else:
            price_per_mwh[stretch] = merit.block_value_per_mwh[supplier - len(offer_per_mwh)]
    changed = False
    for position in range(1, len(order)):  # insertion sort, as one offer moves at a time
        stretch = order[position]
        while position > 0 and (price_per_mwh[order[position - 1]], order[position - 1]) > (
            price_per_mwh[stretch],
            stretch,
        ):
            order[position] = order[position - 1]
            position -= 1
            changed = True
        order[position] = stretch
    return changed


@inner
def fill_stretches(merit: MeritOrder, order: Ints, on: Flags, period: int, taken_mw: Floats) -> None:
    """Serve demand in order, from stretches that use up reserve only while there is some to spare."""
    left_mw, spare_mw = merit.demand_mw[period], -merit.requirement_mw[period]
    for unit in range(len(on)):
        if on[unit, period]:
            left_mw -= merit.min_mw[period, unit]
            spare_mw += merit.reserve_room_mw[period, unit]
    for stretch in order:
        supplier = merit.supplier[stretch]
        take_mw = 0.0
        if left_mw > 0 and (supplier >= len(on) or on[supplier, period]):
            take_mw = min(merit.width_mw[period, stretch], left_mw)
            if merit.uses_reserve[stretch]:
                take_mw = max(min(take_mw, spare_mw), 0.0)
                spare_mw -= take_mw
            left_mw -= take_mw
        taken_mw[stretch] = take_mw


@inner
def _same_commitment(on: Flags, point: int, period: int) -> bool:
    """Return whether the same units run in this period as at the point before in the stack."""
    differs = False
    for unit in range(on.shape[1]):
        differs |= on[point, unit, period] != on[point - 1, unit, period]
    return not differs


@kernel
def dispatch(
    merit: MeritOrder, offer_per_mwh: Floats, on: Flags, output_mw: Floats, reserve_mw: Floats, unserved_mw: Floats
) -> None:
    """Fill the last three arguments for a stack. Reserve is shared in proportion to what each unit can hold."""
    points, units, periods = on.shape
    rows, orders = offer_per_mwh.shape[-1], first_orders(merit, offer_per_mwh.shape[-1])
    order, reordered = orders[0], True
    price_per_mwh, taken_mw = np.empty(len(order)), np.empty(len(order))
    supplied_mw, held_mw = np.empty((periods, units + unserved_mw.shape[1])), np.empty((periods, units))
    for point in range(points):
        for period in range(periods):
            if period < rows:
                order = orders[period]
                reordered = rank_stretches(merit, offer_per_mwh[point], period, price_per_mwh, order) or point == 0
            if reordered or not _same_commitment(on, point, period):
                fill_stretches(merit, order, on[point], period, taken_mw)
                _add_up_stretches(merit, on[point], period, taken_mw, supplied_mw[period], held_mw[period])
        for unit in range(units):
            for period in range(periods):
                output_mw[point, unit, period] = supplied_mw[period, unit]
                reserve_mw[point, 0, unit, period] = held_mw[period, unit]
        for block in range(unserved_mw.shape[1]):
            for period in range(periods):
                unserved_mw[point, block, period] = supplied_mw[period, units + block]


@inner
def _add_up_stretches(
    merit: MeritOrder, on: Flags, period: int, taken_mw: Floats, supplied_mw: Floats, held_mw: Floats
) -> None:
    supplied_mw[:] = 0.0
    for unit in range(len(on)):
        supplied_mw[unit] = merit.min_mw[period, unit] * on[unit, period]
        held_mw[unit] = merit.reserve_room_mw[period, unit] * on[unit, period]
    for stretch in range(len(taken_mw)):
        supplier = merit.supplier[stretch]
        supplied_mw[supplier] += taken_mw[stretch]
        if merit.uses_reserve[stretch]:
            held_mw[supplier] = max(held_mw[supplier] - taken_mw[stretch], 0.0)
    could_hold_mw = held_mw.sum()
    share = merit.requirement_mw[period] / could_hold_mw if could_hold_mw > 0 else 0.0
    for unit in range(len(on)):
        held_mw[unit] *= share


@kernel
def marginal_prices(
    merit: MeritOrder, offer_per_mwh: Floats, on: Flags, energy_per_mwh: Floats, reserve_per_mwh: Floats
) -> None:
    """Fill the last two arguments with the optimal duals of least |λ| + |ρ|, and of those the lowest λ.

    λ is at least the price of any stretch in use, and at most that of any unfilled one that uses no reserve.
    λ − ρ is at most the price of any unfilled one that does.
    """
    points, _, periods = on.shape
    rows, orders = offer_per_mwh.shape[-1], first_orders(merit, offer_per_mwh.shape[-1])
    order, reordered = orders[0], True
    taken_mw = np.empty(len(order))
    price_per_mwh = np.empty(len(order) + 2)
    price_per_mwh[-2], price_per_mwh[-1] = -np.inf, np.inf  # for a limit that no stretch sets
    limits = np.empty((periods, 3), np.int64)
    for point in range(points):
        for period in range(periods):
            if period < rows:
                order = orders[period]
                reordered = rank_stretches(merit, offer_per_mwh[point], period, price_per_mwh, order) or point == 0
            if reordered or not _same_commitment(on, point, period):
                fill_stretches(merit, order, on[point], period, taken_mw)
                found = _limiting_stretches(merit, order, on[point], period, taken_mw)
                limits[period, 0], limits[period, 1], limits[period, 2] = found
            floor, ceiling = price_per_mwh[limits[period, 0]], price_per_mwh[limits[period, 1]]
            reserve_holder = price_per_mwh[limits[period, 2]]
            energy = max(floor, min(0.0, ceiling, reserve_holder))
            energy_per_mwh[point, period] = energy
            reserve_per_mwh[point, 0, period] = max(0.0, energy - reserve_holder)


@inner
def _limiting_stretches(
    merit: MeritOrder, order: Ints, on: Flags, period: int, taken_mw: Floats
) -> tuple[int, int, int]:
    """Return the dearest stretch in use, and the cheapest unfilled ones that do not and that do use reserve."""
    in_use, free, holding = -2, -1, -1
    for stretch in order:
        supplier = merit.supplier[stretch]
        if taken_mw[stretch] > POWER_TOLERANCE_MW:
            in_use = stretch
        running = supplier >= len(on) or on[supplier, period]
        if running and merit.width_mw[period, stretch] - taken_mw[stretch] > POWER_TOLERANCE_MW:
            if merit.uses_reserve[stretch]:
                holding = stretch if holding < 0 else holding
            else:
                free = stretch if free < 0 else free
    return in_use, free, holding
