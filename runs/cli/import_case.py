"""`bidgame import`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from ..options.game import IMPORT_OPTIONS
from .check import show
from .flags import as_command

if TYPE_CHECKING:
    from ..case_summary import CaseSummary

SourceArgument = Annotated[
    str,
    typer.Argument(
        metavar="SOURCE",
        help="A workbook, or a case of pglib-uc, Egret, RTS-GMLC, PyPSA, MATPOWER or UnitCommitment.jl.",
    ),
]
CaseOutFlag = Annotated[Path, typer.Option(metavar="DIR", help="A new or empty folder, or a new .xlsx file.")]


@as_command(show, options=IMPORT_OPTIONS, reads_case=True)
def command(source: SourceArgument, out: CaseOutFlag, **options: Any) -> "CaseSummary":
    """Convert a case to a case folder."""
    from ..commands.import_case import import_case

    return import_case(source, out, **options)
