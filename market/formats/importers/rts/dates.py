"""The dates that `--day` names."""

import datetime
import re
from collections.abc import Iterable

from ....checks import MAX_SCENARIOS
from ....errors import InputError
from ....faults import shown

_RANGE = re.compile(r"(\d{4}-\d\d-\d\d)\s*(?::|\.\.)\s*(\d{4}-\d\d-\d\d)(?::(\d{1,6}))?")


def dates_of(days: object) -> tuple[datetime.date, ...]:
    """Read a date, a range first:last or first:last:step, or a list of these."""
    listed = days if isinstance(days, Iterable) and not isinstance(days, str) else [] if days is None else [days]
    dates: dict[datetime.date, None] = {}
    for item in (part.strip() for day in listed for part in str(day).split(",")):
        for date in _range(item, *span.groups()) if (span := _RANGE.fullmatch(item)) else [_date(item)]:
            if date in dates:
                raise InputError(f"--day names {date} twice.")
            if len(dates) == MAX_SCENARIOS:
                raise InputError(f"--day can name at most {MAX_SCENARIOS:,} days.")
            dates[date] = None
    if not dates:
        raise InputError(
            "A folder of RTS-GMLC or Prescient holds many days. Choose a day, as in --day 2020-07-06, "
            "or several, as in --day 2020-07-06:2020-07-12."
        )
    return tuple(dates)


def _range(text: str, first: str, last: str, step: str | None) -> Iterable[datetime.date]:
    start, stop = _date(first).toordinal(), _date(last).toordinal()
    if stop < start or not int(step or 1):
        raise InputError(f"--day {text} is an empty range. Write first:last, or first:last:step in days.")
    return map(datetime.date.fromordinal, range(start, stop + 1, int(step or 1)))


def _date(text: str) -> datetime.date:
    try:
        return datetime.datetime.fromisoformat(text).date()
    except ValueError:
        raise InputError(f"--day {shown(text)} is not a date. Write year, month and day, as in 2020-07-06.") from None
