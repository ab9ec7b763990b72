"""A study as files: a case folder with technologies.csv in place of units.csv."""

import math
from collections.abc import Iterator
from pathlib import Path

from ..market.errors import InputError
from ..market.faults import LARGEST_NUMBER, LONGEST_NAME, shown
from ..market.formats import ImportOptions
from ..market.formats.native.book import open_book
from ..market.formats.native.layout import TABLES
from ..market.formats.native.reading import CaseReader
from ..market.formats.native.writing import folder_files, rows_by_table
from ..market.formats.tables.columns import Column, Header
from ..market.formats.tables.table import Row, Table
from .builtin import BUILTIN_STUDIES
from .study import Study, Technology

TECHNOLOGIES = "technologies"
STUDY_FOLDER = "study"  # within a result folder
TERMS = [Column("annuity_per_mw"), Column("min_units"), Column("max_units"), Column("renewable", bool)]
STUDY_TABLES = {TECHNOLOGIES: Header([*TABLES["units"].columns, *TERMS])} | {
    name: header for name, header in TABLES.items() if name != "units"
}
# What these tables describe depends on a unit's own past, or needs a unit's name in the market.
NOT_IN_A_STUDY = {"cold_starts": "cold starts", "reservoirs": "reservoirs", "reserves": "further reserve products"}


def load_study(source: str | Path, options: ImportOptions | None = None) -> Study:
    """Read a built-in study, a study folder or a workbook. A folder goes before the built-in study of its name."""
    path = Path(source).expanduser()
    is_study_folder = path.is_dir() and any(file.stem.lower() == TECHNOLOGIES for file in path.iterdir())
    if source in BUILTIN_STUDIES and not is_study_folder:
        return BUILTIN_STUDIES[str(source)]()
    if (path / "manifest.json").is_file() and (path / STUDY_FOLDER).is_dir():  # its technologies.csv is a result
        raise InputError(f"{str(source)!r} is a result folder. Its study is in {path / STUDY_FOLDER}.")
    if not (is_study_folder or (path.is_file() and path.suffix.lower() == ".xlsx")):
        lack = "is not a folder with technologies.csv and hours.csv" if path.exists() else "was not found"
        raise InputError(f"{str(source)!r} {lack}. The built-in studies are {', '.join(BUILTIN_STUDIES)}.")
    book = open_book(path, STUDY_TABLES, options or ImportOptions())
    table = book.tables[TECHNOLOGIES]
    for row in table.rows:
        for column, problem in _faults(row):
            book.report.fault(table.place(row, column), problem)
    for name, feature in NOT_IN_A_STUDY.items():
        if book.tables[name].rows:
            book.report.whole_file(InputError(f"{book.tables[name].name}: a study cannot have {feature}."))
    name = "".join(filter(str.isprintable, path.resolve().stem))[:LONGEST_NAME].strip()
    case = CaseReader(book, fleet=TECHNOLOGIES).case(name)
    if case.scenarios:
        raise InputError(f"{path}: a study is one horizon, and cannot have scenarios. Number its hours throughout.")
    return Study(case=case, technologies=tuple(_technologies(table)))


def study_files(study: Study) -> dict[str, bytes]:
    """Return the files of a folder that reads back as this study."""
    tables = rows_by_table(study.case)
    header, *units = tables.pop("units")
    terms = ([each.annuity_per_mw, each.min_units, each.max_units, each.renewable] for each in study.technologies)
    rows = [[*unit, *more] for unit, more in zip(units, terms, strict=True)]
    return folder_files(study.case, tables | {TECHNOLOGIES: [[*header, *(column.name for column in TERMS)], *rows]})


def _faults(row: Row) -> Iterator[tuple[str, str]]:
    values, name = row.values, shown(row.values["name"])
    if values.get("renewable"):
        return
    if "annuity_per_mw" not in values:
        yield "annuity_per_mw", f"{name} has no annuity. Give its yearly cost per MW, or mark it renewable."
    elif not 0 < values["annuity_per_mw"] <= LARGEST_NUMBER:
        yield "annuity_per_mw", f"the annuity of {name} must be above 0, not {shown(values['annuity_per_mw'])}."
    if values["max_mw"] == 0:
        yield "max_mw", f"a unit of {name} must be larger than 0 MW."
    for column in ("min_units", "max_units"):
        if not (values.get(column, 0) >= 0 and values.get(column, 0) % 1 == 0):
            yield column, f"must be a whole number of 0 or more, not {shown(values[column])}."
    if values.get("min_units", 0) > values.get("max_units", math.inf):
        yield "min_units", f"{shown(values['min_units'])} is above max_units, {shown(values['max_units'])}."


def _technologies(table: Table) -> Iterator[Technology]:
    for values in (row.values for row in table.rows):
        if values.get("renewable"):
            yield Technology(name=values["name"], renewable=True)
        else:
            limits = {column: int(values[column]) for column in ("min_units", "max_units") if column in values}
            yield Technology(name=values["name"], annuity_per_mw=values["annuity_per_mw"], renewable=False, **limits)
