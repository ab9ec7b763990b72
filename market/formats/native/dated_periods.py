"""Numbered periods with a column of dates. Their count on each date shows their length, and any clock change."""

from collections import Counter, defaultdict
from datetime import date
from itertools import pairwise

from ...errors import notify
from ..problems import Report
from ..tables.table import Table
from ..text.timestamps import clock_changes

DAY_MINUTES = 24 * 60
SHORTEST_DAY, LONGEST_DAY = DAY_MINUTES - 60, DAY_MINUTES + 60
USUAL_MINUTES = (60, 30, 15, 10, 5)
CLOCKS_CHANGE_BY_H = 4


def count_through_days(
    table: Table, numbers: list[float], days: list[date], stated_minutes: float | None, report: Report
) -> tuple[list[float], float | None]:
    """Renumber the periods so that they run on across dates. Also return their minutes, if the dates show that."""
    first, by_day = min(numbers), defaultdict[date, list[float]](list)
    for day, number in zip(days, numbers, strict=True):
        by_day[day].append(number - first)
    restarts = len(set(numbers)) < len(numbers) or len(by_day) == 1
    counts = {day: int(max(own)) + 1 if restarts else len(own) for day, own in by_day.items()}
    shown_minutes = _minutes(table, counts, restarts, stated_minutes, report)
    if not restarts:
        return numbers, shown_minutes
    minutes, per_day = shown_minutes or stated_minutes or 60, max(counts.values())
    is_whole = SHORTEST_DAY <= per_day * minutes <= LONGEST_DAY and DAY_MINUTES % minutes == 0
    per_hour = int(60 / minutes) if 60 % minutes == 0 and (is_whole or len(by_day) == 1) else 0
    per_day = int(DAY_MINUTES / minutes) if is_whole else per_day
    counted, extra, first_day = {}, 0, min(by_day)
    for day in sorted(by_day):
        own, change = _without_clock_change(day, by_day[day], per_day, per_hour)
        if change:
            notify(
                f"{table.name}: {day} is read as a day of {24 + change // per_hour} hours, as when the clocks change."
            )
        start = first + per_day * (day - first_day).days + extra
        counted[day], extra = iter([start + number for number in own]), extra + change
    return [next(counted[day]) for day in days], shown_minutes


def _minutes(
    table: Table, counts: dict[date, int], restarts: bool, stated: float | None, report: Report
) -> float | None:
    """Return a period's length if the fullest date shows it and none is stated. Report a count that does not fit."""
    fullest = max(counts, key=counts.__getitem__)
    most, consecutive = counts[fullest], 1 < len(counts) == (max(counts) - min(counts)).days + 1
    # A date is seen whole where the numbers begin again after it, or it lies between two others.
    is_whole = consecutive and (restarts or len(counts) > 2)
    fits = [m for m in USUAL_MINUTES if most * m in (SHORTEST_DAY, DAY_MINUTES, LONGEST_DAY)]
    if is_whole and DAY_MINUTES % most == 0 and (most > 24 or not table.counts_hours):
        fits.append(DAY_MINUTES // most)
    has, minutes = f"{fullest} has {most:,} periods", stated or (fits[0] if fits else 60)
    if most * minutes > LONGEST_DAY:
        problem = f"{has}, which cannot last {minutes:g} minutes each. Set period_minutes to their length."
        if consecutive or not (stated or table.counts_hours):
            report.fault(table.place(None, "hour"), problem)
        elif not stated:
            notify(f"{table.name}: {has}, which are read as hours. If they are shorter, set period_minutes.")
    elif most * minutes < SHORTEST_DAY and is_whole:
        notify(f"{table.name}: no date has a whole day. Periods are read as {minutes:g} minutes, with no breaks.")
    elif minutes != 60 and not stated:
        notify(f"{table.name}: {has}, so each is read as {minutes} minutes. Set period_minutes to say otherwise.")
    return fits[0] if fits and not stated else None


def _without_clock_change(day: date, numbers: list[float], per_day: int, per_hour: int) -> tuple[list[float], int]:
    """Renumber a date's periods, from 0, so that no hour is skipped or repeated.

    Also return how many more periods it has than a usual date. A missing hour is accepted only on a date when the
    clocks go forward somewhere.
    """
    ordered, last = sorted(set(numbers)), max(numbers)
    if not per_hour or len(numbers) == len(ordered) == last + 1 == per_day:
        return numbers, 0
    early, changes = CLOCKS_CHANGE_BY_H * per_hour, clock_changes(day)
    repeated = sorted(number for number, count in Counter(numbers).items() if count > 1)
    if "back" in changes and len(repeated) == per_hour and repeated[0] + per_hour - 1 == repeated[-1] < early:
        is_later = (number > repeated[-1] or numbers.index(number) < i for i, number in enumerate(numbers))
        return [number + per_hour * later for number, later in zip(numbers, is_later, strict=True)], per_hour
    if last + 1 == per_day + per_hour:
        if [number for number in numbers if number < per_day] == ordered[:per_day] and len(numbers) == last + 1:
            return list(map(float, range(len(numbers)))), per_hour  # hour 25 may stand where it happens, after hour 2
        return numbers, per_hour
    jumps = [(a, b) for a, b in pairwise(ordered) if b > a + 1]
    if "forward" in changes and len(jumps) == 1 and jumps[0][0] + per_hour + 1 == jumps[0][1] <= early:
        return [number - per_hour * (number >= jumps[0][1]) for number in numbers], -per_hour
    return numbers, -per_hour if "forward" in changes and last + 1 == per_day - per_hour else 0
