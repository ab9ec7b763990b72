"""Excel workbooks, as grids by sheet name. Importing this module imports openpyxl, which is slow."""

import io
import re
import warnings
import zipfile
from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import cached_property, partial
from pathlib import Path
from typing import Any

import openpyxl
from openpyxl.styles import Font
from openpyxl.utils import get_column_letter, range_boundaries

from ...errors import InputError
from ..text.decoding import read_bytes
from .cells import Cell, Grid, cell_of, check_extent

MAX_UNPACKED_BYTES = 256 * 2**20
MAX_COLUMNS = 16_384  # Excel's own


class Workbook:
    def __init__(self, path: Path) -> None:
        self.path = path
        self._data = read_bytes(path)

    def sheets(self) -> dict[str, Callable[[], Grid]]:
        """Return a reader for each sheet, so that a sheet of the user's own is never opened."""
        return {name: partial(self._guarded, self._grid, name) for name in self._guarded(self._sheet_names)}

    def _guarded(self, read: Callable[..., Any], *arguments: str) -> Any:
        try:
            with warnings.catch_warnings():
                warnings.simplefilter("ignore")  # about styles and extensions, which hold no data
                return read(*arguments)
        except InputError:
            raise
        except Exception as error:  # a damaged file makes openpyxl raise errors of every kind
            raise InputError(f"{self.path} is not an .xlsx workbook, or is damaged ({error!r:.200}).") from None

    def _sheet_names(self) -> list[str]:
        with zipfile.ZipFile(io.BytesIO(self._data)) as archive:
            if sum(member.file_size for member in archive.infolist()) > MAX_UNPACKED_BYTES:
                raise InputError(f"{self.path} unpacks to more than the limit of {MAX_UNPACKED_BYTES // 2**20} MB.")
        return [sheet.title for sheet in self._values.worksheets]

    @cached_property
    def _values(self) -> Any:
        return openpyxl.load_workbook(io.BytesIO(self._data), read_only=True, data_only=True)

    @cached_property
    def _formulas(self) -> Any:
        return openpyxl.load_workbook(io.BytesIO(self._data), read_only=True)

    def _grid(self, title: str) -> Grid:
        name, sheet = f"sheet {title}", self._values[title]
        with sheet._get_source() as source:  # read-only sheets do not tell of merged cells
            xml = source.read()
        check_extent(name, xml.count(b"<row"), xml.count(b"<c"))
        rows, blanks = {}, set()
        for number, cells in _filled_rows(name, sheet):
            rows[number] = [cell_of(cell.value) for cell in cells]
            blanks |= {(number, i) for i, cell in enumerate(cells) if cell.value is None and cell.data_type == "n"}
        if blanks and re.search(rb"<(\w+:)?f[ >]", xml):
            self._refuse_unsaved_results(name, title, blanks)
        filled = {number: cells for number, cells in rows.items() if any(cell != "" for cell in cells)}
        for merged in re.findall(rb'mergeCell ref="(\w+:\w+)"', xml):
            _fill_down(filled, merged.decode())
        return Grid(name, list(filled.items()))

    def _refuse_unsaved_results(self, name: str, title: str, blanks: set[tuple[int, int]]) -> None:
        """A formula that a program wrote has no result yet. Its cell would be read as empty, and so as a default."""
        for number, cells in _filled_rows(name, self._formulas[title]):
            for index, cell in enumerate(cells):
                if cell.data_type == "f" and (number, index) in blanks:
                    raise InputError(
                        f"{name}, row {number}, column {cell.column_letter}: the formula has no saved result. "
                        "Open the workbook in a spreadsheet program, and save it."
                    )


def _filled_rows(name: str, sheet: Any) -> Iterator[tuple[int, Sequence[Any]]]:
    sheet.reset_dimensions()  # a workbook may state them wrongly
    count = 0
    for number, cells in enumerate(sheet.iter_rows(), 1):
        count += len(cells)
        check_extent(name, number, count)
        if cells:
            yield number, cells


def _fill_down(rows: dict[int, list[Cell]], merged: str) -> None:
    """A cell merged over several rows shows its value in each of them."""
    column, top, _, bottom = (edge or 0 for edge in range_boundaries(merged))
    if top in rows and column <= len(rows[top]):
        for number in rows.keys() & range(top + 1, min(bottom, top + len(rows)) + 1):
            rows[number] += [""] * (column - len(rows[number]))
            rows[number][column - 1] = rows[top][column - 1]


def workbook_bytes(sheets: Mapping[str, Sequence[Sequence[Any]]]) -> bytes:
    """Make a workbook from rows, of which the first in each sheet is its header."""
    book = openpyxl.Workbook()
    book.remove(book.worksheets[0])
    for title, rows in sheets.items():
        if len(rows[0]) > MAX_COLUMNS:
            raise InputError(f"The table {title} has more columns than a sheet can hold. Write a folder instead.")
        sheet = book.create_sheet(title)
        sheet.freeze_panes = "B2"
        for number, row in enumerate(rows, 1):
            for column, value in enumerate(row, 1):
                _set(sheet.cell(number, column), value)
        for column, name in enumerate(rows[0], 1):
            sheet.cell(1, column).font = Font(bold=True)
            sheet.column_dimensions[get_column_letter(column)].width = max(len(name) + 3, 20 if column == 1 else 12)
    book.save(buffer := io.BytesIO())
    return buffer.getvalue()


def _set(cell: Any, value: Any) -> None:
    """Set a cell exactly. By default, openpyxl makes a formula of "=1+1" and rounds numbers to 16 digits."""
    cell.value = repr(value) if isinstance(value, float) else value
    if isinstance(value, float | str):
        cell.data_type = "n" if isinstance(value, float) else "s"
