"""Reading the values of options, with messages that name the flag. `--help` reads this file, so it stays light."""

import difflib
import json
import math
import re
from collections.abc import Collection, Iterable, Mapping
from typing import Any

from ...market.errors import InputError


def flag(name: str) -> str:
    return "--" + name.replace("_", "-")


def parse_number(subject: str, value: Any) -> float:
    try:
        number = math.nan if isinstance(value, bool) else float(value)
    except (TypeError, ValueError, OverflowError):
        number = math.nan
    if not math.isfinite(number):
        raise InputError(f"{subject} must be a finite number, not {value!r}.")
    return number


def parse_count(name: str, value: Any) -> int:
    number = parse_number(flag(name), value)
    if number < 0 or not number.is_integer():
        raise InputError(f"{flag(name)} must be a whole number of 0 or more, not {value}.")
    return int(number)


def parse_factors(text: str | None) -> tuple[float, ...]:
    """Read `overstate`. True costs are always open to a player, so a factor of 1 adds nothing."""
    factors = {parse_number(f"Each factor of {flag('overstate')}", item) for item in _items(text)}
    if min(factors, default=1) < 1:
        raise InputError(f"Each factor of {flag('overstate')} must be at least 1, not {min(factors):g}.")
    return tuple(sorted(factors - {1}))


def parse_rounds(text: str | None, limit: int) -> set[int] | range | None:
    """Read `nash_rounds`: numbers and inclusive ranges."""
    if text is None or text == "all":
        return None if text is None else range(1, limit + 1)
    rounds: set[int] = set()
    for item in _items(text):
        numbers = [int(part) if part.isdecimal() else 0 for part in item.split(":")]
        first, last, step = numbers[0], numbers[:2][-1], numbers[2] if len(numbers) == 3 else 1
        if len(numbers) > 3 or 0 in numbers or last < first:
            raise InputError(f"{flag('nash_rounds')} takes all, or rounds from 1 as in 10+100:1000:100, not {item!r}.")
        rounds.update(range(first, min(last, limit) + 1, step))
    return rounds


def _items(text: str | None) -> list[str]:
    """In a sweep a comma parts games, so a plus sign also parts the items of one game's list."""
    return [item.strip() for item in re.split("[+,]", text)] if text else []


def parse_pairs(name: str, given: Mapping[str, Any] | Iterable[str] | str) -> dict[str, Any]:
    """Read a repeatable NAME=VALUE option. A name may itself hold an equals sign."""
    if hasattr(given, "items"):  # a pandas Series too
        return dict(given.items())
    pairs: dict[str, Any] = {}
    for text in given if isinstance(given, Iterable) and not isinstance(given, str) else [given]:
        key, _, value = (part.strip() for part in str(text).rpartition("="))
        if not key or not value:
            raise InputError(f"{flag(name)} takes NAME=VALUE, not {text!r}.")
        if key in pairs:
            raise InputError(f"{flag(name)} gives {key!r} twice.")
        pairs[key] = value
    return pairs


def refuse_unknown(what: str, given: Iterable[str], known: Collection[str]) -> None:
    """Raise for the first name that is not known, with the nearest one that is."""
    for name in given:
        if name not in known:
            hint = "".join(f" Did you mean {near!r}?" for near in difflib.get_close_matches(name, known, n=1))
            choices = f"The known ones are {', '.join(known)}." if known else "There are none."
            raise InputError(f"Unknown {what} {name!r}.{hint} {choices}")


def parse_literal(value: Any) -> Any:
    """Read numbers and true or false; other text stays text."""
    if not isinstance(value, str):
        return value
    for read in (int, float, json.loads):
        try:
            return read(value.lower())
        except ValueError:
            continue
    return value
