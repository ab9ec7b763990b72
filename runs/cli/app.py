"""`bidgame app`."""

from typing import TYPE_CHECKING, Annotated, Any

import typer

from ..options.game import GAME_OPTIONS
from .flags import CaseArgument, as_command
from .terminal import say

if TYPE_CHECKING:
    from ..commands.app import App


def show(result: "App") -> None:
    say(f"The app at {result.url} has stopped.")


@as_command(show, options=GAME_OPTIONS, reads_case=True)
def command(
    case: CaseArgument = "greece",
    port: Annotated[int, typer.Option(metavar="N", help="The port on 127.0.0.1; 0 takes a free one.")] = 8765,
    browser: Annotated[bool, typer.Option(help="Open the page in a browser.")] = True,
    **options: Any,
) -> "App":
    """Play games in the browser, read any round and any unit, and compare designs."""
    from ..commands.app import app

    return app(case, port=port, browser=browser, **options)
