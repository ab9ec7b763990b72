"""A table's cells as they were saved, before any of them has a meaning."""

import csv
import datetime
import io
import re
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from decimal import Decimal
from itertools import islice
from numbers import Real
from pathlib import Path

from ...errors import InputError
from ...names import tidy
from ..text.decoding import decode, read_bytes

Cell = str | float  # an empty cell is ""
NumberedRows = list[tuple[int, list[Cell]]]
FLAGS = {"true": True, "yes": True, "y": True, "1": True, "1.0": True}
FLAGS |= {"false": False, "no": False, "n": False, "0": False, "0.0": False}
SEPARATORS = ",;\t|"
HEADER_WITHIN_ROWS = 50
MAX_ROWS = 1_100_000  # just above the rows of a spreadsheet
MAX_CELLS = 20_000_000


@dataclass(frozen=True)
class Grid:
    name: str
    rows: NumberedRows  # those that are not empty, with the numbers that a spreadsheet gives them
    separator: str | None = None  # None for a sheet


def cell_of(value: object) -> Cell:
    """Return the cell for a value from a workbook or a DataFrame."""
    if isinstance(value, Real | Decimal) and not isinstance(value, bool):
        return float(value)
    if isinstance(value, datetime.timedelta):
        value = datetime.datetime(2000, 1, 1) + value
        return f"{value.hour + 24 * (value.day - 1)}:{value:%M:%S}"
    return "" if value is None else tidy(str(value)).strip()


def check_extent(name: str, rows: int, cells: int) -> None:
    for what, size, limit in (("rows", rows, MAX_ROWS), ("cells", cells, MAX_CELLS)):
        if size > limit:
            raise InputError(f"{name} has more {what} than the limit of {limit:,}.")


def read_csv(path: Path, encoding: str | None, known_names: Callable[[list[str]], int] = len) -> Grid:
    """Read a CSV file. Unless it declares its separator, use the one that gives a row with the most known names."""
    text = decode(read_bytes(path), path.name, encoding).rstrip("\x1a")
    check_extent(path.name, max(map(text.count, "\r\n")), max(map(text.count, SEPARATORS)))
    if declared := re.match(r'"?sep=([^"\r\n])"?[,;\t]*(\r\n?|\n)', text, re.IGNORECASE):
        separator, text = declared[1], text[declared.end() :]
    else:
        top = text[: 2**20].splitlines()[:HEADER_WITHIN_ROWS]
        separator = max(SEPARATORS, key=lambda mark: max(map(known_names, _loose_rows(top, mark)), default=0))
    return Grid(path.name, list(_rows(text, separator, path.name)), separator)


def _loose_rows(lines: Iterable[str], separator: str) -> Iterator[list[str]]:
    """Split the lines that could be a header. A line of numbers alone cannot be one."""
    for line in lines:
        if re.search("[A-Za-z]{3}", line):
            yield [cell.strip(' "') for cell in islice(line.split(separator), 100)]


def _rows(text: str, separator: str, name: str) -> Iterator[tuple[int, list[Cell]]]:
    # Strict, because a stray quotation mark would swallow the rows after it.
    reader = csv.reader(io.StringIO(text, newline=None), delimiter=separator, skipinitialspace=True, strict=True)
    number = 0
    try:
        for number, raw in enumerate(reader, 1):
            cells: list[Cell] = [tidy(cell).strip() for cell in raw]
            if any(cells):
                yield number, cells
    except csv.Error as error:
        raise InputError(
            f"{name}, row {number + 1}: a quotation mark is out of place, or a cell is too long ({error})."
        ) from None
