"""The rows of a generator, a family to a function.

With on-state u, start v, stop w, output p, step output q, and upward and downward reserve r and s.
Pricing rules relax these rows, so their form matters: another with the same integer solutions gives other prices.
"""

from .unit import Rows, UnitModel


def step_sum(unit: UnitModel) -> Rows:
    """p = Σ q."""
    if unit.steps:
        for t in unit.periods:
            yield unit.output[t] - sum(step[t] for step in unit.steps) == 0


def step_limit(unit: UnitModel) -> Rows:
    """q ≤ width · u. Without these rows, q ≤ width remains as a bound."""
    for step, width_mw in zip(unit.steps, unit.step_width_mw, strict=True):
        for t in unit.periods:
            yield step[t] - width_mw * unit.on[t] <= 0


def minimum_output(unit: UnitModel) -> Rows:
    """p − s ≥ min · u."""
    for t in unit.periods:
        if unit.min_mw[t] > 0:
            yield unit.output[t] - unit.reserve_down[t] - unit.min_mw[t] * unit.on[t] >= 0


def maximum_output(unit: UnitModel) -> Rows:
    """p + r ≤ max · u."""
    for t in unit.periods:
        yield unit.output[t] + unit.reserve_up[t] - unit.max_mw[t] * unit.on[t] <= 0


def reserve_limit(unit: UnitModel) -> Rows:
    """r ≤ reserve_max · u for each product. Where the output range is narrower, the bound r ≤ reserve_max is enough."""
    for product, held in unit.reserve.items():
        limit_mw = unit.reserve_max_mw[product]
        for t in unit.periods:
            if limit_mw < unit.max_mw[t] - unit.min_mw[t]:
                yield held[t] - limit_mw * unit.on[t] <= 0


def downward_room(unit: UnitModel) -> Rows:
    """s ≤ p, which holds even for a unit with no minimum."""
    if unit.holds_down:
        for t in unit.periods:
            yield unit.output[t] - unit.reserve_down[t] >= 0


def switching(unit: UnitModel) -> Rows:
    """u(t) − u(t−1) = v(t) − w(t)."""
    if not unit.data.is_convex:
        for t in unit.periods:
            yield unit.on[t] - unit.on_before(t) - unit.start[t] + unit.stop[t] == 0


def minimum_up_time(unit: UnitModel) -> Rows:
    """Σ v over the last min_up periods ≤ u (Rajan and Takriti). Time owed from the day before is a bound on u."""
    if not unit.data.is_convex:
        for t in unit.periods:
            yield sum(unit.start[max(0, t + 1 - unit.min_up_periods) : t + 1]) - unit.on[t] <= 0


def minimum_down_time(unit: UnitModel) -> Rows:
    """Σ w over the last min_down periods ≤ 1 − u."""
    if not unit.data.is_convex:
        for t in unit.periods:
            yield sum(unit.stop[max(0, t + 1 - unit.min_down_periods) : t + 1]) + unit.on[t] <= 1


def ramp_up(unit: UnitModel) -> Rows:
    """p(t) + r(t) − p(t−1) ≤ ramp_up · u(t−1) + start_ramp · v(t)."""
    if unit.data.is_ramped:
        for t in unit.periods:
            if (before := unit.output_before(t)) is not None:
                rise = unit.output[t] + unit.reserve_up[t] - before
                yield rise - unit.ramp_up_mw * unit.on_before(t) - unit.start_ramp_mw[t] * unit.start[t] <= 0


def ramp_down(unit: UnitModel) -> Rows:
    """p(t−1) − p(t) + s(t) ≤ ramp_down · u(t) + stop_ramp · w(t)."""
    if unit.data.is_ramped:
        for t in unit.periods:
            if (before := unit.output_before(t)) is not None:
                fall = before - unit.output[t] + unit.reserve_down[t]
                yield fall - unit.ramp_down_mw * unit.on[t] - unit.stop_ramp_before_mw(t) * unit.stop[t] <= 0


def start_limit(unit: UnitModel) -> Rows:
    """p + r ≤ max · u − (max − start_ramp) · v."""
    for t in unit.periods:
        if (cut_mw := unit.max_mw[t] - unit.start_ramp_mw[t]) > 0:
            yield unit.output[t] + unit.reserve_up[t] - unit.max_mw[t] * unit.on[t] + cut_mw * unit.start[t] <= 0


def stop_limit(unit: UnitModel) -> Rows:
    """p(t) + r(t) ≤ max · u(t) − (max − stop_ramp) · w(t+1)."""
    for t in unit.periods[:-1]:
        if (cut_mw := unit.max_mw[t] - unit.stop_ramp_mw[t]) > 0:
            yield unit.output[t] + unit.reserve_up[t] - unit.max_mw[t] * unit.on[t] + cut_mw * unit.stop[t + 1] <= 0


def edge_floors(unit: UnitModel) -> Rows:
    """p(t) ≥ start_floor · v(t), and p(t−1) ≥ stop_floor · w(t)."""
    start_mw, stop_mw = float(unit.data.start_floor_mw), float(unit.data.stop_floor_mw)
    for t in unit.periods:
        if start_mw:
            yield unit.output[t] - start_mw * unit.start[t] >= 0
        if stop_mw and (before := unit.output_before(t)) is not None:
            yield before - stop_mw * unit.stop[t] >= 0


GENERATOR_ROWS = (
    step_sum,
    step_limit,
    minimum_output,
    maximum_output,
    reserve_limit,
    downward_room,
    switching,
    minimum_up_time,
    minimum_down_time,
    ramp_up,
    ramp_down,
    start_limit,
    stop_limit,
    edge_floors,
)
