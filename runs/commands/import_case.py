"""`import`: any case that bidgame can read, as a case folder."""

from pathlib import Path
from typing import Unpack

from ...market.clearing import choose_engine
from ...market.formats import write_case
from ..calls import CaseSource, read_call
from ..case_summary import CaseSummary
from ..options.auction import adjusted_case
from ..options.game import IMPORT_OPTIONS
from ..options.keywords import ImportKeywords
from ..options.signatures import showing_keywords


@showing_keywords()
def import_case(source: CaseSource, out: str | Path | None = None, **options: Unpack[ImportKeywords]) -> CaseSummary:
    """Read a case and, with `out`, write it to that new folder. The case itself is the result's `case`."""
    case = adjusted_case(*read_call(source, options, IMPORT_OPTIONS))
    folder = None if out is None else Path(out).expanduser()
    if folder is not None:
        write_case(case, folder)
    first = case.scenario(case.scenarios[0].name) if case.scenarios else case
    return CaseSummary(case=case, choice=choose_engine(first), folder=folder)
