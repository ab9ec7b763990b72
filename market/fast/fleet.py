"""A case in the form that the kernels read.

Above its minimum, a unit's output is cut into *stretches*: one for each offer step, split where further output starts
to use up reserve. A demand block that may go unserved is one more stretch.
A *subset* has one bit for each switching unit.
"""

from typing import NamedTuple

import numpy as np

from ..case import Case
from ..stack import Flags, Floats, Ints
from ..tolerances import POWER_TOLERANCE_MW
from .compiled import VECTOR_BLOCK
from .scope import needed_on, reserve_room_mw, switching_units


class MeritOrder(NamedTuple):
    """What it takes to dispatch a period once the commitment is known."""

    demand_mw: Floats  # periods
    requirement_mw: Floats  # periods
    min_mw: Floats  # periods × units
    reserve_room_mw: Floats  # periods × units
    width_mw: Floats  # periods × stretches
    supplier: Ints  # stretches: the unit, or the number of units + the demand block
    step: Ints  # stretches: which of its unit's steps
    block_value_per_mwh: Floats  # demand blocks
    uses_reserve: Flags  # stretches


class Switching(NamedTuple):
    """The units that have a bit, lowest bit first."""

    unit: Ints  # bits
    min_up: Ints  # bits, in periods
    min_down: Ints  # bits, in periods
    start_cost: Floats  # bits
    stop_cost: Floats  # bits
    no_load_cost: Floats  # bits, per period
    step_at_min_mw: Floats  # periods × bits × steps: what the minimum output takes from each step
    initial_subset: int
    always_on: Flags  # units
    bit_of_stretch: Ints  # stretches: the unit's bit as a mask, or 0 if it has none


class Candidates(NamedTuple):
    """The subsets that can serve each period, which no offer changes, as one list."""

    first: Ints  # periods + 1: where each period's subsets begin
    subset: Ints
    above_min_mw: Floats  # demand left when every unit of the subset is at its minimum
    spare_reserve_mw: Floats  # reserve beyond the requirement, at that point


def merit_order(case: Case) -> MeritOrder:
    arrays = case.arrays
    units, steps = arrays.step_from_mw.shape
    room_mw = reserve_room_mw(case)
    step_from_mw, step_to_mw = arrays.step_from_mw[..., None], (arrays.step_from_mw + arrays.step_width_mw)[..., None]

    def widths_mw(low_mw: Floats, high_mw: Floats) -> Floats:
        overlap_mw: Floats = np.minimum(step_to_mw, high_mw[:, None]) - np.maximum(step_from_mw, low_mw[:, None])
        return np.maximum(overlap_mw, 0).reshape(units * steps, case.periods)

    knee_mw = arrays.max_mw - room_mw
    width_mw = np.vstack([widths_mw(arrays.min_mw, knee_mw), widths_mw(knee_mw, arrays.max_mw), arrays.block_mw])
    unit = np.repeat(np.arange(units), steps)
    kept = np.flatnonzero(width_mw.any(axis=1))
    return MeritOrder(
        demand_mw=arrays.total_demand_mw,
        requirement_mw=arrays.requirement_mw[0],
        min_mw=arrays.min_mw.T.copy(),
        reserve_room_mw=room_mw.T.copy(),
        width_mw=width_mw[kept].T.copy(),
        supplier=np.concatenate([unit, unit, units + np.arange(len(arrays.block_mw))])[kept],
        step=kept % steps,
        block_value_per_mwh=arrays.block_value_per_mwh,
        uses_reserve=(kept >= len(unit)) & (kept < 2 * len(unit)),
    )


def switching(case: Case, merit: MeritOrder) -> Switching:
    arrays = case.arrays
    unit = np.flatnonzero(switching_units(case))
    bit_of_supplier = np.zeros(len(case.units) + len(arrays.block_mw), np.int64)
    bit_of_supplier[unit] = 1 << np.arange(len(unit))
    below_min_mw = np.clip(arrays.min_mw.T[..., None] - arrays.step_from_mw, 0, arrays.step_width_mw)
    return Switching(
        unit=unit,
        min_up=arrays.min_up_periods[unit],
        min_down=arrays.min_down_periods[unit],
        # The kernels count money per hour of a period, so one-off costs are divided by its length.
        start_cost=arrays.start_cost[unit] / case.period_h,
        stop_cost=arrays.stop_cost[unit] / case.period_h,
        no_load_cost=arrays.no_load_cost_per_period[unit] / case.period_h,
        step_at_min_mw=below_min_mw[:, unit].copy(),
        initial_subset=int(bit_of_supplier[unit] @ arrays.initially_on[unit]),
        always_on=np.asarray(needed_on(case).all(axis=1)),
        bit_of_stretch=bit_of_supplier[merit.supplier],
    )


def candidates(case: Case, merit: MeritOrder, bits: Switching) -> Candidates:
    arrays = case.arrays
    on, off = needed_on(case), arrays.forced_off
    masks = 1 << np.arange(len(bits.unit))
    subsets = np.arange(1 << len(bits.unit))

    def total_mw(by_unit_mw: Floats) -> Floats:
        totals_mw: Floats = by_unit_mw[bits.always_on].sum(keepdims=True)
        for unit in bits.unit:
            totals_mw = np.concatenate([totals_mw, totals_mw + by_unit_mw[unit]])
        return totals_mw

    by_period = []
    for period in range(case.periods):
        above_min_mw = merit.demand_mw[period] - total_mw(merit.min_mw[period])
        spare_reserve_mw = total_mw(merit.reserve_room_mw[period]) - merit.requirement_mw[period]
        supply_mw = total_mw(arrays.max_mw[:, period]) + arrays.block_mw[:, period].sum()
        spare_supply_mw = supply_mw - merit.demand_mw[period] - merit.requirement_mw[period]
        fits = np.minimum(np.minimum(above_min_mw, spare_reserve_mw), spare_supply_mw) >= -POWER_TOLERANCE_MW
        fits &= (~subsets & (masks @ on[bits.unit, period]) == 0) & (subsets & (masks @ off[bits.unit, period]) == 0)
        fits &= not (on[:, period] & off[:, period]).any()
        kept = np.flatnonzero(fits)
        if len(kept):  # repeat some, so that the loops over them end on a whole vector
            kept = np.resize(kept, min(len(kept) + -len(kept) % VECTOR_BLOCK, len(subsets)))
        by_period.append((kept, np.maximum(above_min_mw[kept], 0), np.maximum(spare_reserve_mw[kept], 0)))
    first = np.cumsum([0, *(len(subset) for subset, _, _ in by_period)])
    return Candidates(first, *map(np.concatenate, zip(*by_period, strict=True)))
