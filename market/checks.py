"""The rules that every case keeps, however it was made."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from numbers import Integral
from typing import TYPE_CHECKING

from .errors import InputError
from .faults import SHOWN_OF_A_KIND, CaseError, Inspector, listing, named_parts, no_such, shown
from .network_checks import check_network
from .parts import (
    LOAD,
    MAIN_RESERVE,
    Bus,
    ColdStart,
    DemandBid,
    Line,
    ReserveOffer,
    ReserveProduct,
    Reservoir,
    Scenario,
    Step,
    Unit,
)

if TYPE_CHECKING:
    from .case import Case

MAX_UNITS = 20_000
MAX_LINES = 50_000  # also of buses
MAX_PERIODS = 200_000
MAX_UNIT_PERIODS = 50_000_000
MAX_SCENARIOS = 10_000
MAX_STEPS = 100  # of one unit; also of its cold starts
MAX_PERIOD_MINUTES = 24 * 60


def check_size(units: int, periods: int) -> None:
    """Refuse a case that is too large. Readers call this before they build anything."""
    sizes = (("units", units, MAX_UNITS), ("periods", periods, MAX_PERIODS))
    _check_sizes(*sizes, ("units × periods", units * periods, MAX_UNIT_PERIODS))


def check_network_size(buses: int, lines: int, periods: int) -> None:
    for what, size in (("buses", buses), ("lines", lines)):
        _check_sizes((what, size, MAX_LINES), (f"{what} × periods", size * periods, MAX_UNIT_PERIODS))


def _check_sizes(*sizes: tuple[str, int, int]) -> None:
    for what, size, limit in sizes:
        if size > limit:
            raise InputError(f"The case has {size:,} {what}; the limit is {limit:,}.")


def check_case(case: Case) -> None:
    """Raise a `CaseError` that lists every fault of this case."""
    whole = Inspector(case, "", [])
    _check_kinds(whole)
    _raise_faults(whole)
    periods = len(case.demand_mw)
    check_size(len(case.units) + len(case.bids) + len(case.other_reserves), periods)
    check_network_size(len(case.buses), len(case.lines), periods)
    _check_market(whole, periods)
    for unit in named_parts(whole, "unit", case.units):
        _check_unit(unit, periods)
    for product in named_parts(whole, "reserve", case.other_reserves, kept=MAIN_RESERVE):
        _check_reserve(product, case.units, periods)
    for bid in named_parts(whole, "bid", case.bids, kept=LOAD):
        bid.number("value_per_mwh", signed=True)
        bid.series("size_mw", periods)
    check_network(whole, periods)
    _check_scenarios(whole, periods)
    _raise_faults(whole)


def _raise_faults(case: Inspector) -> None:
    if case.faults:
        raise CaseError(listing("The case", [(fault.field, str(fault)) for fault in case.faults]), case.faults)


def _check_kinds(case: Inspector) -> None:
    """Python lets any object stand in any field, and the other rules could not even look at a wrong one."""
    if not isinstance(case.owner.demand_mw, tuple):
        case.series("demand_mw", 0)
    case.members("bids", DemandBid)
    case.members("buses", Bus)
    case.members("lines", Line)
    case.members("scenarios", Scenario)
    for product in case.members("other_reserves", ReserveProduct):
        case.part(product, f"reserve {shown(product.name)}").members("offers", ReserveOffer)
    for owner in case.members("units", Unit):
        unit = case.part(owner, f"unit {shown(owner.name)}")
        unit.members("steps", Step)
        unit.members("cold_starts", ColdStart)
        if not isinstance(owner.reservoir, Reservoir | None):
            unit.refuse("reservoir", f"must be a Reservoir, not {shown(owner.reservoir)}.")


def _check_market(case: Inspector, periods: int) -> None:
    if not case.owner.units:
        case.refuse("units", "there are no units.")
    if not periods:
        case.refuse("demand_mw", "there are no periods.")
    case.series("demand_mw", periods)
    case.series("reserve_mw", periods, optional=True)
    case.number("value_of_lost_load", zero=False, optional=True)
    case.number("price_cap", signed=True, optional=True)
    case.number("price_step", zero=False)
    minutes = case.number("period_minutes", zero=False)
    if minutes % 1 > 0 or minutes > MAX_PERIOD_MINUTES:
        case.refuse("period_minutes", f"must be a whole number up to {MAX_PERIOD_MINUTES}, not {shown(minutes)}.")
    case.text("currency", may_be_empty=True)
    case.text("name", may_be_empty=True)


def _check_scenarios(case: Inspector, periods: int) -> None:
    _check_sizes(("scenarios", len(case.owner.scenarios), MAX_SCENARIOS))
    lengths, weights = [], []
    for scenario in named_parts(case, "scenario", case.owner.scenarios):
        weights.append(scenario.number("weight"))
        lengths.append(scenario.number("periods", zero=False))
        if lengths[-1] > 0 and not isinstance(scenario.owner.periods, Integral):
            scenario.refuse("periods", f"must be an integer, not {scenario.owner.periods!r}.")
    if weights and not any(weights):
        scenario.refuse("weight", "is 0, and so is that of every other scenario. At least one must be above 0.")
    if lengths and abs(sum(lengths) - periods) > 0:
        case.refuse("scenarios", f"have {sum(lengths):g} periods in all, but demand_mw has {periods}.")


def _check_unit(unit: Inspector, periods: int) -> None:
    faults_before = len(unit.faults)
    min_mw, max_mw = unit.number("min_mw"), unit.number("max_mw")
    if min_mw > max_mw:
        unit.refuse("min_mw", f"{shown(min_mw)} is above max_mw, {shown(max_mw)}.")
    for field in ("reserve_max_mw", "start_cost", "stop_cost", "min_up_h", "min_down_h"):
        unit.number(field)
    for field in ("no_load_cost", "reserve_cost_per_mwh"):
        unit.number(field, signed=True)
    _check_steps(unit, max_mw)
    for start in _rungs(unit, "cold_starts", "after_off_h"):
        start.number("cost")
    # An always-on unit is told apart by its numbers, so they have to be sound first.
    always_on = unit.owner.is_convex if len(unit.faults) == faults_before else None
    _check_initial_state(unit, min_mw, max_mw, always_on)
    _check_ramps(unit, min_mw)
    _check_availability(unit, periods, max_mw, always_on)
    unit.flag("must_run")
    unit.flag("strategic")
    if unit.owner.firm is not None:
        unit.text("firm")
    if unit.owner.reservoir is not None:
        _check_reservoir(unit.part(unit.owner.reservoir, "reservoir"), periods)


def _check_steps(unit: Inspector, max_mw: float) -> None:
    cost = unit.number("cost_per_mwh", signed=True)
    for step in _rungs(unit, "steps", "from_mw", max_mw):
        last_cost, cost = cost, step.number("cost_per_mwh", signed=True)
        if cost < last_cost:
            step.refuse("cost_per_mwh", f"falls from {shown(last_cost)} to {shown(cost)}. Steps may not get cheaper.")


def _rungs(unit: Inspector, field: str, edge_field: str, max_mw: float = float("inf")) -> Iterator[Inspector]:
    """Yield a unit's steps or cold starts, whose edges have to rise from 0."""
    rungs, kind, edge = getattr(unit.owner, field), field[:-1].replace("_", " "), 0.0
    if len(rungs) > MAX_STEPS:
        unit.refuse(field, f"there are {len(rungs):,} {kind}s; the limit is {MAX_STEPS}.")
    for number, owner in enumerate(rungs[:MAX_STEPS], 1):
        rung = unit.part(owner, f"{kind} {number}")
        last_edge, edge = edge, rung.number(edge_field, zero=False)
        if edge <= last_edge:
            rung.refuse(edge_field, f"{shown(edge)} must be above that of the {kind} before, {shown(last_edge)}.")
        elif edge >= max_mw:
            rung.refuse(edge_field, f"{shown(edge)} must be below the unit's max_mw, {shown(max_mw)}.")
        yield rung


def _check_initial_state(unit: Inspector, min_mw: float, max_mw: float, always_on: bool | None) -> None:
    state_h = unit.number("initial_state_h", signed=True, optional=True)
    output_mw = unit.number("initial_output_mw", optional=True)
    if state_h == 0:
        unit.refuse("initial_state_h", "cannot be 0. Give the hours on (above 0) or off (below 0), or leave it out.")
    elif output_mw > max_mw:
        unit.refuse("initial_output_mw", f"{shown(output_mw)} is above max_mw, {shown(max_mw)}.")
    elif state_h > 0 and output_mw < min_mw:
        unit.refuse("initial_output_mw", f"{shown(output_mw)} is below min_mw, {shown(min_mw)}, but the unit is on.")
    elif output_mw > 0 and always_on is False and (state_h < 0 or unit.owner.initial_state_h is None):
        unit.refuse("initial_output_mw", f"is {shown(output_mw)}, but the unit is off. Set initial_state_h above 0.")


def _check_ramps(unit: Inspector, min_mw: float) -> None:
    unit.number("ramp_up_mw_per_h", optional=True)
    unit.number("ramp_down_mw_per_h", optional=True)
    for change in ("start", "stop"):
        unit.number(f"{change}_floor_mw")
        field = f"{change}_ramp_mw"
        if (limit_mw := unit.number(field, optional=True)) < min_mw:
            unit.refuse(field, f"{shown(limit_mw)} is below min_mw, {shown(min_mw)}, so the unit could never {change}.")


def _check_availability(unit: Inspector, periods: int, max_mw: float, always_on: bool | None) -> None:
    available_mw = unit.series("available_mw", periods, optional=True)
    for period, floor_mw in enumerate(unit.series("floor_mw", periods, optional=True)):
        if floor_mw > max_mw:
            unit.refuse("floor_mw", f"{shown(floor_mw)} is above max_mw, {shown(max_mw)}.", period)
        elif always_on and available_mw and floor_mw > available_mw[period]:
            unit.refuse("floor_mw", f"{shown(floor_mw)} is above available_mw, {shown(available_mw[period])}.", period)


def _check_reservoir(reservoir: Inspector, periods: int) -> None:
    fields = ("min_mwh", "initial_mwh", "final_mwh", "max_mwh")
    mwh = {field: reservoir.number(field, optional=field == "final_mwh") for field in fields}
    for field in fields:
        if mwh[field] > mwh["max_mwh"]:
            reservoir.refuse(field, f"{shown(mwh[field])} is above max_mwh, {shown(mwh['max_mwh'])}.")
    if mwh["initial_mwh"] < mwh["min_mwh"]:
        reservoir.refuse("initial_mwh", f"{shown(mwh['initial_mwh'])} is below min_mwh, {shown(mwh['min_mwh'])}.")
    reservoir.number("water_value_per_mwh", signed=True)
    reservoir.number("charge_max_mw")
    reservoir.series("inflow_mw", periods, optional=True)
    for field in ("charge_efficiency", "discharge_efficiency"):
        if (share := reservoir.number(field, zero=False)) > 1:
            reservoir.refuse(field, f"is a share, so it is at most 1, not {shown(share)}.")


def _check_reserve(product: Inspector, units: Sequence[Unit], periods: int) -> None:
    product.series("requirement_mw", periods)
    if product.owner.direction not in ("up", "down"):
        product.refuse("direction", f"must be up or down, not {shown(product.owner.direction)}.")
    names, seen = dict.fromkeys(str(unit.name) for unit in units), set()
    for owner in product.owner.offers:
        offer = product.part(owner, f"offer of {shown(owner.unit)}")
        offer.number("max_mw")
        offer.number("cost_per_mwh", signed=True)
        if owner.unit not in names:
            offer.refuse("unit", no_such("unit", owner.unit, names if len(offer.faults) < SHOWN_OF_A_KIND else ()))
        elif owner.unit in seen:
            offer.refuse("unit", f"{shown(owner.unit)} offers this reserve twice.")
        seen.add(owner.unit)
