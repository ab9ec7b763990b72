"""What `invest` returns, as files and back."""

import json
from dataclasses import dataclass, field, fields
from pathlib import Path
from typing import Any

import pandas as pd

from ...market.errors import InputError
from ..folders.documents import plain, to_json
from ..folders.files import read_csv, to_csv, write_result
from ..folders.manifest import FORMAT_VERSION, read_manifest
from ..games.folder import SUMMARY

TABLES = ("technologies", "hours", "layers", "mixes", "path", "commitments", "days", "sweep")


@dataclass(frozen=True, eq=False, kw_only=True)
class InvestResult:
    """`mix` has the units of each thermal technology. It is None for a sweep, and where no mix was found."""

    study: str
    currency: str
    method: str
    mix: dict[str, float] | None
    total_cost: float | None  # of a year
    ended: str
    notes: list[str]  # what was found, and how sure it is
    figures: dict[str, Any]
    engine: str | None
    gap: float  # the largest of any MILP behind the result
    options: dict[str, Any]
    tables: dict[str, pd.DataFrame] = field(repr=False)
    folder: Path | None = None

    @property
    def summary(self) -> dict[str, Any]:
        """The JSON document of `bidgame invest`."""
        values = {entry.name: getattr(self, entry.name) for entry in fields(self) if entry.repr}
        small = {
            name: self.tables[name].to_dict("records") for name in ("technologies", "sweep") if name in self.tables
        }
        return plain(values | small | {"tables": list(self.tables)})


def save_investment(folder: Path, result: InvestResult) -> None:
    for name, table in result.tables.items():
        write_result(folder, f"{name}.csv", to_csv(table))
    summary = {key: value for key, value in result.summary.items() if key != "folder"}
    write_result(folder, SUMMARY, to_json(summary | {"format_version": FORMAT_VERSION}))


def load_investment(folder: str | Path) -> InvestResult:
    """Open a finished folder of `invest`. This reads only data."""
    folder = Path(folder).expanduser()
    if (kind := read_manifest(folder)["kind"]) != "invest":
        raise InputError(f"{folder} holds the results of `{kind}`, not of `invest`.")
    if not (folder / SUMMARY).exists():
        raise InputError(f"The study in {folder} is not finished. Repeat its `bidgame invest` with --out {folder}.")
    try:
        summary = json.loads((folder / SUMMARY).read_bytes())
        values = {
            entry.name: summary[entry.name] for entry in fields(InvestResult) if entry.name not in ("tables", "folder")
        }
        names = [name for name in summary["tables"] if name in TABLES]
    except (ValueError, KeyError, TypeError) as error:
        raise InputError(f"{folder / SUMMARY} is damaged ({type(error).__name__}: {error}).") from error
    tables = {name: read_csv(folder / f"{name}.csv", ("technology", "pricing")) for name in names}
    return InvestResult(**values, tables=tables, folder=folder)
