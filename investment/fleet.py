"""A mix as an ordinary case of single units, over the whole horizon or a part of it."""

from dataclasses import replace

import numpy as np

from ..market.case import Case, Unit
from ..market.faults import LONGEST_NAME
from ..market.schedule import Schedule
from .study import Mix, Study

HOURS_IN_A_DAY = 24


def days_of(case: Case) -> list[slice]:
    """Return the periods of each day. The last day may be short."""
    length = max(1, round(HOURS_IN_A_DAY / case.period_h))
    return [slice(first, min(first + length, case.periods)) for first in range(0, case.periods, length)]


def peak_days(study: Study, count: int) -> list[int]:
    """Return the days with the highest load net of renewables, numbered from 1."""
    net_mw = study.case.arrays.total_demand_mw - study.renewable_mw
    peaks_mw = np.array([net_mw[day].max() for day in days_of(study.case)])
    return sorted((np.argsort(-peaks_mw, kind="stable")[:count] + 1).tolist())


def cut(case: Case, periods: slice) -> Case:
    """Return the case with only these periods of its series."""
    return replace(
        case,
        units=tuple(replace(u, available_mw=u.available_mw[periods], floor_mw=u.floor_mw[periods]) for u in case.units),
        demand_mw=case.demand_mw[periods],
        reserve_mw=case.reserve_mw[periods],
        bids=tuple(replace(bid, size_mw=bid.size_mw[periods]) for bid in case.bids),
    )


def fleet(case: Case, mix: Mix) -> Case:
    """Return the case with so many copies of each unit. Their names begin with a number, which keeps their order."""
    copies = [unit for unit, count in zip(case.units, mix, strict=True) for _ in range(count)]
    names = (f"{number:05d} {unit.name}"[:LONGEST_NAME].strip() for number, unit in enumerate(copies, 1))
    return replace(case, units=tuple(replace(unit, name=name) for unit, name in zip(copies, names, strict=True)))


def fleet_during(case: Case, mix: Mix, schedule: Schedule, periods: slice) -> Case:
    """Return the fleet over these periods, with each unit as the schedule leaves it just before."""
    part = fleet(cut(case, periods), mix)
    if not periods.start:
        return part
    units = (_after(unit, case.period_h, schedule, index, periods.start) for index, unit in enumerate(part.units))
    return replace(part, units=tuple(units))


def during(schedule: Schedule, periods: slice) -> Schedule:
    return Schedule(
        **{name: values[..., periods] if values.ndim else values for name, values in vars(schedule).items()}
    )


def _after(unit: Unit, period_h: float, schedule: Schedule, index: int, periods: int) -> Unit:
    on = schedule.on[index, :periods]
    switched = np.flatnonzero(on != on[-1])
    hours = period_h * (periods - 1 - switched[-1] if switched.size else periods)
    if not switched.size and on[-1] == ((unit.initial_state_h or 0) > 0):
        hours += abs(unit.initial_state_h or unit.min_down_h)
    output_mw = float(np.clip(schedule.output_mw[index, periods - 1], unit.min_mw, unit.max_mw))
    return replace(
        unit,
        initial_state_h=float(hours if on[-1] else -hours),
        initial_output_mw=output_mw if on[-1] and unit.is_ramped else None,
    )
