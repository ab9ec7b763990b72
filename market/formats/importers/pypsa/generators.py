"""PyPSA's generators, as units and, where they can consume, demand."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

from ....case import DemandBid, Reservoir, Unit
from ...problems import notify
from ...strategic import is_flexible
from ..conversion import Pairs, as_committed, with_range
from ..omissions import Feature
from .components import Component
from .costs import with_costs

CONSUMPTION = Feature("consumption", "negative output under commitment, ramps or a curve", "the unit only generates")
SET_POINTS = Feature("set-points", "an output or a level that is fixed in advance", "it is free")
LEAST_ENERGY = Feature("least-energy", "a least sum of output, e_sum_min", "there is none")
MAINTENANCE = Feature("maintenance", "maintenance that PyPSA schedules", "there is none")
MODULES = Feature("modules", "a generator that is committed in modules", "it is committed as one")


@dataclass(frozen=True)
class Generator:
    unit: Unit | None
    demand_mw: Sequence[float] = ()  # what it has to consume
    bid: DemandBid | None = None  # what it may consume besides


def read_generator(source: Component, curve: Pairs | None) -> Generator:
    row, omissions = source.row, source.export.omissions
    p_nom, sign, committable = source.size("p_nom"), row.number("sign", 1.0), row.flag("committable")
    if not sign:
        row.refuse("sign", "cannot be 0.")
        return Generator(None)
    least_mw, most_mw = _range_mw(source, p_nom, sign, committable)
    unit = Unit(name=source.name, max_mw=0.0, cost_per_mwh=0.0, reservoir=_energy_limit(source, sign))
    unit = with_range(unit, [max(mw, 0.0) for mw in least_mw], [max(mw, 0.0) for mw in most_mw])
    if unit.available_mw:
        unit = replace(unit, max_mw=max(unit.max_mw, sign * p_nom))
    if committable:
        unit = _with_commitment(unit, source)
    unit = with_costs(_with_ramps(unit, source, abs(sign) * p_nom), source, curve, p_nom, sign)
    if row.flag("maintainable"):
        omissions.add(MAINTENANCE, source.name)
    if committable and not source.export.report.faults:
        unit = as_committed(unit, len(most_mw), source.export.period_h, omissions)
    unit = replace(unit, strategic=is_flexible(unit))
    if not min(least_mw) < 0:
        return Generator(unit)
    if committable or unit.is_ramped or unit.steps or unit.reservoir:
        omissions.add(CONSUMPTION, source.name)
        return Generator(unit)
    return _consumer(unit, least_mw, most_mw)


def _range_mw(source: Component, p_nom: float, sign: float, committable: bool) -> tuple[list[float], list[float]]:
    """Return the least and the most that goes into the market. `sign` scales PyPSA's p to that, and may turn it."""
    least = [p_nom * share for share in source.series("p_min_pu", 0.0)]
    most = [p_nom * share for share in source.series("p_max_pu", 1.0)]
    for t, p in source.set_points("p_set").items():
        if committable:
            source.export.omissions.add(SET_POINTS, f"p_set of {source.name}")
        else:
            least[t], most[t] = max(least[t], p), min(most[t], p)
    least_mw, most_mw = ([round(sign * p, 10) + 0.0 for p in bound] for bound in (least, most))
    return (least_mw, most_mw) if sign > 0 else (most_mw, least_mw)


def _energy_limit(source: Component, sign: float) -> Reservoir | None:
    row = source.row
    if row.text("e_sum_min", "-inf") != "-inf" and row.number("e_sum_min") > 0:
        source.export.omissions.add(LEAST_ENERGY, source.name)
    if row.text("e_sum_max", "inf") == "inf":
        return None
    most_mwh = abs(sign) * row.number("e_sum_max")
    return Reservoir(max_mwh=most_mwh, initial_mwh=most_mwh)


def _with_commitment(unit: Unit, source: Component) -> Unit:
    row, period_h = source.row, source.export.period_h
    if row.number("p_nom_mod", 0.0):
        source.export.omissions.add(MODULES, unit.name)
    state = -row.number("down_time_before", 0.0) or row.number("up_time_before", 1.0)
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


def _with_ramps(unit: Unit, source: Component, size_mw: float) -> Unit:
    up_mw, start_mw = _limits_mw(source, "ramp_limit_up", "ramp_limit_start_up", size_mw)
    down_mw, stop_mw = _limits_mw(source, "ramp_limit_down", "ramp_limit_shut_down", size_mw)
    if up_mw is None and down_mw is None:
        return unit
    committable, period_h = source.row.flag("committable"), source.export.period_h
    knows_output = "p_init" in source.row and (not committable or (unit.initial_state_h or 0) > 0)
    unit = replace(
        unit,
        ramp_up_mw_per_h=None if up_mw is None else up_mw / period_h,
        ramp_down_mw_per_h=None if down_mw is None else down_mw / period_h,
        initial_output_mw=source.row.number("sign", 1.0) * source.row.number("p_init") if knows_output else None,
    )
    if not committable:
        return unit
    # PyPSA's ramp-down row also holds at a start, where it reads p ≥ shut-down limit − ramp. Likewise at a stop.
    start_floor_mw, stop_floor_mw = (
        floor_mw if edge_mw and ramp_mw is not None and (floor_mw := round(edge_mw - ramp_mw, 10)) > unit.min_mw else 0
        for edge_mw, ramp_mw in ((stop_mw, down_mw), (start_mw, up_mw))
    )
    if start_floor_mw or stop_floor_mw:
        notify("PyPSA's ramp limits also set a least output at a start or a stop: see start_floor_mw, stop_floor_mw.")
    return replace(
        unit, start_ramp_mw=start_mw, stop_ramp_mw=stop_mw, start_floor_mw=start_floor_mw, stop_floor_mw=stop_floor_mw
    )


def _limits_mw(source: Component, ramp: str, edge: str, size_mw: float) -> tuple[float | None, float | None]:
    """Return the limit in a period, and that at a start or stop. If only one is given, the other is the whole size."""
    shares, edge_share = source.series(ramp, math.nan), source.row.number(edge, math.nan)
    if all(map(math.isnan, shares)) and (math.isnan(edge_share) or (source.export.is_before_1_0 and edge_share == 1)):
        return None, None
    share = source.export.omissions.constant([_whole(share) for share in shares], f"{ramp} of {source.name}")
    return round(size_mw * share, 10), round(size_mw * _whole(edge_share), 10)


def _whole(share: float) -> float:
    return 1.0 if math.isnan(share) else share


def _consumer(unit: Unit, least_mw: list[float], most_mw: list[float]) -> Generator:
    """What a generator may take from the market is demand that is worth its marginal cost."""
    size_mw = tuple(max(0.0, min(most, 0.0) - least) for least, most in zip(least_mw, most_mw, strict=True))
    demand_mw = [max(0.0, -mw) for mw in most_mw]
    if unit.cost_per_mwh:
        notify(f"{unit.name} can consume, which is read as demand. Costs here differ from PyPSA's by a constant.")
    bid = DemandBid(name=unit.name, value_per_mwh=unit.cost_per_mwh, size_mw=size_mw)
    return Generator(unit if unit.max_mw else None, demand_mw, bid if any(size_mw) else None)
