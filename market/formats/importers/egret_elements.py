"""Egret's generators and priced loads, as units and bids."""

from dataclasses import dataclass

from ...case import DemandBid, Unit
from ...faults import shown
from .conversion import Pairs, as_committed, curve_problem, renewable, with_cost_curve, with_range, with_start_costs
from .omissions import VARYING, Feature, Omissions
from .records import Record

FUEL_LIMITS = Feature("fuel-limits", "limited fuel, or a second fuel", "the first fuel is used without limit")
COMMITMENT = Feature("fixed-commitment", "a commitment fixed for part of the horizon or after it", "it is free")
TRAJECTORIES = Feature("trajectories", "output while starting up or shutting down", "there is none")

GENERATOR_FEATURES = {
    "aux_fuel_capable": FUEL_LIMITS,
    "future_status": COMMITMENT,
    "startup_curve": TRAJECTORIES,
    "shutdown_curve": TRAJECTORIES,
    "initial_p_min": VARYING,
    "initial_shutdown_capacity": VARYING,
}
GENERATOR_KEYS = {
    *GENERATOR_FEATURES,
    *("generator_type", "in_service", "p_min", "p_max", "p_cost", "p_fuel", "fuel_cost", "non_fuel_no_load_cost"),
    *("startup_cost", "startup_fuel", "non_fuel_startup_cost", "shutdown_cost", "min_up_time", "min_down_time"),
    *("ramp_up_60min", "ramp_down_60min", "startup_capacity", "shutdown_capacity", "initial_status"),
    *("initial_p_output", "fixed_commitment", "must_run"),
    # These describe a unit, or matter only to features that are named elsewhere.
    *("bus", "area", "zone", "fuel", "unit_type", "failure_rate", "quickstart_capable", "fast_start", "fuel_supply"),
    *("agc_capable", "ramp_agc", "p_min_agc", "p_max_agc", "q_min", "q_max", "pg", "qg", "vg", "mbase"),
    *("supplemental_start", "supplemental_non_spinning_capacity", "non_spinning_capacity"),
}


@dataclass(frozen=True)
class ElementReader:
    periods: int
    period_h: float
    omissions: Omissions

    def series(self, record: Record, key: str, default: float | None = None) -> tuple[float, ...]:
        if isinstance(record.values.get(key), dict):
            return record.child(key).numbers("values", self.periods)
        return (record.number(key, default),) * self.periods

    def constant(self, name: str, record: Record, key: str, default: float | None = None) -> float:
        return self.omissions.constant(self.series(record, key, default), f"{key} of {name}")

    def bid(self, name: str, load: Record) -> DemandBid:
        return DemandBid(
            name=name, value_per_mwh=self.constant(name, load, "p_price"), size_mw=self.series(load, "p_load")
        )

    def unit(self, name: str, record: Record, holds_reserve: bool) -> Unit:
        for key, feature in GENERATOR_FEATURES.items():
            if record.values.get(key):
                self.omissions.add(feature, f"{key} of {name}")
        kind, most_mw = record.text("generator_type"), self.series(record, "p_max")
        if kind == "thermal":
            return self._thermal(name, record, most_mw, holds_reserve)
        if kind not in ("renewable", "virtual"):
            record.refuse("generator_type", f"must be thermal or renewable, not {shown(kind)}.")
        return renewable(name, self.series(record, "p_min", 0.0), most_mw, self.constant(name, record, "p_cost", 0.0))

    def _thermal(self, name: str, record: Record, most_mw: tuple[float, ...], holds_reserve: bool) -> Unit:
        min_mw, max_mw = self.constant(name, record, "p_min"), max(most_mw)
        up_mw, down_mw = record.number("ramp_up_60min"), record.number("ramp_down_60min")
        state_h, must_run = record.number("initial_status"), self._must_run(name, record)

        def edge_mw(key: str, ramp_mw_per_h: float) -> float:
            """Egret scales the room above the minimum to the length of a period."""
            hourly_mw = self.constant(name, record, key, min_mw + ramp_mw_per_h / 2)
            return min(max_mw, min_mw + (hourly_mw - min_mw) * self.period_h)

        unit = Unit(
            name=name,
            min_mw=min_mw,
            max_mw=max_mw,
            cost_per_mwh=0.0,
            reserve_max_mw=max(0.0, max_mw - min_mw) if holds_reserve else 0.0,
            stop_cost=record.number("shutdown_cost", 0.0),
            min_up_h=record.number("min_up_time", 0.0),
            min_down_h=record.number("min_down_time", 0.0),
            initial_state_h=state_h,
            initial_output_mw=record.number("initial_p_output") if state_h > 0 else 0.0,
            ramp_up_mw_per_h=up_mw,
            ramp_down_mw_per_h=down_mw,
            start_ramp_mw=edge_mw("startup_capacity", up_mw),
            stop_ramp_mw=edge_mw("shutdown_capacity", down_mw),
            must_run=must_run,
            strategic=not must_run,
        )
        unit = with_range(unit, (), most_mw)
        points, starts = self._cost_points(unit, record), self._start_costs(name, record)
        if record.report.faults or not points:
            return unit
        unit = with_start_costs(with_cost_curve(unit, points, self.omissions), starts)
        return as_committed(unit, self.periods, self.period_h, self.omissions)

    def _must_run(self, name: str, record: Record) -> bool:
        fixed = record.values.get("fixed_commitment")
        states = record.child("fixed_commitment").items("values") if isinstance(fixed, dict) else [fixed]
        if all(state == 1 for state in states):
            return True
        if any(state is not None for state in states):
            self.omissions.add(COMMITMENT, name)
        return record.flag("must_run")

    def _cost_points(self, unit: Unit, record: Record) -> Pairs:
        """A fuel curve goes before a cost curve."""
        key = "p_fuel" if "p_fuel" in record else "p_cost"
        if key not in record:
            return [(unit.min_mw, 0.0), (unit.min_mw + unit.max_mw + 1, 0.0)]
        curve = record.child(key)
        if curve.text("data_type", "") == "time_series":
            curve.refuse("data_type", "a curve for each period cannot be represented. Give one curve.")
            return []
        if "polynomial" in (curve.text("cost_curve_type", ""), curve.text("fuel_curve_type", "")):
            points = self._chords(unit, curve.child("values"))
        elif (points := _pairs(curve, "values")) and (problem := curve_problem(points, unit)):
            curve.refuse("values", problem)
        if key == "p_cost":
            return points
        price = self.constant(unit.name, record, "fuel_cost")
        no_load_cost = self.constant(unit.name, record, "non_fuel_no_load_cost", 0.0)
        return [(mw, price * fuel + no_load_cost) for mw, fuel in points]

    def _chords(self, unit: Unit, polynomial: Record) -> Pairs:
        """Egret replaces a quadratic with two chords of equal width."""
        for power in polynomial.values.keys() - {"0", "1", "2"}:
            if polynomial.number(power):
                polynomial.refuse(power, "a polynomial may have the powers 0, 1 and 2 only.")
        fixed, linear, square = (polynomial.number(power, 0.0) for power in "012")
        if square and unit.available_mw:
            self.omissions.add(VARYING, f"the chords of {unit.name}, which follow its p_max")
        edges_mw = dict.fromkeys((unit.min_mw, (unit.min_mw + unit.max_mw) / 2, unit.max_mw))
        return [(mw, fixed + linear * mw + square * mw * mw) for mw in edges_mw]

    def _start_costs(self, name: str, record: Record) -> Pairs:
        """A start cost goes before start fuel. Egret rounds times off to the nearest period."""
        key = "startup_fuel" if "startup_fuel" in record and "startup_cost" not in record else "startup_cost"
        price = self.constant(name, record, "fuel_cost") if key == "startup_fuel" else 1.0
        starts = _pairs(record, key) if isinstance(record.values.get(key), list) else [(0, record.number(key, 0.0))]
        fixed = record.number("non_fuel_startup_cost", 0.0)
        return [(round(off_h / self.period_h, 0) * self.period_h, fixed + price * cost) for off_h, cost in starts]


def _pairs(record: Record, key: str) -> Pairs:
    items = record.items(key)
    if not all(isinstance(item, list) and len(item) == 2 for item in items):
        record.refuse(key, "must be a list of pairs of numbers.")
        return []
    return [(record.to_number(key, first), record.to_number(key, second)) for first, second in items]
