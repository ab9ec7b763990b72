"""The settings of a case: the keys of case.toml, or the rows of the sheet `case`."""

import re
import tomllib
from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import partial
from itertools import dropwhile
from pathlib import Path
from typing import Any

from ...case import Case
from ...errors import InputError, notify
from ...faults import shown
from ..problems import Place, Report
from ..tables.cells import Cell, Grid
from ..tables.columns import Column, Header, columns_of
from ..tables.notation import MARK_NAMES, Notation
from ..tables.unknown_names import column_problem
from ..text.decoding import decode, read_bytes, unicode_text

FORMAT_VERSION = 2
CASE_KEYS = columns_of(Case)
KEYS = Header([*CASE_KEYS, Column("format_version"), Column("encoding", str), Column("decimal", str)])
MAX_TOML_BYTES = 2**16


class NewerFormatError(InputError):
    """The case is from a later release, so it is not checked any further."""


@dataclass
class Settings:
    values: dict[str, Any] = field(default_factory=dict)
    places: dict[str, Place] = field(default_factory=dict)


def read_toml(path: Path, encoding: str | None, decimal: str | None, report: Report) -> Settings:
    if path.stat().st_size > MAX_TOML_BYTES:
        raise InputError(f"{path.name} is larger than the limit of {MAX_TOML_BYTES // 1024} kB.")
    text = _text(path, encoding)
    document = _parse(path.name, text)
    lines = {line.partition("=")[0].strip(): number for number, line in enumerate(text.splitlines(), 1)}
    places = (Place(path.name, None, f"line {lines[key]}, {key}" if key in lines else shown(key)) for key in document)
    return _typed(zip(document, document.values(), places, strict=True), decimal, report)


def _text(path: Path, encoding: str | None) -> str:
    """Decode case.toml, which may name its own code page. Letters in comments need no code page."""
    data = read_bytes(path)
    if (text := unicode_text(data)) is None:
        text = data.decode("ascii", "replace")
        if re.search(r"(?m)^[^#\n]*(\ufffd|[\"'].*\ufffd.*[\"'])", text.replace("\r", "\n")):
            stated = re.search(r"""(?im)^\s*encoding\s*=\s*["'](.+?)["']""", text)
            text = decode(data, path.name, encoding or (stated[1] if stated else None))
    return re.sub(r"\r\n?", "\n", text)


def _parse(name: str, text: str) -> dict[str, Any]:
    text = re.sub(r"(?m)^```.*", "", text)  # the fence of a copy from a README
    text = re.sub(r"(?m)^[^=\n]*=\s*", lambda key: key[0].replace("\xa0", " "), text)
    try:
        return tomllib.loads(text)
    except (ValueError, RecursionError) as error:
        number = re.search(r"line (\d+)", str(error))
        line = text.split("\n")[int(number[1]) - 1] if number else text.rstrip().rpartition("\n")[2]
        raise InputError(
            f"{name} is not valid TOML: {error}. The line is {shown(line)}. "
            'Write numbers as price_cap = 150.5 and text as currency = "EUR".'
        ) from None


def read_sheet(grid: Grid, decimal: str | None, report: Report, /, **keywords: Cell) -> Settings:
    """Read rows of keys and values. Any of the `keywords` replaces the row with the same key."""
    given = [(key, value, Place(key)) for key, value in keywords.items()]
    kept = [row for row in _entries(grid) if not (key := KEYS.column(row[0])) or key.name not in keywords]
    return _typed(kept + given, decimal, report)


def _entries(grid: Grid) -> list[tuple[str, Any, Place]]:
    """Return each row's key, value and place. A title, a header and any note after the value are passed over."""
    entries = []
    for number, cells in grid.rows:
        key, value = [*dropwhile(lambda cell: cell == "", cells), ""][:2]
        if KEYS.column(value) and not KEYS.column(key):  # the columns are the other way round
            key, value = value, key
        if value != "" and "value" not in (str(key).lower(), str(value).lower()):
            entries.append((str(key), value, Place(grid.name, None, f"row {number}, {shown(key)}")))
        elif value == "" and (column := KEYS.column(key)):
            notify(f"{grid.name}, row {number}: {column.name} has no value beside it.")
    return entries


def _typed(entries: Iterable[tuple[str, Any, Place]], decimal: str | None, report: Report) -> Settings:
    entries = list(entries)
    columns = [KEYS.column(key) for key, _, _ in entries]
    stated = {column.name: entry[1] for column, entry in zip(columns, entries, strict=True) if column}
    _check_version(stated.get("format_version", FORMAT_VERSION), report.title)
    numbers = [stated.get(column.name) for column in KEYS.columns if column.kind is float]
    notation = Notation(numbers, None, decimal or next((m for m in MARK_NAMES if m == stated.get("decimal")), None))
    settings, unknown = Settings(), {}
    for column, (key, value, place) in zip(columns, entries, strict=True):
        if isinstance(value, dict):
            report.fault(place, f"unknown section [{key}]. The keys stand at the top of the file, in no section.")
        elif column is None:
            unknown[key] = place
        elif column.name in settings.places:
            report.fault(place, f"{column.name} is given twice.")
        else:
            settings.places[column.name] = place
            try:
                settings.values[column.name] = _value(value, column, notation)
            except InputError as error:
                report.fault(place, str(error))
    for source in dict.fromkeys(place.source for place in unknown.values()):
        report.unknown("key", unknown, partial(column_problem, header=KEYS, present=stated), source)
    return settings


def format_version_of(case: Case) -> int:
    """Return the oldest format that can hold a case, so that earlier releases can read as many cases as possible."""
    return 2 if case.scenarios or case.lines or case.buses else 1


def _check_version(version: Any, title: str) -> None:
    if str(version).removesuffix(".0") not in map(str, range(1, FORMAT_VERSION + 1)):
        raise NewerFormatError(
            f"{title} has format_version {shown(version)}, and this bidgame reads up to {FORMAT_VERSION}. "
            "A case from a newer bidgame needs that release: upgrade bidgame."
        )


def _value(value: Any, column: Column, notation: Notation) -> Any:
    if isinstance(value, bool) or not isinstance(value, str | int | float):
        raise InputError(f"must be {'text' if column.kind is str else 'a number'}, not {shown(value)}.")
    if column.name == "decimal" and value not in MARK_NAMES:
        raise InputError(f'must be "." or ",", not {shown(value)}.')
    if column.kind is str:
        return value.strip() if isinstance(value, str) else shown(value)
    return notation.number(str(value).strip() if not isinstance(value, float) else value, column)
