"""A grid read as a table: its header found, its columns recognised and its cells given their types."""

import re
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from typing import Any

from ..errors import InputError, notify
from ..faults import nearest, shown
from .cells import HEADER_WITHIN_ROWS, Cell, Grid
from .columns import Column, Header, spelling
from .notation import Notation
from .problems import Place, Report
from .rows import UNREAD, RowReader

UNIT_WORD = re.compile(r"(per)?([kmg]wh?|h|hrs?|hours?|start|stop|min)(perh|permin)?|%|")
COMMENT = re.compile(r"#(\s.*)?|```.*", re.DOTALL)


@dataclass(frozen=True)
class Row:
    number: int
    values: dict[str, Any]  # by column, without the cells that are empty and optional


@dataclass(frozen=True)
class Table:
    name: str
    columns: Collection[str] = ()  # the known ones that the header has
    rows: Sequence[Row] = ()
    header_row: int | None = None
    missing: Sequence[str] = ()  # required columns that the header lacks

    def place(self, row: Row | None, column: str) -> Place:
        """A column that is missing is at fault once, in the header."""
        return Place(self.name, self.header_row if row is None or column in self.missing else row.number, column)


def read_table(grid: Grid, header: Header, decimal: str | None, report: Report, *, totals: bool = False) -> Table:
    """With `totals`, a last row that adds up the others is left out."""
    start = _find_header(grid, header)
    header_row, titles = grid.rows[start]
    body = [(number, cells) for number, cells in grid.rows[start + 1 :] if not _is_comment(cells)]
    found = _match_columns(grid, header_row, titles, body, header, report)
    missing = [column for column in header.columns if column.required and column not in found.values()]
    table = Table(grid.name, dict.fromkeys(c.name for c in found.values()), (), header_row, [c.name for c in missing])
    for column in missing:
        report.fault(table.place(None, column.name), "this required column is missing.")
    if body and _is_unit_row(body[0][1]):
        _check_units(grid.name, *body.pop(0), found, report)
    numeric = [index for index, column in found.items() if column.kind is float]
    cells = (row[index] for _, row in body for index in numeric if index < len(row))
    notation = Notation(cells, grid.separator, decimal)
    if notation.assumed:
        notify(f"{grid.name}: the comma in {shown(notation.doubtful[0])} is read as a thousands separator.")
    reader = RowReader(grid, found, max(i for i, title in enumerate(titles) if title != "") + 1, notation, report)
    if totals and len(body) > 1 and reader.adds_up(body):
        notify(f"{grid.name}, row {body.pop()[0]} adds up the rows above it, and is not read.")
    unread = {column.name: UNREAD[column.kind] for column in missing}
    rows = [Row(number, unread | values) for number, cells in body if (values := reader.values(number, cells))]
    return Table(table.name, table.columns, rows, header_row, table.missing)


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
    grid: Grid, row: int, titles: list[Cell], body: list[tuple[int, list[Cell]]], header: Header, report: Report
) -> dict[int, Column]:
    matched = header.match(titles)
    found: dict[int, Column] = {}
    first_index = {column: index for index, column in reversed(list(enumerate(matched)))}
    present = {column.name for column in matched if column}
    known = [column.name for column in header.columns] + [f"{field}:NAME" for field in header.series]
    for index, (title, column) in enumerate(zip(titles, matched, strict=True)):
        if column and first_index[column] < index:
            report.fault(Place(grid.name, row, column.name), "the header has this column twice.")
        elif column:
            found[index] = column
        elif title != "" and not str(title).startswith("#"):
            _report_unknown(Place(grid.name, row, _letters(index)), str(title), known, present, report)
    filled = {index for _, cells in body for index, cell in enumerate(cells) if cell != "" and index not in found}
    for index in sorted(filled):
        if titles[index : index + 1] in ([], [""]) and (grid.separator is None or any(titles[index:])):
            notify(f"{grid.name}: column {_letters(index)} has no header, and is not read.")
    return found


def _report_unknown(place: Place, title: str, known: list[str], present: set[str], report: Report) -> None:
    """A title that holds a series' field, as "Wind available_mw" does, is as good as a misspelling of it."""
    series = [name for name in known if name.endswith(":NAME")]
    stem, likeness = nearest(title.partition(":")[0], (name.partition(":")[0] for name in series))
    meant = [name for name in series if spelling(name.partition("_")[0]) in spelling(title)]
    if meant or (":" in title and likeness > 0.5):
        suggestion = meant[0] if meant else f"{stem}:NAME"
        report.fault(place, f"unknown column {shown(title)}. Did you mean {suggestion}? Rename it, or remove it.")
    else:
        report.unknown(place, "column", title, known, present)


def _letters(index: int) -> str:
    return (_letters(index // 26 - 1) if index >= 26 else "") + chr(ord("A") + index % 26)


def _is_unit_row(cells: list[Cell]) -> bool:
    return all(UNIT_WORD.fullmatch(spelling(str(cell))) for cell in cells)


def _check_units(name: str, row: int, cells: list[Cell], found: dict[int, Column], report: Report) -> None:
    for index, cell in enumerate(cells):
        if index in found and (unit := spelling(str(cell))) and unit not in found[index].units:
            report.fault(Place(name, row, found[index].name), f"{shown(cell)} is not this column's unit. Convert it.")
