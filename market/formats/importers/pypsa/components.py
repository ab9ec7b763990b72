"""PyPSA's components: a row of `<kind>.csv`, with its columns in the files `<kind>-<attribute>.csv`."""

import math
import re
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from ....checks import check_size
from ....errors import InputError
from ...options import ImportOptions
from ...problems import Report
from ...tables.cells import read_csv
from ..omissions import Feature, Omissions
from ..records import Record, read_rows

EXPANSION = Feature(
    "expansion",
    "a capacity that PyPSA optimises",
    "the saved optimum is used, or else the given size, and no capital cost is counted",
)
BLANKS = ("nan", "NaN")
LATEST_RELEASE = (1, 4)
UNLIMITED = 1e12  # a size above this stands for infinity


@dataclass(frozen=True)
class Export:
    """A folder, with the horizon that its series follow."""

    folder: Path
    options: ImportOptions
    report: Report
    omissions: Omissions
    snapshots: list[str]  # the labels in the first column of snapshots.csv
    period_h: float
    release: tuple[int, ...] = LATEST_RELEASE  # of the PyPSA that wrote it, whose rules hold
    has_ramps: bool = True

    def rows(self, stem: str) -> list[Record]:
        return read_rows(self.folder / f"{stem}.csv", self.options, self.report, BLANKS)

    def components(self, kind: str) -> list["Component"]:
        """Return the components of this kind that are active."""
        rows, series = self.rows(kind), _SeriesFiles(self, kind)
        check_size(len(rows), len(self.snapshots))
        return [Component(kind, label(row), row, series, self) for row in rows if row.flag("active", True)]


def label(row: Record) -> str:
    """Return the first cell, whose title differs between PyPSA's releases."""
    return row.text(next(iter(row.values)))


class _SeriesFiles(dict[str, list[Record]]):
    """The rows of each attribute's file, in the order of the snapshots. A file is read when it is first needed."""

    def __init__(self, export: Export, kind: str) -> None:
        self.export, self.kind = export, kind

    @cached_property
    def curved(self) -> set[str]:
        """The components that have a piecewise curve of any attribute."""
        paths = self.export.folder.glob(f"{self.kind}-*-pw.csv")
        headers = (read_csv(path, self.export.options.encoding).rows[:1] for path in paths)
        return {str(cell) for header in headers for _, cells in header for cell in cells[1:]}

    def __missing__(self, attribute: str) -> list[Record]:
        rows, snapshots = self.export.rows(f"{self.kind}-{attribute}"), self.export.snapshots
        if rows and len(rows) != len(snapshots):
            raise InputError(f"{rows[0].place.source} has {len(rows):,} rows for {len(snapshots):,} snapshots.")
        by_label = {label(row): row for row in rows}
        if by_label.keys() == set(snapshots) and len(by_label) == len(rows):
            rows = [by_label[snapshot] for snapshot in snapshots]
        return self.setdefault(attribute, rows)


@dataclass(frozen=True)
class Component:
    kind: str
    name: str
    row: Record
    files: _SeriesFiles
    export: Export
    fuel_cost: float = 0.0  # of a link that is read as a generator, for each MWh that it takes

    @cached_property
    def buses(self) -> dict[str, str]:
        """The buses that it is on, by column. That of a link's input comes first."""
        needed = ["bus0", "bus1"] if self.kind in ("lines", "transformers", "links", "processes") else ["bus"]
        further = [key for key in self.row.values if re.fullmatch(r"bus\d+", key) and key in self.row]
        return {key: self.row.text(key) for key in (*needed, *further)}

    @property
    def bus(self) -> str:
        return next(iter(self.buses.values()))

    @property
    def market_bus(self) -> str:
        """Where it gives or takes power. A link that is read as a generator gives it at its second bus."""
        return self.buses["bus1"] if self.kind == "links" else self.bus

    @property
    def has_curves(self) -> bool:
        return self.name in self.files.curved

    @property
    def mw_per_p(self) -> float:
        """What goes into the market for each unit of PyPSA's dispatch, which for a link is its input."""
        return self.series("efficiency", 1.0)[0] if self.kind == "links" else self.row.number("sign", 1.0)

    @property
    def is_ramped(self) -> bool:
        return any(not math.isnan(share) for way in ("up", "down") for share in self.ramp(way))

    def ramp(self, way: str) -> tuple[float, ...]:
        """Return the ramp limit by period. Before PyPSA 1.0, that of a committable unit could not be a series."""
        if self.export.release < (1, 0) and self.row.flag("committable"):
            return (self.row.number(f"ramp_limit_{way}", math.nan),)
        return self.series(f"ramp_limit_{way}", math.nan)

    def series(self, attribute: str, default: float) -> tuple[float, ...]:
        """Return an attribute by period, from its file or its row. Cells may be empty only if the default is NaN."""
        rows = self.files[attribute]
        if rows and self.name in rows[0].values:
            return tuple(row.number(self.name, default if math.isnan(default) else None) for row in rows)
        return (self.row.number(attribute, default),) * len(self.export.snapshots)

    def scaled(self, attribute: str, default: float, size: float) -> list[float]:
        """Return a series of shares times a size. A share of 0 gives 0, even if the size is infinite."""
        return [share and size * share for share in self.series(attribute, default)]

    def constant(self, attribute: str, default: float) -> float:
        return self.export.omissions.constant(self.series(attribute, default), f"{attribute} of {self.name}")

    def set_points(self, attribute: str) -> dict[int, float]:
        """Return the values that are fixed, by period. Before PyPSA 1.0, only a series could fix one."""
        rows = self.files[attribute]
        if self.export.release < (1, 0) and not (rows and self.name in rows[0].values):
            return {}
        return {t: value for t, value in enumerate(self.series(attribute, math.nan)) if not math.isnan(value)}

    def size(self, attribute: str) -> float:
        """Return a capacity, such as p_nom. That of a generator, a link or a line may be infinite."""
        if self.row.flag(f"{attribute}_extendable"):
            self.export.omissions.add(EXPANSION, self.name)
            attribute = next((key for key in (f"{attribute}_set", f"{attribute}_opt") if key in self.row), attribute)
        if self.kind in ("generators", "links", "lines") and self.row.limit(attribute, 0.0) > UNLIMITED:
            return math.inf
        return self.row.number(attribute, 0.0)
