"""A long horizon as a scenario for each day."""

from collections.abc import Sequence
from dataclasses import replace

from ..case import Case, Scenario
from ..errors import InputError, notify
from ..horizon import days_of


def split_days(case: Case, dated: Sequence[Scenario] = ()) -> Case:
    """Make a scenario of each of the `dated` days, or else of each 24 hours. A reservoir ends each as it began it."""
    if case.scenarios:
        raise InputError(f"{case.name} has scenarios already, so --split-days cannot split it.")
    days = dated or [Scenario(f"day-{number}", day.stop - day.start) for number, day in enumerate(days_of(case), 1)]
    for day in {days[0], days[-1]} if days[1:] else ():
        if day.periods * case.period_h < 23:
            notify(f"{day.name} has only {day.periods * case.period_h:g} h, but counts as a day.")
    units = (
        replace(unit, reservoir=replace(store, final_mwh=store.initial_mwh)) if (store := unit.reservoir) else unit
        for unit in case.units
    )
    return replace(case, units=tuple(units), scenarios=tuple(days))
