"""Timestamps as people and spreadsheets write them."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from datetime import UTC, date, datetime, time, timedelta, timezone
from itertools import pairwise
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError

# One zone for each common way of changing the clocks.
ZONES = (
    *("Europe/Berlin", "Europe/Athens", "Europe/London", "America/New_York"),
    *("Australia/Sydney", "Pacific/Auckland", "America/Santiago", "America/Sao_Paulo"),
    *("America/Mexico_City", "Africa/Cairo", "Asia/Jerusalem"),
)
# Hours ahead of UTC, for the labels that tell summer time from winter time.
_OFFSETS_H = {"GMT": 0, "BST": 1, "WET": 0, "WEST": 1, "CET": 1, "CEST": 2, "MEZ": 1, "MESZ": 2, "EET": 2, "EEST": 3}
_OFFSETS_H |= {"EST": -5, "EDT": -4, "CST": -6, "CDT": -5, "MST": -7, "MDT": -6, "PST": -8, "PDT": -7}
_OFFSETS_H |= {"AEST": 10, "AEDT": 11, "NZST": 12, "NZDT": 13}
_LABEL = re.compile(r"(?<=[\dMm])\s*[(\[]?((?!UTC)[A-Z]{2,3}[TZ]|MSK|[ABXabx*])[)\]]?$|(?<=\d)[AB](?=:\d\d)")
_DATE = r"(\d{1,4})[./-](\d{1,2})[./-](\d{1,4})"
_CLOCK = (
    r"(\d{1,2})(?:[:h](\d\d)(?::(\d\d)(?:[.,]\d+)?)?|h)?\s*([ap]m)?\s*\(?(z|utc|(?:utc|gmt)?[+-]\d\d?(?::?\d\d)?)?\)?"
)
_STAMP = re.compile(rf"(?:{_DATE},?(?:[\st]+|$))?(?:{_CLOCK})?", re.IGNORECASE)
_CLOCK_ALONE = re.compile(r"\d\d?(?:[AB]?:|h|\s*[ap]m|\s*[-–]\s*\d\d?$)", re.IGNORECASE)
_COMPACT = re.compile(r"^([12]\d{3})([01]\d)([0-3]\d)(?:[T ]?(\d\d)(\d\d)?(?:00)?)?(?:\.0)?(?=Z?$)")
_RANGE_END = re.compile(r"\s+[-–]\s+.*|(?<=^\d\d:\d\d)[-–]\d\d:\d\d$|(?:(?<=^\d\d)|(?<=\s\d\d))[-–]\d\d$")
_NO_DATE = datetime(2001, 1, 1)
_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_NAMED_MONTH = re.compile(
    rf"(?:(\d\d?)[. -]+)?({'|'.join(_MONTHS)})[a-z]*[. -]+(?(1)|(\d\d?),? )(\d{{4}}|\d\d)\b", re.I
)
_SERIAL = re.compile(r"[2-7]\d{4}([.,]\d+)?")  # a spreadsheet's count of days
_SERIAL_START = datetime(1899, 12, 30)


def is_clock(cell: object) -> bool:
    """Whether a cell is a time of day with no date."""
    return bool(_CLOCK_ALONE.match(str(cell)))


def readings_of(cells: Sequence[str | float]) -> list[list[datetime]]:
    """Read a column with the day first and with the month first. Return the readings in which every cell is valid."""
    readings = (_read_column(cells, day_first) for day_first in (True, False))
    return [list(filter(None, stamps)) for stamps in readings if None not in stamps]


def closest_together(readings: Iterable[list[datetime]]) -> list[datetime]:
    return min(readings, key=lambda stamps: max(stamps) - min(stamps))


def invalid_stamps(cells: Sequence[str | float]) -> list[int]:
    """Return the indices of the cells that are not timestamps, in the reading that has the fewest."""
    readings = (_read_column(cells, day_first) for day_first in (True, False))
    return min(([index for index, stamp in enumerate(stamps) if not stamp] for stamps in readings), key=len)


def _read_column(cells: Sequence[str | float], day_first: bool) -> list[datetime | None]:
    """Return None for each cell that is no timestamp.

    Times without a date move on to the next day at midnight. Either all cells have an offset from UTC, or none.
    """
    read = {cell: _labelled_stamp(str(cell), day_first) for cell in set(cells)}
    stamps, labels = [read[cell][0] for cell in cells], {label for _, label in read.values()}
    if len(labels) > 1 and labels <= _OFFSETS_H.keys():
        zones = (timezone(timedelta(hours=_OFFSETS_H[read[cell][1]])) for cell in cells)
        stamps = [stamp and stamp.replace(tzinfo=zone) for stamp, zone in zip(stamps, zones, strict=True)]
    first, days = next(filter(None, stamps), _NO_DATE), 0
    for index, stamp in enumerate(stamps):
        if stamp and bool(stamp.tzinfo) != bool(first.tzinfo):
            stamps[index] = None
        elif stamp and stamp.date() == _NO_DATE.date() and is_clock(cells[index]):
            before = stamps[index - 1] if index else None
            days += bool(before and before - stamp - timedelta(days) > timedelta(hours=12))
            stamps[index] = stamp + timedelta(days)
    return stamps


def _labelled_stamp(text: str, day_first: bool) -> tuple[datetime | None, str]:
    """Return a timestamp and its label. That is a time zone such as CEST, or marks a repeated hour as B does."""
    start = _RANGE_END.sub("", text[:100])
    label = _LABEL.search(start)
    start = _COMPACT.sub(lambda s: f"{s[1]}-{s[2]}-{s[3]} {s[4] or 0}:{s[5] or '00'}", _LABEL.sub("", start))
    if start.isdecimal() and len(start) <= 2 and not is_clock(text):
        return None, ""
    return _stamp(start, day_first), label[1] or "" if label else ""


def _stamp(text: str, day_first: bool) -> datetime | None:
    if _SERIAL.fullmatch(text):
        return _SERIAL_START + timedelta(minutes=round(24 * 60 * float(text.replace(",", "."))))
    if named := _NAMED_MONTH.match(text):
        date_text = f"{('20' + named[4])[-4:]}-{_MONTHS.index(named[2].lower()) + 1}-{named[1] or named[3]}"
        text = date_text + text[named.end() :]
    if not text or not (parts := _STAMP.fullmatch(text)):
        return None
    first, second, third, hour, minute, seconds, half, offset = parts.groups("")
    day, month, year = (third, second, first) if len(first) == 4 else (first, second, third)
    if len(first) < 4 and not day_first:
        day, month = month, day
    hours = int(hour or 0) % 12 + 12 * (half.lower() == "pm") if half else int(hour or 0)
    try:
        midnight = datetime(int(year) + 2000 * (len(year) <= 2), int(month), int(day)) if first else _NO_DATE
        zone = _zone(offset) if offset else None
    except ValueError:
        return None
    clock = timedelta(hours=hours, minutes=int(minute or 0), seconds=int(seconds or 0))
    valid = clock <= timedelta(days=1) and int(minute or 0) < 60 and 1800 < midnight.year < 9000
    return (midnight + clock).replace(tzinfo=zone) if valid else None


def _zone(offset: str) -> timezone:
    parts = re.search(r"([+-])(\d\d?):?(\d\d)?$", offset)
    return timezone(int(f"{parts[1]}1") * timedelta(hours=int(parts[2]), minutes=int(parts[3] or 0))) if parts else UTC


def usual_step(instants: list[float]) -> float:
    steps = Counter(b - a for a, b in pairwise(sorted(set(instants))))
    return min(steps, key=lambda step: (-steps[step], step), default=60)


def minutes_of(stamps: Sequence[datetime]) -> list[float]:
    return [round((stamp if stamp.tzinfo else stamp.replace(tzinfo=UTC)).timestamp() / 60) for stamp in stamps]


def possible_instants(stamps: list[datetime]) -> Iterator[list[float]]:
    """Yield the stamps in minutes: first as they stand, then as local times of each zone, at either end of a period."""
    yield (minutes := minutes_of(stamps))
    if stamps[0].tzinfo:
        return
    rows = list(enumerate(stamps))
    # Of two equal stamps, the earlier comes first, unless the file runs backwards.
    earlier_row = {stamp: index for index, stamp in (rows if stamps[0] > stamps[-1] else reversed(rows))}
    for length in (timedelta(), timedelta(minutes=usual_step(minutes))):
        for zone in _zones():
            yield minutes_of([(s - length).replace(tzinfo=zone, fold=int(earlier_row[s] != row)) for row, s in rows])


def clock_changes(day: date) -> set[str]:
    """Return how clocks change anywhere in the night before this day: "forward", "back", both or neither."""
    noon = datetime.combine(day, time(12))
    shifts = {zone.utcoffset(noon) - zone.utcoffset(noon - timedelta(1)) for zone in _zones()}  # type: ignore[operator]
    return {"forward" if shift > timedelta() else "back" for shift in shifts if shift}


def _zones() -> Iterator[ZoneInfo]:
    for name in ZONES:
        with suppress(ZoneInfoNotFoundError):
            yield ZoneInfo(name)
