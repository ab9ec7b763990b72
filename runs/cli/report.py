"""`bidgame report`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from .flags import as_command
from .plot import FolderArgument, ReplaceFlag, RoundFlag, ScenarioFlag
from .terminal import say

if TYPE_CHECKING:
    from ..commands.report import Report


def show(result: "Report") -> None:
    say(str(result.file))


@as_command(show)
def command(
    folder: FolderArgument,
    round: RoundFlag = None,
    scenario: ScenarioFlag = None,
    out: Annotated[Path | None, typer.Option(metavar="FILE", help="The page to write; else DIR/report.html.")] = None,
    overwrite: ReplaceFlag = False,
) -> "Report":
    """Write saved results as one HTML page that opens offline."""
    from ..commands.report import report

    return report(folder, round=round, scenario=scenario, out=out, overwrite=overwrite, progress=True)
