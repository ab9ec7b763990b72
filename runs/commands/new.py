"""`new`: a small case to edit into one's own."""

from dataclasses import replace
from pathlib import Path

from ...market.formats import builtin_folder, load_case, name_of
from ..case_summary import CaseSummary
from .import_case import import_case


def new(folder: str | Path) -> CaseSummary:
    """Write the starter case to a new folder, or to a workbook if the path ends in .xlsx."""
    return import_case(replace(load_case(builtin_folder("starter")), name=name_of(Path(folder))), folder)
