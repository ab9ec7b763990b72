"""What a schedule costs, truly and as offered. Functions take one point or a stack."""

import numpy as np

from .case import Case, Unit
from .offers import Offers
from .schedule import Schedule
from .stack import Flags, Floats

UnitChoice = slice | list[int]
ALL_UNITS = slice(None)


def energy_mwh(case: Case, schedule: Schedule, units: UnitChoice = ALL_UNITS) -> Floats:
    energy: Floats = case.period_h * schedule.output_mw[..., units, :].sum(axis=-1)
    return energy


def variable_cost(case: Case, schedule: Schedule, units: UnitChoice = ALL_UNITS) -> Floats:
    """Return the true cost of energy, reserve and water."""
    arrays = case.arrays
    cost = _energy_cost(case, arrays.step_cost_per_mwh[units, :, None], schedule, units)
    if arrays.reserve_cost_per_mwh.any():
        held_mwh = case.period_h * schedule.reserve_mw[..., units, :].sum(axis=-1)
        cost += (arrays.reserve_cost_per_mwh[:, units] * held_mwh).sum(axis=-2)
    for column, index in enumerate(np.arange(len(case.units))[units]):
        if reservoir := case.units[index].reservoir:
            # Water that would have overflowed anyway is free, so an idle unit has no cost.
            used_mwh = arrays.idle_final_mwh[index] - schedule.stored_mwh[..., index, -1]
            cost[..., column] += reservoir.water_value_per_mwh * used_mwh
    return cost


def _energy_cost(case: Case, step_per_mwh: Floats, schedule: Schedule, units: UnitChoice) -> Floats:
    """The prices are by unit, step and period."""

    def total(per_mwh: Floats, power_mw: Floats) -> Floats:
        if per_mwh.shape[-1] == 1:
            return np.asarray(per_mwh[..., 0] * (case.period_h * power_mw.sum(axis=-1)))
        return np.asarray(case.period_h * (per_mwh * power_mw).sum(axis=-1))

    output_mw = schedule.output_mw[..., units, :]
    cost = total(step_per_mwh[..., 0, :], output_mw)
    for step in range(1, step_per_mwh.shape[-2]):
        above_mw = np.maximum(output_mw - case.arrays.step_from_mw[units, step, None], 0)
        cost += total(step_per_mwh[..., step, :] - step_per_mwh[..., step - 1, :], above_mw)
    return cost


def fixed_costs(case: Case, schedule: Schedule, units: UnitChoice = ALL_UNITS) -> tuple[Floats, Floats]:
    """Return the true start and no-load cost, which a unit can overstate, and the stop cost, which it cannot."""
    arrays = case.arrays
    on = schedule.on[..., units, :]
    initially_on = arrays.initially_on[units]
    starts = (on[..., 1:] > on[..., :-1]).sum(axis=-1) + (on[..., 0] > initially_on)
    stops = starts + initially_on - on[..., -1]
    running = arrays.no_load_cost_per_period[units] * on.sum(axis=-1) + arrays.start_cost[units] * starts
    for column, index in enumerate(np.arange(len(case.units))[units]):
        if case.units[index].cold_starts:
            running[..., column] += cold_start_surcharge(case, int(index), on[..., column, :]).sum(axis=-1)
    return running, arrays.stop_cost[units] * stops


def start_costs(unit: Unit, off_h: Floats) -> Floats:
    """Return what a start costs after each of these times off."""
    cost = np.full(off_h.shape, float(unit.start_cost))
    for cold in unit.cold_starts:
        cost[off_h >= cold.after_off_h - 1e-9] = cold.cost
    return cost


def cold_start_surcharge(case: Case, index: int, on: Flags) -> Floats:
    """Return, by period, what one unit's starts cost beyond its `start_cost`."""
    unit, period = case.units[index], np.arange(case.periods)
    off_before_h = 0.0 if case.arrays.initially_on[index] else case.arrays.hours_in_initial_state[index]
    last_on = np.maximum.accumulate(np.where(on, period, -1), axis=-1)
    last_on = np.concatenate([np.full_like(last_on[..., :1], -1), last_on[..., :-1]], axis=-1)
    off_h = (period - 1 - last_on) * case.period_h + np.where(last_on < 0, off_before_h, 0.0)
    surcharge = np.zeros(on.shape)
    for cold in unit.cold_starts:
        surcharge[on & (off_h > 0) & (off_h >= cold.after_off_h - 1e-9)] = cold.cost - unit.start_cost
    return surcharge


def unserved_value(case: Case, schedule: Schedule) -> Floats:
    """Return the value of the load and the bids that go unserved, in total."""
    return np.asarray(case.period_h * schedule.unserved_mw.sum(axis=-1) @ case.arrays.block_value_per_mwh)


def unit_costs(
    case: Case, offers: Offers, schedule: Schedule, units: UnitChoice = ALL_UNITS
) -> tuple[Floats, Floats, Floats]:
    """Return the true variable cost, the true fixed cost, and the bid: both of them as offered."""
    variable, (running, stopping) = variable_cost(case, schedule, units), fixed_costs(case, schedule, units)
    markup = _energy_cost(case, offers.markups_per_mwh(case, units), schedule, units)
    if offers.reserve_markup_per_mwh.any():
        held_mwh = case.period_h * schedule.reserve_mw[..., units, :].sum(axis=(-3, -1))
        markup += offers.reserve_markup_per_mwh[..., units] * held_mwh
    return variable, running + stopping, variable + markup + offers.fixed_cost_factor[..., units] * running + stopping


def offered_cost(case: Case, offers: Offers, schedule: Schedule) -> Floats:
    """Return what the auction minimises, without the tie nudge: the units' bids and the value of unserved demand."""
    return np.asarray(unit_costs(case, offers, schedule)[2].sum(axis=-1) + unserved_value(case, schedule))


def bids_by_period(case: Case, offers: Offers, schedule: Schedule) -> Floats:
    """Return the bids by unit and period. A stop is paid for in the first period off."""
    reserve_per_mwh = case.arrays.reserve_cost_per_mwh + offers.reserve_markup_per_mwh[..., None, :]
    reserve = case.period_h * (reserve_per_mwh[..., None] * schedule.reserve_mw).sum(axis=-3)
    variable = _offered_energy_costs(case, offers, schedule) + _water_costs(case, schedule) + reserve
    return np.asarray(variable + offered_fixed_costs(case, offers, schedule))


def offered_fixed_costs(case: Case, offers: Offers, schedule: Schedule) -> Floats:
    """Return the no-load, start and stop costs, by unit and period."""
    arrays, on, before = case.arrays, schedule.on, was_on(case, schedule)
    running = arrays.no_load_cost_per_period[:, None] * on + arrays.start_cost[:, None] * (on > before)
    for index, unit in enumerate(case.units):
        if unit.cold_starts:
            running[..., index, :] += cold_start_surcharge(case, index, on[..., index, :])
    return np.asarray(offers.fixed_cost_factor[..., None] * running + arrays.stop_cost[:, None] * (on < before))


def was_on(case: Case, schedule: Schedule) -> Flags:
    """Return each unit's state in the period before."""
    before = np.roll(schedule.on, 1, axis=-1)
    before[..., 0] = case.arrays.initially_on
    return before


def _offered_energy_costs(case: Case, offers: Offers, schedule: Schedule) -> Floats:
    arrays = case.arrays
    cost_per_h = offers.step_price_per_mwh[..., 0, :] * schedule.output_mw
    for step, rise_per_mwh in enumerate(np.moveaxis(np.diff(offers.premium_per_mwh, axis=-2), -2, 0), 1):
        cost_per_h += rise_per_mwh * np.maximum(schedule.output_mw - arrays.step_from_mw[:, step, None], 0)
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
