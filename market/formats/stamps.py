"""Timestamps as people and spreadsheets write them."""

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from datetime import UTC, datetime, timedelta
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError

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
_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_NAMED_MONTH = re.compile(
    rf"(?:(\d\d?)[. -]+)?({'|'.join(_MONTHS)})[a-z]*[. -]+(?(1)|(\d\d?),? )(\d{{4}}|\d\d)\b", re.I
)
_SERIAL = re.compile(r"[2-7]\d{4}([.,]\d+)?")  # a spreadsheet's count of days
_SERIAL_START = datetime(1899, 12, 30)


def read_stamps(cells: list[str | float], day_first: bool) -> list[datetime | None]:
    """Times of day with no date go on to the next day at midnight. All need an offset from UTC, or none."""
    stamps = [_stamp(str(cell), day_first) for cell in cells]
    first, days = next(filter(None, stamps), _NO_DATE), 0
    for index, stamp in enumerate(stamps):
        if stamp and bool(stamp.tzinfo) != bool(first.tzinfo):
            stamps[index] = None
        elif stamp and stamp.date() == _NO_DATE.date() and re.match(_CLOCK, str(cells[index])):
            before = stamps[index - 1] if index else None
            days += bool(before and before - stamp - timedelta(days) > timedelta(hours=12))
            stamps[index] = stamp + timedelta(days)
    return stamps


def _stamp(text: str, day_first: bool) -> datetime | None:
    if _SERIAL.fullmatch(text):
        return _SERIAL_START + timedelta(minutes=round(24 * 60 * float(text.replace(",", "."))))
    if named := _NAMED_MONTH.match(text):
        date_text = f"{('20' + named[4])[-4:]}-{_MONTHS.index(named[2].lower()) + 1}-{named[1] or named[3]}"
        text = date_text + text[named.end() :]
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


def minutes_of(stamps: Sequence[datetime]) -> list[float]:
    return [round((stamp if stamp.tzinfo else stamp.replace(tzinfo=UTC)).timestamp() / 60) for stamp in stamps]


def possible_instants(stamps: list[datetime]) -> Iterator[list[float]]:
    """Take the stamps as they stand, and then as the local time of places that change their clocks."""
    yield minutes_of(stamps)
    if stamps[0].tzinfo:
        return
    first_row = {stamp: index for index, stamp in reversed(list(enumerate(stamps)))}
    for name in ZONES:
        with suppress(ZoneInfoNotFoundError):
            zone = ZoneInfo(name)
            yield minutes_of([s.replace(tzinfo=zone, fold=int(first_row[s] < index)) for index, s in enumerate(stamps)])
