"""Other values for some numbers of a case, each named as in `CC1.cost_per_mwh`."""

import math
import re
from collections.abc import Mapping
from dataclasses import fields, replace
from typing import Any

from .case import Case
from .errors import InputError
from .faults import no_such
from .names import tidy
from .parts import BOTH_RAMPS, RAMPS, Unit

EVERY = "*"
KINDS = ("units", "lines", "bids")  # the fields of a case whose members have names and numbers
NUMBER_TYPES, SWITCH_TYPES = (float, float | None), (bool,)
NUMBERED = re.compile(r"(step|cold_start)_(\d+)_(\w+)")
FIRST_NUMBER = {"step": 2, "cold_start": 1}  # the first step is the unit's own `cost_per_mwh`


def with_changes(case: Case, changes: Mapping[str, Any] | None) -> Case:
    """Return the case with these values. Applying them a second time changes nothing more.

    A target is a unit, a line, a demand bid, a firm for all its units, or `*` for all that have the number.
    Whatever their order, a name prevails over its firm, and a firm over `*`.
    """
    if not changes:
        return case
    parts = {(kind, part.name): part for kind in KINDS for part in getattr(case, kind, ())}
    wanted: dict[tuple[str, str], dict[str, Any]] = {key: {} for key in parts}
    selections = [(*_selected(parts, key, value), value) for key, value in changes.items()]
    for _, keys, field, value in sorted(selections, key=lambda selection: selection[0]):
        for key in keys:
            wanted[key] |= dict.fromkeys(RAMPS if field == BOTH_RAMPS else [field], value)
    changed: dict[str, Any] = {kind: [] for kind, _ in parts}
    for (kind, name), part in parts.items():
        changed[kind].append(_changed(part, wanted[kind, name]))
    try:
        return replace(case, **changed)
    except InputError as error:
        given = " ".join(f"{key}={value}" for key, value in changes.items())
        raise InputError(f"With --set {given}: {error}") from error


def _selected(parts: Mapping[tuple[str, str], Any], key: str, value: Any) -> tuple[int, list[tuple[str, str]], str]:
    """Return how specific a change is, the parts that it goes to, and its field."""
    target, _, field = (tidy(word) for word in key.rpartition("."))
    if not target or not field:
        raise InputError(f"--set takes NAME.FIELD=VALUE, as in U1.cost_per_mwh=48, not {key!r}.")
    firms = {place: getattr(part, "firm", None) for place, part in parts.items()}
    named = [place for place in parts if place[1] == target]
    owned = [place for place, firm in firms.items() if firm == target]
    specificity, places = (2, named) if named else (1, owned) if owned else (0, list(parts) if target == EVERY else [])
    if not places:
        known = [*(name for _, name in parts), *filter(None, firms.values())]
        raise InputError(f"--set {key}: {no_such('unit, firm, line or bid', target, known)}")
    numbers = {place: _numbers(parts[place]) for place in places}
    if not (having := [place for place in places if field in numbers[place]]):
        known = list(dict.fromkeys(name for each in numbers.values() for name in each))
        raise InputError(f"--set {key}: {no_such('number', field, known)} {target} has {', '.join(known)}.")
    is_switch = numbers[having[0]][field] in SWITCH_TYPES
    if is_switch != isinstance(value, bool) or not isinstance(value, int | float) or not _is_finite(value):
        raise InputError(f"--set {key} must be {'true or false' if is_switch else 'a finite number'}, not {value!r}.")
    return specificity, having, field


def _is_finite(value: float) -> bool:
    try:
        return math.isfinite(value)
    except OverflowError:
        return False


def _numbers(part: Any) -> dict[str, Any]:
    """The type of each number that can be set. A unit also has those of its reservoir, steps and cold starts."""
    numbers = {field.name: field.type for field in fields(part) if field.type in NUMBER_TYPES + SWITCH_TYPES}
    if isinstance(part, Unit):
        numbers |= {BOTH_RAMPS: float} | (_numbers(part.reservoir) if part.reservoir else {})
        for noun, first in FIRST_NUMBER.items():
            for number, item in enumerate(getattr(part, f"{noun}s"), first):
                numbers |= {f"{noun}_{number}_{name}": kind for name, kind in _numbers(item).items()}
    return numbers


def _changed(part: Any, values: Mapping[str, Any]) -> Any:
    values = {name: value if isinstance(value, bool) else float(value) for name, value in values.items()}
    own = {field.name: values.pop(field.name) for field in fields(part) if field.name in values}
    if isinstance(part, Unit):
        if rise := own.get("cost_per_mwh", part.cost_per_mwh) - part.cost_per_mwh:  # the curve keeps its shape
            own["steps"] = [replace(step, cost_per_mwh=round(step.cost_per_mwh + rise, 10)) for step in part.steps]
        for match in filter(None, map(NUMBERED.fullmatch, list(values))):
            noun, number, name = match.groups()
            items, position = (
                own.setdefault(f"{noun}s", list(getattr(part, f"{noun}s"))),
                int(number) - FIRST_NUMBER[noun],
            )
            items[position] = replace(items[position], **{name: values.pop(match.group())})
        if values and part.reservoir:
            own["reservoir"] = replace(part.reservoir, **values)
    return replace(part, **own) if own else part
