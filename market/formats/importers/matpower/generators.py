"""MATPOWER's generators, which are always on, as units and, where they consume, as bids."""

from dataclasses import replace
from itertools import pairwise

from ....case import DemandBid, Unit
from ..balance import Party
from ..costs import FALLING_COSTS, Pairs, cost_at, equal_steps, rises, with_cost_curve
from ..omissions import Feature, Omissions
from ..records import Record

QUADRATIC_STEPS = 100  # with one period, a case can afford many
QUADRATIC = Feature("quadratic-costs", "a polynomial cost", f"it becomes {QUADRATIC_STEPS} steps of equal width")
PIECEWISE, POLYNOMIAL = 1, 2
FIRST_COST_COLUMN = 5


def read_generator(name: str, row: Record, cost: Record, omissions: Omissions) -> list[Party]:
    least_mw, most_mw = row.number("Pmin"), row.number("Pmax")
    if least_mw > most_mw:
        row.refuse("Pmin", f"{least_mw:g} is above Pmax, {most_mw:g}.")
    points = _cost_points(name, cost, least_mw, most_mw, omissions)
    if row.report.faults:
        return []
    parties = _consumption(name, points, least_mw, min(most_mw, 0.0), omissions) if least_mw < 0 else []
    if most_mw > 0 or (most_mw == 0 and cost_at(points, 0.0)):  # a condenser makes no energy, but may have a cost
        unit = Unit(name=name, min_mw=max(least_mw, 0.0), max_mw=most_mw, cost_per_mwh=0.0, strategic=most_mw > 0)
        unit = with_cost_curve(unit, points, omissions)
        parties.append(Party(unit if unit.is_convex else replace(unit, must_run=True, initial_state_h=1.0)))
    return parties


def _cost_points(name: str, cost: Record, least_mw: float, most_mw: float, omissions: Omissions) -> Pairs:
    """Return the total cost of an hour by output. Like MATPOWER, `cost_at` carries the end segments on."""
    model, count = cost.number("model"), cost.number("n")
    size = count * (2 if model == PIECEWISE else 1)
    if model not in (PIECEWISE, POLYNOMIAL):
        cost.refuse("model", "must be 1, for points, or 2, for a polynomial.")
    elif count % 1 or not (model == PIECEWISE) <= count or size > len(cost.values) - FIRST_COST_COLUMN + 1:
        cost.refuse("n", "must be the number of the points or coefficients that follow it.")
    if cost.report.faults:
        return []
    values = [cost.number(str(FIRST_COST_COLUMN + index)) for index in range(int(size))]
    if model == PIECEWISE:
        points = list(zip(values[::2], values[1::2], strict=True))
        if not rises(points):
            cost.refuse(str(FIRST_COST_COLUMN), "the points must rise in MW.")
        return points
    if not any(values[:-2]):
        return [(mw, _polynomial(values, mw)) for mw in (0.0, 1.0)]
    points = [(mw, _polynomial(values, mw)) for mw in equal_steps(least_mw, most_mw, QUADRATIC_STEPS)]
    if errors := [abs((a[1] + b[1]) / 2 - _polynomial(values, (a[0] + b[0]) / 2)) for a, b in pairwise(points)]:
        omissions.add(QUADRATIC, f"{name} with an error of up to {max(errors):.3g} an hour")
    return points


def _polynomial(coefficients: list[float], mw: float) -> float:
    """Evaluate a polynomial whose highest power comes first."""
    total = 0.0
    for coefficient in coefficients:
        total = total * mw + coefficient
    return total


def _consumption(name: str, points: Pairs, least_mw: float, most_mw: float, omissions: Omissions) -> list[Party]:
    """A dispatchable load has a bid for each segment of its curve below 0 MW."""
    edges_mw = sorted({least_mw, most_mw, *(mw for mw, _ in points if least_mw < mw < most_mw)}, reverse=True)
    parties, values = [Party(demand_mw=[-most_mw], worth=-cost_at(points, most_mw) if most_mw else 0.0)], []
    for number, (upper_mw, lower_mw) in enumerate(pairwise(edges_mw), 1):
        worth, size_mw = cost_at(points, upper_mw) - cost_at(points, lower_mw), upper_mw - lower_mw
        values.append(round(worth / size_mw, 10))
        bid = DemandBid(name=f"{name}.{number}" if edges_mw[2:] else name, value_per_mwh=values[-1], size_mw=(size_mw,))
        parties.append(Party(bid=bid, worth=worth))
    if values != sorted(values, reverse=True):
        omissions.add(FALLING_COSTS, name)
    return parties
