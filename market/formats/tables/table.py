"""Reading a grid as a table: finding its header, recognising its columns and giving its cells their types."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from itertools import accumulate
from typing import Any

from ...errors import InputError, notify
from ...faults import shown
from ..problems import Place, Report
from ..text.measures import read_measure
from .cells import HEADER_WITHIN_ROWS, Cell, Grid, NumberedRows
from .columns import Column, Header, spelling
from .notation import Notation
from .rows import UNREAD, RowReader
from .totals import total_rows
from .unknown_names import column_problem

COMMENT = re.compile(r"#(\s.*)?|```.*", re.DOTALL)


@dataclass(frozen=True)
class Row:
    number: int
    values: dict[str, Any]  # by column, without the cells that are empty and optional


@dataclass(frozen=True)
class Table:
    name: str
    columns: Mapping[str, Column] = field(default_factory=dict)  # the known ones that the header has
    rows: Sequence[Row] = ()
    header_row: int | None = None
    missing: Sequence[str] = ()  # required columns that the header lacks
    unread: Sequence[str] = ()  # the titles of the user's own columns

    @property
    def counts_hours(self) -> bool:
        """Whether the title of the column of periods calls them hours."""
        title = spelling(self.columns["hour"].title) if "hour" in self.columns else "hour"
        return bool(re.search("(?<!half)(?<!quarter)hour|^he$|^hr|stunde|heure|hora", title))

    def place(self, row: Row | None, column: str) -> Place:
        """Return the place of a cell. A missing column is placed in the header, so that it is reported only once."""
        return Place(self.name, self.header_row if row is None or column in self.missing else row.number, column)


def read_table(grid: Grid, header: Header, decimal: str | None, report: Report) -> Table:
    start = _find_header(grid, header)
    header_row, titles = grid.rows[start]
    body = [(number, cells) for number, cells in grid.rows[start + 1 :] if not _is_comment(cells)]
    unit_row, units = body.pop(0) if body and _has_unit_row(titles, body[0][1], header) else (header_row, [])
    matched = header.match(full_titles := _with_units(titles, units, header))
    found, unread = _match_columns(grid, header_row, full_titles, matched, header, report)
    _note_headless(grid, titles, body)
    for index, column in found.items():
        if full_titles[index] == titles[index] and index < len(units):
            _check_unit(Place(grid.name, unit_row, column.name), units[index], column, report)
    given = {column.name.partition(":")[0] for column in found.values()}  # demand may be given by bus alone
    missing = [column for column in header.columns if column.required and column.name not in given]
    table = Table(grid.name, {c.name: c for c in found.values()}, (), header_row, [c.name for c in missing], unread)
    for column in missing:
        report.fault(table.place(None, column.name), "this required column is missing.")
    numeric = [index for index, column in found.items() if column.kind is float]
    cells = (row[index] for _, row in body for index in numeric if index < len(row))
    notation = Notation(cells, grid.separator, decimal)
    if notation.assumed:
        notify(f"{grid.name}: the comma in {shown(notation.doubtful[0])} is read as a thousands separator.")
    reader = RowReader(grid, found, max(i for i, title in enumerate(titles) if title != "") + 1, notation, report)
    totals = total_rows(reader, body)
    lacking = {column.name: UNREAD[column.kind] for column in missing}
    rows = ((number, reader.values(number, cells)) for number, cells in body if number not in totals)
    return replace(table, rows=[Row(number, lacking | values) for number, values in rows if values])


def filled_down(rows: Sequence[Row], column: str) -> list[Any]:
    """Return a column in which a value that is written once holds for the empty cells below it."""
    cells: list[Any] = [row.values.get(column, "") for row in rows]
    return list(accumulate(cells, lambda above, cell: cell or above))


def known_names(header: Header, cells: list[Any]) -> int:
    return len(set(header.match(cells)) - {None})


def _find_header(grid: Grid, header: Header) -> int:
    """Return the index of the first row with the most known names. Whatever is above it is a title."""
    if not grid.rows:
        raise InputError(f"{grid.name} is empty.")
    counts = [known_names(header, cells[:100]) for _, cells in grid.rows[:HEADER_WITHIN_ROWS]]
    if not max(counts):
        required = ", ".join(column.name for column in header.columns if column.required)
        first = shown(", ".join(map(str, grid.rows[0][1])))
        raise InputError(f"{grid.name} has no header row with the columns {required}. It begins with {first}.")
    return counts.index(max(counts))


def _is_comment(cells: list[Cell]) -> bool:
    return isinstance(cells[0], str) and bool(COMMENT.fullmatch(cells[0])) and all(cell == "" for cell in cells[1:])


def _match_columns(
    grid: Grid, row: int, titles: list[Cell], matched: list[Column | None], header: Header, report: Report
) -> tuple[dict[int, Column], list[str]]:
    """Return the known columns by their index, and the titles of those that are not read."""
    found, unknown = {}, {}
    first_index = {column: index for index, column in reversed(list(enumerate(matched)))}
    for index, (title, column) in enumerate(zip(titles, matched, strict=True)):
        if column and first_index[column] < index:
            report.fault(Place(grid.name, row, column.name), "the header has this column twice.")
        elif column:
            found[index] = column
        elif title != "" and not str(title).startswith("#"):
            unknown[str(title)] = Place(grid.name, row, _letters(index))
    advice = partial(column_problem, header=header, present={column.name for column in found.values()})
    return found, report.unknown("column", unknown, advice, grid.name)


def _note_headless(grid: Grid, titles: list[Cell], body: NumberedRows) -> None:
    titled = {index for index, title in enumerate(titles) if title != ""}
    for index in sorted({i for _, cells in body for i, cell in enumerate(cells) if cell != "" and i not in titled}):
        if grid.separator is None or any(titles[index:]):
            notify(f"{grid.name}: column {_letters(index)} has no header, and is not read.")


def _letters(index: int) -> str:
    return (_letters(index // 26 - 1) if index >= 26 else "") + chr(ord("A") + index % 26)


def _has_unit_row(titles: list[Cell], cells: list[Cell], header: Header) -> bool:
    """Whether the first row gives units of measure. A power line between buses called W and D only looks so."""
    ends = [cell for column, cell in zip(header.match(titles), cells, strict=False) if column and "_bus" in column.name]
    return _is_unit_row(cells) and not (len(set(ends)) == 2 and all(spelling(str(end)) for end in ends))


def _is_unit_row(cells: list[Cell]) -> bool:
    """Whether a row has no number, and either has only units and dashes, or has a unit of power, money or time."""
    measures = [read_measure(str(cell)) for cell in cells]
    rest = [str(cell) for cell, measure in zip(cells, measures, strict=True) if not measure]
    if "1000" in cells or any(re.match(r"[^A-Za-z]*\d", cell) for cell in rest):
        return False
    if measures[0] and not any(cells[1:]):  # a name such as "R"
        return False
    return not any(map(spelling, rest)) or any(m and (m.power or m.hours or m.currency) for m in measures[1:])


def _with_units(titles: list[Cell], units: list[Cell], header: Header) -> list[Cell]:
    """Add to a title the unit below it, where the two together name a column."""
    full = list(titles)
    for index, (title, unit) in enumerate(zip(titles, units, strict=False)):
        name, colon, owner = str(title).partition(":")
        joined = f"{name} ({unit}){colon}{owner}"
        if read_measure(str(unit)) and (column := header.match([joined])[0]) and column.kind is float:
            full[index] = joined
    return full


def _check_unit(place: Place, cell: Cell, column: Column, report: Report) -> None:
    measure = read_measure(str(cell))
    if column.kind is float and spelling(str(cell)) and not (measure and column.agrees_with(measure)):
        report.fault(place, f"{shown(cell)} is not this column's unit. Convert it.")
