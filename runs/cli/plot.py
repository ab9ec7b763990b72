"""`bidgame plot`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from .flags import as_command
from .terminal import say

if TYPE_CHECKING:
    from ..commands.plot import Plots

FolderArgument = Annotated[Path, typer.Argument(metavar="DIR", help="A folder of results.")]
RoundFlag = Annotated[
    int | None, typer.Option(metavar="N", help="The round of a run whose prices and dispatch are shown; else the last.")
]
ScenarioFlag = Annotated[
    str | None, typer.Option(metavar="NAME", help="The scenario whose hours are shown; else the weightiest.")
]
WidthFlag = Annotated[
    str | None, typer.Option(metavar="LENGTH", help="The figures' width, in inches or as 88mm, to fit a column.")
]
ReplaceFlag = Annotated[bool, typer.Option("--overwrite", help="Replace files that are in the way.")]


def show(result: "Plots") -> None:
    for file in result.files:
        say(str(file))


@as_command(show)
def command(
    folder: FolderArgument,
    format: Annotated[str, typer.Option(metavar="NAME", help="png, svg or pdf.")] = "png",
    only: Annotated[
        list[str] | None, typer.Option(metavar="NAMES", help="The figures to draw, with commas between; else all.")
    ] = None,
    round: RoundFlag = None,
    scenario: ScenarioFlag = None,
    width: WidthFlag = None,
    out: Annotated[Path | None, typer.Option(metavar="DIR", help="The folder for the files; else DIR/plots.")] = None,
    overwrite: ReplaceFlag = False,
) -> "Plots":
    """Draw the figures of saved results."""
    from ..commands.plot import plot

    return plot(
        folder,
        format=format,
        only=only or (),
        round=round,
        scenario=scenario,
        width=width,
        out=out,
        overwrite=overwrite,
        progress=True,
    )
