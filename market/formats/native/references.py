"""Names in one table that refer to a row of another, which is called their owner."""

from collections import Counter, defaultdict
from collections.abc import Callable, Collection, Mapping
from dataclasses import replace

from ..problems import Place, Report
from ..tables.table import Row, Table
from .buses import ENDS
from .layout import SERIES

# The columns that hold a name from another table.
REFERENCES = {"unit": "units", "reserve": "reserves", "bus": "buses", **dict.fromkeys(ENDS, "buses")}


def owner_of(row: Row) -> str:
    return str(row.values.get("name", row.values.get("unit")))


def names_of(table: Table) -> dict[str, None]:
    return dict.fromkeys(map(owner_of, table.rows))


def rows_by_owner(table: Table, column: str, owners: Table, report: Report) -> defaultdict[str, list[Row]]:
    """Group rows by the name in this column, and refuse a name that `owners` lacks."""
    names, rows = names_of(owners), defaultdict(list)
    for row in table.rows:
        _check_owner(table.place(row, column), column, row.values[column], names, report)
        rows[row.values[column]].append(row)
    return rows


def check_series_owners(tables: Mapping[str, Table], report: Report) -> None:
    """Refuse a column such as available_mw:Wind if there is no unit of that name."""
    hours, names = tables["hours"], {field: names_of(tables[table]) for field, table in SERIES.items()}
    for column in hours.columns:
        field, colon, owner = column.partition(":")
        if colon and field != "demand_mw":  # buses need no list, and are checked apart
            _check_owner(hours.place(None, column), SERIES[field][:-1], owner, names[field], report)


def _check_owner(place: Place, kind: str, name: str, names: Collection[str], report: Report) -> None:
    if name not in names and "" not in names:  # a name that could not be read may be the one that is meant
        report.fault(place, report.no_such(kind, name, names))


def with_owners_spelling(tables: Mapping[str, Table]) -> dict[str, Table]:
    """Give each reference the letter case of its owner's name, unless it could mean two owners."""
    spell = {column: _table_speller(tables, table) for column, table in REFERENCES.items()}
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
    hours, spell = tables["hours"], {field: _table_speller(tables, table) for field, table in SERIES.items()}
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


def _table_speller(tables: Mapping[str, Table], table: str) -> Callable[[str], str]:
    names = set(names_of(tables[table]))
    if table == "buses":  # lines name those that the list lacks
        listed = {name.casefold() for name in names}
        ends = {row.values[end] for row in tables["lines"].rows for end in ENDS}
        names |= {end for end in ends if end.casefold() not in listed}
    return speller(names)


def speller(names: Collection[str]) -> Callable[[str], str]:
    """Return a function that gives a name the letter case that it has among these, if only one can be meant."""
    counts = Counter(name.casefold() for name in names)
    only = {name.casefold(): name for name in names if counts[name.casefold()] == 1}
    return lambda name: only.get(name.casefold(), name)
