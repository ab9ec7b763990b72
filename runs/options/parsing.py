"""Declaring options and reading their values. `--help` reads this file, so it imports nothing heavy."""

import difflib
import json
import math
import re
from collections.abc import Callable, Collection, Iterable, Mapping
from dataclasses import dataclass, field, fields
from decimal import Decimal
from typing import Any

from ...market.errors import InputError

MOST_VALUES = 100_000  # of a range, and so the games of a sweep
MOST_ROUNDS_IN_FULL = 1_000_000  # of a game that no cycle can cut short


@dataclass(frozen=True)
class Option:
    """An option's kind is str, int, float, bool, dict (KEY=VALUE pairs), list (names) or object (a rule)."""

    kind: type
    help: str = ""
    metavar: str | None = None
    parameter_of: str | None = None  # the rule whose constructor receives it
    game_only: bool = False  # without meaning for a single day
    design: bool = False  # a regulator chooses it, and the parameters of its rule; all else is a condition
    least: float = -math.inf
    most: float = math.inf
    choices: tuple[str, ...] = ()
    reader: Callable[[Any], Any] | None = None  # for a value with a syntax of its own

    def parse(self, name: str, value: Any) -> Any:
        """Turn one value, as text or as it is, into the declared kind."""
        if self.reader:
            return self.reader(value)
        if self.kind is dict:
            pairs = parse_pairs(name, value)
            return {key: parse_literal(pairs[key]) for key in sorted(pairs)} or None
        if self.kind is str:
            text = "+".join(map(str, listed(value)))
            refuse_unknown(flag(name), [text], self.choices or [text])
            return text
        if self.kind is bool:
            if value not in (True, False) and str(value).lower() not in ("true", "false"):
                raise InputError(f"{flag(name)} must be true or false, not {value!r}.")
            return value in (True,) or str(value).lower() == "true"
        return self._number(name, value) if self.kind in (int, float) else value

    def _number(self, name: str, value: Any) -> float:
        number = parse_number(flag(name), value)
        if number < self.least:
            raise InputError(f"{flag(name)} must be at least {self.least:g}, not {number:g}.")
        if number > self.most:
            raise InputError(f"{flag(name)} can be at most {self.most:,}, not {number:,.15g}.")
        if self.kind is float:
            return number
        if not number.is_integer():
            raise InputError(f"{flag(name)} must be a whole number, not {value}.")
        return int(value) if str(value).isdecimal() else int(number)


def option(default: Any, kind: type, help: str, **more: Any) -> Any:
    """Declare a field of a dataclass of options."""
    return field(default=default, metadata={"option": Option(kind, help, **more)})


def declared_in(options: Any) -> dict[str, Option]:
    return {entry.name: entry.metadata["option"] for entry in fields(options)}


def parse_fields(options: Any) -> None:
    """Parse the fields of a new dataclass of options. `None` stands for the default."""
    for entry in fields(options):
        value = getattr(options, entry.name)
        parsed = entry.default if value is None else entry.metadata["option"].parse(entry.name, value)
        object.__setattr__(options, entry.name, parsed)


def listed(value: Any) -> Iterable[Any]:
    return value if isinstance(value, Iterable) and not isinstance(value, str) else [value]


def comma_items(value: Any) -> list[str]:
    """Read a list that is given as text with commas, or as a sequence of such texts."""
    return [item.strip() for given in listed(value) for item in str(given).split(",")]


def given_options(keywords: Mapping[str, Any], known: Collection[str]) -> dict[str, Any]:
    """Refuse a keyword that is not known, and return those that are set."""
    refuse_unknown("option", keywords, known)
    return {name: value for name, value in keywords.items() if value is not None}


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


def parse_count(name: str, value: Any, *, least: int = 0, most: float = math.inf) -> int:
    return int(Option(int, least=least, most=most).parse(name, value))


def parse_range(name: str, text: str) -> list[str]:
    """Step in decimals, so that `0:1:0.1` holds the same 0.3 as a list would, and ends at 1."""
    subject, parts = f"{flag(name)} {text}", text.split(":")
    if len(parts) != 3:
        raise InputError(f"{subject} is not a range. Write first:last:step, as in 0:20:1.")
    first, last, step = (Decimal(repr(parse_number(f"Each part of {subject}", part))) for part in parts)
    if step <= 0:
        raise InputError(f"{subject} needs a step above 0.")
    if last < first:
        raise InputError(f"{subject} is an empty range: its last value is below its first.")
    count = int((last - first) / step) + 1
    if count > MOST_VALUES:
        values = f"{count:,.15g}" if count < 1e300 else "countless"
        raise InputError(f"{subject} has {values} values, and a sweep takes at most {MOST_VALUES:,}. Widen the step.")
    return [format((first + position * step).normalize(), "f") for position in range(count)]


def parse_rounds(text: str | None, limit: int) -> set[int] | range | None:
    """Read `nash_rounds`: numbers and inclusive ranges."""
    if text is None or text == "all":
        return None if text is None else range(1, limit + 1)
    rounds: set[int] = set()
    for item in map(str.strip, re.split("[+,]", text) if text else []):  # in a sweep, commas separate games
        numbers = [int(part) if part.isdecimal() else 0 for part in item.split(":")]
        first, last, step = numbers[0], numbers[:2][-1], numbers[2] if len(numbers) == 3 else 1
        if len(numbers) > 3 or 0 in numbers or last < first:
            raise InputError(f"{flag('nash_rounds')} takes all, or rounds from 1 as in 10+100:1000:100, not {item!r}.")
        named = range(first, min(last, limit) + 1, step)
        if len(rounds) + len(named) > MOST_ROUNDS_IN_FULL:
            raise InputError(f"{flag('nash_rounds')} can name at most {MOST_ROUNDS_IN_FULL:,} rounds. Or give all.")
        rounds.update(named)
    return rounds


def parse_pairs(name: str, given: Mapping[str, Any] | Iterable[str] | str) -> dict[str, Any]:
    """Read a repeatable NAME=VALUE option. A name may itself hold an equals sign."""
    if hasattr(given, "items"):  # a pandas Series too
        return dict(given.items())
    pairs: dict[str, Any] = {}
    for text in listed(given):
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
