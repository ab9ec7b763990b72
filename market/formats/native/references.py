"""Names that one table takes from another. They match in any letter case, where only one name can be meant."""

from collections import Counter
from collections.abc import Callable, Mapping
from dataclasses import replace

from ..tables.table import Row, Table
from .buses import ENDS
from .layout import SERIES

# The columns that hold a name from another table.
REFERENCES = {"unit": "units", "reserve": "reserves", "bus": "buses", **dict.fromkeys(ENDS, "buses")}


def owner_of(row: Row) -> str:
    return str(row.values.get("name", row.values.get("unit")))


def with_owners_spelling(tables: Mapping[str, Table]) -> dict[str, Table]:
    """Spell each reference as the table that it refers to does."""
    spell = {column: _speller(tables, table) for column, table in REFERENCES.items()}
    spelt = dict(tables)
    for name, table in tables.items():
        if columns := [column for column in spell if column in table.columns]:
            rows = [
                Row(row.number, row.values | {c: spell[c](row.values[c]) for c in columns if c in row.values})
                for row in table.rows
            ]
            spelt[name] = replace(table, rows=rows)
    return spelt | {"hours": _with_series_spelt(spelt)}


def _with_series_spelt(tables: Mapping[str, Table]) -> Table:
    hours, spell = tables["hours"], {field: _speller(tables, table) for field, table in SERIES.items()}
    titles: dict[str, str] = {}
    taken = set(hours.columns)
    for column in hours.columns:
        field, colon, owner = column.partition(":")
        if colon and (title := f"{field}:{spell[field](owner)}") not in taken:
            titles[column] = title
            taken.add(title)
    if not titles:
        return hours
    rows = [Row(row.number, {titles.get(key, key): value for key, value in row.values.items()}) for row in hours.rows]
    return replace(hours, columns={titles.get(name, name): column for name, column in hours.columns.items()}, rows=rows)


def _speller(tables: Mapping[str, Table], table: str) -> Callable[[str], str]:
    names = set(map(owner_of, tables[table].rows))
    if table == "buses":  # lines name those that the list lacks
        listed = {name.casefold() for name in names}
        ends = {row.values[end] for row in tables["lines"].rows for end in ENDS}
        names |= {end for end in ends if end.casefold() not in listed}
    counts = Counter(name.casefold() for name in names)
    only = {name.casefold(): name for name in names if counts[name.casefold()] == 1}
    return lambda name: only.get(name.casefold(), name)
