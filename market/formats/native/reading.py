"""The tables of a book put together as a `Case`, with each fault of the case traced back to its cell."""

import math
from collections import defaultdict
from collections.abc import Collection
from typing import Any, TypeVar

from ...case import Bus, Case, ColdStart, DemandBid, Line, ReserveOffer, ReserveProduct, Reservoir, Scenario, Step, Unit
from ...checks import MAX_PERIOD_MINUTES, check_network_size, check_size
from ...errors import notify
from ...faults import SHOWN_OF_A_KIND, CaseError, Fault, no_such, shown
from ...parts import BOTH_RAMPS, RAMPS
from ..problems import Place
from ..tables.columns import columns_of, spelling
from ..tables.table import Row, Table
from ..text.currencies import surely_differ
from ..text.measures import scaled, split_measure
from .book import Book
from .buses import bus_names
from .layout import LIMIT_SERIES, SERIES
from .references import owner_of, with_owners_spelling
from .scenarios import read_timeline, weighted
from .settings import CASE_KEYS

Part = TypeVar("Part")


class CaseReader:
    """`fleet` names the table that has a row for each unit. Columns of it that no `Unit` has are left to the caller."""

    def __init__(self, book: Book, fleet: str = "units") -> None:
        self.tables = with_owners_spelling({**book.tables, "units": book.tables[fleet]})
        self.settings, self.report, self.hours = book.settings, book.report, self.tables["hours"]
        check_size(len(self.tables["units"].rows), len(self.hours.rows))
        check_network_size(len(self.tables["buses"].rows), len(self.tables["lines"].rows), len(self.hours.rows))
        stated = self.settings.values.get("period_minutes")
        is_sound = stated is not None and 0 < stated <= MAX_PERIOD_MINUTES
        self.timeline = read_timeline(self.hours, stated if is_sound else None, self.report)
        self.periods, self.shown_minutes = self.timeline.rows, self.timeline.minutes
        self.period_h = ((stated if is_sound else self.shown_minutes) or 60) / 60
        self._origins: dict[int, tuple[object, Table, Row]] = {}  # by id; holding the object keeps its id its own

    def case(self, default_name: str) -> Case:
        self._check_series_owners()
        self._check_currencies()
        values = {key.name: self.settings.values[key.name] for key in CASE_KEYS if key.name in self.settings.values}
        values["name"] = values.get("name") or default_name
        try:
            case = Case(
                units=self._units(),
                demand_mw=self._series("demand_mw"),
                reserve_mw=self._series("reserve_mw"),
                other_reserves=self._reserves(),
                bids=self._bids(),
                buses=self._buses(),
                lines=self._lines(),
                scenarios=self._scenarios(),
                **{**values, "period_minutes": self._period_minutes()},
            )
        except CaseError as error:
            for fault in error.faults:
                self.report.fault(self._place_of(fault), self._in_scenario(fault) + fault.problem)
            self.report.raise_faults()
            raise
        self.report.raise_faults()
        _note_similar_firms(case)
        return case

    def _period_minutes(self) -> float:
        minutes: float = self.settings.values.get("period_minutes", self.shown_minutes or 60)
        if self.shown_minutes not in (None, minutes):
            problem = f"is {shown(minutes)}, but the timestamps in {self.hours.name} are {self.shown_minutes:g} apart."
            self.report.fault(self.settings.places["period_minutes"], problem)
        return int(minutes) if minutes % 1 == 0 else minutes

    def _units(self) -> tuple[Unit, ...]:
        names = self._names("units")
        steps, starts, stores = (
            self._by_owner(table, "unit", names) for table in ("steps", "cold_starts", "reservoirs")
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
                steps=self._ladder(Step, "steps", "from_mw", [step for step in steps[name] if step.values != first]),
                cold_starts=self._ladder(ColdStart, "cold_starts", "after_off_h", starts[name]),
                available_mw=self._series(f"available_mw:{name}"),
                floor_mw=self._series(f"floor_mw:{name}"),
                reservoir=self._reservoir(stores[name]),
            )
            if 0 < max(unit.available_mw, default=0) <= 1 < unit.max_mw / 10:
                notify(f"{self.hours.name}: available_mw of {shown(name)} is never above 1. It is MW, not a share.")
            units.append(self._made(unit, "units", row))
        self._check_unread_series(units)
        return tuple(units)

    def _ladder(self, kind: type[Part], table: str, edge: str, rows: list[Row]) -> tuple[Part, ...]:
        rising = sorted(rows, key=lambda row: math.inf if math.isnan(row.values[edge]) else row.values[edge])
        return tuple(self._made(kind(**_without(row, "unit")), table, row) for row in rising)

    def _reservoir(self, rows: list[Row]) -> Reservoir | None:
        for row in rows[1:]:
            problem = f"{shown(row.values['unit'])} has a reservoir in row {rows[0].number} already."
            self.report.fault(self.tables["reservoirs"].place(row, "unit"), problem)
        if not rows:
            return None
        inflow_mw = self._profile("inflow_mw", rows[0], required=False)
        reservoir = Reservoir(**_without(rows[0], "unit", "inflow_mw"), inflow_mw=inflow_mw)
        return self._made(reservoir, "reservoirs", rows[0])

    def _reserves(self) -> tuple[ReserveProduct, ...]:
        offered, products = self._by_owner("reserve_offers", "reserve", self._names("reserves")), []
        for row in self.tables["reserves"].rows:
            offers = [(ReserveOffer(**_without(offer, "reserve")), offer) for offer in offered[row.values["name"]]]
            product = ReserveProduct(
                name=row.values["name"],
                direction=row.values.get("direction", "up").lower(),
                requirement_mw=self._profile("requirement_mw", row),
                offers=tuple(self._made(offer, "reserve_offers", source) for offer, source in offers),
            )
            products.append(self._made(product, "reserves", row))
        return tuple(products)

    def _bids(self) -> tuple[DemandBid, ...]:
        return tuple(
            self._made(DemandBid(**_without(row, "size_mw"), size_mw=self._profile("size_mw", row)), "bids", row)
            for row in self.tables["bids"].rows
        )

    def _buses(self) -> tuple[Bus, ...]:
        names, listed = bus_names(self.tables, self.report), self._names("buses")
        for title in self.hours.unread if self.tables["lines"].rows else ():
            if title in names:
                problem = f"is named after a bus. If it is the demand there, head it demand_mw:{title}."
                self.report.fault(self.hours.place(None, shown(title)), f"{problem} If not, begin its title with #.")
        rows = [*self.tables["buses"].rows, *(Row(0, {"name": name}) for name in names if name not in listed)]
        buses = (Bus(**row.values, demand_mw=self._series(f"demand_mw:{owner_of(row)}")) for row in rows)
        # One that is not listed can only be at fault in its demand, or in a name that is at fault elsewhere too.
        return tuple(
            self._made(bus, "buses", row) for bus, row in zip(buses, rows, strict=True) if bus.name or row.number
        )

    def _lines(self) -> tuple[Line, ...]:
        lines = []
        for row in self.tables["lines"].rows:
            limits: dict[str, Any] = {
                field: self._limits(f"{column}:{owner_of(row)}", row.values.get(column))
                for field, column in LIMIT_SERIES.items()
            }
            lines.append(self._made(Line(**row.values, **limits), "lines", row))
        return tuple(lines)

    def _scenarios(self) -> tuple[Scenario, ...]:
        scenarios = []
        for scenario, row in weighted(self.timeline, self.tables["scenarios"], self.hours, self.report):
            scenarios.append(self._made(scenario, "scenarios", row) if row else scenario)
        return tuple(scenarios)

    def _in_scenario(self, fault: Fault) -> str:
        if isinstance(fault.owner, Scenario):
            return f"in scenario {shown(fault.owner.name)}, "
        return "" if fault.period is None else self.timeline.naming(fault.period)

    def _limits(self, column: str, usual_mw: float | None) -> tuple[float, ...]:
        return self._series(column, usual_mw, "Write the limit here, or in the line's own row. 0 closes the line.")

    def _made(self, part: Part, table: str, row: Row) -> Part:
        self._origins[id(part)] = (part, self.tables[table], row)
        return part

    def _names(self, table: str) -> dict[str, None]:
        return dict.fromkeys(map(owner_of, self.tables[table].rows))

    def _by_owner(self, name: str, column: str, owners: Collection[str]) -> defaultdict[str, list[Row]]:
        table, rows = self.tables[name], defaultdict(list)
        for row in table.rows:
            self._check_owner(table.place(row, column), column, row.values[column], owners)
            rows[row.values[column]].append(row)
        return rows

    def _check_series_owners(self) -> None:
        owners = {field: self._names(table) for field, table in SERIES.items()}
        for column in self.hours.columns:
            field, colon, owner = column.partition(":")
            if colon and field != "demand_mw":  # a bus exists by being named
                self._check_owner(self.hours.place(None, column), SERIES[field][:-1], owner, owners[field])

    def _check_unread_series(self, units: list[Unit]) -> None:
        """A column of the hours that is named after wind or solar is most likely what it can give."""
        steady = {spelling(unit.name): unit.name for unit in units if unit.is_convex and not unit.available_mw}
        for title in self.hours.unread:
            names = (title, *(name for name, measure in split_measure(title) if measure.power and not measure.currency))
            if unit := next((steady[spelling(name)] for name in names if spelling(name) in steady), None):
                problem = f"is named after a unit. If it is what the unit can give, in MW, head it available_mw:{unit}."
                self.report.fault(self.hours.place(None, shown(title)), f"{problem} If not, begin its title with #.")

    def _check_currencies(self) -> None:
        """Refuse headers in two currencies. If only the label `currency` differs from them, give a notice."""
        priced = [
            (table, column) for table in self.tables.values() for column in table.columns.values() if column.currency
        ]
        label = self.settings.values.get("currency", "")
        for table, column in priced:
            if other := next((c for _, c in priced if surely_differ(c.currency, column.currency)), None):
                problem = f"is in {column.currency}, but {shown(other.title)} is in {other.currency}. Convert one."
                self.report.fault(table.place(None, column.name), problem)
                return
        if other := next((column for _, column in priced if surely_differ(column.currency, label)), None):
            notify(f"{shown(other.title)} is read as {label}, the case's currency. Nothing is converted.")

    def _check_owner(self, place: Place, kind: str, name: str, owners: Collection[str]) -> None:
        """Where an owner's own name could not be read, it may be the one that is meant."""
        if name not in owners and "" not in owners:
            self.report.fault(place, no_such(kind, name, owners if len(self.report.faults) < SHOWN_OF_A_KIND else ()))

    def _series(self, column: str, usual: float | None = None, advice: str = "Write 0 for none.") -> tuple[float, ...]:
        """A column that is empty throughout counts as absent. An empty cell gets `usual`, or else is a fault."""
        if column not in self.hours.columns and column not in self.hours.missing:
            return ()
        gaps = [period for period, row in enumerate(self.periods) if column not in row.values]
        if len(gaps) == len(self.periods):
            notify(f"{self.hours.name}: the column {column} is empty, and is not read.")
            return ()
        for period in gaps if usual is None else ():
            problem = f"{self.timeline.naming(period)}is empty, but other rows have a value. {advice}"
            self.report.fault(self.hours.place(self.periods[period], column), problem)
        values = tuple(row.values.get(column, math.nan if usual is None else usual) for row in self.periods)
        if column in self.hours.missing or not self.hours.columns[column].is_energy:
            return values
        title = shown(self.hours.columns[column].title)
        notify(f"{self.hours.name}: {title} is read as the energy in each period of {60 * self.period_h:g} minutes.")
        scales = (1 / self.period_h if column in row.values else 1 for row in self.periods)
        return tuple(map(scaled, values, scales))

    def _profile(self, field: str, row: Row, required: bool = True) -> tuple[float, ...]:
        """Return a series that is either one number in its owner's row or a column of the hours."""
        column, place = f"{field}:{owner_of(row)}", self.tables[SERIES[field]].place(row, field)
        series = self._series(column)
        if series and field in row.values:
            self.report.fault(place, f"is also given as the column {column} of {self.hours.name}. Keep one.")
        elif not series and field not in row.values and required:
            self.report.fault(place, f"give a number here, or a column {column} in {self.hours.name}.")
        return (row.values[field],) * len(self.periods) if field in row.values else series

    def _place_of(self, fault: Fault) -> Place:
        field = fault.field
        if isinstance(fault.owner, Scenario) and field == "name":
            return self.hours.place(None, "scenario")
        if id(fault.owner) not in self._origins:
            if fault.period is not None:
                return self.hours.place(self.periods[fault.period], field)
            return self.settings.places.get(field, Place(self.hours.name, None, field))
        _, table, row = self._origins[id(fault.owner)]
        if fault.period is not None and field not in row.values:
            column = LIMIT_SERIES.get(field, field)
            return self.hours.place(self.periods[fault.period], f"{column}:{owner_of(row)}")
        if not row.number or (field == "bus" and field not in table.columns):
            return table.place(None, field)
        return table.place(row, BOTH_RAMPS if field in RAMPS and field not in row.values else field)


def _note_similar_firms(case: Case) -> None:
    """A slip in a firm's name would split the firm in two."""
    first: dict[str, str] = {}
    for firm in sorted({unit.firm for unit in case.units if unit.firm}):
        if (other := first.setdefault(spelling(firm) or firm, firm)) != firm:
            notify(f"{shown(other)} and {shown(firm)} are read as two firms. If they are one, spell them alike.")


def _without(row: Row, *columns: str) -> dict[str, Any]:
    return {name: value for name, value in row.values.items() if name not in columns}
