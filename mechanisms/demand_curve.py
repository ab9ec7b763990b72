"""Least cost against one period's demand, with its convex hull and each rule's price."""

import math
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from ..market import costs
from ..market.clearing import Market
from ..market.errors import InfeasibleError, NoResultError
from ..market.offers import Offers
from ..market.stack import Floats
from .appraisal import duality_gap
from .pricing.base import Pricing
from .pricing.guard import checked_pricer

RANGE_GAP = 0.01


@dataclass(frozen=True)
class CostPoint:
    """Figures are NaN where the demand cannot be served, and a price where its rule has no solution."""

    demand_mw: float
    least_cost: float  # offered, over the whole horizon
    hull_cost: float
    price_per_mwh: dict[str, float]  # of energy in the period, by rule


def demand_grid_mw(market: Market, period: int, most_points: int) -> Floats:
    """Return round demands between the least and the most that the units can supply, and the case's own."""
    least_mw, most_mw = (_supply_limit_mw(market, period, sign) for sign in (-1, 1))
    finest_mw = max(most_mw - least_mw, 1.0) / most_points
    decade_mw = 10.0 ** math.floor(math.log10(finest_mw))
    step_mw = min(decade_mw * factor for factor in (1, 2, 5, 10) if decade_mw * factor >= finest_mw)
    steps = np.arange(max(math.ceil(least_mw / step_mw - 1e-9), 1), math.floor(most_mw / step_mw + 1e-9) + 1)
    return np.union1d((steps * step_mw).round(9), market.case.demand_mw[period])


def _supply_limit_mw(market: Market, period: int, sign: int) -> float:
    """Return about the least supply (sign −1) or the most (1) in a period, while the rest of the day is served."""
    from ..market.lp.highs import solve_milp

    program = market.milp.program
    problem, balance = program.problem(), program.energy_rows[:, period]
    supply = program.priced_matrix[balance].sum(axis=0) * (program.unit_of_column >= 0)
    others = problem.only_rows(np.delete(np.arange(len(problem.row_lower)), balance))
    found = solve_milp(others, -sign * supply, gap=RANGE_GAP, time_limit_s=market.options.time_limit_s)
    assert found is not None  # the case's own schedule is one
    return float(supply @ found.values)


def cost_point(
    market: Market, offers: Offers, rules: Mapping[str, Pricing], period: int, demand_mw: float
) -> CostPoint:
    """Clear and price the market again with this demand in one period, and the others as they are."""
    series_mw = market.case.demand_mw
    case = market.case.with_demand((*series_mw[:period], demand_mw, *series_mw[period + 1 :]))
    market, prices = Market(case, market.options), dict.fromkeys(rules, math.nan)
    try:
        schedule = market.clear(offers)
    except InfeasibleError:
        return CostPoint(demand_mw, math.nan, math.nan, prices)
    for name, rule in rules.items():
        with suppress(NoResultError):
            prices[name] = float(
                checked_pricer(rule, market)(offers.stacked(), schedule.stacked()).energy_per_mwh[0, period]
            )
    least_cost = float(costs.offered_cost(case, offers, schedule))
    return CostPoint(demand_mw, least_cost, least_cost - duality_gap(market, offers, schedule), prices)
