"""The scenarios of a case: their rows in the hours, their weights, and a scenario for each date."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import date, datetime, time, timedelta
from functools import cached_property
from itertools import groupby

from ...case import Scenario
from ...errors import notify
from ...faults import no_such, shown
from ..problems import Report, some
from ..tables.table import Row, Table, filled_down
from ..text.timestamps import closest_together, is_clock, readings_of
from .periods import order_periods
from .references import speller
from .slips import note_similar_names


@dataclass(frozen=True)
class Timeline:
    rows: Sequence[Row]  # in order of time, scenario after scenario
    minutes: float | None  # between them, if the table shows that
    lengths: dict[str, int]  # of the scenarios, in order of first appearance

    def naming(self, period: int) -> str:
        """Return the words that name this period's scenario at the start of a message."""
        return f"in scenario {shown(self._names[period])}, " if self.lengths else ""

    @cached_property
    def _names(self) -> list[str]:
        return [name for name, length in self.lengths.items() for _ in range(length)]


def read_timeline(hours: Table, stated_minutes: float | None, report: Report) -> Timeline:
    """Group the hours by scenario, and put the rows of each in order of time."""
    names = filled_down(hours.rows, "scenario")
    if not any(names):
        return Timeline(*order_periods(hours, stated_minutes, report), {})
    if not names[0]:
        report.fault(hours.place(hours.rows[0], "scenario"), "is empty, but later rows name a scenario.")
        report.raise_faults()
    by_name: dict[str, list[Row]] = {}
    for name, row in zip(names, hours.rows, strict=True):
        by_name.setdefault(name, []).append(row)
    rows: list[Row] = []
    minutes = None
    for name, own in by_name.items():
        in_order, shown_minutes = order_periods(replace(hours, rows=own), stated_minutes, faults := Report(""))
        rows += in_order
        if minutes and shown_minutes not in (None, minutes):
            problem = f"its periods are {shown_minutes:g} minutes long, and those before it {minutes:g}."
            faults.fault(hours.place(own[0], "hour"), problem)
        minutes = minutes or shown_minutes
        for place, problem in faults.faults.items():
            report.fault(place, f"in scenario {shown(name)}, {problem}")
    return Timeline(rows, minutes, {name: len(own) for name, own in by_name.items()})


def weighted(timeline: Timeline, table: Table, hours: Table, report: Report) -> Iterator[tuple[Scenario, Row | None]]:
    """Yield each scenario, with its row in the table of weights if it has one."""
    rows: dict[str, Row] = {}
    spell = speller(timeline.lengths)
    for row in table.rows:
        name, place = spell(row.values["scenario"]), table.place(row, "scenario")
        if name not in timeline.lengths:
            lack = "" if timeline.lengths else f" {hours.name} has no column scenario."
            report.fault(place, no_such("scenario", name, timeline.lengths) + lack)
        elif rows.setdefault(name, row) is not row:
            report.fault(place, f"{shown(name)} is in row {rows[name].number} already.")
        elif (stated := row.values.get("periods", found := timeline.lengths[name])) != found:
            report.fault(table.place(row, "periods"), f"is {shown(stated)}, but {shown(name)} has {found} periods.")
    if rows and (unlisted := [shown(name) for name in timeline.lengths if name not in rows]):
        notify(f"{table.name} does not list {some(unlisted)}. A scenario's weight is 1 unless it is given.")
    if not report.faults:
        note_similar_names("scenarios", timeline.lengths, str.casefold)
        _note_odd_lengths(timeline, {name for name, row in rows.items() if "periods" in row.values}, hours, table)
    for name, length in timeline.lengths.items():
        yield Scenario(name, length, rows[name].values.get("weight", 1.0) if name in rows else 1.0), rows.get(name)


def _note_odd_lengths(timeline: Timeline, confirmed: set[str], hours: Table, table: Table) -> None:
    """Warn of scenarios of an unusual length. If a scenario lacks its last rows, nothing else would show it."""
    counts = Counter(timeline.lengths.values())
    usual = max(counts, key=lambda length: (counts[length], length), default=0)
    if odd := [f"{shown(n)} has {k}" for n, k in timeline.lengths.items() if k != usual and n not in confirmed]:
        notify(
            f"{hours.name}: most scenarios have {usual} periods, but {some(odd)}. "
            f"If that is meant, give their lengths in a column periods of {table.name}."
        )


def dated_days(timeline: Timeline) -> list[Scenario]:
    """Return a scenario for each date, or none if the hours have no dates."""
    dates = _dates(timeline, "hour") or _dates(timeline, "date")
    return [Scenario(str(day), len(list(rows))) for day, rows in groupby(dates)]


def _dates(timeline: Timeline, column: str) -> list[date]:
    in_file = sorted(timeline.rows, key=lambda row: row.number)
    cells = filled_down(in_file, column)
    if is_clock(cells[0]) or not (readings := readings_of(cells)):
        return []
    by_row = dict(zip((row.number for row in in_file), closest_together(readings), strict=True))
    stamps = [by_row[row.number].replace(tzinfo=None) for row in timeline.rows]
    return [stamp.date() for stamp in _starts(stamps, timedelta(minutes=timeline.minutes or 60))]


def _starts(stamps: list[datetime], period: timedelta) -> list[datetime]:
    """Return when each period starts. Stamps that run from 01:00 to 24:00, or the like, mark the periods' ends."""
    are_ends = period < timedelta(1) and (stamps[0] - period).time() == stamps[-1].time() == time()
    return [stamp - period for stamp in stamps] if are_ends else stamps
