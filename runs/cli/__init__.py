"""The command line. A face imports its command only when called, so `--help` needs none of the heavy packages."""

import atexit
import functools
import gc
import os
import sys
import warnings
from collections.abc import Callable
from pathlib import Path
from typing import Annotated, Any

import typer

from ...market.errors import BidgameError, BidgameWarning, InputError
from . import (
    app,
    audit,
    check,
    clear,
    equilibria,
    import_case,
    invest,
    new,
    plot,
    prices,
    report,
    reproduce,
    run,
    sweep,
)
from .flags import with_switch_values
from .terminal import printable

COMMANDS: dict[str, Callable[..., None]] = {
    "reproduce": reproduce.command,
    "run": run.command,
    "sweep": sweep.command,
    "equilibria": equilibria.command,
    "audit": audit.command,
    "clear": clear.command,
    "prices": prices.command,
    "invest": invest.command,
    "plot": plot.command,
    "report": report.command,
    "app": app.command,
    "new": new.command,
    "check": check.command,
    "import": import_case.command,
}

NO_RESULT, BAD_INPUT, INTERRUPTED, BROKEN_PIPE = 1, 2, 130, 141
WRONG_PATH = (FileNotFoundError, FileExistsError, IsADirectoryError, NotADirectoryError, PermissionError)


def main(arguments: list[str] | None = None) -> None:
    """Run a command, and exit with its status."""
    _spare_the_collector()
    for name in ("stdout", "stderr"):
        if (stream := getattr(sys, name)) is None:  # it was closed, and the results are in their folder all the same
            setattr(sys, name, Path(os.devnull).open("w", encoding="utf-8"))  # noqa: SIM115
        elif hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="replace")  # a narrow code page has no ε
    parser = typer.Typer(add_completion=False, no_args_is_help=True, pretty_exceptions_enable=False)
    parser.callback()(_root)
    for name, command in COMMANDS.items():
        parser.command(name)(_reporting(command))
    parser(with_switch_values(sys.argv[1:] if arguments is None else arguments), prog_name="bidgame")


def _spare_the_collector() -> None:
    """Imports make a great many lasting objects, and searching them for garbage takes much of a short command."""
    gc.set_threshold(700_000)  # the first search waits until they are over
    if _search_sooner not in gc.callbacks:
        gc.callbacks.append(_search_sooner)
    atexit.register(gc.freeze)


def _search_sooner(*_: object) -> None:
    gc.set_threshold(100_000, 1, 1)  # with full collections too, or a long command would keep its old games


def _show_version(asked: bool) -> None:
    if asked:
        from importlib.metadata import version

        print(f"bidgame {version('bidgame')}")
        raise typer.Exit


def _root(
    version: Annotated[bool, typer.Option("--version", callback=_show_version, help="Show the version.")] = False,
) -> None:
    """Strategic bidding in day-ahead electricity markets with non-convex costs."""


def _reporting(command: Callable[..., None]) -> Callable[..., None]:
    """Turn a command's failures into a message and an exit status, and its warnings into lines."""

    @functools.wraps(command)
    def reporting(**arguments: Any) -> None:
        try:
            with warnings.catch_warnings():
                warnings.simplefilter("default", BidgameWarning)
                warnings.showwarning = lambda message, *_, **__: _tell(f"Warning: {message}")
                command(**arguments)
            sys.stdout.flush()
        except BrokenPipeError:
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())  # or the flush at exit fails again
            raise typer.Exit(BROKEN_PIPE) from None
        except (BidgameError, OSError, MemoryError, KeyboardInterrupt) as error:
            message, status = _explained(error)
            _tell("\n".join([message, *getattr(error, "__notes__", [])]))
            raise typer.Exit(status) from None

    return reporting


def _explained(error: BaseException) -> tuple[str, int]:
    if isinstance(error, KeyboardInterrupt):
        return "Interrupted.", INTERRUPTED
    if isinstance(error, MemoryError):
        return "Error: out of memory.", NO_RESULT
    if isinstance(error, OSError):
        place = f"{error.filename}: " if error.filename else ""
        return f"Error: {place}{error.strerror or error}.", BAD_INPUT if isinstance(error, WRONG_PATH) else NO_RESULT
    return f"Error: {error}", BAD_INPUT if isinstance(error, InputError) else NO_RESULT


def _tell(message: str) -> None:
    print(printable(message), file=sys.stderr)
