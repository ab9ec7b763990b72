"""PyPSA's ramp limits, by the rules of the release that wrote the folder."""

import math
from dataclasses import replace

from ....case import Unit
from ....errors import notify
from .components import Component

# From this release on, a limit at a start or stop holds without a ramp limit, and the first snapshot has limits too.
FULL_RAMPS = (1, 1)
FIRST_START = (
    "PyPSA before 1.1 puts no ramp limit on a start in the first snapshot. Here that start has the limits of any "
    "other, so the cost can be higher than PyPSA's"
)
ALWAYS_ON = "This PyPSA starts any generator from 0 MW if its up_time_before is 0. Here only committable ones start"


def with_ramps(unit: Unit, source: Component, size_mw: float) -> Unit:
    up_mw, start_mw = _limits_mw(source, "up", "ramp_limit_start_up", size_mw)
    down_mw, stop_mw = _limits_mw(source, "down", "ramp_limit_shut_down", size_mw)
    if up_mw is None and down_mw is None:
        return unit
    row, period_h, release = source.row, source.export.period_h, source.export.release
    committable = row.flag("committable")
    knows_output = release >= FULL_RAMPS and "p_init" in row and (not committable or (unit.initial_state_h or 0) > 0)
    unit = replace(
        unit,
        ramp_up_mw_per_h=None if up_mw is None else up_mw / period_h,
        ramp_down_mw_per_h=None if down_mw is None else down_mw / period_h,
        initial_output_mw=source.mw_per_p * row.number("p_init") if knows_output else None,
    )
    if not committable:
        if FULL_RAMPS <= release < (1, 4) and not row.number("up_time_before", 1.0):
            source.export.omissions.remark(ALWAYS_ON, unit.name)
        return unit
    # PyPSA's ramp-down row also holds at a start, where it reads p ≥ shut-down limit − ramp. Likewise at a stop.
    start_floor_mw, stop_floor_mw = (
        floor_mw if edge_mw and ramp_mw is not None and (floor_mw := round(edge_mw - ramp_mw, 10)) > unit.min_mw else 0
        for edge_mw, ramp_mw in ((stop_mw, down_mw), (start_mw, up_mw))
    )
    if unit.initial_output_mw is not None and unit.initial_output_mw < min(unit.min_mw, (start_mw or 0) - (up_mw or 0)):
        # Its output is too low for a stop, so it must stay on in the first period.
        unit = replace(unit, initial_state_h=min(unit.initial_state_h or 0.0, unit.min_up_h - period_h / 2))
    if start_floor_mw or stop_floor_mw:
        notify("PyPSA's ramp limits also set a least output at a start or a stop: see start_floor_mw, stop_floor_mw.")
    unit = replace(
        unit, start_ramp_mw=start_mw, stop_ramp_mw=stop_mw, start_floor_mw=start_floor_mw, stop_floor_mw=stop_floor_mw
    )
    return unit if release >= FULL_RAMPS else _with_free_first_period(unit, source)


def _with_free_first_period(unit: Unit, source: Component) -> Unit:
    """Lift the limits on a start in the first period, as PyPSA did before 1.1.

    A unit that begins on at an unknown output has no such limits. That is the same only if its starts and stops are
    free, so any other unit keeps its limits and gets a notice.
    """
    state_h, period_h = unit.initial_state_h or -math.inf, source.export.period_h
    is_limited = unit.start_floor_mw or (unit.start_ramp_mw is not None and unit.start_ramp_mw < unit.max_mw)
    if state_h > 0 or -state_h < unit.min_down_h or not is_limited:
        return unit
    if not (unit.start_cost or unit.stop_cost) and max(unit.min_up_h, unit.min_down_h) <= period_h:
        return replace(unit, initial_state_h=period_h)
    source.export.omissions.remark(FIRST_START, unit.name)
    return unit


def _limits_mw(source: Component, way: str, edge: str, size_mw: float) -> tuple[float | None, float | None]:
    """Return the limit in a period, and that at a start or stop. If only one is given, the other is the whole size."""
    shares, edge_share = source.ramp(way), source.row.number(edge, math.nan)
    has_edge = source.export.release >= FULL_RAMPS and not math.isnan(edge_share)
    if not source.export.has_ramps or math.isinf(size_mw) or (all(map(math.isnan, shares)) and not has_edge):
        return None, None
    share = source.export.omissions.constant([_whole(share) for share in shares], f"ramp_limit_{way} of {source.name}")
    return round(size_mw * share, 10), round(size_mw * _whole(edge_share), 10)


def _whole(share: float) -> float:
    return 1.0 if math.isnan(share) else share
