"""Typed access to another tool's data: a JSON object, or a row of a CSV file."""

import gzip
import io
import json
import math
import zlib
from collections import Counter
from collections.abc import Collection
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from ...errors import InputError
from ...faults import shown
from ..options import ImportOptions
from ..problems import Place, Report, printable, some
from ..tables.cells import FLAGS, read_csv
from ..tables.columns import Column
from ..tables.notation import Notation
from ..text.decoding import MAX_FILE_BYTES, decode, read_bytes

GZIP_MARK = b"\x1f\x8b"


@dataclass(frozen=True)
class Record:
    """Values by key. A bad value is reported and replaced by a placeholder, so that reading can go on."""

    values: dict[str, Any]
    place: Place
    report: Report

    def __contains__(self, key: str) -> bool:
        return self.values.get(key) is not None

    def refuse(self, key: str, problem: str) -> None:
        self.report.fault(self._place_of(key), problem)

    def number(self, key: str, default: float | None = None) -> float:
        if key not in self and default is not None:
            return default
        return self.to_number(key, self.values.get(key))

    def limit(self, key: str, default: float) -> float:
        """Return a number that may be infinite."""
        with suppress(TypeError, ValueError):
            if math.isinf(number := float(self.values.get(key, ""))):
                return number
        return self.number(key, default)

    def to_number(self, key: str, value: Any) -> float:
        try:
            if math.isfinite(number := float(value)):
                return number
        except (TypeError, ValueError, OverflowError):
            pass
        self.refuse(key, "is missing." if value is None else f"must be a finite number, not {shown(value)}.")
        return math.nan

    def numbers(self, key: str, count: int) -> tuple[float, ...]:
        values = self.items(key)
        if len(values) != count:
            self.refuse(key, f"has {len(values):,} values for {count:,} periods.")
            return (math.nan,) * count
        return tuple(self.to_number(f"{key}[{index}]", value) for index, value in enumerate(values))

    def flag(self, key: str, default: bool = False) -> bool:
        if key in self and (word := str(self.values[key]).lower()) in FLAGS:
            return FLAGS[word]
        if key in self:
            self.refuse(key, f"must be true or false, not {shown(self.values[key])}.")
        return default

    def text(self, key: str, default: str | None = None) -> str:
        if key not in self and default is None:
            self.refuse(key, "is missing.")
        return str(self.values[key]) if key in self else default or ""

    def items(self, key: str) -> list[Any]:
        if isinstance(values := self.values.get(key), list) and values:
            return values
        self.refuse(key, "is missing." if values is None else f"must be a list of values, not {shown(values)}.")
        return []

    def child(self, key: str) -> "Record":
        """Return the object under this key. An absent one is empty."""
        return self._nested(key, self.values[key] if key in self else {})

    def children(self, key: str) -> dict[str, "Record"]:
        parent = self.child(key)
        return {name: parent.child(name) for name in parent.values}

    def listed(self, key: str) -> list["Record"]:
        return [self._nested(f"{key}[{index}]", value) for index, value in enumerate(self.items(key))]

    def _nested(self, key: str, value: Any) -> "Record":
        if not isinstance(value, dict):
            self.refuse(key, f"must be an object, not {shown(value)}.")
            return Record({}, self.place, Report(""))  # what it lacks is no further fault
        return Record(value, self._place_of(key), self.report)

    def _place_of(self, key: str) -> Place:
        key = printable(key)
        return replace(self.place, column=f"{self.place.column}.{key}" if self.place.column else key)


def read_json(path: Path, encoding: str | None, report: Report) -> Record:
    """Return the file's object, which is empty if it is some other kind of file."""

    def without_duplicates(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        if len(values := dict(pairs)) < len(pairs):
            repeated = (shown(key) for key, count in Counter(key for key, _ in pairs).items() if count > 1)
            raise InputError(f"{path}: duplicate names in one object: {some(repeated)}.")
        return values

    data = _unpacked(path)
    if not path.name.lower().endswith((".json", ".json.gz")) and b"{" not in data[:100]:
        return Record({}, Place(path.name), report)
    text = decode(data, str(path), encoding)
    try:
        # Whole numbers as floats: Python refuses very long integers.
        document = json.loads(text, object_pairs_hook=without_duplicates, parse_int=float)
    except json.JSONDecodeError as error:
        raise InputError(f"{path}, line {error.lineno}, column {error.colno}: not JSON: {error.msg}.") from None
    except RecursionError:
        raise InputError(f"{path} is nested too deeply to be a case.") from None
    return Record(document if isinstance(document, dict) else {}, Place(path.name), report)


def _unpacked(path: Path) -> bytes:
    if not (data := read_bytes(path)).startswith(GZIP_MARK):
        return data
    try:
        data = gzip.GzipFile(fileobj=io.BytesIO(data)).read(MAX_FILE_BYTES + 1)
    except (OSError, EOFError, zlib.error) as error:
        raise InputError(f"{path} is compressed, but cannot be unpacked: {error}.") from None
    if len(data) > MAX_FILE_BYTES:
        raise InputError(f"{path} unpacks to more than the limit, {MAX_FILE_BYTES // 2**20} MB.")
    return data


def read_rows(path: Path, options: ImportOptions, report: Report, blanks: Collection[str] = ()) -> list[Record]:
    """Read a CSV file with a header row. A missing file has no rows. Empty cells and `blanks` become None."""
    if not path.exists():
        return []
    grid = read_csv(path, options.encoding)
    if not grid.rows:
        raise InputError(f"{path} is empty.")
    (header_row, cells), *body = grid.rows
    titles = [str(cell) for cell in cells]
    if repeated := [shown(title) for title, count in Counter(titles).items() if count > 1 and title]:
        report.fault(Place(grid.name, header_row), f"the header has {some(repeated)} twice.")
    records, absent = [], {"", *blanks}
    cells_of = (cell for _, cells in body for cell in cells)
    notation = None if grid.separator == "," else Notation(cells_of, grid.separator, options.decimal)
    for number, cells in body:
        place = Place(grid.name, number)
        if len(cells) != len(titles):
            report.fault(place, f"has {len(cells)} cells, but the header has {len(titles)}.")
        values = dict.fromkeys(titles)
        for title, cell in zip(titles, cells, strict=False):
            if cell not in absent:
                values[title] = _with_point(cell, notation) if notation else cell
        records.append(Record(values, place, report))
    return records


def _with_point(cell: Any, notation: Notation) -> Any:
    """Turn a decimal comma into a point. These tools write points, but a spreadsheet may have saved the file."""
    if "," in cell or notation.mark == ",":
        with suppress(InputError):
            return cell if cell.isdigit() else repr(notation.number(cell, Column("")))
    return cell
