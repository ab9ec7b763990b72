"""Egret's generators, loads and branches."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

from ....arrays import whole_periods
from ....case import DemandBid, Unit
from ....faults import shown
from ....tolerances import POWER_TOLERANCE_MW
from ..balance import Party, two_way
from ..costs import with_cost_curve, with_start_costs
from ..horizon import Horizon
from ..omissions import VARYING, Feature
from ..records import Record
from ..units import as_committed, held_off, renewable, with_fixed_states, with_range
from ..wiring import SOFT_LIMITS, Branch, Wiring
from .costs import cost_points, start_costs

FUEL_LIMITS = Feature("fuel-limits", "limited fuel, or a second fuel", "the first fuel is used without limit")
SPREAD_BIDS = Feature(
    "spread-bids", "a priced load that is served at several buses in fixed shares", "each bus has a bid of its own"
)
TRAJECTORIES = Feature("trajectories", "output while starting up or shutting down", "there is none")

THERMAL_FEATURES = {"aux_fuel_capable": FUEL_LIMITS, "startup_curve": TRAJECTORIES, "shutdown_curve": TRAJECTORIES}
GENERATOR_KEYS = {
    *THERMAL_FEATURES,
    *("generator_type", "in_service", "p_min", "p_max", "p_cost", "p_fuel", "fuel_cost", "non_fuel_no_load_cost"),
    *("startup_cost", "startup_fuel", "non_fuel_startup_cost", "shutdown_cost", "min_up_time", "min_down_time"),
    *("ramp_up_60min", "ramp_down_60min", "startup_capacity", "shutdown_capacity", "initial_status"),
    *("initial_p_output", "initial_p_min", "initial_shutdown_capacity", "fixed_commitment", "must_run"),
    # These describe a unit, or matter only to features that are named elsewhere.
    *("bus", "area", "zone", "fuel", "unit_type", "failure_rate", "quickstart_capable", "fast_start", "future_status"),
    *("fuel_supply", "aux_fuel_supply", "aux_fuel_cost", "aux_fuel_blending", "aux_fuel_online_switching"),
    *("aux_fuel_supply_initial", "agc_capable", "ramp_agc", "p_min_agc", "p_max_agc", "agc_marginal_cost"),
    *("agc_fixed_cost", "spinning_capacity", "spinning_cost", "non_spinning_capacity", "non_spinning_cost"),
    *("supplemental_start", "supplemental_spinning_capacity", "supplemental_non_spinning_capacity"),
    *("supplemental_cost", "q_min", "q_max", "ramp_q", "initial_q_output", "pg", "qg", "vg", "mbase"),
}
LOAD_KEYS = {"bus", "in_service", "p_load", "p_price", "q_load", "area", "zone"}
LIMIT = "rating_long_term"


@dataclass(frozen=True)
class ElementReader:
    horizon: Horizon
    wiring: Wiring
    holds_reserve: bool

    def link(self, name: str, record: Record) -> Branch:
        if LIMIT in record and "violation_penalty" in record:
            self.wiring.omit(SOFT_LIMITS, name)
        ratings_mw = self.horizon.series(record, LIMIT, math.inf)
        outages = self.horizon.series(record, "planned_outage", 0.0)
        limits_mw = tuple(0.0 if is_out else mw for mw, is_out in zip(ratings_mw, outages, strict=True))
        return Branch.rated(name, record, ("from_bus", "to_bus"), limits_mw, LIMIT)

    def branch(self, name: str, record: Record, base_mva: float) -> Branch:
        """Return a link with a reactance. A tap and a phase shift count only on a transformer."""
        reactance, shift_degrees = self.horizon.constant(name, record, "reactance"), 0.0
        if record.text("branch_type", "") == "transformer":
            reactance *= self.horizon.constant(name, record, "transformer_tap_ratio", 1.0)
            shift_degrees = self.horizon.constant(name, record, "transformer_phase_shift", 0.0)
        return self.link(name, record).with_reactance(reactance, "reactance", base_mva, shift_degrees)

    def load(self, name: str, record: Record) -> list[Party]:
        load_mw, shares = self.horizon.series(record, "p_load"), self._shares(record)
        loads_mw = {bus: tuple(share * mw for mw in load_mw) for bus, share in shares.items()}
        if "p_price" not in record:
            return [Party(demand_mw=mw, bus=bus) for bus, mw in loads_mw.items()]
        if is_spread := len(shares) > 1:
            self.wiring.omit(SPREAD_BIDS, name)
        bid = DemandBid(name=name, value_per_mwh=self._price(name, record, "p_price", load_mw), size_mw=())
        return [
            Party(bid=replace(bid, name=f"{name} at {bus}" if is_spread else name, size_mw=mw), bus=bus)
            for bus, mw in loads_mw.items()
        ]

    def _shares(self, load: Record) -> dict[str, float]:
        """Return a load's share at each bus. The shares need not sum to 1."""
        if not isinstance(load.values.get("bus"), dict):
            return {self.wiring.bus_of(load, "bus"): 1.0}
        shares = load.child("bus").child("values")
        if not self.wiring.is_kept:
            return {"": round(sum(map(shares.number, shares.values)), 12)}
        return {self.wiring.known(shares, bus, bus): shares.number(bus) for bus in shares.values}

    def generator(self, name: str, record: Record) -> Party:
        if isinstance(record.values.get("bus"), dict):
            record.refuse("bus", "must be the name of one bus.")
        kind, bus = record.text("generator_type"), self.wiring.bus_of(record, "bus")
        least_mw = self.horizon.series(record, "p_min", None if kind == "thermal" else 0.0)
        most_mw = self.horizon.series(record, "p_max")
        for period, (least, most) in enumerate(zip(least_mw, most_mw, strict=True), 1):
            if least > most + POWER_TOLERANCE_MW and kind != "thermal":
                record.refuse("p_min", f"{least:g} is above p_max, {most:g}, in period {period}.")
        if kind == "thermal":
            return Party(self._thermal(name, record, least_mw, most_mw), bus=bus)
        if kind not in ("renewable", "virtual"):
            record.refuse("generator_type", f"must be thermal, renewable or virtual, not {shown(kind)}.")
        sizes_mw = [least or most for least, most in zip(least_mw, most_mw, strict=True)]
        cost_per_mwh = self._price(name, record, "p_cost", sizes_mw)
        unit = renewable(name, [max(mw, 0.0) for mw in least_mw], [max(mw, 0.0) for mw in most_mw], cost_per_mwh)
        return replace(two_way(unit, least_mw, most_mw, self.horizon.period_h), bus=bus)

    def _price(self, name: str, record: Record, key: str, sizes_mw: Sequence[float]) -> float:
        """Return one price for the horizon. Periods in which nothing can be traded do not count."""
        prices = self.horizon.series(record, key, 0.0)
        traded = [price for price, mw in zip(prices, sizes_mw, strict=True) if mw]
        return self.horizon.omissions.constant(traded or prices[:1], f"{key} of {name}")

    def _thermal(self, name: str, record: Record, least_mw: Sequence[float], most_mw: Sequence[float]) -> Unit:
        horizon, omissions = self.horizon, self.horizon.omissions
        for key, feature in THERMAL_FEATURES.items():
            if record.values.get(key):
                omissions.add(feature, f"{key} of {name}")
        if min(least_mw) < 0:
            record.refuse("p_min", "must be 0 or more. Only a renewable or virtual generator can consume.")
        state_h = record.number("initial_status")
        unit = Unit(
            name=name,
            min_mw=min(least_mw),
            max_mw=0.0,
            cost_per_mwh=0.0,
            reserve_max_mw=max(0.0, max(most_mw) - min(least_mw)) if self.holds_reserve else 0.0,
            stop_cost=record.number("shutdown_cost", 0.0),
            min_up_h=record.number("min_up_time", 0.0),
            min_down_h=record.number("min_down_time", 0.0),
            initial_state_h=state_h,
            initial_output_mw=record.number("initial_p_output") if state_h > 0 else 0.0,
            ramp_up_mw_per_h=record.number("ramp_up_60min"),
            ramp_down_mw_per_h=record.number("ramp_down_60min"),
        )
        unit, states = with_range(unit, least_mw, most_mw), self._fixed_states(name, record)
        points, starts = cost_points(unit, record, horizon), start_costs(name, record, horizon)
        if record.report.faults or not points:
            return unit
        unit = with_start_costs(with_cost_curve(unit, points, omissions), starts)
        unit = self._with_time_off(with_fixed_states(unit, states, omissions))
        unit = self._with_edges(unit, record, least_mw, most_mw)
        return as_committed(unit, horizon.periods, horizon.period_h, omissions)

    def _fixed_states(self, name: str, record: Record) -> list[float | None]:
        fixed, periods = record.values.get("fixed_commitment"), self.horizon.periods
        states = record.child("fixed_commitment").items("values") if isinstance(fixed, dict) else [fixed] * periods
        if len(states) != periods or any(state not in (0, 1, None) for state in states):
            record.refuse("fixed_commitment", "must be 0, 1 or null, once or for each period.")
        elif record.flag("must_run") and any(state != 1 for state in states):
            self.horizon.omissions.remark("must_run does nothing, here as in Egret, where fixed_commitment does", name)
        return states

    def _with_time_off(self, unit: Unit) -> Unit:
        """Follow Egret, which rounds the initial time off for a start's cost (0 is cold) but not for minimum times."""
        off_h, horizon = -(unit.initial_state_h or 0.0), self.horizon
        rounded_h = horizon.nearest_h(off_h)
        if off_h <= 0 or not unit.cold_starts or 0 < rounded_h <= off_h + 1e-9:
            return unit
        owed = whole_periods(min(unit.min_down_h - off_h, horizon.periods * horizon.period_h), horizon.period_h)
        return held_off(replace(unit, initial_state_h=-rounded_h or None), range(owed), horizon.periods)

    def _with_edges(self, unit: Unit, record: Record, least_mw: Sequence[float], most_mw: Sequence[float]) -> Unit:
        """Set the limits at a start and a stop. In Egret they follow each period's minimum; here they are constant."""
        horizon, output_mw = self.horizon, unit.initial_output_mw or 0.0

        def scaled_mw(hourly_mw: float, min_mw: float) -> float:
            return min_mw + (hourly_mw - min_mw) * horizon.period_h

        def hourly_mw(key: str, ramp: str) -> Sequence[float]:
            return horizon.series(record, key) if key in record else [mw + record.number(ramp) / 2 for mw in least_mw]

        def edge_mw(key: str, given_mw: Sequence[float]) -> float:
            limits_mw = list(map(min, map(scaled_mw, given_mw, least_mw), most_mw))
            top_mw = max(limits_mw)
            reached_mw = (min(top_mw, mw) for mw in most_mw)
            if stays_on or all(a <= b + POWER_TOLERANCE_MW for a, b in zip(reached_mw, limits_mw, strict=False)):
                return top_mw
            return horizon.omissions.constant(limits_mw, f"{key} of {unit.name}, given or from its p_min")

        stays_on = unit.must_run and (unit.initial_state_h or 0) > 0 and 0 not in unit.available_mw
        start_mw = edge_mw("startup_capacity", hourly_mw("startup_capacity", "ramp_up_60min"))
        stops_mw = hourly_mw("shutdown_capacity", "ramp_down_60min")
        stop_mw = edge_mw("shutdown_capacity", stops_mw[:-1] or stops_mw)  # no stop follows the last period
        first_stop_mw = scaled_mw(
            record.number("initial_shutdown_capacity", stops_mw[0]), record.number("initial_p_min", least_mw[0])
        )
        can_stop_at_once = output_mw <= first_stop_mw + POWER_TOLERANCE_MW
        if can_stop_at_once and stop_mw >= max(most_mw[:-1] or most_mw):
            stop_mw = max(stop_mw, output_mw)
        is_held = stays_on or not 0 < (unit.initial_state_h or 0) >= unit.min_up_h
        if not is_held and can_stop_at_once != (output_mw <= stop_mw + POWER_TOLERANCE_MW):
            horizon.omissions.add(VARYING, f"the limit on a stop of {unit.name} in the first period")
        return replace(unit, start_ramp_mw=start_mw, stop_ramp_mw=stop_mw)
