"""What units make at given prices, period by period, on their offered costs. Functions take one day or a stack."""

import numpy as np

from ..market import costs
from ..market.case import Case
from ..market.offers import Offers
from ..market.schedule import Prices, Schedule
from ..market.stack import Flags, Floats


def sold_mwh(case: Case, schedule: Schedule) -> Floats:
    """Return output less charging, by unit and period: what one more on the energy price is worth."""
    return case.period_h * (schedule.output_mw - schedule.charge_mw)


def offered_profits(case: Case, offers: Offers, schedule: Schedule, prices: Prices) -> Floats:
    """Return market revenue less offered cost, by unit and period. A stop is paid for in the first period off."""
    arrays = case.arrays
    reserve_margin = prices.reserve_per_mwh[..., None, :] - arrays.reserve_cost_per_mwh[:, :, None]
    profit: Floats = prices.energy_per_mwh[..., None, :] * sold_mwh(case, schedule)
    profit += case.period_h * (reserve_margin * schedule.reserve_mw).sum(axis=-3)
    profit -= _energy_costs(case, offers, schedule) + _water_costs(case, schedule)
    return profit - offered_fixed_costs(case, offers, schedule)


def offered_fixed_costs(case: Case, offers: Offers, schedule: Schedule) -> Floats:
    """Return the no-load, start and stop costs, by unit and period."""
    arrays, on, before = case.arrays, schedule.on, was_on(case, schedule)
    running = arrays.no_load_cost_per_period[:, None] * on + arrays.start_cost[:, None] * (on > before)
    for index, unit in enumerate(case.units):
        if unit.cold_starts:
            running[..., index, :] += costs.cold_start_surcharge(case, index, on[..., index, :])
    return np.asarray(offers.fixed_cost_factor[..., None] * running + arrays.stop_cost[:, None] * (on < before))


def was_on(case: Case, schedule: Schedule) -> Flags:
    """Return each unit's state in the period before."""
    before = np.roll(schedule.on, 1, axis=-1)
    before[..., 0] = case.arrays.initially_on
    return before


def _energy_costs(case: Case, offers: Offers, schedule: Schedule) -> Floats:
    arrays = case.arrays
    cost_per_h = offers.price_per_mwh[..., None] * schedule.output_mw
    for step, rise_per_mwh in enumerate(np.moveaxis(np.diff(offers.premium_per_mwh), -1, 0), 1):
        cost_per_h += rise_per_mwh[..., None] * np.maximum(schedule.output_mw - arrays.step_from_mw[:, step, None], 0)
    return np.asarray(case.period_h * cost_per_h)


def _water_costs(case: Case, schedule: Schedule) -> Floats:
    """Water is paid for as the volume falls behind that of a unit standing idle."""
    cost = np.zeros(schedule.on.shape)
    for index, unit in enumerate(case.units):
        if (reservoir := unit.reservoir) and reservoir.water_value_per_mwh:
            idle_mwh = [reservoir.initial_mwh]
            for inflow_mwh in case.arrays.inflow_mwh[index]:
                idle_mwh.append(min(reservoir.max_mwh, idle_mwh[-1] + inflow_mwh))
            behind_mwh = np.array(idle_mwh[1:]) - schedule.stored_mwh[..., index, :]
            cost[..., index, :] = reservoir.water_value_per_mwh * np.diff(behind_mwh, prepend=0.0)
    return cost
