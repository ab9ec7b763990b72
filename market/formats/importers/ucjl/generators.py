"""The thermal and profiled generators of UnitCommitment.jl, as units."""

import math
from dataclasses import replace

from ....case import Unit
from ....faults import shown
from ..costs import LATE_FIRST_START, Pairs, one_curve, rises, with_cost_curve, with_start_costs
from ..horizon import Horizon
from ..records import Record
from ..units import as_committed, renewable, with_fixed_states, with_range

CURVE_MW, CURVE_COST = "Production cost curve (MW)", "Production cost curve ($)"
DELAYS, START_COSTS, STATES = "Startup delays (h)", "Startup costs ($)", "Commitment status"
GENERATOR_KEYS = {
    *("Bus", "Type", CURVE_MW, CURVE_COST, DELAYS, START_COSTS, STATES, "Must run?", "Reserve eligibility"),
    *("Minimum uptime (h)", "Minimum downtime (h)", "Initial status (h)", "Initial power (MW)"),
    *("Ramp up limit (MW)", "Ramp down limit (MW)", "Startup limit (MW)", "Shutdown limit (MW)"),
    *("Cost ($/MW)", "Minimum power (MW)", "Maximum power (MW)"),
    *("Provides spinning reserves?", "Provides flexible capacity?"),
}


def read_generator(name: str, record: Record, horizon: Horizon) -> Unit:
    kind = record.text("Type", "Thermal")
    if kind.lower() == "profiled":
        least_mw = horizon.series(record, "Minimum power (MW)", 0.0)
        most_mw = horizon.series(record, "Maximum power (MW)")
        return renewable(name, least_mw, most_mw, horizon.constant(name, record, "Cost ($/MW)") / horizon.period_h)
    if kind.lower() != "thermal":
        record.refuse("Type", f"must be Thermal or Profiled, not {shown(kind)}.")
    curves, starts, states = _curves(record, horizon), _start_costs(record), _states(record, horizon.periods)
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
    unit = _with_ramps(with_range(replace(unit, min_mw=min(least_mw)), least_mw, most_mw), record, horizon)
    points = one_curve(curves, f"the cost curve of {name}", horizon.omissions)
    if len(starts) > 1 and starts[0][0] > max(horizon.period_h, unit.min_down_h):
        horizon.omissions.add(LATE_FIRST_START, name)
    unit = with_cost_curve(unit, points, horizon.omissions)
    unit = with_fixed_states(with_start_costs(unit, starts), states, horizon.omissions)
    return as_committed(unit, horizon.periods, horizon.period_h, horizon.omissions)


def _curves(record: Record, horizon: Horizon) -> list[Pairs]:
    """Return each step's total cost of an hour by output. The first point is the minimum."""
    outputs_mw, costs = _points(record, CURVE_MW, horizon), _points(record, CURVE_COST, horizon)
    if len(outputs_mw) != len(costs):
        record.refuse(CURVE_COST, f"has {len(costs)} points, but {CURVE_MW} has {len(outputs_mw)}.")
    if record.report.faults or not costs:
        return []
    curves: list[Pairs] = [
        list(dict.fromkeys((mw[t], cost[t] / horizon.period_h) for mw, cost in zip(outputs_mw, costs, strict=True)))
        for t in range(horizon.periods)
    ]
    if not all(map(rises, curves)):
        record.refuse(CURVE_MW, "the points must rise.")
    return curves


def _points(record: Record, key: str, horizon: Horizon) -> list[tuple[float, ...]]:
    """Return a series for each point of a curve."""
    items = replace(record, values={f"{key}[{index}]": item for index, item in enumerate(record.items(key))})
    return [horizon.series(items, item) for item in items.values]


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


def _with_ramps(unit: Unit, record: Record, horizon: Horizon) -> Unit:
    """Set the ramps. In this format they limit the output above the minimum, also across starts and stops."""
    up_mw, down_mw, start_mw, stop_mw = (
        record.number(f"{kind} limit (MW)", math.inf) for kind in ("Ramp up", "Ramp down", "Startup", "Shutdown")
    )
    start_mw = min(max(start_mw, unit.min_mw), unit.max_mw)
    if start_mw > unit.min_mw + up_mw and (unit.initial_state_h or 0) < 0:
        remark = "A start in the first step has the ramp limit of any other here, but none in UnitCommitment.jl"
        horizon.omissions.remark(remark, unit.name)
    return replace(
        unit,
        ramp_up_mw_per_h=None if math.isinf(up_mw) else up_mw / horizon.period_h,
        ramp_down_mw_per_h=None if math.isinf(down_mw) else down_mw / horizon.period_h,
        start_ramp_mw=min(start_mw, unit.min_mw + up_mw),
        stop_ramp_mw=min(stop_mw, unit.min_mw + down_mw, unit.max_mw),
    )
