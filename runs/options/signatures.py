"""Spelling out a call's `**options` for `help()` and `inspect.signature`. Editors read keywords.py instead."""

import inspect
import textwrap
from collections.abc import Callable, Mapping
from dataclasses import fields
from typing import Any, TypeVar, get_args

from .game import CASE_OPTIONS, GAME_OPTIONS, GameOptions
from .parsing import Option

Function = TypeVar("Function", bound=Callable[..., Any])


class _Source(str):
    """An annotation that prints as it is written."""

    __repr__ = str.__str__


def showing_keywords(
    declared: Mapping[str, Option] = GAME_OPTIONS, defaults: type = GameOptions, but: str = ""
) -> Callable[[Function], Function]:
    """Decorate a function whose last parameter is `**options: Unpack[...]`. How it is called does not change."""
    usual, declared = {entry.name: entry.default for entry in fields(defaults)}, {**CASE_OPTIONS, **declared}

    def decorate(function: Function) -> Function:
        signature = inspect.signature(function)
        *parameters, rest = signature.parameters.values()
        lines = [inspect.cleandoc(function.__doc__ or ""), "", "Options:"]
        for name, kind in get_args(rest.annotation)[0].__annotations__.items():
            if name != but:
                written = _Source(kind.__forward_arg__)
                parameters.append(
                    inspect.Parameter(name, rest.KEYWORD_ONLY, default=usual.get(name), annotation=written)
                )
            lines += textwrap.wrap(
                f"{name}: {declared[name].help}", 100, initial_indent="    ", subsequent_indent=" " * 8
            )
        function.__doc__ = "\n".join(lines)
        function.__signature__ = signature.replace(parameters=parameters)  # type: ignore[attr-defined]
        return function

    return decorate
