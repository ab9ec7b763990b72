"""What a schedule costs. Each function takes one point or a stack, and gives a value for each of the chosen units."""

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
    cost = _energy_cost(case, arrays.step_cost_per_mwh[units], schedule, units)
    if arrays.reserve_cost_per_mwh.any():
        held_mwh = case.period_h * schedule.reserve_mw[..., units, :].sum(axis=-1)
        cost += (arrays.reserve_cost_per_mwh[:, units] * held_mwh).sum(axis=-2)
    for column, index in enumerate(np.arange(len(case.units))[units]):
        if reservoir := case.units[index].reservoir:
            # Water that would have overflowed anyway is free, so an idle unit has no cost.
            used_mwh = arrays.idle_final_mwh[index] - schedule.stored_mwh[..., index, -1]
            cost[..., column] += reservoir.water_value_per_mwh * used_mwh
    return cost


def markup_cost(case: Case, offers: Offers, schedule: Schedule, units: UnitChoice = ALL_UNITS) -> Floats:
    """Return what the offers add to the true cost of energy."""
    markup_per_mwh = offers.step_price_per_mwh[..., units, :] - case.arrays.step_cost_per_mwh[units]
    return _energy_cost(case, markup_per_mwh, schedule, units)


def _energy_cost(case: Case, step_per_mwh: Floats, schedule: Schedule, units: UnitChoice) -> Floats:
    cost: Floats = step_per_mwh[..., 0] * energy_mwh(case, schedule, units)
    for step in range(1, step_per_mwh.shape[-1]):
        above_mw = np.maximum(schedule.output_mw[..., units, :] - case.arrays.step_from_mw[units, step, None], 0)
        cost += case.period_h * (step_per_mwh[..., step] - step_per_mwh[..., step - 1]) * above_mw.sum(axis=-1)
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


def offered_cost(case: Case, offers: Offers, schedule: Schedule) -> Floats:
    """Return what the auction minimises, without the tie nudge: the units' bids and the value of unserved demand."""
    running, stopping = fixed_costs(case, schedule)
    energy = variable_cost(case, schedule) + markup_cost(case, offers, schedule)
    bids = energy + offers.fixed_cost_factor * running + stopping
    return np.asarray(bids.sum(axis=-1) + unserved_value(case, schedule))
