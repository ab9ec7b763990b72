"""The values that a sweep gives its options: lists such as `3,5,8`, and inclusive ranges such as `0:20:1`."""

from collections.abc import Iterable, Iterator, Mapping
from itertools import islice
from typing import Any

from ...market.errors import InputError
from .game import FLAGGED_PARAMETERS, GAME_OPTIONS
from .parsing import MOST_VALUES, flag, parse_pairs, parse_range
from .user_code import names_user_code

MAX_GAMES = MOST_VALUES
REPEATS = ("start", "seed")  # games that differ only in these are repeats of one another
CASE = "case"  # the axis of a sweep over several cases

# The values of each option. An option of KEY=VALUE pairs has an axis for each key, such as `pricing_option.beta`.
Axes = dict[str, list[Any]]


def read_axes(given: Mapping[str, Any]) -> Axes:
    """Read options of a game, each as one value, as text with lists and ranges, or as a Python sequence."""
    axes: Axes = {}
    for name, value in given.items():
        if GAME_OPTIONS[name].kind is dict:
            for key, values in parse_pairs(name, value).items():
                if name == "recovery_option" and key in FLAGGED_PARAMETERS and key not in given:
                    axes |= read_axes({key: values})
                    continue
                parsed = (GAME_OPTIONS[name].parse(name, {key: one})[key] for one in _values(name, values))
                axes[f"{name}.{key}"] = list(parsed)
        else:
            axes[name] = [None if one is None else GAME_OPTIONS[name].parse(name, one) for one in _values(name, value)]
    return axes


def nested(point: Mapping[str, Any]) -> dict[str, Any]:
    """Turn one value of each axis into the keywords of `GameOptions`."""
    keywords: dict[str, Any] = {}
    for axis, value in point.items():
        name, dot, key = axis.partition(".")
        keywords[name] = keywords.get(name, {}) | {key: value} if dot else value
    return keywords


def flattened(options: Mapping[str, Any]) -> dict[str, Any]:
    """Undo `nested`."""
    point: dict[str, Any] = {}
    for name, value in options.items():
        if GAME_OPTIONS[name].kind is dict:
            point |= {f"{name}.{key}": one for key, one in (value or {}).items()}
        else:
            point[name] = value
    return point


def parameter_of(axis: str) -> str | None:
    """Return the role of the rule that an axis or a column belongs to. Under another rule, it may mean nothing."""
    declared = GAME_OPTIONS.get(axis.partition(".")[0])
    return declared.parameter_of if declared else None


def is_design(axis: str) -> bool:
    """Return whether an axis or a column is something that a regulator chooses. If not, it is a condition."""
    declared = GAME_OPTIONS.get(parameter_of(axis) or axis.partition(".")[0])
    return declared is not None and declared.design


def too_many(count: str) -> InputError:
    return InputError(
        f"{count}, and a sweep takes at most {MAX_GAMES:,} games. Take larger steps, or split it into several sweeps."
    )


def _values(name: str, given: Any) -> list[Any]:
    values = list(islice(_expanded(name, given), MAX_GAMES + 1))
    if not values:
        raise InputError(f"{flag(name)} has an empty list of values.")
    if len(values) > MAX_GAMES:
        raise too_many(f"{flag(name)} has more than {MAX_GAMES:,} values")
    return values


def _expanded(name: str, given: Any) -> Iterator[Any]:
    if isinstance(given, str):
        for item in (part.strip() for part in given.split(",")):
            if not item:
                raise InputError(f"{flag(name)} has an empty item in {given!r}.")
            may_be_range = GAME_OPTIONS[name].kind in (int, float, dict) and not names_user_code(item)
            yield from parse_range(name, item) if may_be_range and ":" in item else [item]
    elif isinstance(given, Iterable) and not isinstance(given, Mapping) and getattr(given, "ndim", None) != 0:
        for item in given:
            is_one_list = GAME_OPTIONS[name].kind is str and isinstance(item, list | tuple)  # as in overstate=[[2, 3]]
            yield from [item] if is_one_list else _expanded(name, item)
    else:
        yield given.item() if getattr(given, "ndim", None) == 0 else given
