"""One period on its own: the least cost of energy and upward reserve from the suppliers that are on."""

from typing import NamedTuple

import numpy as np

from ..fast.compiled import inner
from ..stack import Floats
from ..tolerances import POWER_TOLERANCE_MW
from .fleet import STARTING, STOPPING, Costs, Fleet

NOTHING, NOTHING_MW = 1e-6, 1e-10
SCRATCH_ROWS = 5
_OUTPUT, _LOW, _ROOM, _HELD, _PRODUCT = range(SCRATCH_ROWS)


class Marginal(NamedTuple):
    """The prices of a dispatch, under one row of the costs."""

    row: int
    energy: float
    reserve: float


@inner
def dispatch(
    fleet: Fleet, costs: Costs, period: int, subset: int, starting: int, stopping: int, scratch: Floats
) -> tuple[float, Marginal]:
    """Return the least cost, which is infinite if the period cannot be served, under the variant that makes it highest.

    That is concave in the congestion, so the search ends where less of it helps, or more does not.
    """
    highest, marginal = -np.inf, Marginal(period, 0.0, 0.0)
    for variant in range(costs.variants[period]):
        row = period + variant * len(costs.variants)
        cost, energy_price, reserve_price = _least_cost_flow(
            fleet, costs, period, row, subset, starting, stopping, scratch
        )
        is_higher = cost > highest + NOTHING
        if is_higher:
            highest, marginal = cost, Marginal(row, energy_price, reserve_price)
        if highest == np.inf or (variant and is_higher == (variant == 1)):
            break
    return highest, marginal


@inner
def _least_cost_flow(
    fleet: Fleet, costs: Costs, period: int, row: int, subset: int, starting: int, stopping: int, scratch: Floats
) -> tuple[float, float, float]:
    """Return the least cost under one row of the costs, and prices of energy and reserve.

    Energy comes first, in merit order. Each MW of reserve then takes the cheapest way: the
    room that a unit has, or the room that it makes by leaving output to the next in the merit order.
    """
    cost, left_mw = costs.added[row], fleet.demand_mw[period]
    suppliers, products = costs.reserve.shape[1:]
    for supplier in range(suppliers):
        low_mw = room_mw = 0.0
        product = products
        if supplier >= fleet.bits or subset >> supplier & 1:
            mode = 0
            if supplier < fleet.bits:
                mode = STARTING * (starting >> supplier & 1) + STOPPING * (stopping >> supplier & 1)
            low_mw, product = fleet.low_mw[period, supplier, mode], 0
            room_mw = fleet.high_mw[period, supplier, mode] - low_mw
            if room_mw < -POWER_TOLERANCE_MW:
                return np.inf, 0.0, 0.0
            cost, left_mw = cost + costs.on[period, supplier] + costs.at_low[row, supplier, mode], left_mw - low_mw
        scratch[_OUTPUT, supplier] = scratch[_LOW, supplier] = low_mw
        scratch[_ROOM, supplier], scratch[_HELD, supplier], scratch[_PRODUCT, supplier] = room_mw, 0.0, product
    if left_mw < -POWER_TOLERANCE_MW:
        return np.inf, 0.0, 0.0

    position, stretches = 0, costs.merit_order.shape[1]
    energy_price = costs.energy[row, costs.merit_order[row, 0, 0], costs.merit_order[row, 0, 1]]
    reserve_price, lacking_mw = -np.inf, fleet.requirement_mw[period]
    while left_mw > NOTHING_MW or lacking_mw > NOTHING_MW:
        next_up, next_price, next_mw = 0, np.inf, 0.0
        while position < stretches:
            next_up, step = costs.merit_order[row, position, 0], costs.merit_order[row, position, 1]
            next_mw = min(fleet.edge_mw[next_up, step + 1] - scratch[_OUTPUT, next_up], scratch[_ROOM, next_up])
            if next_mw > NOTHING_MW:
                next_price = costs.energy[row, next_up, step]
                break
            position += 1
        if left_mw > NOTHING_MW:
            if position == stretches:
                break
            raised_mw = min(left_mw, next_mw)
            cost, left_mw, energy_price = cost + next_price * raised_mw, left_mw - raised_mw, next_price
        else:
            holder, price, take_mw, cheapest_room = _cheapest_reserve(fleet, costs, period, row, next_price, scratch)
            if holder < 0:
                break
            take_mw, raised_mw = min(take_mw, lacking_mw), 0.0
            if scratch[_ROOM, holder] > NOTHING_MW:
                scratch[_ROOM, holder] -= take_mw
            else:
                take_mw = raised_mw = min(take_mw, next_mw)
                scratch[_OUTPUT, holder] -= take_mw
            scratch[_HELD, holder] += take_mw
            cost, lacking_mw, reserve_price = cost + price * take_mw, lacking_mw - take_mw, price
            energy_price = max(energy_price, price - cheapest_room)
        scratch[_OUTPUT, next_up] += raised_mw
        scratch[_ROOM, next_up] -= raised_mw
    return cost if max(left_mw, lacking_mw) <= POWER_TOLERANCE_MW else np.inf, energy_price, reserve_price


@inner
def _cheapest_reserve(
    fleet: Fleet, costs: Costs, period: int, row: int, energy_price: float, scratch: Floats
) -> tuple[int, float, float, float]:
    """Return who holds more reserve most cheaply (or −1), at what price, and how much of it.

    Last comes the least that a full unit asks for reserve, less what it saves on the output that it gives up.
    """
    suppliers, products = costs.reserve.shape[1:]
    holder, least, most_mw, cheapest_room = -1, np.inf, 0.0, np.inf
    for supplier in range(suppliers):
        product = int(scratch[_PRODUCT, supplier])
        while (
            product < products and costs.reserve_mw[period, supplier, product] - scratch[_HELD, supplier] <= NOTHING_MW
        ):
            product += 1
            scratch[_PRODUCT, supplier], scratch[_HELD, supplier] = product, 0.0
        if product == products:
            continue
        price, room_mw = costs.reserve[period, supplier, product], scratch[_ROOM, supplier]
        if room_mw <= NOTHING_MW:
            output_mw, step = scratch[_OUTPUT, supplier], 0
            if output_mw - scratch[_LOW, supplier] <= NOTHING_MW:
                continue
            while output_mw - fleet.edge_mw[supplier, step + 1] > NOTHING_MW:
                step += 1
            room_mw = output_mw - max(fleet.edge_mw[supplier, step], scratch[_LOW, supplier])
            price -= costs.energy[row, supplier, step]
            cheapest_room = min(cheapest_room, price)
            price += energy_price
        if price < least:
            holder, least = supplier, price
            most_mw = min(room_mw, costs.reserve_mw[period, supplier, product] - scratch[_HELD, supplier])
    return holder, least, most_mw, cheapest_room


@inner
def net_cost(fleet: Fleet, costs: Costs, period: int, supplier: int, mode: int, marginal: Marginal) -> float:
    """Return a supplier's least cost less its revenue, if it is on and may sell what it likes at these prices."""
    row, energy_price, reserve_price = marginal
    output_mw = fleet.low_mw[period, supplier, mode]
    room_mw = fleet.high_mw[period, supplier, mode] - output_mw
    cost = costs.on[period, supplier] + costs.at_low[row, supplier, mode] - energy_price * output_mw
    step = product = 0
    while room_mw > 0:
        on_energy = on_reserve = 0.0
        if step < costs.energy.shape[2]:
            on_energy = costs.energy[row, supplier, step] - energy_price
        if product < costs.reserve.shape[2]:
            on_reserve = costs.reserve[period, supplier, product] - reserve_price
        if min(on_energy, on_reserve) >= 0:
            break
        if on_energy <= on_reserve:
            take_mw = min(max(fleet.edge_mw[supplier, step + 1] - output_mw, 0.0), room_mw)
            output_mw, step = output_mw + take_mw, step + 1
        else:
            take_mw, product = min(costs.reserve_mw[period, supplier, product], room_mw), product + 1
        cost, room_mw = cost + min(on_energy, on_reserve) * take_mw, room_mw - take_mw
    return float(cost)


@inner
def edge_costs(fleet: Fleet, costs: Costs, period: int, bit: int, marginal: Marginal) -> tuple[float, float]:
    """Return at least what a unit's narrower range costs in the first period of a run, and in the last."""
    if not fleet.ramped >> bit & 1:
        return 0.0, 0.0
    plain = first = last = 0.0
    for mode in range(STOPPING + 1):
        plain, first, last = first, last, net_cost(fleet, costs, period, bit, mode, marginal)
    share = 0.5 if fleet.min_periods[bit, 1] == 1 else 1.0  # a run of one period loses its range only once
    return share * (first - plain), share * (last - plain)
