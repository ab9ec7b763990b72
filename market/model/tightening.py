"""Rows that only the clearing uses: the same least-cost schedules as `rows.py`, and a tighter relaxation.

They follow Knueven, Ostrowski and Watson, *On mixed integer programming formulations for the unit commitment problem*,
with limits that may vary by period.
"""

import pyomo.environ as pyo

from ..case import Case
from .unit import Rows, Term, UnitModel


def tight_steps(unit: UnitModel) -> Rows:
    """q ≤ width · u, less the part of the step that is out of reach in the first or the last period on."""
    for step, from_mw, width_mw in zip(unit.steps, unit.step_from_mw, unit.step_width_mw, strict=True):
        for t in unit.periods:
            start_cut_mw = min(max(from_mw + width_mw - unit.start_ramp_mw[t], 0.0), width_mw)
            stop_cut_mw = min(max(from_mw + width_mw - unit.stop_ramp_mw[t], 0.0), width_mw)
            for cut in _edge_cuts(unit, t, start_cut_mw, stop_cut_mw):
                yield step[t] - width_mw * unit.on[t] + cut <= 0


def tight_maximum(unit: UnitModel) -> Rows:
    """p + r ≤ max · u, less what is out of reach soon after a start or just before a stop."""
    for t in unit.periods:
        for reach in _reaches(unit, t):
            yield unit.output[t] + unit.reserve_up[t] - reach <= 0


def tight_descent(unit: UnitModel) -> Rows:
    """p ≤ max · u, less what is out of reach on the way down to a stop, and up from a start."""
    for t in unit.periods:
        descending = _descent_cuts(unit, t, unit.min_up_periods)
        if len(descending) > 1:
            climbing = _climb_cuts(unit, t, unit.min_up_periods - len(descending))
            yield unit.output[t] - unit.max_mw[t] * unit.on[t] + sum(descending) + sum(climbing) <= 0


def tight_ramp_up(unit: UnitModel) -> Rows:
    """p(t) + r(t) − p(t−1) ≤ ramp_up · (u(t) − v(t)) + start_ramp · v(t) − min · w(t)."""
    for t in unit.periods:
        if (before := unit.output_before(t)) is not None:
            least_before_mw = unit.min_mw[t - 1] if t else before
            if unit.ramp_up_mw < unit.max_mw[t] - least_before_mw:
                start_mw = min(unit.start_ramp_mw[t], unit.max_mw[t])
                allowed = unit.ramp_up_mw * unit.on[t] + (start_mw - unit.ramp_up_mw) * unit.start[t]
                yield unit.output[t] + unit.reserve_up[t] - before - allowed + least_before_mw * unit.stop[t] <= 0


def tight_ramp_down(unit: UnitModel) -> Rows:
    """p(t−1) − p(t) + s(t) ≤ ramp_down · (u(t) − v(t)) + stop_ramp · w(t) − min · v(t)."""
    for t in unit.periods:
        if (before := unit.output_before(t)) is not None:
            most_before_mw = unit.max_mw[t - 1] if t else before
            stop_mw = min(unit.stop_ramp_before_mw(t), most_before_mw)
            if unit.ramp_down_mw < most_before_mw - unit.min_mw[t] or (t == 0 and stop_mw < before):
                allowed = unit.ramp_down_mw * unit.on[t] - (unit.ramp_down_mw + unit.min_mw[t]) * unit.start[t]
                yield before - unit.output[t] + unit.reserve_down[t] - allowed - stop_mw * unit.stop[t] <= 0


def add_capacity(model: pyo.ConcreteModel, case: Case, units: list[UnitModel]) -> None:
    """Σ what the committed units can reach + Σ unserved ≥ demand + upward reserve.

    Other rows add up to this one, so the relaxation stays the same. But it is a knapsack over the commitment, and
    solvers draw their best cuts from it.
    """
    upward = case.arrays.is_upward.nonzero()[0].tolist()

    def capacity(_: pyo.ConcreteModel, t: int) -> Term:
        reach = pyo.quicksum(_reaches(unit, t)[0] for unit in units)
        unserved = sum(model.unserved[block, t] for block in range(len(case.demand_blocks)))
        short = sum(model.energy_short[t, bus] for bus in range(case.network.buses))
        short += sum(model.reserve_short[product, t] for product in upward)
        needed_mw = case.arrays.total_demand_mw[t] + case.arrays.upward_requirement_mw[t]
        return reach + unserved + short >= float(needed_mw)

    model.capacity = pyo.Constraint(range(case.periods), rule=capacity)


def _reaches(unit: UnitModel, t: int) -> list[Term]:
    """Return limits on output and upward reserve in t that depend on the commitment alone."""
    start_cut_mw = max(unit.max_mw[t] - unit.start_ramp_mw[t], 0.0)
    stop_cut_mw = max(unit.max_mw[t] - unit.stop_ramp_mw[t], 0.0)
    climbing = sum(_climb_cuts(unit, t, unit.min_up_periods - 1)[1:])
    return [unit.max_mw[t] * unit.on[t] - cut - climbing for cut in _edge_cuts(unit, t, start_cut_mw, stop_cut_mw)]


def _edge_cuts(unit: UnitModel, t: int, start_cut_mw: float, stop_cut_mw: float) -> list[Term]:
    """Return what a start in t and a stop in t + 1 take off a limit: in two ways, if both can happen."""
    start, stop = unit.start[t], unit.stop[t + 1] if t + 1 in unit.periods else 0
    if unit.min_up_periods > 1 or not (start_cut_mw and stop_cut_mw):
        return [(start_cut_mw and start_cut_mw * start) + (stop_cut_mw and stop_cut_mw * stop)]
    shared_mw = min(start_cut_mw, stop_cut_mw)
    return [
        start_cut_mw * start + (stop_cut_mw - shared_mw) * stop,
        stop_cut_mw * stop + (start_cut_mw - shared_mw) * start,
    ]


def _climb_cuts(unit: UnitModel, t: int, count: int) -> list[Term]:
    """Return what a start in t, t − 1, … takes off the maximum in t, for at most `count` periods."""
    cuts = []
    for ago in range(min(count, t + 1)):
        cut_mw = unit.max_mw[t] - unit.start_ramp_mw[t - ago] - ago * unit.ramp_up_mw
        if cut_mw <= 0:
            break
        cuts.append(cut_mw * unit.start[t - ago])
    return cuts


def _descent_cuts(unit: UnitModel, t: int, count: int) -> list[Term]:
    """Return what a stop in t + 1, t + 2, … takes off the maximum in t, for at most `count` periods."""
    cuts = []
    for ahead in range(min(count, unit.case.periods - 1 - t)):
        cut_mw = unit.max_mw[t] - unit.stop_ramp_mw[t + ahead] - ahead * unit.ramp_down_mw
        if cut_mw <= 0:
            break
        cuts.append(cut_mw * unit.stop[t + 1 + ahead])
    return cuts


TIGHT_ROWS = (tight_steps, tight_maximum, tight_descent, tight_ramp_up, tight_ramp_down)
# The families that these imply, and that the clearing therefore leaves out.
SUPERSEDED = ("step_limit", "maximum_output", "ramp_up", "ramp_down", "start_limit", "stop_limit")
