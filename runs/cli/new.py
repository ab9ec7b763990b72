"""`bidgame new`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from .check import show
from .flags import as_command

if TYPE_CHECKING:
    from ..case_summary import CaseSummary


@as_command(show)
def command(
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="A new folder, or .xlsx.")],
) -> "CaseSummary":
    """Write a small case to edit into your own."""
    from ..commands.new import new

    return new(folder)
