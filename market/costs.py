"""What a schedule costs, truly and as offered. Functions take one point or a stack."""

from collections.abc import Iterator
from itertools import starmap

import numpy as np

from .case import Case, Unit
from .offers import Offers
from .schedule import Schedule
from .stack import Flags, Floats, Ints

UnitChoice = slice | list[int]
ALL_UNITS = slice(None)


def energy_mwh(case: Case, schedule: Schedule, units: UnitChoice = ALL_UNITS) -> Floats:
    energy: Floats = case.period_h * schedule.output_mw[..., units, :].sum(axis=-1)
    return energy


def variable_cost(case: Case, schedule: Schedule, units: UnitChoice = ALL_UNITS) -> Floats:
    """Return the true cost of energy, reserve and water."""
    arrays = case.arrays
    cost = _energy_cost(case, arrays.step_cost_per_mwh[units, :, None], schedule, units)
    if np.count_nonzero(arrays.reserve_cost_per_mwh):
        held_mwh = case.period_h * schedule.reserve_mw[..., units, :].sum(axis=-1)
        cost += (arrays.reserve_cost_per_mwh[:, units] * held_mwh).sum(axis=-2)
    for column, index in _columns(case, units):
        if reservoir := case.units[index].reservoir:
            # Water that would have overflowed anyway is free, so an idle unit has no cost.
            used_mwh = arrays.idle_mwh[index, -1] - schedule.stored_mwh[..., index, -1]
            cost[..., column] += reservoir.water_value_per_mwh * used_mwh
    return cost


def _columns(case: Case, units: UnitChoice) -> Iterator[tuple[int, int]]:
    return enumerate(range(len(case.units))[units] if isinstance(units, slice) else units)


def _energy_cost(case: Case, step_per_mwh: Floats, schedule: Schedule, units: UnitChoice) -> Floats:
    def total(per_mwh: Floats, power_mw: Floats) -> Floats:
        if per_mwh.shape[-1] == 1:
            return np.asarray(per_mwh[..., 0] * (case.period_h * power_mw.sum(axis=-1)))
        return np.asarray(case.period_h * (per_mwh * power_mw).sum(axis=-1))

    return np.asarray(sum(starmap(total, _steps(case, step_per_mwh, schedule, units))))


def _steps(case: Case, step_per_mwh: Floats, schedule: Schedule, units: UnitChoice) -> Iterator[tuple[Floats, Floats]]:
    """Yield what each step adds to the price, and the output that pays it. Prices are by unit, step and period."""
    output_mw = schedule.output_mw[..., units, :]
    yield step_per_mwh[..., 0, :], output_mw
    for step in range(1, step_per_mwh.shape[-2]):
        above_mw = np.maximum(output_mw - case.arrays.step_from_mw[units, step, None], 0)
        yield step_per_mwh[..., step, :] - step_per_mwh[..., step - 1, :], above_mw


def fixed_costs(case: Case, schedule: Schedule, units: UnitChoice = ALL_UNITS) -> tuple[Floats, Floats]:
    """Return the true start and no-load cost, which a unit can overstate, and the stop cost, which it cannot."""
    arrays = case.arrays
    on = schedule.on[..., units, :]
    initially_on = arrays.initially_on[units]
    starts = (on[..., 1:] > on[..., :-1]).sum(axis=-1) + (on[..., 0] > initially_on)
    stops = starts + initially_on - on[..., -1]
    running = arrays.no_load_cost_per_period[units] * on.sum(axis=-1) + arrays.start_cost[units] * starts
    for column, index in _columns(case, units):
        if case.units[index].cold_starts:
            running[..., column] += cold_start_surcharge(case, index, on[..., column, :]).sum(axis=-1)
    return running, arrays.stop_cost[units] * stops


def coldness(unit: Unit, off_h: Floats) -> Ints:
    """Return how many of the unit's cold starts each of these times off has reached."""
    return np.asarray(np.searchsorted([cold.after_off_h - 1e-9 for cold in unit.cold_starts], off_h, side="right"))


def start_costs(unit: Unit, off_h: Floats) -> Floats:
    """Return what a start costs after each of these times off."""
    return np.array([unit.start_cost, *(cold.cost for cold in unit.cold_starts)], float)[coldness(unit, off_h)]


def cold_start_surcharge(case: Case, index: int, on: Flags) -> Floats:
    """Return, by period, what one unit's starts cost beyond its `start_cost`."""
    unit, period = case.units[index], np.arange(case.periods)
    off_before_h = 0.0 if case.arrays.initially_on[index] else case.arrays.hours_in_initial_state[index]
    last_on = np.maximum.accumulate(np.where(on, period, -1), axis=-1)
    last_on = np.concatenate([np.full_like(last_on[..., :1], -1), last_on[..., :-1]], axis=-1)
    off_h = (period - 1 - last_on) * case.period_h + np.where(last_on < 0, off_before_h, 0.0)
    return np.where(on & (off_h > 0), start_costs(unit, off_h) - unit.start_cost, 0.0)


def unserved_value(case: Case, schedule: Schedule) -> Floats:
    """Return the value of the load and the bids that go unserved, in total."""
    return np.asarray(case.period_h * schedule.unserved_mw.sum(axis=-1) @ case.arrays.block_value_per_mwh)


def unit_costs(
    case: Case, offers: Offers, schedule: Schedule, units: UnitChoice = ALL_UNITS
) -> tuple[Floats, Floats, Floats]:
    """Return the true variable cost, the true fixed cost, and the bid: both of them as offered."""
    variable, (running, stopping) = variable_cost(case, schedule, units), fixed_costs(case, schedule, units)
    markup = _energy_cost(case, offers.markups_per_mwh(case, units), schedule, units)
    if np.count_nonzero(offers.reserve_markup_per_mwh):
        held_mwh = case.period_h * schedule.reserve_mw[..., units, :].sum(axis=(-3, -1))
        markup += offers.reserve_markup_per_mwh[..., units] * held_mwh
    return variable, running + stopping, variable + markup + offers.fixed_cost_factor[..., units] * running + stopping


def offered_cost(case: Case, offers: Offers, schedule: Schedule) -> Floats:
    """Return what the auction minimises, without the tie nudge: the units' bids and the value of unserved demand."""
    return np.asarray(unit_costs(case, offers, schedule)[2].sum(axis=-1) + unserved_value(case, schedule))


def bids_by_period(case: Case, offers: Offers, schedule: Schedule) -> Floats:
    """Return the bids by unit and period. A stop is paid for in the first period off."""
    reserve_per_mwh = case.arrays.reserve_cost_per_mwh + offers.reserve_markup_per_mwh[..., None, :]
    reserve = (reserve_per_mwh[..., None] * schedule.reserve_mw).sum(axis=-3)
    energy = sum(per_mwh * mw for per_mwh, mw in _steps(case, offers.step_price_per_mwh, schedule, ALL_UNITS))
    variable = case.period_h * (energy + reserve) + _water_costs(case, schedule)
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


def _water_costs(case: Case, schedule: Schedule) -> Floats:
    """Water is paid for as the volume falls behind that of a unit standing idle."""
    cost = np.zeros(schedule.on.shape)
    for index, unit in enumerate(case.units):
        if (reservoir := unit.reservoir) and reservoir.water_value_per_mwh:
            behind_mwh = case.arrays.idle_mwh[index] - schedule.stored_mwh[..., index, :]
            cost[..., index, :] = reservoir.water_value_per_mwh * np.diff(behind_mwh, prepend=0.0)
    return cost
