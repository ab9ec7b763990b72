"""A case to and from pandas tables, through the same reader and writer as its files."""

from collections.abc import Mapping
from dataclasses import MISSING, fields
from functools import partial
from typing import Any

import pandas as pd

from ...case import Case, DemandBid, Line, ReserveOffer, Reservoir, Unit
from ...errors import InputError
from ..problems import Report
from ..tables.cells import Cell, Grid, cell_of, check_extent
from ..tables.columns import Header
from .book import read_book
from .layout import TABLES
from .reading import CaseReader
from .settings import KEYS, read_sheet
from .writing import rows_by_table, settings_of

ROW_CLASSES = {"units": Unit, "reservoirs": Reservoir, "reserve_offers": ReserveOffer, "bids": DemandBid, "lines": Line}


def read_frames(given: Mapping[str, Any]) -> Case:
    """Make a case from tables, given by their names, and settings, given by their keys."""
    report = Report("The case")
    keywords = {key: _cell(value) for key, value in given.items() if key not in (*TABLES, "case")}
    settings = read_sheet(_grid("case", given.get("case", {}), KEYS), None, report, **keywords)
    frames = {name: _frame(name, given[name]) for name in TABLES if name in given}
    grids = {name: partial(_grid, name, frame, TABLES[name]) for name, frame in frames.items() if len(frame.columns)}
    book = read_book(settings, grids, TABLES, "table {}", settings.values.get("decimal"), report)
    return CaseReader(book).case("case")


def _frame(name: str, table: Any) -> pd.DataFrame:
    try:
        return pd.DataFrame(table)
    except (TypeError, ValueError):
        raise InputError(f"{name} must be a pandas DataFrame, not {type(table).__name__}.") from None


def _grid(name: str, table: Any, header: Header) -> Grid:
    """Return a table's cells. Rows are numbered as in a file, where the header is row 1."""
    frame = _frame(name, table)
    check_extent(f"table {name}", len(frame), frame.size)
    # Columns on two levels, such as ("available_mw", "Wind"), are the files' available_mw:Wind.
    titles = [":".join(filter(None, map(str, t))) if isinstance(t, tuple) else _cell(t) for t in frame.columns]
    columns: list[Any] = [frame.iloc[:, index] for index in range(len(titles))]
    for level, title in enumerate(frame.index.names):
        labels = frame.index.get_level_values(level)
        if (
            title is None
            and not pd.api.types.is_integer_dtype(labels)
            and header.columns[0] not in header.match(titles)
        ):
            title = header.columns[0].name  # names or times in an index that has no name
        if title is not None and title not in titles:
            titles, columns = [_cell(title), *titles], [labels, *columns]
    rows = [titles, *map(list, zip(*(map(_cell, column.tolist()) for column in columns), strict=True))]
    return Grid(f"table {name}", [(n, row) for n, row in enumerate(rows, 1) if any(cell != "" for cell in row)])


def _cell(value: Any) -> Cell:
    if isinstance(value, float):
        return float(value) if value == value else ""
    if pd.isna(value) is True:
        return ""
    return cell_of(value.start_time if isinstance(value, pd.Period) else value)


def frames_of(case: Case) -> dict[str, pd.DataFrame]:
    """Return a case's tables. Defaults are filled in and quantities are floats, so that columns allow arithmetic."""
    frames = {}
    for name, (titles, *rows) in rows_by_table(case).items():
        row_fields = fields(ROW_CLASSES[name]) if name in ROW_CLASSES else ()
        defaults = {field.name: field.default for field in row_fields if field.default not in (MISSING, None, ())}
        filled = [
            [defaults.get(t) if cell is None else cell for t, cell in zip(titles, row, strict=True)] for row in rows
        ]
        kinds = {title: column.kind for title in titles if (column := TABLES[name].column(title))}
        frames[name] = pd.DataFrame(filled, columns=titles).astype({t: float for t in kinds if kinds[t] is float})
    return frames | {"case": pd.DataFrame(list(settings_of(case).items()), columns=["key", "value"])}
