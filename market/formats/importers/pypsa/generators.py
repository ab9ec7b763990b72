"""PyPSA's generators, and links that burn fuel, as units and, where they can consume, demand."""

import math
from dataclasses import replace

from ....case import Reservoir, Unit
from ...strategic import is_flexible
from ..balance import Party, two_way
from ..costs import Pairs
from ..omissions import Feature
from ..units import as_committed, held_off, with_first_ramp, with_range
from .components import Component
from .costs import with_costs
from .ramps import with_ramps

CONSUMPTION = Feature("consumption", "negative output under commitment, ramps or a curve", "the unit only generates")
SET_POINTS = Feature("set-points", "an output or a level that is fixed in advance", "it is free")
LEAST_ENERGY = Feature("least-energy", "a least sum of output, e_sum_min", "there is none")
MAINTENANCE = Feature("maintenance", "maintenance that PyPSA schedules", "there is none")
MODULES = Feature("modules", "a generator that is committed in modules", "it is committed as one")

# From this release on, down_time_before goes before up_time_before.
DOWN_TIME_FIRST = (1, 4)


def read_generator(source: Component, curve: Pairs | None, ample_mw: tuple[float, float] = (0.0, 0.0)) -> Party:
    """Read a generator. An infinite size is replaced by `ample_mw`, the most that all others could give and take."""
    row, omissions, period_h = source.row, source.export.omissions, source.export.period_h
    p_nom, sign, committable = source.size("p_nom"), source.mw_per_p, row.flag("committable")
    if not sign:
        row.refuse("sign", "cannot be 0.")
        return Party()
    least_mw, most_mw = _range_mw(source, p_nom, sign, committable)
    if is_unlimited := math.isinf(p_nom):
        if committable or curve or math.inf in least_mw or -math.inf in most_mw:
            row.refuse("p_nom", "can be infinite only with no commitment, cost curve or least output.")
            return Party()
        least_mw, most_mw = _bounded(least_mw, most_mw, ample_mw)
        omissions.remark("An infinite size is read as all that the rest of the market could use", source.name)
    unit = Unit(name=source.name, max_mw=0.0, cost_per_mwh=0.0, reservoir=_energy_limit(source, sign, p_nom))
    unit = with_range(unit, [max(mw, 0.0) for mw in least_mw], [max(mw, 0.0) for mw in most_mw])
    if unit.available_mw and not is_unlimited:
        unit = replace(unit, max_mw=max(unit.max_mw, sign * p_nom))
    if committable:
        unit = _with_commitment(unit, source)
    unit = with_costs(with_ramps(unit, source, abs(sign) * p_nom), source, curve, p_nom, sign)
    if row.flag("maintainable"):
        omissions.add(MAINTENANCE, source.name)
    unit = replace(unit, strategic=is_flexible(unit) and not is_unlimited)
    if not committable:
        unit = with_first_ramp(unit, len(most_mw), period_h)
    elif not source.export.report.faults:
        unit = as_committed(_with_owed_stop(unit, source), len(most_mw), period_h, omissions)
    if min(least_mw) < 0 and (committable or unit.is_ramped or unit.steps or unit.reservoir):
        omissions.add(CONSUMPTION, source.name)
        return Party(unit)
    return two_way(unit, least_mw, most_mw, period_h)


def _range_mw(source: Component, p_nom: float, sign: float, committable: bool) -> tuple[list[float], list[float]]:
    """Return the least and the most that goes into the market. `sign` scales PyPSA's p to that, and may turn it."""
    least = source.scaled("p_min_pu", 0.0, p_nom)
    most = source.scaled("p_max_pu", 1.0, p_nom)
    for t, p in source.set_points("p_set").items():
        if committable:
            source.export.omissions.add(SET_POINTS, f"p_set of {source.name}")
        else:
            least[t], most[t] = max(least[t], p), min(most[t], p)
    least_mw, most_mw = ([round(sign * p, 10) + 0.0 for p in bound] for bound in (least, most))
    return (least_mw, most_mw) if sign > 0 else (most_mw, least_mw)


def _bounded(least_mw: list[float], most_mw: list[float], ample_mw: tuple[float, float]) -> tuple[list[float], ...]:
    finite_mw = {-math.inf: -ample_mw[0], math.inf: ample_mw[1]}
    return tuple([finite_mw.get(mw, mw) for mw in bound] for bound in (least_mw, most_mw))


def _energy_limit(source: Component, sign: float, p_nom: float) -> Reservoir | None:
    row = source.row
    lowest_mwh = source.export.period_h * sum(p_nom * share for share in source.series("p_min_pu", 0.0) if share < 0)
    if row.limit("e_sum_min", -math.inf) > lowest_mwh:
        source.export.omissions.add(LEAST_ENERGY, source.name)
    most_mwh = abs(sign) * row.limit("e_sum_max", math.inf)
    return None if most_mwh == math.inf else Reservoir(max_mwh=most_mwh, initial_mwh=most_mwh)


def _with_commitment(unit: Unit, source: Component) -> Unit:
    row, period_h = source.row, source.export.period_h
    if row.number("p_nom_mod", 0.0):
        source.export.omissions.add(MODULES, unit.name)
    up, down = row.number("up_time_before", 1.0), row.number("down_time_before", 0.0)
    state = (-down or up) if source.export.release >= DOWN_TIME_FIRST else (up or -down)
    min_mw = min(unit.floor_mw, default=0.0)
    return replace(
        unit,
        min_mw=min_mw,
        floor_mw=unit.floor_mw if max(unit.floor_mw, default=0.0) > min_mw else (),
        no_load_cost=source.constant("stand_by_cost", 0.0),
        start_cost=source.constant("start_up_cost", 0.0),
        stop_cost=source.constant("shut_down_cost", 0.0),
        min_up_h=period_h * max(1.0, row.number("min_up_time", 0.0)),
        min_down_h=period_h * max(1.0, row.number("min_down_time", 0.0)),
        initial_state_h=period_h * state or None,
    )


def _with_owed_stop(unit: Unit, source: Component) -> Unit:
    """Keep a unit off that begins on but still owes its minimum down time, which PyPSA allowed before 1.4."""
    row, periods = source.row, len(source.export.snapshots)
    down, least = row.number("down_time_before", 0.0), row.number("min_down_time", 0.0)
    if (unit.initial_state_h or 0) <= 0 or not 0 < down < least:
        return unit
    return held_off(unit, range(int(min(least, periods))), periods)  # it stops at once, and owes the whole time
