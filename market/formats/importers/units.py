"""Other tools' limits, ramps and fixed commitments, as the fields of a `Unit`."""

import math
from collections.abc import Collection, Sequence
from dataclasses import replace

from ...arrays import whole_periods
from ...case import Unit
from .omissions import Feature, Omissions

FREE_SWITCHING = Feature(
    "free-switching",
    "a unit with no minimum or fixed cost that gains by switching off",
    "the unit stays on, within its ramps and above any minimum that a period has",
)
COMMITMENT = Feature(
    "fixed-commitment", "a commitment that is fixed for part of the horizon", "the unit is free in every period"
)


def with_range(unit: Unit, least_mw: Sequence[float], most_mw: Sequence[float]) -> Unit:
    """Set a unit's maximum, and keep each series of limits only if it differs from the unit's own limit."""
    max_mw = max((*most_mw, *least_mw))
    return replace(
        unit,
        max_mw=max_mw,
        available_mw=tuple(most_mw) if min(most_mw) < max_mw else (),
        floor_mw=tuple(least_mw) if any(mw != unit.min_mw for mw in least_mw) else (),
    )


def renewable(name: str, least_mw: Sequence[float], most_mw: Sequence[float], cost_per_mwh: float = 0.0) -> Unit:
    return with_range(Unit(name=name, max_mw=0, cost_per_mwh=cost_per_mwh, strategic=False), least_mw, most_mw)


def held_off(unit: Unit, off: Collection[int], periods: int) -> Unit:
    """Keep a unit off in these periods. A unit is off where its availability is below its minimum."""
    if not off:
        return unit
    available_mw = tuple(0.0 if t in off else mw for t, mw in enumerate(unit.available_mw or [unit.max_mw] * periods))
    if unit.min_mw:
        return replace(unit, available_mw=available_mw)
    raised_mw = 0.0 if unit.is_convex else unit.max_mw
    floor_mw = tuple(raised_mw if t in off else mw for t, mw in enumerate(unit.floor_mw or [0.0] * periods))
    return replace(unit, available_mw=available_mw, floor_mw=floor_mw if any(floor_mw) else ())


def with_fixed_states(unit: Unit, states: Sequence[float | None], omissions: Omissions) -> Unit:
    """Fix a unit on (1) or off (0) in each period, or leave it free (None).

    A unit that must run is on whenever it is available. So a commitment that is fixed in every period can be kept, but
    not one that is fixed on in some periods and free in others.
    """
    off = {period for period, state in enumerate(states) if state == 0}
    stays_off = len(off) == len(states) and not unit.initial_output_mw
    if (1 in states and None in states) or (off and unit.is_convex and not stays_off):
        omissions.add(COMMITMENT, unit.name)
        return unit
    return replace(held_off(unit, off, len(states)), must_run=1 in states, strategic=None in states)


def with_first_ramp(unit: Unit, periods: int, period_h: float) -> Unit:
    """A case allows no initial output outside a unit's range. Adjust the limits to give the same first ramp."""
    output_mw, available_mw = unit.initial_output_mw, unit.available_mw or (unit.max_mw,) * periods
    if output_mw is not None and output_mw > unit.max_mw:
        return replace(unit, max_mw=output_mw, available_mw=available_mw)
    if output_mw is None or not 0 <= output_mw < unit.min_mw or (unit.initial_state_h or 0) <= 0:
        return unit
    if (reach_mw := output_mw + period_h * _or_infinite(unit.ramp_up_mw_per_h)) < available_mw[0]:
        unit = replace(unit, available_mw=(reach_mw, *available_mw[1:]))
    return replace(unit, initial_output_mw=unit.min_mw)


def as_committed(unit: Unit, periods: int, period_h: float, omissions: Omissions) -> Unit:
    """Finish a unit that its source switches on and off. Every ramp limit that it has must be set already."""
    unit = with_first_ramp(unit, periods, period_h)
    range_mw = unit.max_mw - unit.min_mw
    up_mw = min(range_mw, period_h * _or_infinite(unit.ramp_up_mw_per_h))
    down_mw = min(range_mw, period_h * _or_infinite(unit.ramp_down_mw_per_h))
    start_mw, stop_mw = (min(unit.max_mw, _or_infinite(mw)) for mw in (unit.start_ramp_mw, unit.stop_ramp_mw))
    if min(up_mw, down_mw) == range_mw and min(start_mw, stop_mw) == unit.max_mw:
        # Limits that never bind would only keep the case from the fast engine.
        unit = replace(unit, ramp_up_mw_per_h=None, ramp_down_mw_per_h=None, start_ramp_mw=None, stop_ramp_mw=None)
    if not unit.is_convex:
        return unit
    if not unit.must_run and (any(unit.floor_mw) or start_mw > up_mw or stop_mw > down_mw):
        omissions.add(FREE_SWITCHING, unit.name)
    if (unit.initial_state_h or 0) > 0:
        return unit
    unit = _started_at_once(unit, start_mw, periods, period_h)
    # Its start may reach further than a ramp from 0 MW would.
    return replace(unit, initial_state_h=None, initial_output_mw=None) if start_mw > up_mw else unit


def _or_infinite(value: float | None) -> float:
    return math.inf if value is None else value


def _started_at_once(unit: Unit, start_mw: float, periods: int, period_h: float) -> Unit:
    """A convex unit is always on here, so the time that it must still stay off becomes an availability of 0."""
    owed_h = max(0, unit.min_down_h - abs(unit.initial_state_h or math.inf))
    caps_mw = [0.0] * min(periods, whole_periods(owed_h, period_h)) + [start_mw] + [unit.max_mw] * periods
    available_mw = tuple(map(min, caps_mw, unit.available_mw or [unit.max_mw] * periods))
    return replace(unit, available_mw=available_mw if min(available_mw) < unit.max_mw else ())
