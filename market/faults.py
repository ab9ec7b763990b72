"""The kinds of value that a case may hold, and the record of those that break a rule."""

import math
import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from difflib import SequenceMatcher
from numbers import Real
from typing import Any

from .errors import InputError

LARGEST_NUMBER = 1e12
LONGEST_NAME = 200
SHOWN_OF_A_KIND = 20
_UNPRINTABLE = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")


@dataclass(frozen=True)
class Fault:
    """A rule that one field breaks. A reader of files finds the cell from `owner`, `field` and `period`."""

    owner: object  # the Case, Unit, Step, …
    subject: str  # the owner in words
    field: str
    problem: str
    period: int | None = None  # from 0

    def __str__(self) -> str:
        place = (self.subject, self.field, "" if self.period is None else f"period {self.period + 1}")
        return f"{', '.join(filter(None, place))}: {self.problem}"


class CaseError(InputError):
    """Every fault of one case."""

    def __init__(self, message: str, faults: Sequence[Fault] = ()) -> None:
        super().__init__(message)
        self.faults = faults


@dataclass(frozen=True)
class Inspector:
    """Looks at the fields of one object. A value at fault comes back as NaN, which no later comparison trips over."""

    owner: Any
    subject: str
    faults: list[Fault]

    def part(self, owner: object, words: str) -> "Inspector":
        return Inspector(owner, f"{self.subject}, {words}" if self.subject else words, self.faults)

    def refuse(self, field: str, problem: str, period: int | None = None) -> None:
        self.faults.append(Fault(self.owner, self.subject, field, problem, period))

    def number(self, field: str, *, signed: bool = False, zero: bool = True, optional: bool = False) -> float:
        value = getattr(self.owner, field)
        if value is None and optional:
            return math.nan
        if problem := _number_problem(value, signed, zero):
            self.refuse(field, problem)
            return math.nan
        return float(value)

    def series(self, field: str, periods: int, *, optional: bool = False, signed: bool = False) -> Sequence[float]:
        values = getattr(self.owner, field)
        if not isinstance(values, tuple):
            self.refuse(field, f"must be a sequence with a number for each period, not {shown(values)}.")
            return ()
        if len(values) != periods and (len(values) or not optional):
            self.refuse(field, f"has {len(values)} values, but demand_mw has {periods}.")
            return ()
        if set(map(type, values)) <= {float, int} and min(values, default=0) >= 0 and sum(values) <= LARGEST_NUMBER:
            return values  # the usual case, at a fraction of the cost; a NaN fails the sum
        sound = list(values)
        for period, value in enumerate(sound):
            if problem := _number_problem(value, signed, zero=True):
                self.refuse(field, problem, period)
                sound[period] = math.nan
        return sound

    def members(self, field: str, kind: type) -> Sequence[Any]:
        values = getattr(self.owner, field)
        if isinstance(values, tuple) and all(isinstance(value, kind) for value in values):
            return values
        self.refuse(field, f"must be a sequence of {kind.__name__} objects, not {shown(values)}.")
        return ()

    def flag(self, field: str) -> None:
        if (value := getattr(self.owner, field)) not in (True, False):
            self.refuse(field, f"must be true or false, not {shown(value)}.")

    def text(self, field: str, *, may_be_empty: bool = False) -> None:
        value = getattr(self.owner, field)
        if not isinstance(value, str):
            self.refuse(field, f"must be text, not {shown(value)}.")
        elif not value and not may_be_empty:
            self.refuse(field, "is empty.")
        elif len(value) > LONGEST_NAME:
            self.refuse(field, f"has {len(value):,} characters; the limit is {LONGEST_NAME}.")
        elif _UNPRINTABLE.search(value):
            self.refuse(field, f"{shown(value)} holds a control character.")
        elif value != value.strip():
            self.refuse(field, f"{shown(value)} begins or ends with a space.")


def named_parts(case: Inspector, kind: str, parts: Sequence[Any], kept: str | None = None) -> Iterator[Inspector]:
    seen = set()
    for part in parts:
        inspector = case.part(part, f"{kind} {shown(part.name)}")
        inspector.text("name")
        if part.name == kept:
            inspector.refuse("name", f"{kept!r} is kept for the case's own {kept}. Choose another name.")
        elif part.name in seen:
            inspector.refuse("name", f"duplicate name: another {kind} is called {shown(part.name)}.")
        seen.add(part.name)
        yield inspector


def _number_problem(value: Any, signed: bool, zero: bool) -> str | None:
    if not isinstance(value, float | int | Real):
        return f"must be a number, not {shown(value)}."
    if value != value or value in (math.inf, -math.inf):
        return f"must be a finite number, not {value}."
    if value < -LARGEST_NUMBER or not value <= LARGEST_NUMBER:
        return f"is too large; the limit is {LARGEST_NUMBER:g}."
    if not signed and (value < 0 or (value == 0 and not zero)):
        return f"must be {'0 or more' if zero else 'above 0'}, not {shown(value)}."
    return None


def shown(value: object) -> str:
    """Quote a user's value in a message: short, and with no control characters."""
    text = f"{value:.12g}" if isinstance(value, float) else repr(value)
    return text if len(text) <= 60 else f"{text[:57]}…"


def nearest(name: str, known: Iterable[str]) -> tuple[str, float]:
    """Return the known name that is most like this one, and their likeness from 0 to 1."""
    matcher, best, likeness = SequenceMatcher(b=name[:LONGEST_NAME].casefold()), "", -1.0
    for candidate in known:
        matcher.set_seq1(candidate.casefold())
        if matcher.quick_ratio() > likeness and matcher.ratio() > likeness:
            best, likeness = candidate, matcher.ratio()
    return best, likeness


def no_such(kind: str, name: object, known: Iterable[str]) -> str:
    suggestion = nearest(str(name), known)[0]
    return f"there is no {kind} {shown(name)}." + (f" The nearest is {shown(suggestion)}." if suggestion else "")


def listing(title: str, faults: Sequence[tuple[object, str]]) -> str:
    """List (kind, message) pairs. A column that is wrong throughout is cut short, so that it hides no other fault."""
    if len(faults) == 1:
        return f"{title}: {faults[0][1]}"
    total, seen = Counter(kind for kind, _ in faults), Counter[object]()
    lines = [f"{title} has {len(faults):,} faults:"]
    for kind, message in faults:
        seen[kind] += 1
        if seen[kind] <= SHOWN_OF_A_KIND:
            lines.append(message)
        if seen[kind] == SHOWN_OF_A_KIND < total[kind]:
            lines.append(f"… and {total[kind] - SHOWN_OF_A_KIND:,} more of this kind.")
    return "\n  ".join(lines)
