"""The series of a case, such as its demand or a unit's availability, from the columns of the hours."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from ...errors import notify
from ...faults import shown
from ..problems import Report
from ..tables.table import Row, Table
from ..text.measures import scaled
from .layout import LIMIT_SERIES, SERIES
from .references import owner_of
from .scenarios import Timeline


@dataclass(frozen=True)
class SeriesReader:
    tables: Mapping[str, Table]
    timeline: Timeline
    period_h: float
    report: Report

    def column(self, name: str, usual: float | None = None, advice: str = "Write 0 for none.") -> tuple[float, ...]:
        """Return a column, or () if it is absent or empty. An empty cell gets `usual`, and is a fault without it."""
        hours, rows = self.tables["hours"], self.timeline.rows
        if name not in hours.columns and name not in hours.missing:
            return ()
        gaps = [period for period, row in enumerate(rows) if name not in row.values]
        if len(gaps) == len(rows):
            notify(f"{hours.name}: the column {name} is empty, and is not read.")
            return ()
        for period in gaps if usual is None else ():
            problem = f"{self.timeline.naming(period)}is empty, but other rows have a value. {advice}"
            self.report.fault(hours.place(rows[period], name), problem)
        values = tuple(row.values.get(name, math.nan if usual is None else usual) for row in rows)
        if name in hours.missing or not hours.columns[name].is_energy:
            return values
        title = shown(hours.columns[name].title)
        notify(f"{hours.name}: {title} is read as the energy in each period of {60 * self.period_h:g} minutes.")
        scales = (1 / self.period_h if name in row.values else 1 for row in rows)
        return tuple(map(scaled, values, scales))

    def number_or_column(self, field: str, row: Row, required: bool = True) -> tuple[float, ...]:
        """Return a series that is either one number in its owner's row or a column of the hours."""
        name, place = f"{field}:{owner_of(row)}", self.tables[SERIES[field]].place(row, field)
        hours, series = self.tables["hours"], self.column(name)
        if series and field in row.values:
            self.report.fault(place, f"is also given as the column {name} of {hours.name}. Keep one.")
        elif not series and field not in row.values and required:
            self.report.fault(place, f"give a number here, or a column {name} in {hours.name}.")
        return (row.values[field],) * len(self.timeline.rows) if field in row.values else series

    def line_limits(self, line: Row) -> dict[str, Any]:
        """Return the two series of a `Line`. An empty cell takes the limit in the line's own row."""
        advice = "Write the limit here, or in the line's own row. 0 closes the line."
        return {
            field: self.column(f"{limit}:{owner_of(line)}", line.values.get(limit), advice)
            for field, limit in LIMIT_SERIES.items()
        }
