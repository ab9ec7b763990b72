"""Infeasible days that sums alone explain, without a solver, and the phrases that explain any."""

from collections.abc import Sequence

import numpy as np

from ..case import Case
from ..stack import Flags
from ..tolerances import POWER_TOLERANCE_MW

INFEASIBLE = "The market is infeasible"
MAX_NAMES = 6


def plain_obstacle(case: Case) -> str | None:
    """Say why the day has no schedule, or return None if that is not plain."""
    arrays = case.arrays
    for t, index in np.argwhere((arrays.forced_on & arrays.forced_off).T)[:1]:
        return f"{INFEASIBLE}: in {period_name(case, t)}, {_contradiction(case, index, t)}."

    firm_mw, most_mw = arrays.firm_demand_mw, arrays.capacity_mw.sum(axis=0)
    least_mw = np.where(arrays.forced_on, arrays.min_mw, 0).sum(axis=0)
    taken_mw = arrays.total_demand_mw + sum(unit.reservoir.charge_max_mw for unit in case.units if unit.reservoir)
    periods = np.flatnonzero(np.maximum(firm_mw - most_mw, least_mw - taken_mw) > POWER_TOLERANCE_MW).tolist()
    if not periods:
        return None
    t, later = periods[0], [period_name(case, t) for t in periods[1:]]
    short = firm_mw[t] > most_mw[t]
    text = _shortage(case, t, firm_mw[t], most_mw[t]) if short else _excess(case, t, least_mw[t], taken_mw[t])
    also = f" Supply cannot match demand in {listing(later)} either." if later else ""
    return f"{INFEASIBLE}: in {period_name(case, t)}, {text}{also}"


def _contradiction(case: Case, index: int, t: int) -> str:
    unit, least_mw, most_mw = case.units[index], case.arrays.min_mw[index, t], case.arrays.max_mw[index, t]
    if most_mw >= least_mw:
        return f"{unit.name} must run, but it still owes minimum down time"
    why = "has to run" if unit.is_convex else "still owes minimum up time"
    return f"{unit.name} {why}, but its availability is {mw(least_mw - most_mw)} short of its minimum of {mw(least_mw)}"


def _shortage(case: Case, t: int, demand_mw: float, most_mw: float) -> str:
    arrays = case.arrays
    text = f"supply is {mw(demand_mw - most_mw)} short of demand. The units can give {mw(most_mw)} of {mw(demand_mw)}."
    if up_mw := arrays.upward_requirement_mw[t]:
        text += f" With {mw(up_mw)} of reserve, {mw(demand_mw + up_mw - most_mw)} are missing."
    limits = {
        "minimum down time still owed by": (t < arrays.owed_periods) & ~arrays.initially_on,
        "availability of": arrays.max_mw[:, t] < [unit.max_mw for unit in case.units],
    }
    return text + _named(case, limits)


def _excess(case: Case, t: int, least_mw: float, taken_mw: float) -> str:
    arrays = case.arrays
    text = f"supply is {mw(least_mw - taken_mw)} in excess of demand."
    text += f" The units that have to run give at least {mw(least_mw)}, and only {mw(taken_mw)} can be taken."
    running = arrays.forced_on[:, t] & (arrays.min_mw[:, t] > 0)
    limits = {
        "minimum up time still owed by": running & (t < arrays.owed_periods) & ~arrays.is_convex,
        "must-run status of": running & [unit.must_run for unit in case.units],
        "minimum output of": running,
    }
    return text + _named(case, limits)


def _named(case: Case, units_by_limit: dict[str, Flags]) -> str:
    names = np.array(case.unit_names, object)
    return in_the_way(
        [f"the {limit} {listing(list(names[units]))}" for limit, units in units_by_limit.items() if units.any()]
    )


def listing(names: Sequence[str]) -> str:
    """Return "A", "A and B", or "A, B, … and 4 more"."""
    shown = list(names) if len(names) <= MAX_NAMES else [*names[: MAX_NAMES - 1], f"{len(names) - MAX_NAMES + 1} more"]
    return f"{', '.join(shown[:-1])} and {shown[-1]}" if len(shown) > 1 else shown[0]


def in_the_way(limits: Sequence[str]) -> str:
    return f" In the way: {'; '.join(limits)}." if limits else ""


def period_name(case: Case, t: int) -> str:
    if case.period_minutes == 60:
        return f"hour {t + 1}"
    return f"period {t + 1} (hour {t * case.period_minutes // 60 + 1})"


def mw(amount: float) -> str:
    """Give three decimals at most, but never round an amount to nothing."""
    return f"{round(amount, 3) or float(f'{amount:.1g}'):.12g} MW"
