"""The day-ahead series of RTS-GMLC: a file for each kind, with a column for each area or unit."""

import datetime
import glob
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from ....errors import InputError
from ...options import ImportOptions
from ...problems import Report
from ..records import Record, read_rows

TIME_COLUMNS = ("Year", "Month", "Day", "Period")
HOURS_A_DAY = 24
MINUTES_A_DAY = 60 * HOURS_A_DAY


@dataclass(frozen=True)
class Series:
    days: tuple[datetime.date, ...]
    mw: dict[str, tuple[float, ...]]  # by area or unit, for every period of those days

    @property
    def total_mw(self) -> tuple[float, ...]:
        return tuple(sum(hour) for hour in zip(*self.mw.values(), strict=True))


def read_series(folder: Path, kind: str) -> Series:
    """Read all days of regional_Load, pv, rtpv, wind or hydro."""
    if not (path := find(folder, name := f"DAY_AHEAD_{kind}.csv")):
        raise InputError(f"{folder} has no {name}, which RTS-GMLC needs.")
    return read_file(path, [], ImportOptions())


def read_file(path: Path, days: Sequence[datetime.date], options: ImportOptions, periods: int = HOURS_A_DAY) -> Series:
    """Read these days, or else all. A file with a column for each period holds one series, whose name is empty."""
    report = Report(str(path))
    by_day: dict[datetime.date, list[Record]] = {}
    for row in read_rows(path, options, report):
        by_day.setdefault(_day_of(row), []).append(row)
    report.raise_faults()
    if not by_day:
        raise InputError(f"{path} has no rows below its header.")
    if missing := [day for day in days if day not in by_day]:
        raise InputError(f"{path} has no day {missing[0]}. It runs from {min(by_day)} to {max(by_day)}.")
    days = days or sorted(by_day)
    titles = by_day[days[0]][0].values
    columns = [column for column in titles if column and column not in TIME_COLUMNS]
    if "Period" in titles:
        rows = [row for each in days for row in _whole_day(by_day[each], periods)]
        mw = {column: tuple(row.number(column) for row in rows) for column in columns}
    elif columns == [str(period + 1) for period in range(periods)] and all(len(by_day[each]) == 1 for each in days):
        mw = {"": tuple(by_day[each][0].number(column) for each in days for column in columns)}
    else:
        raise InputError(f"{path} needs a column Period, or one row a day with the columns 1 to {periods}.")
    report.raise_faults()
    return Series(tuple(days), mw)


def find(folder: Path, name: str) -> Path | None:
    """Look for a file at its path, then beside gen.csv, and then where RTS-GMLC's own repository keeps it."""
    if (path := folder / name.replace("\\", "/")).is_file():
        return path
    for pattern in ("", "timeseries_data_files/*/", "../timeseries_data_files/*/", "RTS_Data/timeseries_data_files/*/"):
        if path.name and (found := sorted(folder.glob(pattern + glob.escape(path.name)))):
            return found[0]
    return None


def _day_of(row: Record) -> datetime.date:
    try:
        return datetime.date(*(int(row.number(column)) for column in TIME_COLUMNS[:3]))
    except (ValueError, OverflowError):
        row.refuse("Day", "Year, Month and Day do not make a date.")
        return datetime.date.min


def _whole_day(rows: list[Record], periods: int) -> list[Record]:
    rows = sorted(rows, key=lambda row: row.number("Period"))
    if [row.number("Period") for row in rows] != list(range(1, periods + 1)):
        rows[0].refuse("Period", f"this day does not have each of the periods 1 to {periods} once.")
    return rows
