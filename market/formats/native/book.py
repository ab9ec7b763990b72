"""Opening a case folder or a workbook as a `Book`: its settings, and its tables of typed rows."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from ...checks import MAX_PERIODS, MAX_UNITS
from ...errors import InputError
from ..options import ImportOptions
from ..problems import Place, Report, printable
from ..tables.cells import HEADER_WITHIN_ROWS, Grid, read_csv
from ..tables.columns import Header, spelling
from ..tables.table import Table, known_names, read_table
from ..tables.unknown_names import name_problem
from .settings import NewerFormatError, Settings, read_sheet, read_toml

# A file with one of these endings may have been meant as part of the case.
DATA_ENDINGS = (".csv", ".tsv", ".toml", ".xlsx", ".xls", ".ods", ".yaml", ".yml", ".ini")


@dataclass(frozen=True)
class Book:
    settings: Settings
    tables: dict[str, Table]  # one for each header asked for; empty where the case has none
    report: Report


def open_book(path: Path, headers: Mapping[str, Header], options: ImportOptions, base: Path | None = None) -> Book:
    """Read the tables that `headers` names. The first two, the fleet and the hours, are required.

    A folder takes the files that it lacks from the folder `base`.
    """
    report = Report(str(path))
    if path.is_dir():
        files = {file.name: file for folder in filter(None, (base, path)) for file in sorted(folder.iterdir())}
        settings, grids = _open_folder(files, headers, options, report)
    else:
        settings, grids = _open_workbook(path, headers, options, report)
    label = "{}.csv" if path.is_dir() else "sheet {}"
    return read_book(settings, grids, headers, label, options.decimal or settings.values.get("decimal"), report)


def read_book(
    settings: Settings,
    grids: Mapping[str, Callable[[], Grid]],
    headers: Mapping[str, Header],
    label: str,
    decimal: str | None,
    report: Report,
) -> Book:
    """Read each grid as a table. `label` is the pattern for a table's name in messages, such as "sheet {}"."""
    tables, unreadable = {}, False
    for index, (name, header) in enumerate(headers.items()):
        tables[name] = Table(label.format(name))
        try:
            if name in grids:
                grid = grids[name]()
                if index < 2:
                    _check_length(grid, (MAX_UNITS, MAX_PERIODS)[index])
                tables[name] = read_table(grid, header, decimal, report)
            if index < 2 and not tables[name].rows:
                lack = "has no rows below its header" if name in grids else "is missing"
                raise InputError(f"{tables[name].name} {lack}.")
        except InputError as error:
            report.whole_file(error)
            unreadable = True
    if unreadable:
        report.raise_faults()
    return Book(settings, tables, report)


def _check_length(grid: Grid, limit: int) -> None:
    """Refuse a table that is far too long before its cells are read. The exact limits are checked later."""
    if len(grid.rows) > limit + 2 * HEADER_WITHIN_ROWS:
        raise InputError(f"{grid.name} has {len(grid.rows):,} rows; the limit is {limit:,}.")


def _open_folder(
    files: Mapping[str, Path], headers: Mapping[str, Header], options: ImportOptions, report: Report
) -> tuple[Settings, dict[str, Callable[[], Grid]]]:
    known = [*(f"{name}.csv" for name in headers), "case.toml"]
    stems = {spelling(Path(name).stem) for name in known}
    names = [
        file.name
        for file in files.values()
        if not file.name.startswith((".", "~")) and not file.is_dir() and not file.name.endswith(("~", ".bak"))
        if file.suffix.lower() in DATA_ENDINGS or spelling(file.name.partition(".")[0]) in stems
    ]
    if "case.csv" in names and "case.toml" not in map(str.lower, names):
        known[-1] = "case.csv"  # as saved from a workbook's sheet, or from `Case.tables`
    found = _match(names, known, "file", report)
    settings = Settings()
    if "case.csv" in found:
        settings = read_sheet(read_csv(files[found["case.csv"]], options.encoding), options.decimal, report)
    if "case.toml" in found:
        try:
            settings = read_toml(files[found["case.toml"]], options.encoding, options.decimal, report)
        except NewerFormatError:
            raise
        except InputError as error:
            report.whole_file(error)
    encoding = options.encoding or settings.values.get("encoding")
    return settings, {
        name: partial(read_csv, files[found[f"{name}.csv"]], encoding, partial(known_names, header))
        for name, header in headers.items()
        if f"{name}.csv" in found
    }


def _open_workbook(
    path: Path, headers: Mapping[str, Header], options: ImportOptions, report: Report
) -> tuple[Settings, dict[str, Callable[[], Grid]]]:
    from ..tables.workbook import Workbook

    sheets = Workbook(path).sheets()
    found = _match(sheets, [*headers, "case"], "sheet", report)
    settings = read_sheet(sheets[found["case"]](), options.decimal, report) if "case" in found else Settings()
    return settings, {name: sheets[found[name]] for name in headers if name in found}


def _match(names: Iterable[str], known: list[str], kind: str, report: Report) -> dict[str, str]:
    """Return, for each known name, the file or sheet that has it in any spelling."""
    meanings = {spelling(name): name for name in known}
    if kind == "file":
        meanings |= {spelling(name.replace(".csv", ".tsv")): name for name in known}
    else:
        meanings |= {spelling(f"{name}.csv"): name for name in known} | {"casetoml": "case", "settings": "case"}
    meant = {name: meanings.get(spelling(name)) for name in names}
    found: dict[str, str] = {}
    for name, meaning in meant.items():
        if meaning and found.setdefault(meaning, name) != name:
            report.fault(Place(name), f"this and {found[meaning]} are the same {kind}. Keep one.")
    unknown = {name: Place(printable(name)) for name in meant if meant[name] is None}
    report.unknown(kind, unknown, partial(name_problem, known=known, present=found), report.title)
    return found
