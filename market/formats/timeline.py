"""The `hour` column: period numbers or timestamps. It gives the order of the rows, and timestamps their length."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import suppress
from datetime import UTC, datetime, timedelta
from itertools import pairwise
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError

from ..faults import shown
from .report import Report, notify
from .tables import Row, Table

# One zone for each common way of changing the clocks.
ZONES = (
    *("Europe/Berlin", "Europe/Athens", "Europe/London", "America/New_York"),
    *("Australia/Sydney", "Pacific/Auckland", "America/Santiago", "America/Sao_Paulo"),
)
_DATE = r"(\d{1,4})[./-](\d{1,2})[./-](\d{1,4})"
_CLOCK = r"(\d{1,2}):(\d\d)(?::(\d\d)(?:[.,]\d+)?)?\s*([ap]m)?\s*(z|utc|[+-]\d\d:?\d\d)?"
_STAMP = re.compile(rf"(?:{_DATE},?[\st]*)?(?:{_CLOCK})?", re.IGNORECASE)
_RANGE_END = re.compile(r"\s+[-–]\s+.*|(?<=^\d\d:\d\d)[-–]\d\d:\d\d$")
_NO_DATE = datetime(2001, 1, 1)


def order_periods(table: Table, report: Report) -> tuple[Sequence[Row], float | None]:
    """Return the rows in order of time, and the minutes between them if they have timestamps."""
    rows, cells = table.rows, [row.values["hour"] for row in table.rows]
    numbers = [_number(cell) for cell in cells]
    if 2 * numbers.count(None) <= len(cells):
        return _by_number(table, numbers, report), None
    readings = [_stamps(cells, day_first) for day_first in (True, False)]
    complete = [[stamp for stamp in stamps if stamp] for stamps in readings if None not in stamps]
    if not complete:
        _refuse_unread(table, min(readings, key=lambda stamps: stamps.count(None)), "a timestamp", report)
        return rows, None
    for stamps in complete:
        for instants in _possible_instants(stamps):
            if len(gaps := {b - a for a, b in pairwise(sorted(instants))}) <= 1 and 0 not in gaps:
                if instants != _minutes(stamps) and not stamps[0].tzinfo:
                    notify(f"{table.name}: the timestamps skip or repeat an hour where the clocks change.")
                return _in_order(table, instants), gaps.pop() if gaps else None
    instants = min(map(_minutes, complete), key=lambda minutes: max(minutes) - min(minutes))
    steps = Counter(b - a for a, b in pairwise(sorted(set(instants))))
    _refuse_gaps(table, instants, min(steps, key=lambda step: (-steps[step], step), default=60), report)
    return rows, None


def _number(cell: str | float) -> float | None:
    with suppress(ValueError):
        number = float(cell.replace(",", ".") if isinstance(cell, str) and cell[-4:-3] != "," else cell)
        return number if number % 1 == 0 else None
    return float(cell.replace(",", "")) if re.fullmatch(r"\d{1,3},\d{3}", str(cell)) else None


def _by_number(table: Table, numbers: list[float | None], report: Report) -> Sequence[Row]:
    whole = [number for number in numbers if number is not None]
    if len(whole) < len(numbers) or not whole:
        _refuse_unread(table, numbers, "a whole number", report)
        return table.rows
    first = min(whole)
    if first not in (0, 1):
        report.fault(table.place(table.rows[whole.index(first)], "hour"), f"the first is {shown(first)}, not 1.")
    elif first == 0:
        notify(f"{table.name} counts hours from 0. Results count them from 1.")
    return table.rows if _refuse_gaps(table, whole, 1, report) else _in_order(table, whole)


def _refuse_unread(table: Table, values: Sequence[object], expected: str, report: Report) -> None:
    for row, value in zip(table.rows, values, strict=True):
        if value is None:
            problem = f"{shown(row.values['hour'])} is not {expected}. Write 1, 2, 3, … or 2030-01-31 18:00."
            report.fault(table.place(row, "hour"), problem)


def _refuse_gaps(table: Table, times: list[float], step: float, report: Report) -> bool:
    ordered, found = sorted(zip(times, table.rows, strict=True), key=lambda pair: pair[0]), False
    for (earlier, before), (later, row) in pairwise(ordered):
        if later - earlier != step:
            found, this, last = True, shown(row.values["hour"]), shown(before.values["hour"])
            missing = f"{(later - earlier) / step - 1:g} missing" if (later - earlier) % step == 0 else "an uneven step"
            problem = f"duplicate of row {before.number}" if later == earlier else f"{missing} after {last}"
            report.fault(table.place(row, "hour"), f"{this}: {problem}.")
    return found


def _in_order(table: Table, times: list[float]) -> Sequence[Row]:
    if times != sorted(times):
        early = next(row for row, (a, b) in zip(table.rows[1:], pairwise(times), strict=True) if b < a)
        notify(f"{table.name}, row {early.number}: the hours are out of order. They are read in order of time.")
    return [row for _, row in sorted(zip(times, table.rows, strict=True), key=lambda pair: pair[0])]


def _stamps(cells: list[str | float], day_first: bool) -> list[datetime | None]:
    """Times of day with no date go on to the next day at midnight. All need an offset from UTC, or none."""
    stamps = [_stamp(str(cell), day_first) for cell in cells]
    first, days = next(filter(None, stamps), _NO_DATE), 0
    for index, stamp in enumerate(stamps):
        if stamp and bool(stamp.tzinfo) != bool(first.tzinfo):
            stamps[index] = None
        elif stamp and stamp.date() == _NO_DATE.date() and not re.match(_DATE, str(cells[index])):
            before = stamps[index - 1] if index else None
            days += bool(before and before - stamp - timedelta(days) > timedelta(hours=12))
            stamps[index] = stamp + timedelta(days)
    return stamps


def _stamp(text: str, day_first: bool) -> datetime | None:
    if not text or not (parts := _STAMP.fullmatch(_RANGE_END.sub("", text[:100]))):
        return None
    first, second, third, hour, minute, seconds, half, offset = parts.groups("")
    day, month, year = (third, second, first) if len(first) == 4 else (first, second, third)
    if len(first) < 4 and not day_first:
        day, month = month, day
    hours = int(hour or 0) % 12 + 12 * (half.lower() == "pm") if half else int(hour or 0)
    try:
        date = datetime(int(year) + 2000 * (len(year) <= 2), int(month), int(day)) if first else _NO_DATE
        zone = datetime.strptime(offset.upper().replace("UTC", "Z"), "%z").tzinfo if offset else None
    except ValueError:
        return None
    clock = timedelta(hours=hours, minutes=int(minute or 0), seconds=int(seconds or 0))
    valid = clock <= timedelta(days=1) and int(minute or 0) < 60 and 1800 < date.year < 9000
    return (date + clock).replace(tzinfo=zone) if valid else None


def _minutes(stamps: Sequence[datetime]) -> list[float]:
    return [round((stamp if stamp.tzinfo else stamp.replace(tzinfo=UTC)).timestamp() / 60) for stamp in stamps]


def _possible_instants(stamps: list[datetime]) -> Iterator[list[float]]:
    """Take the stamps as they stand, and then as the local time of places that change their clocks."""
    yield _minutes(stamps)
    if stamps[0].tzinfo:
        return
    first_row = {stamp: index for index, stamp in reversed(list(enumerate(stamps)))}
    for name in ZONES:
        with suppress(ZoneInfoNotFoundError):
            zone = ZoneInfo(name)
            yield _minutes([s.replace(tzinfo=zone, fold=int(first_row[s] < index)) for index, s in enumerate(stamps)])
