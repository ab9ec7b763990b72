"""PyPSA's components: a row of `<kind>.csv`, with its columns in the files `<kind>-<attribute>.csv`."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

from ....checks import check_size
from ....errors import InputError
from ...options import ImportOptions
from ...problems import Report
from ..omissions import Feature, Omissions
from ..records import Record, read_rows

EXPANSION = Feature("expansion", "a capacity that PyPSA optimises", "the saved optimum is used, or else the given size")
BLANKS = ("nan", "NaN")


@dataclass(frozen=True)
class Export:
    """A folder, with the horizon that its series follow."""

    folder: Path
    options: ImportOptions
    report: Report
    omissions: Omissions
    snapshots: list[str]  # the labels in the first column of snapshots.csv
    period_h: float
    is_before_1_0: bool

    def rows(self, stem: str) -> list[Record]:
        path = self.folder / f"{stem}.csv"
        return read_rows(path, self.options, self.report, BLANKS) if path.exists() else []

    def components(self, kind: str) -> list["Component"]:
        """Return the components of this kind that are active."""
        rows, series = self.rows(kind), _SeriesFiles(self, kind)
        check_size(len(rows), len(self.snapshots))
        return [Component(label(row), row, series, self) for row in rows if row.flag("active", True)]


def label(row: Record) -> str:
    """Return the first cell, whose title differs between PyPSA's releases."""
    return row.text(next(iter(row.values)))


class _SeriesFiles(dict[str, list[Record]]):
    """The rows of each attribute's file, in the order of the snapshots. A file is read when it is first needed."""

    def __init__(self, export: Export, kind: str) -> None:
        self.export, self.kind = export, kind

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
    name: str
    row: Record
    files: _SeriesFiles
    export: Export

    def series(self, attribute: str, default: float) -> tuple[float, ...]:
        """With NaN for a default, a cell may be empty."""
        rows = self.files[attribute]
        if rows and self.name in rows[0].values:
            return tuple(row.number(self.name, default if math.isnan(default) else None) for row in rows)
        return (self.row.number(attribute, default),) * len(self.export.snapshots)

    def constant(self, attribute: str, default: float) -> float:
        return self.export.omissions.constant(self.series(attribute, default), f"{attribute} of {self.name}")

    def set_points(self, attribute: str) -> dict[int, float]:
        """Return the values that are fixed, by period. Before PyPSA 1.0, only a series could fix one."""
        rows = self.files[attribute]
        if self.export.is_before_1_0 and not (rows and self.name in rows[0].values):
            return {}
        return {t: value for t, value in enumerate(self.series(attribute, math.nan)) if not math.isnan(value)}

    def size(self, attribute: str) -> float:
        given = self.row.number(attribute, 0.0)
        if not self.row.flag(f"{attribute}_extendable"):
            return given
        self.export.omissions.add(EXPANSION, self.name)
        return self.row.number(f"{attribute}_opt", given)

    def omit(self, features: Mapping[str, Feature]) -> None:
        """Name the feature of each of these attributes that is not 0 throughout."""
        for attribute, feature in features.items():
            if any(self.series(attribute, 0.0)):
                self.export.omissions.add(feature, f"{attribute} of {self.name}")
