"""The `hour` column: period numbers or timestamps. It gives the order of the rows, and timestamps their length."""

import re
from collections import Counter
from collections.abc import Sequence
from contextlib import suppress
from itertools import pairwise

from ..errors import notify
from ..faults import shown
from .problems import Report
from .stamps import minutes_of, possible_instants, read_stamps
from .tables import Row, Table


def order_periods(table: Table, report: Report) -> tuple[Sequence[Row], float | None]:
    """Return the rows in order of time, and the minutes between them if they have timestamps."""
    rows, cells = table.rows, [row.values["hour"] for row in table.rows]
    numbers = [_number(cell) for cell in cells]
    if 2 * numbers.count(None) <= len(cells):
        return _by_number(table, _across_days(rows, numbers), report), None
    cells = [_with_date(cell, row.values.get("date")) for cell, row in zip(cells, rows, strict=True)]
    readings = [read_stamps(cells, day_first) for day_first in (True, False)]
    complete = [[stamp for stamp in stamps if stamp] for stamps in readings if None not in stamps]
    if not complete:
        _refuse_unread(table, min(readings, key=lambda stamps: stamps.count(None)), "a timestamp", report)
        return rows, None
    for stamps in complete:
        for instants in possible_instants(stamps):
            if len(gaps := {b - a for a, b in pairwise(sorted(instants))}) <= 1 and 0 not in gaps:
                if instants != minutes_of(stamps) and not stamps[0].tzinfo:
                    notify(f"{table.name}: the timestamps skip or repeat an hour where the clocks change.")
                return _in_order(table, instants), gaps.pop() if gaps else None
    instants = min(map(minutes_of, complete), key=lambda minutes: max(minutes) - min(minutes))
    steps = Counter(b - a for a, b in pairwise(sorted(set(instants))))
    _refuse_gaps(table, instants, min(steps, key=lambda step: (-steps[step], step), default=60), report)
    return rows, None


def _number(cell: str | float) -> float | None:
    with suppress(ValueError):
        number = float(cell.replace(",", ".") if isinstance(cell, str) and cell[-4:-3] != "," else cell)
        return number if number % 1 == 0 else None
    return float(str(cell).replace(",", "")) if re.fullmatch(r"\d{1,3},\d{3}", str(cell)) else None


def _across_days(rows: Sequence[Row], numbers: list[float | None]) -> list[float | None]:
    """Numbers that begin again with each `date` are counted on through the days."""
    whole = [number for number in numbers if number is not None]
    if len(whole) < len(numbers) or len(set(whole)) == len(whole):
        return numbers
    readings = [read_stamps([row.values.get("date", "") for row in rows], day_first) for day_first in (True, False)]
    days = [[stamp.toordinal() for stamp in stamps if stamp] for stamps in readings if None not in stamps]
    if not days:
        return numbers
    closest = min(days, key=lambda ordinals: max(ordinals) - min(ordinals))
    first_day, per_day = min(closest), max(whole) - min(whole) + 1
    return [number + per_day * (day - first_day) for number, day in zip(whole, closest, strict=True)]


def _with_date(cell: str | float, date: str | float | None) -> str | float:
    is_clock = re.match(r"\d\d?:", str(cell))
    return f"{str(date).removesuffix(' 00:00:00')} {cell}" if is_clock and isinstance(date, str) else cell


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
