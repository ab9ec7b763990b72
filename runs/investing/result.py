"""What `invest` returns, as files and back."""

from dataclasses import dataclass, field, fields
from pathlib import Path
from typing import Any

import pandas as pd

from ..folders.documents import plain
from ..folders.manifest import stored_case
from ..folders.results import Order, read_table, reading_summary, result_folder
from ..labels import accuracy_clause
from ..options.parsing import listed
from ..overview import Overview, plain_fields

TABLES = ("technologies", "hours", "layers", "mixes", "path", "commitments", "days", "sweep")
SMALL_TABLES = ("technologies", "sweep")  # these are in the JSON document too


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class InvestResult(Overview):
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
    gap: float  # the largest MIP gap behind the result
    options: dict[str, Any]
    tables: dict[str, pd.DataFrame] = field(repr=False)
    folder: Path | None = None

    @property
    def summary(self) -> dict[str, Any]:
        """The JSON document of `bidgame invest`."""
        small = {name: self.tables[name].to_dict("records") for name in SMALL_TABLES if name in self.tables}
        return plain(plain_fields(self) | small | {"tables": list(self.tables)})

    def _headline(self) -> str:
        mix = "".join(f", {units:g} {name}" for name, units in (self.mix or {}).items())
        return f"{self.study} by {self.method}{mix}, ended: {self.ended}{accuracy_clause(self.gap)}"

    def _overview(self) -> pd.DataFrame:
        return self.tables.get("technologies", next(iter(self.tables.values()), pd.DataFrame()))


def load_investment(folder: str | Path) -> InvestResult:
    """Open a finished folder of `invest`. This reads only data."""
    folder = result_folder(folder, "invest")
    with reading_summary(folder) as summary:
        names = [entry.name for entry in fields(InvestResult) if entry.name not in ("tables", "folder")]
        options, case = summary["options"], stored_case(folder)
        order: Order = dict.fromkeys(("hour", "hours", "move", "commitment", "day")) | {
            "technology": case.unit_names,
            "renewable_mw": None,
            "pricing": list(listed(options["pricing"])),
        }
        rows = {"hours": case.periods, "layers": case.periods, "technologies": len(case.units)}
        tables = {
            name: read_table(folder, name, order, rows=rows.get(name)) for name in summary["tables"] if name in TABLES
        }
        return InvestResult(**{name: summary[name] for name in names}, tables=tables, folder=folder)
