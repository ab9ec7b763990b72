"""The prices of a mix under any rule.

Most rules that take an LP's duals have the same duals in the LP of the clusters, which prices a whole year at once.
Any other rule is given each make-whole window as a market of single units.
"""

from dataclasses import dataclass

import numpy as np

from ..market.case import Case
from ..market.clearing import Market
from ..market.clusters.merit import marginal_prices
from ..market.horizon import during
from ..market.offers import Offers
from ..market.schedule import Prices
from ..market.stack import Floats
from ..mechanisms.pricing.base import Pricing
from ..mechanisms.pricing.declared import PricingLp, declared_lp
from ..mechanisms.pricing.fixed import FixedPricing
from ..mechanisms.pricing.guard import checked_pricer
from .clusters.scope import clustering_obstacle, merit_order_obstacle
from .fleet import fleet_during
from .operation import Operation, Operator


@dataclass(frozen=True, eq=False)
class HorizonPrices:
    energy_per_mwh: Floats  # periods
    reserve_per_mwh: Floats  # products × periods
    ticket: Floats  # windows × units


def cluster_lp(case: Case, pricing: Pricing) -> PricingLp | None:
    """Return the rule's LP, if clusters can stand for the units in it."""
    lp = declared_lp(pricing)
    if lp is None or (lp.commitment == "relaxed" and not lp.only_untied):
        return lp  # identical units relax to one of their joint size
    obstacle = merit_order_obstacle if lp.commitment == "running" else clustering_obstacle
    return None if obstacle(case) else lp


def price(operator: Operator, operation: Operation, pricing: Pricing, windows: list[slice]) -> HorizonPrices:
    case, dispatch = operator.study.case, operation.dispatch
    lp = cluster_lp(case, pricing) if any(operation.mix) else FixedPricing.lp  # with no units, demand sets every price
    if lp is None:
        parts = [_price_window(operator, operation, pricing, window) for window in windows]
        return HorizonPrices(
            np.concatenate([part.energy_per_mwh for part in parts]),
            np.concatenate([part.reserve_per_mwh for part in parts], axis=1),
            np.array([part.ticket for part in parts]),
        )
    if lp == FixedPricing.lp and not operator.choice.needs_solver:
        prices = marginal_prices(case, Offers.truthful(case), dispatch)
    else:
        limits = (
            dispatch.on if applies else None for applies in (lp.commitment == "fixed", lp.commitment != "relaxed")
        )
        prices = operator.relaxation(lp.without).prices(np.array(operation.mix), *limits)
    return HorizonPrices(prices.energy_per_mwh, prices.reserve_per_mwh, np.zeros((len(windows), sum(operation.mix))))


def _price_window(operator: Operator, operation: Operation, pricing: Pricing, window: slice) -> Prices:
    case = fleet_during(operator.study.case, operation.mix, operation.schedule, window)
    pricer = checked_pricer(pricing, Market(case, operator.options))
    return pricer(Offers.truthful(case).stacked(), during(operation.schedule, window).stacked())[0]
