"""The command line: a module for each command, with its flags and its printing.

Such a module imports the command's function only when it is called, so `--help` needs none of the heavy packages.
"""

import atexit
import functools
import gc
import os
import sys
import warnings
from collections.abc import Callable
from importlib import import_module
from pathlib import Path
from typing import Annotated, Any

import typer

from ...market.errors import BidgameError, BidgameWarning, InputError
from .flags import with_switch_values
from .terminal import printable

# In the order of `--help`. Each is the function `command` in the module of its name; that of import is import_case.
COMMANDS = (
    *("reproduce", "run", "sweep", "equilibria", "audit", "clear", "prices", "invest"),
    *("plot", "report", "app", "new", "check", "import"),
)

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
    arguments = sys.argv[1:] if arguments is None else arguments
    parser = typer.Typer(add_completion=False, no_args_is_help=True, pretty_exceptions_enable=False)
    parser.callback()(_root)
    called = [name for name in arguments[:1] if name in COMMANDS]
    for name in called or COMMANDS:  # building the flags of all commands takes a tenth of a second
        module = import_module(f".{'import_case' if name == 'import' else name}", __package__)
        parser.command(name)(_reporting(module.command))
    parser(with_switch_values(arguments), prog_name="bidgame")


def _spare_the_collector() -> None:
    """Put off garbage collection. Imports make many lasting objects, and searching those slows a short command."""
    gc.set_threshold(700_000)  # the first collection comes after the imports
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
