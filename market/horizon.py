"""A case in time: its series, a part of its horizon, and the state that one horizon hands on to the next."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import fields, is_dataclass, replace
from functools import cache
from typing import Any, TypeVar

import numpy as np

from .case import Case, Unit
from .schedule import Schedule

HOURS_IN_A_DAY = 24
STATE_DECIMALS = 9  # so that a solver's rounding does not make two equal states differ

Series = tuple[float, ...]  # a field of this type, anywhere in a case, has a value for each period or is empty
Part = TypeVar("Part")


def days_of(case: Case) -> list[slice]:
    """Return the periods of each day. The last day may be short."""
    length = max(1, round(HOURS_IN_A_DAY / case.period_h))
    return [slice(first, min(first + length, case.periods)) for first in range(0, case.periods, length)]


def series_in(part: Any) -> Iterator[tuple[Any, str, Series]]:
    """Yield the owner, the field and the values of every series of a case, or of a part of one."""
    for name in _series_fields(part.__class__):
        yield part, name, getattr(part, name)
    for _, members in _members(part):
        for member in members:
            yield from series_in(member)


def with_series(part: Part, change: Callable[[Any, str, Series], Series], **others: Any) -> Part:
    """Return a case, or a part of one, with every series changed. They come in the order of `series_in`."""
    owner: Any = part
    changes: dict[str, Any] = {}
    for name in _series_fields(owner.__class__):
        if (new := change(owner, name, old := getattr(owner, name))) != old:
            changes[name] = new
    for name, members in _members(owner):
        changed = tuple(with_series(member, change) for member in members)
        if any(new is not old for new, old in zip(changed, members, strict=True)):
            changes[name] = changed if isinstance(getattr(owner, name), tuple) else changed[0]
    return replace(owner, **changes | others) if changes or others else part


@cache
def _series_fields(kind: Any) -> tuple[str, ...]:
    return tuple(field.name for field in fields(kind) if field.type in (Series, str(Series)))


def _members(part: Any) -> Iterator[tuple[str, Sequence[Any]]]:
    for name in _other_fields(part.__class__):
        value = getattr(part, name)
        if is_dataclass(value[0] if isinstance(value, tuple) and value else value):
            yield name, value if isinstance(value, tuple) else (value,)


@cache
def _other_fields(kind: Any) -> tuple[str, ...]:
    plain = (float, int, bool, str, float | None, str | None, Series, str(Series))
    return tuple(field.name for field in fields(kind) if field.type not in plain and field.name != "scenarios")


def cut(case: Case, *stretches: slice, **others: Any) -> Case:
    """Return the case with only these periods of its series, end to end, and with no scenarios unless given some."""

    def kept(owner: Any, field: str, values: Series) -> Series:
        return tuple(value for periods in stretches for value in values[periods])

    return with_series(case, kept, **{"scenarios": (), **others})


def during(schedule: Schedule, periods: slice) -> Schedule:
    return Schedule(
        **{name: values[..., periods] if values.ndim else values for name, values in vars(schedule).items()}
    )


def carried_over(case: Case, before: Case, schedule: Schedule) -> Case:
    """Return the case with its units as the schedule of `before`, a horizon of the same fleet, leaves them."""
    units = zip(case.units, before.units, strict=True)
    return replace(case, units=tuple(_after(*pair, case.period_h, schedule, at) for at, pair in enumerate(units)))


def state_of(case: Case) -> tuple[float | None, ...]:
    """Return all that `carried_over` sets. Times beyond those that matter count as equal."""
    state: list[float | None] = []
    for unit in case.units:
        state += (_hours_that_matter(unit, unit.initial_state_h), unit.initial_output_mw if unit.is_ramped else None)
        state += (unit.reservoir.initial_mwh,) if unit.reservoir else ()
    return tuple(state)


def _after(unit: Unit, before: Unit, period_h: float, schedule: Schedule, index: int) -> Unit:
    on = schedule.on[index].tolist()
    periods = on[::-1].index(not on[-1]) if len(set(on)) > 1 else len(on)
    hours = period_h * periods
    if periods == len(on) and on[-1] == ((before.initial_state_h or 0) > 0):
        hours += abs(before.initial_state_h or _longest_off_h(unit))
    state: dict[str, Any] = {"initial_state_h": float(hours if on[-1] else -hours), "initial_output_mw": None}
    if on[-1] and unit.is_ramped:
        state["initial_output_mw"] = _within(schedule.output_mw[index, -1], unit.min_mw, unit.max_mw)
    if store := unit.reservoir:
        volume_mwh = _within(schedule.stored_mwh[index, -1], store.min_mwh, store.max_mwh)
        state["reservoir"] = replace(store, initial_mwh=volume_mwh)
    return replace(unit, **state)


def _within(value: float, least: float, most: float) -> float:
    return float(np.clip(round(float(value), STATE_DECIMALS), least, most))


def _longest_off_h(unit: Unit) -> float:
    return max([unit.min_down_h, *(cold.after_off_h for cold in unit.cold_starts)])


def _hours_that_matter(unit: Unit, state_h: float | None) -> float:
    """Hours on are above 0, and hours off below."""
    if unit.is_convex:
        return float(np.sign(state_h or 1)) if unit.is_ramped else 1.0
    if state_h is not None and state_h > 0:
        return 1 + round(min(state_h, unit.min_up_h), STATE_DECIMALS)
    return -1 - round(min(-(state_h or -np.inf), _longest_off_h(unit)), STATE_DECIMALS)
