"""The columns of a table, taken from the fields of the class that a row becomes, and the ways people spell them."""

import re
import unicodedata
from collections.abc import Iterable
from dataclasses import MISSING, dataclass, fields
from typing import Any

CURRENCY = r"[€$£¥]|\b(?:eur|euros?|usd|gbp|chf|brl|r\$)(?![a-z])"
# By the end of a column's name, the units that may be written beside its name or its numbers. Money is left out.
UNITS = {
    "_mw_per_h": ("mwperh", "mwperhr", "mwperhour"),
    "_per_mwh": ("permwh", ""),
    "_per_mw": ("permw", "permwperyear", "permwyear", ""),
    "_mwh": ("mwh",),
    "_mw": ("mw",),
    "_h": ("h", "hr", "hrs", "hour", "hours"),
    "hour": ("h",),
    "no_load_cost": ("perh", "perhr", "perhour", ""),
    "cost": ("perstart", "perstop", ""),
}
ALIASES = {
    "name": ("unit", "unit_name"),
    "unit": ("name", "unit_name"),
    "hour": ("period", "timestamp", "datetime", "time", "date", "snapshot"),
    "demand_mw": ("load_mw",),
}
KINDS: dict[Any, type] = {float: float, float | None: float, int: float, bool: bool, str: str, str | None: str}


@dataclass(frozen=True)
class Column:
    name: str
    kind: type = float  # float, bool or str; `object` keeps cells as they are
    required: bool = False

    @property
    def units(self) -> tuple[str, ...]:
        field = self.name.partition(":")[0]
        return next((units for ending, units in UNITS.items() if field.endswith(ending)), ())


def columns_of(row_class: Any) -> list[Column]:
    """Return a column for each field that holds one number, flag or text. A field with no default is required."""
    return [
        Column(field.name, KINDS[field.type], field.default is MISSING)
        for field in fields(row_class)
        if field.type in KINDS
    ]


def spelling(text: str) -> str:
    """Reduce a name to what matters in it: "Cost (€/MWh)" and "cost_per_mwh" are both "costpermwh"."""
    plain = re.sub(CURRENCY, "", unicodedata.normalize("NFKC", text).casefold())
    return re.sub(r"[^\w%]|_", "", plain.replace("/", "per"))


class Header:
    """Finds the column that a header cell means."""

    def __init__(self, columns: Iterable[Column], series: Iterable[str] = ()) -> None:
        """`series` are the fields that can have a column for each owner, such as `available_mw:Wind`."""
        self.columns = list(columns)
        self.series = list(series)
        self._series = {spelling(field): field for field in self.series}
        self._named = {
            spelling(column.name).removesuffix(column.units[0] if ending else "") + ending: column
            for column in self.columns
            for ending in ("", *(column.units if column.name.endswith("_h") else ()))
        }
        self._aliases = {spelling(alias): column for column in self.columns for alias in ALIASES.get(column.name, ())}

    def column(self, cell: object) -> Column | None:
        if not isinstance(cell, str) or len(cell) > 300:
            return None
        field, colon, owner = cell.partition(":")
        if colon and spelling(field) in self._series:
            return Column(f"{self._series[spelling(field)]}:{owner.strip()}")
        if column := self._named.get(spelling(cell)):
            return column
        name, _, unit = cell.replace("[", "(").partition("(")
        column = self._named.get(spelling(name))
        return column if column and spelling(unit) in column.units else None

    def match(self, cells: list[Any]) -> list[Column | None]:
        """An alias stands for a column only where no cell has the column's own name."""
        found = [self.column(cell) for cell in cells]
        spelled = {spelling(str(cell)): index for index, cell in enumerate(cells)}
        for alias, column in self._aliases.items():
            if alias in spelled and column not in found:
                found[spelled[alias]] = column
        return found
