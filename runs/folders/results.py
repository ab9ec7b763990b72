"""The tables and the summary of any kind of result, as files and back."""

import hashlib
import json
from collections.abc import Collection, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

import pandas as pd

from ...market.errors import InputError
from ..labels import quoted
from .documents import to_json
from .files import from_csv, remove_written, to_csv, write_result
from .manifest import read_manifest, shown

SUMMARY = "summary.json"  # written last, so it marks a finished folder
TABLE_RECORD = "tables.json"  # each table's length and digest, which show whether it was sorted or cut since
PLOTS, REPORT = "plots/", "report.html"
# The columns in which `7` is a name and not a number.
TEXT_COLUMNS = (
    *("unit", "unit_names", "firm", "player", "owner", "technology"),
    *("case", "scenario", "bus", "line", "pricing", "design"),
)

Files = Mapping[str, str | bytes]
# The columns that tell a table's rows apart, each with its values in order, or with `None` for rising numbers.
Order = Mapping[str, Sequence[Any] | None]


def result_files(summary: Mapping[str, Any], tables: Mapping[str, pd.DataFrame], others: Files | None = None) -> Files:
    texts = {name: to_csv(table) for name, table in tables.items()}
    record = {name: {"rows": len(tables[name]), "digest": _digest(text)} for name, text in texts.items()}
    summary = {key: value for key, value in summary.items() if key != "folder"}
    files = {f"{name}.csv": text for name, text in texts.items()}
    return {**files, **(others or {}), TABLE_RECORD: to_json(record), SUMMARY: to_json(summary)}


def write_results(folder: Path, files: Files) -> None:
    """Write the files, after removing any plots and report that were drawn from the old tables."""
    record = folder / TABLE_RECORD
    if not record.exists() or record.read_text("utf-8", "replace") != files[TABLE_RECORD]:
        remove_written(folder, only=(PLOTS, REPORT))
    summary = json.loads(files[SUMMARY]) | {"format_version": read_manifest(folder)["format_version"]}
    for name, content in {**files, SUMMARY: to_json(summary)}.items():
        write_result(folder, name, content)


def result_folder(path: str | Path, kind: str) -> Path:
    folder = Path(path).expanduser()
    if (stored := read_manifest(folder)["kind"]) != kind:
        raise InputError(f"{folder} holds the results of `{stored}`, not of `{kind}`.")
    return folder


def not_finished(folder: Path) -> str:
    kind = read_manifest(folder)["kind"]
    return f"The results in {folder} are not finished. Repeat `bidgame {kind}` with --out {quoted(folder)}"


@contextmanager
def reading_summary(folder: Path) -> Iterator[Any]:
    """Yield the summary of a finished folder. If the caller misses a key in it, the file is reported as damaged."""
    if not (folder / SUMMARY).exists():
        raise InputError(not_finished(folder))
    try:
        yield json.loads((folder / SUMMARY).read_bytes())
    except InputError:
        raise
    except (ValueError, KeyError, TypeError, AttributeError) as error:
        raise InputError(f"{folder / SUMMARY} is damaged ({type(error).__name__}: {error}).") from error


def read_table(
    folder: Path,
    name: str,
    order: Order,
    *,
    rows: int | None = None,
    columns: Collection[str] = (),
    distinct: bool = True,
) -> pd.DataFrame:
    """Read a stored table. If it was sorted in a spreadsheet it is put back in order, and if it was cut it is refused.

    It must have `columns`, and those that are not in `TEXT_COLUMNS` must hold numbers. `rows` is the expected length,
    for older folders that do not record it.
    """
    file, recorded = folder / f"{name}.csv", {}
    try:
        table = from_csv(content := file.read_bytes(), TEXT_COLUMNS)
    except (OSError, ValueError) as error:
        raise InputError(f"Cannot read {file}: {getattr(error, 'strerror', error)}") from error
    with suppress(OSError, ValueError, LookupError, TypeError):
        recorded = dict(json.loads((folder / TABLE_RECORD).read_bytes())[name])
    if recorded.get("digest") == _digest(content):
        return table
    table, rows = table.dropna(how="all"), recorded.get("rows", rows)
    for column in columns:
        if column not in table:
            raise InputError(f"{file} is damaged: it has no column {column!r}.")
        wrong = table[column].notna() & pd.to_numeric(table[column], errors="coerce").isna()
        if column not in TEXT_COLUMNS and wrong.any():
            raise InputError(f"{file} is damaged: row {table.index[wrong][0] + 2}, column {column!r} is not a number.")
    if rows is not None and len(table) != rows:
        raise InputError(f"{file} is damaged: it has {len(table):,} rows, and was written with {rows:,}.")
    if (repeated := table.duplicated()).any() and distinct:
        raise InputError(f"{file} is damaged: row {table.index[repeated][0] + 2} repeats an earlier one.")
    if keys := [key for key in order if key in table]:
        table = table.sort_values(keys, kind="stable", key=lambda column: _ranks(column, order[str(column.name)]))
    return table.reset_index(drop=True)


def _ranks(column: "pd.Series[Any]", values: Sequence[Any] | None) -> "pd.Series[Any]":
    if values is None:
        return pd.to_numeric(column, errors="coerce")
    return column.map(shown).map({shown(value): rank for rank, value in reversed(list(enumerate(values)))})


def _digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()[:16]
