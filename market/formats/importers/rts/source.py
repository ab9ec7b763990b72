"""Which series belongs to which unit, area or reserve: as timeseries_pointers.csv says, or by RTS-GMLC's file names."""

import datetime
from dataclasses import dataclass, field
from pathlib import Path

from ....errors import InputError, notify
from ....faults import shown
from ...options import ImportOptions
from ...problems import Report, some
from ..omissions import Feature, Omissions
from ..records import Record, read_rows
from .series import MINUTES_A_DAY, Series, find, read_file

OTHER_SERIES = Feature(
    "other-series", "series other than a unit's limits, an area's load or a reserve", "the value in its table is used"
)
SERIES_OF = {"PV": "pv", "WIND": "wind", "RTPV": "rtpv", "HYDRO": "hydro", "ROR": "hydro"}
FIXED_SERIES = ("rtpv", "hydro")  # the others can be spilled
SIMULATION = "DAY_AHEAD"
LEAST, MOST, LOAD, REQUIREMENT = "PMin MW", "PMax MW", "MW Load", "Requirement"

Mw = tuple[float, ...]


@dataclass
class Source:
    """A folder's tables, and its series for the chosen dates, end to end."""

    folder: Path
    dates: tuple[datetime.date, ...]
    options: ImportOptions
    report: Report
    omissions: Omissions
    files: dict[Path, Series] = field(default_factory=dict)

    def __post_init__(self) -> None:
        self.settings = {next(iter(row.values.values())): row for row in self.rows("simulation_objects")}
        resolution = self.settings.get("Period_Resolution")
        minutes = resolution.number(SIMULATION, 3600) / 60 if resolution else 60
        if not minutes >= 1 or minutes % 1 or MINUTES_A_DAY % minutes:
            problem = "Period_Resolution in simulation_objects.csv must divide a day in minutes."
            raise InputError(f"{self.folder}: {problem}")
        self.minutes, self.periods_a_day = int(minutes), int(MINUTES_A_DAY // minutes)
        self.periods = self.periods_a_day * len(self.dates)
        pointers = self.rows("timeseries_pointers")
        self.has_pointers = bool(pointers)
        # A pointer is taken out when its series is read, so those that remain can be reported.
        self.unread = {
            (row.text("Object"), row.text("Parameter")): row for row in pointers if row.text("Simulation") == SIMULATION
        }

    def rows(self, stem: str) -> list[Record]:
        return read_rows(self.folder / f"{stem}.csv", self.options, self.report, blanks=["NA", "NaN", "nan"])

    def limits_mw(self, unit: Record) -> tuple[Mw, Mw]:
        """Return a unit's least and most output."""
        name, kind = unit.text("GEN UID"), SERIES_OF.get(unit.text("Unit Type"))
        if kind and not self.has_pointers:
            most_mw = self._column(self._path(f"DAY_AHEAD_{kind}.csv"), name, unit, "GEN UID")
            return most_mw if kind in FIXED_SERIES else (), most_mw
        least_mw = self._pointed(name, LEAST) or (unit.number(LEAST, 0.0 if kind else None),) * self.periods
        return least_mw, self._pointed(name, MOST) or (unit.number(MOST),) * self.periods

    def area_loads_mw(self, buses: list[Record]) -> tuple[dict[str, Mw], list[Record]]:
        """Return the series by area, and the buses of the areas that have none."""
        if not self.has_pointers:
            return self._file(self._path("DAY_AHEAD_regional_Load.csv")).mw, []
        if whole := self.unread.pop(("Load", REQUIREMENT), None):  # the first releases of RTS-GMLC point to all areas
            return self._file(self._path(whole.text("Data File"))).mw, []
        if not buses:
            raise InputError(f"{self.folder} has no bus.csv with a bus in it, which gives the areas that have load.")
        pointed = {area: self._pointed(area, LOAD) for area in dict.fromkeys(bus.text("Area") for bus in buses)}
        return {area: mw for area, mw in pointed.items() if mw}, [bus for bus in buses if not pointed[bus.text("Area")]]

    def requirement_mw(self, product: Record) -> Mw:
        """Return nothing for a product that has no series."""
        name, pointer = product.text("Reserve Product"), None
        if self.has_pointers and not (pointer := self.unread.pop((name, REQUIREMENT), None)):
            return ()
        path = find(self.folder, pointer.text("Data File") if pointer else f"DAY_AHEAD_regional_{name}.csv")
        return self._column(path, name, product, "Reserve Product") if path else ()

    def reserve_names(self) -> list[str]:
        """Return the products that have a series and have not been read."""
        return [name for name, parameter in self.unread if parameter == REQUIREMENT]

    def pass_over(self, unit: str) -> None:
        """Forget the series of a unit that is left out."""
        self.unread = {key: row for key, row in self.unread.items() if key[0] != unit}

    def note_unread(self, units: set[str]) -> None:
        unknown = []
        for (name, parameter), row in self.unread.items():
            if name in units or row.text("Category", "") == "Zone":
                self.omissions.add(OTHER_SERIES, f"{parameter} of {name}")
            elif parameter in (LEAST, MOST, LOAD):
                unknown.append(shown(name))
        if unknown:
            notify(f"timeseries_pointers.csv has series for {some(unknown)}, which are no unit or area of this case.")

    def _pointed(self, name: str, parameter: str) -> Mw:
        if not (pointer := self.unread.pop((name, parameter), None)):
            return ()
        return self._column(self._path(pointer.text("Data File")), name, pointer, "Object")

    def _path(self, name: str) -> Path:
        if not (path := find(self.folder, name)):
            reason = "timeseries_pointers.csv names" if self.has_pointers else "RTS-GMLC needs"
            raise InputError(f"{self.folder} has no {name}, which {reason}.")
        return path

    def _file(self, path: Path) -> Series:
        if path not in self.files:
            self.files[path] = read_file(path, self.dates, self.options, self.periods_a_day)
        return self.files[path]

    def _column(self, path: Path, name: str, owner: Record, key: str) -> Mw:
        columns = self._file(path).mw
        if not (mw := columns.get(name, columns.get(""))):
            owner.refuse(key, f"{shown(name)} has no column in {path.name}.")
        return mw or (0.0,) * self.periods
