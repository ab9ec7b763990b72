"""The units' best schedules as values of a program's columns, each by the quickest method that takes it."""

from collections.abc import Sequence

import numpy as np

from ..case import Case
from ..model.compiler import ABSENT
from ..model.program import Program, take
from ..stack import Flags, Floats
from .by_solver import UnitMilp
from .records import DOWN, UP, NetCosts, UnitLimits, empty_memory
from .runs import schedule_units

FIRST_CORNERS_PER_PERIOD = 64


def runs_take(case: Case, index: int) -> bool:
    """Whether the compiled programme takes a unit.

    It takes steps, hourly limits, minimum times, cold starts, ramps with their start and stop limits and floors, an
    initial output, and any reserve products. It does not take a reservoir.
    """
    return case.units[index].reservoir is None


class SelfScheduler:
    """Exact. Not for sharing between threads."""

    def __init__(self, program: Program, units: Sequence[int]) -> None:
        case = program.case
        by_runs = [index for index in units if runs_take(case, index) and not program.has_more_rows]
        self._program, self._by_runs = program, np.array(by_runs, np.int64)
        self._by_solver = [UnitMilp(program, index) for index in units if index not in by_runs]
        self._limits = unit_limits(case)
        self._memory = empty_memory(case.periods, FIRST_CORNERS_PER_PERIOD * case.periods)
        is_down = np.array([product.direction == "down" for product in case.reserve_products])
        self._direction = np.where(is_down, DOWN, UP)
        # Units × 1 × direction × products: a product has no size in the other direction.
        self._reserve_max_mw = (
            case.arrays.reserve_max_mw.T[:, None, None] * (np.arange(2)[:, None] == self._direction)[None, None]
        )

    def best(self, net_cost: Floats) -> Floats:
        """Return the values of the program's columns at which each of these units has its least net cost.

        The columns of other units, and of the market, are 0.
        """
        values = self._best_runs(net_cost) if len(self._by_runs) else np.zeros(len(net_cost))
        for unit in self._by_solver:
            values[unit.columns] = unit.best(net_cost[unit.columns])
        return values

    def _best_runs(self, net_cost: Floats) -> Floats:
        program, shape = self._program, self._program.on.shape
        gain = np.maximum(-take(net_cost, program.reserve), 0).transpose(1, 2, 0)[:, :, None]
        gain = gain * (self._reserve_max_mw > 0)
        order = np.argsort(-gain, axis=-1)  # the best-paid product gets the room first
        size_mw = np.take_along_axis(self._reserve_max_mw * (gain > 0), order, axis=-1)
        to_mw = size_mw.cumsum(axis=-1)
        first_start, restart = self._start_costs(net_cost)
        costs = NetCosts(
            step_per_mw=self._step_costs(net_cost),
            room_per_mw=np.ascontiguousarray(np.take_along_axis(gain, order, axis=-1)),
            room_to_mw=np.ascontiguousarray(to_mw),
            on=net_cost[program.on],
            first_start=first_start,
            restart=restart,
            stop=net_cost[program.stop[:, 0]],
        )
        while True:
            on, output_mw, room_mw = np.zeros(shape, bool), np.zeros(shape), np.zeros((*shape, 2))
            found = (on, output_mw, room_mw, np.zeros(len(on)))
            if schedule_units(self._limits, costs, self._by_runs, self._memory, *found):
                break
            self._memory = empty_memory(shape[1], 4 * len(self._memory.corner))
        held_mw = np.empty_like(size_mw)
        np.put_along_axis(held_mw, order, np.clip(room_mw[..., None] - (to_mw - size_mw), 0, size_mw), axis=-1)
        return self._values(on, output_mw, held_mw.sum(axis=2).transpose(2, 0, 1))

    def _step_costs(self, net_cost: Floats) -> Floats:
        """A unit's only step is its output column, and a step that it lacks is never reached."""
        program = self._program
        own = np.where(program.step == program.output[:, None], 0.0, take(net_cost, program.step))
        return np.ascontiguousarray((own + net_cost[program.output][:, None]).swapaxes(1, 2))

    def _start_costs(self, net_cost: Floats) -> tuple[Floats, Floats]:
        """Every start pays the coldest cost, and a restart column corrects it."""
        program = self._program
        unit, stop, start, column = program.restarts.T
        first, longest_down = stop < 0, min(self._limits.min_down_periods.max(), program.case.periods)
        first_start = net_cost[program.start]
        restart = np.repeat(first_start[:, :1], 1 + (start - stop + 1).max(initial=longest_down), axis=1)
        first_start[unit[first], start[first]] += net_cost[column[first]]
        later = unit[~first], (start - stop)[~first]
        restart[later] = restart[later] + net_cost[column[~first]]
        return first_start, restart

    def _values(self, on: Flags, output_mw: Floats, reserve_mw: Floats) -> Floats:
        program, arrays = self._program, self._program.case.arrays
        values = np.zeros(len(program.lower) + 1)  # absent columns land in the last place
        columns, switching = program.switching(on)
        values[columns[:, self._by_runs]] = switching[:, self._by_runs]
        above_mw = output_mw[:, None] - arrays.step_from_mw[..., None]
        values[program.step] = np.clip(above_mw, 0, arrays.step_width_mw[..., None])
        values[program.output], values[program.reserve] = output_mw, reserve_mw
        unit, stop, start, column = program.restarts.T
        last_stop = np.maximum.accumulate(np.where(switching[2], np.arange(on.shape[1]), ABSENT), axis=1)
        values[column] = switching[1, unit, start] * (last_stop[unit, start] == stop)
        return values[:-1]


def unit_limits(case: Case) -> UnitLimits:
    arrays, units = case.arrays, case.units
    was_off = ~arrays.initially_on | np.array([(unit.initial_state_h or 0) < 0 for unit in units])
    return UnitLimits(
        min_mw=arrays.min_mw,
        max_mw=arrays.max_mw,
        start_ramp_mw=arrays.start_ramp_mw,
        stop_ramp_mw=arrays.stop_ramp_mw,
        forced_on=arrays.forced_on,
        forced_off=arrays.forced_off,
        step_from_mw=arrays.step_from_mw,
        start_floor_mw=np.array([unit.start_floor_mw for unit in units], float),
        stop_floor_mw=np.array([unit.stop_floor_mw for unit in units], float),
        ramp_up_mw=arrays.ramp_up_mw,
        ramp_down_mw=arrays.ramp_down_mw,
        before_mw=np.where(was_off, 0.0, np.array([unit.initial_output_mw for unit in units], float)),
        initially_on=arrays.initially_on,
        min_up_periods=arrays.min_up_periods.astype(np.int64),
        min_down_periods=arrays.min_down_periods.astype(np.int64),
    )
