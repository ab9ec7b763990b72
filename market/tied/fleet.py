"""A case in the form that the kernels read.

*Suppliers* are the units that can switch, then those that are always on, then unserved demand and charging forgone.
The first of them each have a bit in a *subset*. A supplier that is on has a *mode*: whether it has just started, and
whether it is about to stop.
"""

from typing import NamedTuple

import numpy as np

from ..arrays import whole_periods
from ..case import Case
from ..costs import start_costs
from ..offers import Offers
from ..stack import Flags, Floats, Ints

STARTING, STOPPING = 1, 2  # the bits of a mode
OFF, ON = 0, 1


class Fleet(NamedTuple):
    """What no offer changes."""

    bits: int
    initial_subset: int
    ramped: int  # the subset whose starts and stops bear on the dispatch
    is_warm: int  # the subset that begins off, and whose first start costs what its time off decides
    low_mw: Floats  # periods × suppliers × modes
    high_mw: Floats  # the same; it limits output and upward reserve together
    edge_mw: Floats  # suppliers × (steps + 1)
    demand_mw: Floats  # periods
    requirement_mw: Floats  # periods: of all upward products
    barred: Flags  # periods × bits × states
    min_periods: Ints  # bits × states
    longest_hold: int
    memory: Ints  # bits × states: for how many periods it matters when the unit entered that state


class Costs(NamedTuple):
    """One clearing's costs, with some rows priced in. They bound the cost of every commitment from below."""

    constant: float
    # Row `period` of the next four is a period's own. Its further variants follow at steps of the number of periods.
    added: Floats  # rows
    energy: Floats  # rows × suppliers × steps, per MW
    merit_order: Ints  # rows × stretches × (supplier, step)
    at_low: Floats  # rows × suppliers × modes: of the least output
    variants: Ints  # periods
    on: Floats  # periods × suppliers
    reserve: Floats  # periods × suppliers × upward products, per MW and cheapest first
    reserve_mw: Floats  # the same: how much can be held
    start: Floats  # periods × bits
    stop: Floats  # periods × bits


class Switches(NamedTuple):
    """What starts and stops are offered at."""

    start: Floats  # bits × periods off; the last holds for any longer time
    first_start: Floats  # bits × periods: for a unit that has been off since before the horizon
    stop: Floats  # bits

    def overstated(self, case: Case, offers: Offers) -> "Switches":
        factor = offers.fixed_cost_factor[nonconvex_units(case), None]
        return Switches(factor * self.start, factor * self.first_start, self.stop)


def nonconvex_units(case: Case) -> Ints:
    return np.flatnonzero(~case.arrays.is_convex)


def supplier_units(case: Case) -> Ints:
    return np.argsort(case.arrays.is_convex, kind="stable")


def stores(case: Case) -> list[int]:
    return [index for index, unit in enumerate(case.units) if unit.reservoir and unit.reservoir.charge_max_mw]


def output_ranges_mw(case: Case) -> tuple[Floats, Floats]:
    """Return the least output and the most output with reserve, as units × periods × modes."""
    arrays = case.arrays
    low_mw, high_mw = (np.repeat(limit_mw[..., None], 4, axis=2) for limit_mw in (arrays.min_mw, arrays.max_mw))
    floors_mw = np.array([(unit.start_floor_mw, unit.stop_floor_mw) for unit in case.units], float).T
    for edge, floor_mw, ramp_mw in zip(
        (STARTING, STOPPING), floors_mw, (arrays.start_ramp_mw, arrays.stop_ramp_mw), strict=True
    ):
        modes = [edge, STARTING | STOPPING]
        low_mw[..., modes] = np.maximum(low_mw[..., modes], floor_mw[:, None, None])
        high_mw[..., modes] = np.minimum(high_mw[..., modes], ramp_mw[..., None])
    return low_mw, high_mw


def fleet_of(case: Case, in_tying_rows: Flags) -> Fleet:
    """`in_tying_rows` says by unit whether its starts or stops stand in a row that gets a price."""
    arrays, units = case.arrays, supplier_units(case)
    switching = nonconvex_units(case)
    masks = 1 << np.arange(len(switching))
    charge_mw = np.array([store.charge_max_mw for index in stores(case) if (store := case.units[index].reservoir)])
    other_mw = np.vstack([arrays.block_mw, np.outer(charge_mw, np.ones(case.periods))])[..., None].repeat(4, axis=2)
    low_mw, high_mw = output_ranges_mw(case)
    has_modes = (np.ptp(low_mw, axis=2) + np.ptp(high_mw, axis=2)).any(axis=1)

    edge_mw = np.full((len(units) + len(other_mw), arrays.step_from_mw.shape[1] + 1), np.inf)
    edge_mw[:, 0] = 0.0
    edge_mw[: len(units), 1:] = (arrays.step_from_mw + arrays.step_width_mw)[units]
    min_periods = np.column_stack([arrays.min_down_periods, arrays.min_up_periods])[switching].clip(max=case.periods)
    memory, has_cold_starts = min_periods.copy(), np.array([bool(unit.cold_starts) for unit in case.units])
    for bit, index in enumerate(switching):
        for cold in case.units[index].cold_starts:
            memory[bit, OFF] = max(memory[bit, OFF], whole_periods(cold.after_off_h, case.period_h))
    return Fleet(
        bits=len(switching),
        initial_subset=int(masks @ arrays.initially_on[switching]),
        ramped=int(masks @ (has_modes | in_tying_rows)[switching]),
        is_warm=int(masks @ (has_cold_starts & ~arrays.initially_on)[switching]),
        low_mw=np.vstack([low_mw[units], 0 * other_mw]).swapaxes(0, 1).copy(),
        high_mw=np.vstack([high_mw[units], other_mw]).swapaxes(0, 1).copy(),
        edge_mw=edge_mw,
        demand_mw=arrays.total_demand_mw + charge_mw.sum(),
        requirement_mw=arrays.upward_requirement_mw.copy(),
        barred=np.stack([arrays.forced_on[switching].T, arrays.forced_off[switching].T], axis=2).copy(),
        min_periods=min_periods,
        longest_hold=int(min_periods.max(initial=1)) - 1,
        memory=memory,
    )


def switches_of(case: Case) -> Switches:
    units, arrays = nonconvex_units(case), case.arrays
    off_h = np.append(case.period_h * np.arange(case.periods), np.inf)
    start, first_start = np.empty((2, len(units), len(off_h)))
    for bit, unit in enumerate(units):
        start[bit] = start_costs(case.units[unit], off_h)
        first_start[bit] = start_costs(case.units[unit], off_h + arrays.hours_in_initial_state[unit])
    return Switches(start, first_start, arrays.stop_cost[units])


def switching_cost(case: Case, switches: Switches, on: Flags) -> float:
    """Return what a commitment's starts and stops are offered at."""
    units, period = nonconvex_units(case), np.arange(case.periods)
    on, before = on[units], np.column_stack([case.arrays.initially_on, on[:, :-1]])[units]
    stopped = np.maximum.accumulate(np.where(before, period, -1), axis=1)
    restart = np.take_along_axis(switches.start, period - stopped, axis=1)
    start = np.where(stopped < 0, switches.first_start[:, :-1], restart)
    return float(start[on > before].sum() + switches.stop @ (on < before).sum(axis=1))
