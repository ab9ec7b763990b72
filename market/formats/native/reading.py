"""Building a `Case` from the tables of a book."""

import math
from collections.abc import Iterator
from typing import Any

from ...case import Bus, Case, ColdStart, DemandBid, Line, ReserveOffer, ReserveProduct, Reservoir, Scenario, Step, Unit
from ...checks import MAX_PERIOD_MINUTES, check_network_size, check_size
from ...errors import notify
from ...faults import CaseError, shown
from ...parts import BOTH_RAMPS, RAMPS
from ..tables.columns import columns_of, spelling
from ..tables.table import Row
from .book import Book
from .buses import bus_names
from .origins import Origins, Part
from .references import check_series_owners, names_of, owner_of, rows_by_owner, with_owners_spelling
from .scenarios import read_timeline, weighted
from .series import SeriesReader
from .settings import CASE_KEYS
from .slips import check_bus_columns, check_currencies, check_unit_columns, note_similar_names


class CaseReader:
    """`fleet` names the table of units. Its columns that are no field of a `Unit` are left to the caller."""

    def __init__(self, book: Book, fleet: str = "units") -> None:
        self.tables = with_owners_spelling({**book.tables, "units": book.tables[fleet]})
        self.settings, self.report, self.hours = book.settings, book.report, self.tables["hours"]
        check_size(len(self.tables["units"].rows), len(self.hours.rows))
        check_network_size(len(self.tables["buses"].rows), len(self.tables["lines"].rows), len(self.hours.rows))
        stated = self.settings.values.get("period_minutes")
        is_sound = stated is not None and 0 < stated <= MAX_PERIOD_MINUTES
        self.timeline = read_timeline(self.hours, stated if is_sound else None, self.report)
        period_h = ((stated if is_sound else self.timeline.minutes) or 60) / 60
        self.series = SeriesReader(self.tables, self.timeline, period_h, self.report)
        self.origins = Origins(self.tables, self.timeline, self.settings)

    def case(self, default_name: str) -> Case:
        check_series_owners(self.tables, self.report)
        check_currencies(self.tables.values(), self.settings.values.get("currency", ""), self.report)
        values = {key.name: self.settings.values[key.name] for key in CASE_KEYS if key.name in self.settings.values}
        values["name"] = values.get("name") or default_name
        try:
            case = Case(
                units=self._units(),
                demand_mw=self.series.column("demand_mw"),
                reserve_mw=self.series.column("reserve_mw"),
                other_reserves=self._reserves(),
                bids=tuple(map(self._bid, self.tables["bids"].rows)),
                buses=tuple(self._buses()),
                lines=tuple(map(self._line, self.tables["lines"].rows)),
                scenarios=self._scenarios(),
                **{**values, "period_minutes": self._period_minutes()},
            )
        except CaseError as error:
            for fault in error.faults:
                self.report.fault(self.origins.place_of(fault), self.origins.problem_of(fault))
            self.report.raise_faults()
            raise
        self.report.raise_faults()
        note_similar_names("firms", {unit.firm for unit in case.units if unit.firm}, lambda f: spelling(f) or f)
        return case

    def _period_minutes(self) -> float:
        apart = self.timeline.minutes
        minutes: float = self.settings.values.get("period_minutes", apart or 60)
        if apart not in (None, minutes):
            problem = f"is {shown(minutes)}, but the timestamps in {self.hours.name} are {apart:g} apart."
            self.report.fault(self.settings.places["period_minutes"], problem)
        return int(minutes) if minutes % 1 == 0 else minutes

    def _units(self) -> tuple[Unit, ...]:
        steps, starts, stores = (
            rows_by_owner(self.tables[table], "unit", self.tables["units"], self.report)
            for table in ("steps", "cold_starts", "reservoirs")
        )
        units, fields = [], {column.name for column in columns_of(Unit)}
        for row in self.tables["units"].rows:
            values = {field: value for field, value in row.values.items() if field in fields}
            if BOTH_RAMPS in row.values:
                values = dict.fromkeys(RAMPS, row.values[BOTH_RAMPS]) | values
            name = values["name"]
            # A list of steps may begin with the first, which the unit's own row already gives.
            first = {"unit": name, "from_mw": 0, "cost_per_mwh": values["cost_per_mwh"]}
            unit = Unit(
                **values,
                steps=self._rising_parts(
                    Step, "steps", "from_mw", [step for step in steps[name] if step.values != first]
                ),
                cold_starts=self._rising_parts(ColdStart, "cold_starts", "after_off_h", starts[name]),
                available_mw=self.series.column(f"available_mw:{name}"),
                floor_mw=self.series.column(f"floor_mw:{name}"),
                reservoir=self._reservoir(stores[name]),
            )
            if 0 < max(unit.available_mw, default=0) <= 1 < unit.max_mw / 10:
                notify(f"{self.hours.name}: available_mw of {shown(name)} is never above 1. It is MW, not a share.")
            units.append(self.origins.record(unit, "units", row))
        check_unit_columns(self.hours, units, self.report)
        return tuple(units)

    def _rising_parts(self, kind: type[Part], table: str, edge: str, rows: list[Row]) -> tuple[Part, ...]:
        rising = sorted(rows, key=lambda row: math.inf if math.isnan(row.values[edge]) else row.values[edge])
        return tuple(self.origins.record(kind(**_without(row, "unit")), table, row) for row in rising)

    def _reservoir(self, rows: list[Row]) -> Reservoir | None:
        for row in rows[1:]:
            problem = f"{shown(row.values['unit'])} has a reservoir in row {rows[0].number} already."
            self.report.fault(self.tables["reservoirs"].place(row, "unit"), problem)
        if not rows:
            return None
        inflow_mw = self.series.number_or_column("inflow_mw", rows[0], required=False)
        reservoir = Reservoir(**_without(rows[0], "unit", "inflow_mw"), inflow_mw=inflow_mw)
        return self.origins.record(reservoir, "reservoirs", rows[0])

    def _reserves(self) -> tuple[ReserveProduct, ...]:
        offered = rows_by_owner(self.tables["reserve_offers"], "reserve", self.tables["reserves"], self.report)
        products = []
        for row in self.tables["reserves"].rows:
            offers = [(ReserveOffer(**_without(offer, "reserve")), offer) for offer in offered[row.values["name"]]]
            product = ReserveProduct(
                name=row.values["name"],
                direction=row.values.get("direction", "up").lower(),
                requirement_mw=self.series.number_or_column("requirement_mw", row),
                offers=tuple(self.origins.record(offer, "reserve_offers", source) for offer, source in offers),
            )
            products.append(self.origins.record(product, "reserves", row))
        return tuple(products)

    def _bid(self, row: Row) -> DemandBid:
        size_mw = self.series.number_or_column("size_mw", row)
        return self.origins.record(DemandBid(**_without(row, "size_mw"), size_mw=size_mw), "bids", row)

    def _buses(self) -> Iterator[Bus]:
        """Yield the buses that are listed, and then those that only other tables name. These have the row number 0."""
        names, listed = bus_names(self.tables, self.report), names_of(self.tables["buses"])
        if self.tables["lines"].rows:
            check_bus_columns(self.hours, names, self.report)
        for row in (*self.tables["buses"].rows, *(Row(0, {"name": name}) for name in names if name not in listed)):
            bus = Bus(**row.values, demand_mw=self.series.column(f"demand_mw:{owner_of(row)}"))
            if bus.name or row.number:  # an empty name in another table is reported there
                yield self.origins.record(bus, "buses", row)

    def _line(self, row: Row) -> Line:
        return self.origins.record(Line(**row.values, **self.series.line_limits(row)), "lines", row)

    def _scenarios(self) -> tuple[Scenario, ...]:
        found = weighted(self.timeline, self.tables["scenarios"], self.hours, self.report)
        return tuple(self.origins.record(scenario, "scenarios", row) if row else scenario for scenario, row in found)


def _without(row: Row, *columns: str) -> dict[str, Any]:
    return {name: value for name, value in row.values.items() if name not in columns}
