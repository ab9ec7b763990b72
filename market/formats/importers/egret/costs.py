"""The cost curve and the start costs of an Egret generator."""

from ....case import Unit
from ..costs import Pairs, curve_problem, extended, one_curve
from ..horizon import Horizon
from ..omissions import VARYING, Feature, Omissions
from ..records import Record

MOVING_CHORDS = Feature(
    VARYING.name,
    "a quadratic cost whose two chords follow each period's p_min and p_max",
    "one pair of chords spans the unit's whole range",
)


def cost_points(unit: Unit, record: Record, horizon: Horizon) -> Pairs:
    """Return the hourly cost by output, or nothing after a fault. If there is a fuel curve, p_cost is not read."""
    key = "p_fuel" if "p_fuel" in record else "p_cost"
    price = horizon.constant(unit.name, record, "fuel_cost") if key == "p_fuel" else 1.0
    no_load_cost = horizon.constant(unit.name, record, "non_fuel_no_load_cost", 0.0)
    if key not in record:
        return [(unit.min_mw, no_load_cost), (unit.min_mw + unit.max_mw + 1, no_load_cost)]
    given = record.child(key)
    is_series = given.text("data_type", "") == "time_series"
    curves = [_curve(unit, curve, horizon) for curve in (given.listed("values") if is_series else [given])]
    if is_series and len(curves) != horizon.periods:
        given.refuse("values", f"has {len(curves):,} curves for {horizon.periods:,} periods.")
    if record.report.faults or not curves or not all(curves):
        return []
    points = one_curve(curves, f"{key} of {unit.name}", horizon.omissions)
    return [(mw, price * amount + no_load_cost) for mw, amount in points]


def _curve(unit: Unit, curve: Record, horizon: Horizon) -> Pairs:
    if "polynomial" in (curve.text("cost_curve_type", ""), curve.text("fuel_curve_type", "")):
        return _chords(unit, curve.child("values"), horizon.omissions)
    points = extended(_pairs(curve, "values"), unit, horizon.omissions)
    if points and (problem := curve_problem(points, unit)):
        curve.refuse("values", problem)
    return points


def _chords(unit: Unit, polynomial: Record, omissions: Omissions) -> Pairs:
    """Egret replaces a quadratic with two chords of equal width."""
    for power in polynomial.values.keys() - {"0", "1", "2"}:
        if polynomial.number(power):
            polynomial.refuse(power, "a polynomial may have the powers 0, 1 and 2 only.")
    fixed, linear, square = (polynomial.number(power, 0.0) for power in "012")
    if square and (unit.available_mw or unit.floor_mw):
        omissions.add(MOVING_CHORDS, unit.name)
    edges_mw = dict.fromkeys((unit.min_mw, (unit.min_mw + unit.max_mw) / 2, unit.max_mw))
    return [(mw, fixed + linear * mw + square * mw * mw) for mw in edges_mw]


def start_costs(name: str, record: Record, horizon: Horizon) -> Pairs:
    """Return (hours off, cost) pairs. If there is a startup_cost, startup_fuel is not read."""
    key = "startup_fuel" if "startup_fuel" in record and "startup_cost" not in record else "startup_cost"
    price = horizon.constant(name, record, "fuel_cost") if key == "startup_fuel" else 1.0
    starts = _pairs(record, key) if isinstance(record.values.get(key), list) else [(0, record.number(key, 0.0))]
    fixed = record.number("non_fuel_startup_cost", 0.0)
    return [(horizon.nearest_h(off_h), fixed + price * cost) for off_h, cost in starts]


def _pairs(record: Record, key: str) -> Pairs:
    items = record.items(key)
    if not all(isinstance(item, list) and len(item) == 2 for item in items):
        record.refuse(key, "must be a list of pairs of numbers.")
        return []
    return [(record.to_number(key, first), record.to_number(key, second)) for first, second in items]
