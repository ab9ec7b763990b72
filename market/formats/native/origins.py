"""The row that each part of a case was made from, so that a fault of the case can name its cell."""

from collections.abc import Mapping
from typing import TypeVar

from ...case import Scenario
from ...faults import Fault, shown
from ...parts import BOTH_RAMPS, RAMPS
from ..problems import Place
from ..tables.table import Row, Table
from .layout import LIMIT_SERIES
from .references import owner_of
from .scenarios import Timeline
from .settings import Settings

Part = TypeVar("Part")


class Origins:
    def __init__(self, tables: Mapping[str, Table], timeline: Timeline, settings: Settings) -> None:
        self.tables, self.timeline, self.settings = tables, timeline, settings
        self._rows: dict[int, tuple[object, Table, Row]] = {}  # by id; the part is kept so that its id is not reused

    def record(self, part: Part, table: str, row: Row) -> Part:
        """Remember the row of a part, and return the part."""
        self._rows[id(part)] = (part, self.tables[table], row)
        return part

    def problem_of(self, fault: Fault) -> str:
        """Return the fault's message, which begins with its scenario if it has one."""
        if isinstance(fault.owner, Scenario):
            return f"in scenario {shown(fault.owner.name)}, {fault.problem}"
        return fault.problem if fault.period is None else self.timeline.naming(fault.period) + fault.problem

    def place_of(self, fault: Fault) -> Place:
        field, hours = fault.field, self.tables["hours"]
        if isinstance(fault.owner, Scenario) and field == "name":
            return hours.place(None, "scenario")
        if id(fault.owner) not in self._rows:
            if fault.period is not None:
                return hours.place(self.timeline.rows[fault.period], field)
            return self.settings.places.get(field, Place(hours.name, None, field))
        _, table, row = self._rows[id(fault.owner)]
        if fault.period is not None and field not in row.values:
            column = LIMIT_SERIES.get(field, field)
            return hours.place(self.timeline.rows[fault.period], f"{column}:{owner_of(row)}")
        if not row.number or (field == "bus" and field not in table.columns):
            return table.place(None, field)
        return table.place(row, BOTH_RAMPS if field in RAMPS and field not in row.values else field)
