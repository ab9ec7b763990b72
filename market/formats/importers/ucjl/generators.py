"""The thermal and profiled generators of UnitCommitment.jl, as units."""

import math
from dataclasses import dataclass, replace
from itertools import pairwise

from ....case import Unit
from ....faults import shown
from ..omissions import VARYING, Omissions
from ..pglib import LATE_FIRST_START
from ..records import Record
from ..units import (
    Pairs,
    as_committed,
    mean_curve,
    renewable,
    with_cost_curve,
    with_fixed_states,
    with_range,
    with_start_costs,
)

CURVE_MW, CURVE_COST = "Production cost curve (MW)", "Production cost curve ($)"
DELAYS, START_COSTS, STATES = "Startup delays (h)", "Startup costs ($)", "Commitment status"
GENERATOR_KEYS = {
    *("Bus", "Type", CURVE_MW, CURVE_COST, DELAYS, START_COSTS, STATES, "Must run?", "Reserve eligibility"),
    *("Minimum uptime (h)", "Minimum downtime (h)", "Initial status (h)", "Initial power (MW)"),
    *("Ramp up limit (MW)", "Ramp down limit (MW)", "Startup limit (MW)", "Shutdown limit (MW)"),
    *("Cost ($/MW)", "Minimum power (MW)", "Maximum power (MW)"),
    *("Provides spinning reserves?", "Provides flexible capacity?"),
}


@dataclass(frozen=True)
class Steps:
    """The horizon. Most values are one number, or a list with one for each step."""

    periods: int
    period_h: float
    omissions: Omissions

    def series(self, record: Record, key: str, default: float | None = None) -> tuple[float, ...]:
        if isinstance(record.values.get(key), list):
            return record.numbers(key, self.periods)
        return (record.number(key, default),) * self.periods

    def per_mwh(self, name: str, record: Record, key: str, default: float | None = None) -> float:
        return self.omissions.constant(self.series(record, key, default), f"{key} of {name}") / self.period_h

    def listed(self, record: Record, key: str) -> list[tuple[float, ...]]:
        """Return a series for each item of a list."""
        items = replace(record, values={f"{key}[{index}]": item for index, item in enumerate(record.items(key))})
        return [self.series(items, item) for item in items.values]


def read_generator(name: str, record: Record, steps: Steps) -> Unit:
    kind = record.text("Type", "Thermal")
    if kind.lower() == "profiled":
        least_mw, most_mw = steps.series(record, "Minimum power (MW)", 0.0), steps.series(record, "Maximum power (MW)")
        return renewable(name, least_mw, most_mw, steps.per_mwh(name, record, "Cost ($/MW)"))
    if kind.lower() != "thermal":
        record.refuse("Type", f"must be Thermal or Profiled, not {shown(kind)}.")
    curves, starts, states = _curves(record, steps), _start_costs(record), _states(record, steps.periods)
    state_h = record.number("Initial status (h)")
    unit = Unit(
        name=name,
        max_mw=0.0,
        cost_per_mwh=0.0,
        min_up_h=record.number("Minimum uptime (h)", 1.0),
        min_down_h=record.number("Minimum downtime (h)", 1.0),
        initial_state_h=state_h,
        initial_output_mw=record.number("Initial power (MW)") if state_h > 0 else 0.0,
    )
    if record.report.faults or not curves:
        return unit
    least_mw, most_mw = (tuple(curve[end][0] for curve in curves) for end in (0, -1))
    unit = _with_ramps(with_range(replace(unit, min_mw=min(least_mw)), least_mw, most_mw), record, steps)
    if varies := any(curve != curves[0] for curve in curves):
        steps.omissions.add(VARYING, f"the cost curve of {name}")
    if len(starts) > 1 and starts[0][0] > max(steps.period_h, unit.min_down_h):
        steps.omissions.add(LATE_FIRST_START, name)
    unit = with_cost_curve(unit, mean_curve(curves) if varies else curves[0], steps.omissions)
    unit = with_fixed_states(with_start_costs(unit, starts), states, steps.omissions)
    return as_committed(unit, steps.periods, steps.period_h, steps.omissions)


def _curves(record: Record, steps: Steps) -> list[Pairs]:
    """Return each step's total cost of an hour by output. The first point is the minimum."""
    outputs_mw, costs = steps.listed(record, CURVE_MW), steps.listed(record, CURVE_COST)
    if len(outputs_mw) != len(costs):
        record.refuse(CURVE_COST, f"has {len(costs)} points, but {CURVE_MW} has {len(outputs_mw)}.")
    if record.report.faults or not costs:
        return []
    curves: list[Pairs] = [
        list(dict.fromkeys((mw[t], cost[t] / steps.period_h) for mw, cost in zip(outputs_mw, costs, strict=True)))
        for t in range(steps.periods)
    ]
    if any(end[0] <= start[0] for curve in curves for start, end in pairwise(curve)):
        record.refuse(CURVE_MW, "the points must rise.")
    return curves


def _start_costs(record: Record) -> Pairs:
    delays_h = [record.to_number(DELAYS, hours) for hours in record.items(DELAYS)] if DELAYS in record else [1.0]
    costs = [record.to_number(START_COSTS, c) for c in record.items(START_COSTS)] if START_COSTS in record else [0.0]
    if len(costs) != len(delays_h):
        record.refuse(START_COSTS, f"has {len(costs)} values, but {DELAYS} has {len(delays_h)}.")
    return list(zip(delays_h, costs, strict=False))


def _states(record: Record, periods: int) -> list[float | None]:
    """Return 1, 0 or None for each step in which the unit is fixed on, fixed off or free."""
    states, must_run = (
        [given] * periods if not isinstance(given, list) else given
        for given in map(record.values.get, (STATES, "Must run?"))
    )
    for key, values in ((STATES, states), ("Must run?", must_run)):
        if len(values) != periods or any(value not in (True, False, None) for value in values):
            record.refuse(key, "must be true, false or null, once or for each step.")
    return [1 if must else state for state, must in zip(states, must_run, strict=False)]


def _with_ramps(unit: Unit, record: Record, steps: Steps) -> Unit:
    """Ramps are on output above the minimum, and hold across starts and stops as well."""
    up_mw, down_mw, start_mw, stop_mw = (
        record.number(f"{kind} limit (MW)", math.inf) for kind in ("Ramp up", "Ramp down", "Startup", "Shutdown")
    )
    start_mw = min(max(start_mw, unit.min_mw), unit.max_mw)
    if start_mw > unit.min_mw + up_mw and (unit.initial_state_h or 0) < 0:
        remark = "A start in the first step has the ramp limit of any other here, but none in UnitCommitment.jl"
        steps.omissions.remark(remark, unit.name)
    return replace(
        unit,
        ramp_up_mw_per_h=None if math.isinf(up_mw) else up_mw / steps.period_h,
        ramp_down_mw_per_h=None if math.isinf(down_mw) else down_mw / steps.period_h,
        start_ramp_mw=min(start_mw, unit.min_mw + up_mw),
        stop_ramp_mw=min(stop_mw, unit.min_mw + down_mw, unit.max_mw),
    )
