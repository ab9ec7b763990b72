"""What all commands share on the command line: their common flags, and how a result is printed."""

import functools
import inspect
import math
import sys
from collections.abc import Callable, Iterable, Sequence
from contextlib import redirect_stdout
from dataclasses import fields
from itertools import zip_longest
from pathlib import Path
from typing import Annotated, Any

import typer

from ..folders.documents import to_json
from ..options.game import CASE_OPTIONS, GAME_OPTIONS, GameOptions
from ..options.invest import STUDY_OPTIONS
from ..options.parsing import Option, flag, listed
from .panels import PANEL_OF

CaseArgument = Annotated[
    str, typer.Argument(metavar="CASE", help="A built-in name such as greece, a case or run folder, or a file.")
]
OutFlag = Annotated[
    Path | None, typer.Option(metavar="DIR", help="The folder for the results; a new one under results/ if unset.")
]
OverwriteFlag = Annotated[bool, typer.Option("--overwrite", help="Replace the results that --out holds.")]
_WORKING = functools.partial(typer.Option, rich_help_panel=PANEL_OF["workers"])
WorkersFlag = Annotated[
    int | None, _WORKING(metavar="N", help="The processes to work on, a core each; all cores if unset.")
]
SchedulerFlag = Annotated[
    str | None, _WORKING(metavar="ADDRESS", help="Work on the Dask cluster at, for instance, tcp://host:8786.")
]
JsonFlag = Annotated[bool, typer.Option("--json", help="Print one JSON document.")]
LONG_RUNNING_FLAGS = [
    ("out", OutFlag, None),
    ("overwrite", OverwriteFlag, False),
    ("workers", WorkersFlag, None),
    ("scheduler", SchedulerFlag, None),
]

METAVARS = {float: "NUMBER", int: "N", str: "NAME", bool: "[true|false]"}
_ALL_OPTIONS = GAME_OPTIONS | CASE_OPTIONS | STUDY_OPTIONS
SWITCHES = {flag(name) for name, declared in _ALL_OPTIONS.items() if declared.kind is bool}
NAME_LISTS = [name for name, declared in CASE_OPTIONS.items() if declared.kind is list]


def as_command(
    show: Callable[[Any], None],
    *,
    options: Iterable[str] = (),
    reads_case: bool = False,
    long_running: str | None = None,
    own_flags: Iterable[tuple[str, Option, Any, str]] = (),
) -> Callable[[Callable[..., Any]], Callable[..., None]]:
    """Make a Typer command of a function that returns a result, which `show` or `--json` then prints.

    The function receives the flags that were given in its `**options`, as text. It also receives `as_json` if it has
    a parameter of that name.

    - `options` names the options of a game that become flags.
    - `reads_case` adds the flags for reading a case.
    - `long_running` adds the flags for workers and for a result folder. It is a word for that folder's default name.
    - `own_flags` has the name, declaration, default and help panel of each further flag.
    """
    defaults = {entry.name: entry.default for entry in fields(GameOptions)}
    flags = [_keyword(*entry) for entry in LONG_RUNNING_FLAGS if long_running is not None]
    flags += [_flag(name, GAME_OPTIONS[name], defaults[name], PANEL_OF[name]) for name in options]
    flags += [_flag(name, declared, None, PANEL_OF[name]) for name, declared in CASE_OPTIONS.items() if reads_case]

    def decorate(call: Callable[..., Any]) -> Callable[..., None]:
        own = {name: p for name, p in inspect.signature(call).parameters.items() if p.kind is not p.VAR_KEYWORD}

        @functools.wraps(call)
        def command(**arguments: Any) -> None:
            given = {name: value for name, value in arguments.items() if name in own or value not in (None, [])}
            given |= {name: ",".join(given[name]) for name in NAME_LISTS if name in given}
            as_json = given["as_json"] if "as_json" in own else given.pop("as_json")
            if long_running is not None:
                from ..folders.output import new_results_path

                source = Path(next(iter(listed(given[next(iter(own))]))))
                given = {"out": new_results_path(source.stem, long_running), "progress": True} | given
            with redirect_stdout(sys.stderr):  # what a user's rule prints is no part of the result
                result = call(**given)
            if as_json:
                sys.stdout.write(to_json(result.summary))
            else:
                show(result)

        shared = [*flags, *([] if "as_json" in own else [_keyword("as_json", JsonFlag, False)])]
        shared.sort(key=lambda parameter: list(PANEL_OF).index(parameter.name))
        parameters = [*own.values(), *(_flag(*entry) for entry in own_flags), *shared]
        command.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
        command.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
        return command

    return decorate


def _flag(name: str, declared: Option, default: Any, panel: str) -> inspect.Parameter:
    """Declare a flag as text. The command parses it, so a sweep can take lists and ranges through the same flags."""
    kind = list[str] if declared.kind in (dict, list) else str
    shown_default = "" if default is None or declared.kind is bool else f" Default: {default}."
    shown_limit = f" At most {declared.most:,}." if math.isfinite(declared.most) else ""
    option = typer.Option(
        flag(name),
        help=declared.help + shown_default + shown_limit,
        metavar=declared.metavar or METAVARS.get(declared.kind),
        rich_help_panel=panel,
        show_default=False,
    )
    return _keyword(name, Annotated[kind | None, option], None)


def with_switch_values(arguments: Sequence[str]) -> list[str]:
    """Give `true` to each switch that has no value, since Typer has no flags whose value may be left out."""
    completed = []
    for word, following in zip_longest(arguments, arguments[1:], fillvalue=""):
        has_value = all(item.strip().lower() in ("true", "false") for item in following.split(","))
        completed.append(f"{word}=true" if word in SWITCHES and not has_value else word)
    return completed


def _keyword(name: str, annotation: Any, default: Any) -> inspect.Parameter:
    return inspect.Parameter(name, inspect.Parameter.KEYWORD_ONLY, default=default, annotation=annotation)
