"""Each lever as an option of a game."""

from collections.abc import Mapping
from typing import Any, TypeVar

from ...agents.levers import LEVERS
from ...agents.levers.base import Lever
from .parsing import option

Options = TypeVar("Options", bound=type)


def with_lever_options(options: Options) -> Options:
    """Add a field for each lever to a class that is about to become a dataclass."""
    for name, lever in LEVERS.items():
        options.__annotations__[name] = f"{lever.kind.__name__} | None"
        setattr(options, name, option(None, lever.kind, lever.help, metavar=lever.metavar, game_only=True))
    return options


def levers_of(options: Mapping[str, Any]) -> tuple[Lever, ...]:
    """Return the levers that these options put to use."""
    named = (lever(options[name]) for name, lever in LEVERS.items() if options.get(name) is not None)
    return tuple(lever for lever in named if lever.value)
