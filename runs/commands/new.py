"""`new`: a small case to edit into one's own."""

from dataclasses import replace
from pathlib import Path

from ...market.clearing import choose_engine
from ...market.formats import builtin_folder, load_case, name_of, write_case
from ..case_summary import CaseSummary


def new(folder: str | Path) -> CaseSummary:
    """Write the starter case to a new folder, or to a workbook if the path ends in .xlsx."""
    path = Path(folder).expanduser()
    case = replace(load_case(builtin_folder("starter")), name=name_of(path))
    write_case(case, path)
    return CaseSummary(case=case, choice=choose_engine(case), folder=path)
