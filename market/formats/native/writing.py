"""Writing a `Case` as a folder or a workbook, from which the same case is read back."""

import csv
import io
import json
import secrets
import shutil
from collections.abc import Iterator
from dataclasses import MISSING, fields
from pathlib import Path
from typing import Any

from ...case import Case, total_demand_mw
from ...errors import InputError
from ...parts import BOTH_RAMPS, RAMPS
from ..text.guarding import guard_text
from .layout import LIMIT_SERIES, SERIES, TABLES
from .settings import CASE_KEYS, format_version_of

Values = dict[str, Any]
# Written even at their defaults, so that the columns are there to fill in.
ALWAYS_WRITTEN = {"min_mw", "no_load_cost", "start_cost", "strategic", "direction", "price_step", "demand_share"}
TO_FILL_IN = ("limit_mw", "reactance")  # columns of lines that are written even if they are empty


def write_case(case: Case, path: str | Path) -> None:
    """Write a case folder, or a workbook if the path ends in .xlsx. The path must be new, or an empty folder."""
    path = Path(path).expanduser()
    is_workbook = path.suffix.lower() == ".xlsx"
    tables = rows_by_table(case)
    try:
        if path.exists() and (is_workbook or not path.is_dir() or any(path.iterdir())):
            raise InputError(f"{path} already exists, and is not an empty folder. Choose a new path for the case.")
        if is_workbook:
            from ..tables.workbook import workbook_bytes

            _write_whole(path, workbook_bytes({**tables, "case": [("key", "value"), *_stored_settings(case).items()]}))
        else:
            _write_whole(path, folder_files(case, tables))
    except OSError as error:
        raise InputError(f"Cannot write {path}: {error.strerror or error}.") from None


def folder_files(case: Case, tables: dict[str, list[list[Any]]]) -> dict[str, bytes]:
    """Return the files of a folder that has these tables and the case's settings."""
    lines = (f"{key} = {json.dumps(value, ensure_ascii=False)}\n" for key, value in _stored_settings(case).items())
    return {f"{name}.csv": _csv(rows) for name, rows in tables.items()} | {"case.toml": "".join(lines).encode()}


def _stored_settings(case: Case) -> Values:
    return {"format_version": format_version_of(case), **settings_of(case)}


def settings_of(case: Case) -> Values:
    return {**_values(case, [key.name for key in CASE_KEYS]), "name": case.name}


def rows_by_table(case: Case) -> dict[str, list[list[Any]]]:
    """Return the tables that have rows, each with its header first. A cell that takes its default may be None."""
    return {name: _with_header(name, rows) for name, rows in _tables(case).items() if rows}


def _write_whole(path: Path, content: bytes | dict[str, bytes]) -> None:
    """Write to a draft and then move it into place, so that a failure leaves no partial case."""
    existing = path.is_dir()
    draft = (path if existing else path.parent) / f".draft-{secrets.token_hex(4)}"
    draft.mkdir(parents=True)
    try:
        files = content if isinstance(content, dict) else {path.name: content}
        for name, data in files.items():
            (draft / name).write_bytes(data)
        if isinstance(content, dict) and not existing:
            draft.rename(path)
        else:
            for name in reversed(files):  # units.csv, which makes it a case, comes last
                (draft / name).rename(draft.parent / name)
    finally:
        shutil.rmtree(draft, ignore_errors=True)


def _tables(case: Case) -> dict[str, list[Values]]:
    units = case.units
    tables = {
        "units": [_values(unit) for unit in units],
        "hours": [{"hour": period + 1, "demand_mw": _plain(mw)} for period, mw in enumerate(case.demand_mw)],
        "steps": [{"unit": unit.name, **_values(step)} for unit in units for step in unit.steps],
        "cold_starts": [{"unit": unit.name, **_values(start)} for unit in units for start in unit.cold_starts],
        "reservoirs": [{"unit": unit.name, **_values(unit.reservoir)} for unit in units if unit.reservoir],
        "reserves": [_values(product) for product in case.other_reserves],
        "reserve_offers": [{"reserve": p.name, **_values(offer)} for p in case.other_reserves for offer in p.offers],
        "bids": [_values(bid) for bid in case.bids],
        "lines": [_values(line) for line in case.lines],
        "buses": [_values(bus) for bus in case.buses],
        "scenarios": [{"scenario": one.name, "weight": _plain(one.weight)} for one in case.scenarios],
    }
    times = ({"scenario": one.name, "hour": hour + 1} for one in case.scenarios for hour in range(one.periods))
    for row, time in zip(tables["hours"], times, strict=False):
        row |= time
    if len({one.periods for one in case.scenarios}) > 1:
        for row, one in zip(tables["scenarios"], case.scenarios, strict=True):
            row["periods"] = one.periods
    if case.demand_mw == total_demand_mw(case.buses):  # so that a user who edits a bus need not edit the total
        for row in tables["hours"]:
            del row["demand_mw"]
    if all(row.get(RAMPS[0]) == row.get(RAMPS[1]) for row in tables["units"]):
        for row in tables["units"]:
            row[BOTH_RAMPS], _ = (row.pop(ramp, None) for ramp in RAMPS)
    for column, series in [*([("reserve_mw", case.reserve_mw)] if any(case.reserve_mw) else []), *_series(tables)]:
        for row, value in zip(tables["hours"], series, strict=True):
            row[column] = _plain(value)
    return tables


def _series(tables: dict[str, list[Values]]) -> Iterator[tuple[str, Any]]:
    """Move the series out of their owners' rows. A constant one stays as a number, if its table has that column."""
    for row in tables["lines"]:
        yield from ((f"{column}:{row['name']}", row[field]) for field, column in LIMIT_SERIES.items() if field in row)
    for field, table in SERIES.items():
        for row in tables[table] if table != "lines" else ():
            series = row.pop(field, ())
            if len(set(series)) == 1 and TABLES[table].column(field):
                row[field] = _plain(series[0])
            elif len(series):
                yield f"{field}:{row.get('name', row.get('unit'))}", series


def _values(part: Any, names: list[str] | None = None) -> Values:
    """Return the fields that differ from their defaults."""
    values = {}
    for field in fields(part):
        value = getattr(part, field.name)
        if field.name in SERIES or field.default is MISSING or field.name in ALWAYS_WRITTEN or value != field.default:
            values[field.name] = bool(value) if field.type is bool else _plain(value)
    return {name: value for name, value in values.items() if names is None or name in names}


def _plain(value: Any) -> Any:
    """Make any kind of number an int where it is whole, and otherwise a float."""
    if not hasattr(value, "__float__") or hasattr(value, "__len__"):
        return value
    return int(value) if value % 1 == 0 else float(value)


def _with_header(table: str, rows: list[Values]) -> list[list[Any]]:
    filled = dict.fromkeys(column for row in rows for column, value in row.items() if value is not None)
    shown = {*filled, *(TO_FILL_IN if table == "lines" else ())}
    known = [column.name for column in TABLES[table].columns if column.name in shown]
    known.sort(key=lambda column: column != "scenario")
    columns = known + [column for column in filled if ":" in column]
    return [columns, *([row.get(column) for column in columns] for row in rows)]


def _csv(rows: list[list[Any]]) -> bytes:
    def cell(value: Any) -> Any:
        return guard_text(value) if isinstance(value, str) else str(value).lower() if isinstance(value, bool) else value

    csv.writer(buffer := io.StringIO(), lineterminator="\n").writerows([map(cell, row) for row in rows])
    text = buffer.getvalue()
    return text.encode("ascii" if text.isascii() else "utf-8-sig")  # Excel needs the mark to see UTF-8
