"""The values that a sweep gives its options: lists such as `3,5,8`, and inclusive ranges such as `0:20:1`."""

from collections.abc import Iterable, Iterator, Mapping
from decimal import Decimal
from itertools import islice
from typing import Any

from ...market.errors import InputError
from .game import GAME_OPTIONS, parse_option
from .parsing import flag, parse_number, parse_pairs
from .user_code import names_user_code

MAX_GAMES = 100_000
REPEATS = ("start", "seed")  # games that differ only in these are repeats of one design

# The values of each option. One of KEY=VALUE pairs has an axis for each key, named as in `pricing_option.beta`.
Axes = dict[str, list[Any]]


def read_axes(given: Mapping[str, Any]) -> Axes:
    """Read options of a game, each as one value, as text with lists and ranges, or as a Python sequence."""
    axes: Axes = {}
    for name, value in given.items():
        if GAME_OPTIONS[name].kind is dict:
            for key, values in parse_pairs(name, value).items():
                parsed = (parse_option(name, {key: one})[key] for one in _values(name, values))
                axes[f"{name}.{key}"] = list(parsed)
        else:
            axes[name] = [None if one is None else parse_option(name, one) for one in _values(name, value)]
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
            yield from read_range(name, item) if may_be_range and ":" in item else [item]
    elif isinstance(given, Iterable) and not isinstance(given, Mapping) and getattr(given, "ndim", None) != 0:
        for item in given:
            is_one_list = GAME_OPTIONS[name].kind is str and isinstance(item, list | tuple)  # as in overstate=[[2, 3]]
            yield from [item] if is_one_list else _expanded(name, item)
    else:
        yield given.item() if getattr(given, "ndim", None) == 0 else given


def read_range(name: str, text: str) -> list[str]:
    """Step in decimals, so that `0:1:0.1` holds the same 0.3 as a list would, and ends at 1."""
    subject, parts = f"{flag(name)} {text}", text.split(":")
    if len(parts) != 3:
        raise InputError(f"{subject} is not a range. Write start:stop:step, as in 0:20:1.")
    start, stop, step = (Decimal(repr(parse_number(f"Each part of {subject}", part))) for part in parts)
    if step <= 0:
        raise InputError(f"{subject} needs a step above 0.")
    if stop < start:
        raise InputError(f"{subject} is an empty range: it stops before it starts.")
    count = int((stop - start) / step) + 1
    if count > MAX_GAMES:
        raise too_many(f"{subject} has {count:,.15g} values" if count < 1e300 else f"{subject} has countless values")
    return [format((start + position * step).normalize(), "f") for position in range(count)]
