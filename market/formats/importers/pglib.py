"""The JSON cases of Power Grid Lib, unit commitment (pglib-uc)."""

from dataclasses import replace
from typing import Any

from ...case import Unit
from ...checks import check_size
from ...tolerances import POWER_TOLERANCE_MW
from .balance import Party, market_of
from .costs import LATE_FIRST_START, curve_problem, with_cost_curve, with_start_costs
from .omissions import Feature, Omissions
from .records import Record
from .units import as_committed, renewable

EXTRA_FIELDS = Feature("extra-fields", "fields that are not part of the pglib-uc format", "they are not read")
RESERVE_BEFORE_STOP = Feature(
    "reserve-before-stop",
    "a shut-down limit above the minimum plus one hour's ramp, which leaves room for reserve but not for output",
    "the lower limit holds for output and reserve together",
)
# A unit that changed state at the very start of the horizon: it owes its whole minimum time.
JUST_NOW_H = 1e-6

CASE_KEYS = {"time_periods", "demand", "reserves", "thermal_generators", "renewable_generators"}
RENEWABLE_KEYS = {"name", "power_output_minimum", "power_output_maximum"}
THERMAL_KEYS = {
    *RENEWABLE_KEYS,
    *("must_run", "piecewise_production", "startup", "time_up_minimum", "time_down_minimum"),
    *("ramp_up_limit", "ramp_down_limit", "ramp_startup_limit", "ramp_shutdown_limit"),
    *("unit_on_t0", "power_output_t0", "time_up_t0", "time_down_t0"),
}


def read_pglib(document: Record, omissions: Omissions) -> dict[str, Any]:
    """Return the fields of a `Case`."""
    count = document.number("time_periods")
    if count < 1 or count % 1:
        document.refuse("time_periods", "must be a whole number above 0.")
    document.report.raise_faults()
    periods = int(count)
    thermal, renewables = document.children("thermal_generators"), document.children("renewable_generators")
    check_size(len(thermal) + len(renewables), periods)
    _note_extra_fields(document, CASE_KEYS, omissions)
    reserve_mw = document.numbers("reserves", periods) if "reserves" in document else ()
    units = [_thermal(name, record, periods, any(reserve_mw), omissions) for name, record in thermal.items()]
    for name, record in renewables.items():
        _note_extra_fields(record, RENEWABLE_KEYS, omissions)
        limits_mw = (record.numbers(f"power_output_{end}", periods) for end in ("minimum", "maximum"))
        units.append(renewable(name, next(limits_mw), next(limits_mw)))
    parties = [*map(Party, units), Party(demand_mw=document.numbers("demand", periods))]
    return {**market_of(parties, periods), "reserve_mw": reserve_mw}


def _note_extra_fields(record: Record, known: set[str], omissions: Omissions) -> None:
    for key in record.values:
        if key not in known:
            omissions.add(EXTRA_FIELDS, key)


def _thermal(name: str, record: Record, periods: int, holds_reserve: bool, omissions: Omissions) -> Unit:
    _note_extra_fields(record, THERMAL_KEYS, omissions)
    min_mw, max_mw = record.number("power_output_minimum"), record.number("power_output_maximum")
    up_mw, down_mw = record.number("ramp_up_limit"), record.number("ramp_down_limit")
    shutdown_mw = min(record.number("ramp_shutdown_limit"), max_mw)
    is_on = record.flag("unit_on_t0")
    state_h = record.number("time_up_t0" if is_on else "time_down_t0") or JUST_NOW_H
    unit = Unit(
        name=name,
        min_mw=min_mw,
        max_mw=max_mw,
        cost_per_mwh=0.0,
        reserve_max_mw=max(0.0, max_mw - min_mw) if holds_reserve else 0.0,
        min_up_h=record.number("time_up_minimum"),
        min_down_h=record.number("time_down_minimum"),
        initial_state_h=state_h if is_on else -state_h,
        initial_output_mw=record.number("power_output_t0") if is_on else 0.0,
        ramp_up_mw_per_h=up_mw,
        ramp_down_mw_per_h=down_mw,
        # The format's ramps are on output above the minimum, and hold across starts and stops as well.
        start_ramp_mw=min(record.number("ramp_startup_limit"), min_mw + up_mw, max_mw),
        stop_ramp_mw=min(shutdown_mw, min_mw + down_mw),
        must_run=record.flag("must_run"),
    )
    if "unit_on_t0" not in record:
        record.refuse("unit_on_t0", "is missing.")
    points = [(point.number("mw"), point.number("cost")) for point in record.listed("piecewise_production")]
    starts = [(start.number("lag"), start.number("cost")) for start in record.listed("startup")]
    if points and (problem := curve_problem(points, unit)):
        record.refuse("piecewise_production", problem)
    if record.report.faults or not points:
        return unit
    if len(starts) > 1 and starts[0][0] > max(1, unit.min_down_h):
        omissions.add(LATE_FIRST_START, name)
    unit = with_start_costs(with_cost_curve(unit, points, omissions), starts)
    can_stop = not (unit.must_run or unit.is_convex)
    if holds_reserve and can_stop and shutdown_mw > min_mw + down_mw + POWER_TOLERANCE_MW:
        omissions.add(RESERVE_BEFORE_STOP, name)
    return as_committed(replace(unit, strategic=not unit.must_run), periods, 1.0, omissions)
