"""The hourly day-ahead series of RTS-GMLC: a file for each kind, with a column for each area or unit."""

import datetime
from dataclasses import dataclass
from pathlib import Path

from ...errors import InputError
from ..options import ImportOptions
from ..problems import Report
from .records import Record, read_rows

TIME_COLUMNS = ("Year", "Month", "Day", "Period")
HOURS_A_DAY = 24


@dataclass(frozen=True)
class Series:
    days: tuple[datetime.date, ...]
    mw: dict[str, tuple[float, ...]]  # by area or unit, for every hour of those days

    @property
    def total_mw(self) -> tuple[float, ...]:
        return tuple(sum(hour) for hour in zip(*self.mw.values(), strict=True))


def read_series(
    folder: Path, kind: str, day: datetime.date | None = None, options: ImportOptions | None = None
) -> Series:
    """Read one day, or all, of regional_Load, pv, rtpv, wind or hydro."""
    path = _find(folder, f"DAY_AHEAD_{kind}.csv")
    report = Report(str(path))
    by_day: dict[datetime.date, list[Record]] = {}
    for row in read_rows(path, options or ImportOptions(), report):
        by_day.setdefault(_day_of(row), []).append(row)
    report.raise_faults()
    if not by_day:
        raise InputError(f"{path} has no rows below its header.")
    if day is not None and day not in by_day:
        raise InputError(f"{path} has no day {day}. It runs from {min(by_day)} to {max(by_day)}.")
    days = [day] if day else sorted(by_day)
    rows = [row for each in days for row in _whole_day(by_day[each])]
    columns = [column for column in rows[0].values if column and column not in TIME_COLUMNS]
    mw = {column: tuple(row.number(column) for row in rows) for column in columns}
    report.raise_faults()
    return Series(tuple(days), mw)


def _find(folder: Path, name: str) -> Path:
    """The files lie beside gen.csv, or where RTS-GMLC's own repository keeps them."""
    for pattern in ("", "timeseries_data_files/*/", "../timeseries_data_files/*/", "RTS_Data/timeseries_data_files/*/"):
        if found := sorted(folder.glob(pattern + name)):
            return found[0]
    raise InputError(f"{folder} has no {name}, which RTS-GMLC needs.")


def _day_of(row: Record) -> datetime.date:
    try:
        return datetime.date(*(int(row.number(column)) for column in TIME_COLUMNS[:3]))
    except (ValueError, OverflowError):
        row.refuse("Day", "Year, Month and Day do not make a date.")
        return datetime.date.min


def _whole_day(rows: list[Record]) -> list[Record]:
    rows = sorted(rows, key=lambda row: row.number("Period"))
    if [row.number("Period") for row in rows] != list(range(1, HOURS_A_DAY + 1)):
        rows[0].refuse("Period", f"this day does not have each of the periods 1 to {HOURS_A_DAY} once.")
    return rows
