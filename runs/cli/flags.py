"""What the commands' faces share: their common flags, and how a result is printed."""

import functools
import inspect
import sys
from collections.abc import Callable, Iterable
from contextlib import redirect_stdout
from dataclasses import fields, replace
from pathlib import Path
from typing import Annotated, Any

import typer

from ..folders.documents import to_json
from ..options.case import CASE_OPTIONS
from ..options.game import GAME_OPTIONS, GameOptions, Option
from ..options.parsing import flag

CaseArgument = Annotated[
    str, typer.Argument(metavar="CASE", help="A built-in name such as greece, a case or run folder, or a file.")
]
OutFlag = Annotated[
    Path | None, typer.Option(metavar="DIR", help="The folder for the results; a new one under results/ if unset.")
]
OverwriteFlag = Annotated[bool, typer.Option("--overwrite", help="Replace the results that --out holds.")]
WorkersFlag = Annotated[
    int | None, typer.Option(metavar="N", help="The processes to work on, a core each; all cores if unset.")
]
SchedulerFlag = Annotated[
    str | None, typer.Option(metavar="ADDRESS", help="Work on the Dask cluster at, for instance, tcp://host:8786.")
]
JsonFlag = Annotated[bool, typer.Option("--json", help="Print one JSON document.")]

METAVARS = {float: "NUMBER", int: "N", str: "NAME"}
NAME_LISTS = [name for name, declared in CASE_OPTIONS.items() if declared.kind is list]


def face(
    show: Callable[[Any], None],
    *,
    options: Iterable[str] = (),
    reads_case: bool = False,
    lists: bool = False,
    own_flags: Iterable[tuple[str, Option, Any, str]] = (),
) -> Callable[[Callable[..., Any]], Callable[..., None]]:
    """Make a Typer command of a function that returns a result, which `show` or `--json` then prints.

    The named options of a game, and those for reading a case, become flags. The function gets those that were given
    in its `**options`, as text; it gets `as_json` if it asks for it. With `lists`, a switch too takes text.
    Each of `own_flags` is a further option's name, declaration, default and panel of the help.
    """
    defaults = {entry.name: entry.default for entry in fields(GameOptions)}
    taken = {name: _taking_lists(GAME_OPTIONS[name]) if lists else GAME_OPTIONS[name] for name in options}
    flags = [_flag(*entry) for entry in own_flags]
    flags += [_flag(name, declared, defaults[name], "Market and game") for name, declared in taken.items()]
    flags += [_flag(name, declared, None, "Reading the case") for name, declared in CASE_OPTIONS.items() if reads_case]

    def decorate(call: Callable[..., Any]) -> Callable[..., None]:
        own = {name: p for name, p in inspect.signature(call).parameters.items() if p.kind is not p.VAR_KEYWORD}

        @functools.wraps(call)
        def command(**arguments: Any) -> None:
            given = {name: value for name, value in arguments.items() if name in own or value not in (None, [])}
            given |= {name: ",".join(given[name]) for name in NAME_LISTS if name in given}
            as_json = given["as_json"] if "as_json" in own else given.pop("as_json")
            with redirect_stdout(sys.stderr):  # what a user's rule prints is no part of the result
                result = call(**given)
            if as_json:
                sys.stdout.write(to_json(result.summary))
            else:
                show(result)

        parameters = [*own.values(), *([] if "as_json" in own else [_keyword("as_json", JsonFlag, False)]), *flags]
        command.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
        command.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
        return command

    return decorate


def _flag(name: str, declared: Option, default: Any, panel: str) -> inspect.Parameter:
    """A flag is text until the command reads it, so that a sweep can take lists and ranges through the same flags."""
    kind = bool if declared.kind is bool else list[str] if declared.kind in (dict, list) else str
    shown_default = "" if default is None or kind is bool else f" Default: {default}."
    option = typer.Option(
        flag(name),
        help=declared.help + shown_default,
        metavar=declared.metavar or METAVARS.get(declared.kind),
        rich_help_panel=panel,
        show_default=False,
    )
    return _keyword(name, Annotated[kind | None, option], None)


def _taking_lists(declared: Option) -> Option:
    return replace(declared, kind=str, metavar="true,false") if declared.kind is bool else declared


def _keyword(name: str, annotation: Any, default: Any) -> inspect.Parameter:
    return inspect.Parameter(name, inspect.Parameter.KEYWORD_ONLY, default=default, annotation=annotation)
