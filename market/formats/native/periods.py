"""Putting the rows of the hours in order of time, by period numbers or by timestamps."""

import re
from collections.abc import Sequence
from contextlib import suppress
from datetime import datetime
from itertools import pairwise

from ...errors import notify
from ...faults import shown
from ..problems import Report
from ..tables.cells import Cell
from ..tables.table import Row, Table, filled_down
from ..text.timestamps import (
    closest_together,
    invalid_stamps,
    is_clock,
    minutes_of,
    possible_instants,
    readings_of,
    usual_step,
)
from .dated_periods import count_through_days

_MARKED_NUMBER = re.compile(r"(?:he?|p|t)?\s*(\d{1,6})\s*[abx*]?", re.IGNORECASE)  # HE01; 2B for a repeated hour
LARGEST_PERIOD = 10**7  # a longer one is a date, such as 2030013118
PERIODS_OF_A_DAY = (48, 96, 288)


def order_periods(table: Table, stated_minutes: float | None, report: Report) -> tuple[Sequence[Row], float | None]:
    """Return the rows in order of time, and the minutes between them if the table shows that."""
    cells = [row.values["hour"] for row in table.rows]
    numbers = [_number(cell) for cell in cells]
    date_cells = filled_down(table.rows, "date")
    dates = _dates(table, date_cells)
    if 2 * numbers.count(None) > len(cells):
        if readings_of(date_cells[:1]):
            cells = list(map(_with_date, cells, date_cells))
        return _by_stamp(table, cells, report)
    whole = [number for number in numbers if number is not None]
    if len(whole) < len(numbers) or not whole:
        _refuse_rows(table, [index for index, number in enumerate(numbers) if number is None], "a whole number", report)
        return table.rows, None
    minutes = None
    if dates and len({date.time() for date in dates}) > 1:  # the dates are timestamps
        if len(set(whole)) < len(whole):
            return _by_stamp(table, date_cells, report)
        minutes = usual_step(minutes_of(dates))
    elif dates:
        whole, minutes = count_through_days(table, whole, [date.date() for date in dates], stated_minutes, report)
    elif not stated_minutes and len(whole) in PERIODS_OF_A_DAY and not table.counts_hours:
        notify(f"{table.name}: its {len(whole)} periods are read as hours. If they are one day, set period_minutes.")
    return _by_number(table, whole, report), minutes


def _number(cell: Cell) -> float | None:
    with suppress(ValueError):
        number = float(cell.replace(",", ".") if isinstance(cell, str) and cell[-4:-3] != "," else cell)
        return number if number % 1 == 0 and number < LARGEST_PERIOD else None
    if marked := _MARKED_NUMBER.fullmatch(str(cell)):
        return float(marked[1])
    return float(str(cell).replace(",", "")) if re.fullmatch(r"\d{1,3},\d{3}", str(cell)) else None


def _dates(table: Table, cells: list[Cell]) -> list[datetime]:
    """Read the column of dates. Day and month are taken in the order that brings the dates closest together."""
    if not any(cells):
        return []
    if readings := readings_of(cells):
        return closest_together(readings)
    index = invalid_stamps(cells)[0]
    title, row = table.columns["date"].title, table.rows[index].number
    notify(f"{table.name}: the column {shown(title)} is not read, as {shown(cells[index])} in row {row} is no date.")
    return []


def _with_date(cell: Cell, date: Cell) -> Cell:
    if not (is_clock(cell) and isinstance(date, str)) or is_clock(date):
        return cell
    day = re.sub(r"[ T]\d\d?:\d\d.*", "", date)
    return f"{day} {cell}"


def _by_stamp(table: Table, cells: list[Cell], report: Report) -> tuple[Sequence[Row], float | None]:
    """Order the rows by the first reading of their timestamps that spaces them evenly."""
    if not (readings := readings_of(cells)):
        _refuse_rows(table, invalid_stamps(cells), "a timestamp", report)
        return table.rows, None
    for stamps in readings:
        for instants in possible_instants(stamps):
            if len(gaps := {b - a for a, b in pairwise(sorted(instants))}) <= 1 and 0 not in gaps:
                if instants != minutes_of(stamps) and not stamps[0].tzinfo:
                    notify(f"{table.name}: the timestamps skip or repeat an hour where the clocks change.")
                return _in_order(table, instants), gaps.pop() if gaps else None
    instants = minutes_of(closest_together(readings))
    _refuse_gaps(table, instants, usual_step(instants), report)
    return table.rows, None


def _by_number(table: Table, numbers: list[float], report: Report) -> Sequence[Row]:
    first = min(numbers)
    if first not in (0, 1):
        report.fault(table.place(table.rows[numbers.index(first)], "hour"), f"the first is {shown(first)}, not 1.")
    elif first == 0:
        notify(f"{table.name} counts hours from 0. Results count them from 1.")
    return table.rows if _refuse_gaps(table, numbers, 1, report) else _in_order(table, numbers)


def _refuse_rows(table: Table, indices: list[int], expected: str, report: Report) -> None:
    for row in (table.rows[index] for index in indices):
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
