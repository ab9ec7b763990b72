"""`bidgame plot`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from .faces import face
from .terminal import say

if TYPE_CHECKING:
    from ..commands.plot import Plots


def show(result: "Plots") -> None:
    for file in result.files:
        say(str(file))


@face(show)
def command(
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="A result folder.")],
    format: Annotated[str, typer.Option(help="png, svg or pdf.")] = "png",
) -> "Plots":
    """Draw the figures of saved results."""
    from ..commands.plot import plot

    return plot(folder, format=format)
