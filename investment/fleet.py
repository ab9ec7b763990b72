"""A mix as an ordinary case of single units, over the whole horizon or a part of it."""

from dataclasses import replace

import numpy as np

from ..market.case import Case
from ..market.faults import LONGEST_NAME
from ..market.horizon import carried_over, cut, days_of, during
from ..market.schedule import Schedule
from .study import Mix, Study


def peak_days(study: Study, count: int) -> list[int]:
    """Return the days with the highest load net of renewables, numbered from 1."""
    net_mw = study.case.arrays.total_demand_mw - study.renewable_mw
    peaks_mw = np.array([net_mw[day].max() for day in days_of(study.case)])
    return sorted((np.argsort(-peaks_mw, kind="stable")[:count] + 1).tolist())


def fleet(case: Case, mix: Mix) -> Case:
    """Return the case with so many copies of each unit. Their names begin with a number, which keeps their order."""
    copies = [unit for unit, count in zip(case.units, mix, strict=True) for _ in range(count)]
    names = (f"{number:05d} {unit.name}"[:LONGEST_NAME].strip() for number, unit in enumerate(copies, 1))
    return replace(case, units=tuple(replace(unit, name=name) for unit, name in zip(copies, names, strict=True)))


def fleet_during(case: Case, mix: Mix, schedule: Schedule, periods: slice) -> Case:
    """Return the fleet over these periods, with each unit as the schedule leaves it just before."""
    part = fleet(cut(case, periods), mix)
    return carried_over(part, part, during(schedule, slice(periods.start))) if periods.start else part
