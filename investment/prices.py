"""The prices of a mix under any rule.

Most rules that take an LP's duals have the same duals in the LP of the clusters, which prices a whole year at once.
Any other rule is given each make-whole window as a market of single units.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ..market.case import Case
from ..market.clearing import Market
from ..market.clusters.merit import marginal_prices
from ..market.offers import Offers
from ..market.schedule import Prices
from ..market.stack import Floats
from ..mechanisms.pricing.base import Pricing
from ..mechanisms.pricing.convex_hull import ConvexHullPricing
from ..mechanisms.pricing.fixed import FixedPricing
from ..mechanisms.pricing.guard import checked_pricer
from ..mechanisms.pricing.partial_hull import PartialHullPricing
from ..mechanisms.pricing.relaxed import LooseRelaxedPricing, RelaxedPricing
from ..mechanisms.pricing.relaxed_min import RelaxedMinimumPricing
from ..mechanisms.pricing.scalable import ScalablePricing
from .clusters.scope import clustering_obstacle, merit_order_obstacle
from .fleet import during, fleet_during
from .operation import Operation, Operator


@dataclass(frozen=True)
class ClusterLp:
    """How a rule's LP differs from the plain relaxation, and when clusters cannot stand for its units."""

    without: tuple[str, ...] = ()  # families of rows
    only_running: bool = False  # no more units on than in the schedule
    all_running: bool = False  # and no fewer
    obstacle: Callable[[Case], str | None] = clustering_obstacle


COMMITTED = ClusterLp(only_running=True, all_running=True)
CLUSTER_LPS: dict[type, ClusterLp] = {
    FixedPricing: COMMITTED,
    RelaxedMinimumPricing: ClusterLp(("minimum_output",), only_running=True, all_running=True),
    PartialHullPricing: ClusterLp(only_running=True, obstacle=merit_order_obstacle),
    RelaxedPricing: ClusterLp(obstacle=lambda _: None),
    ScalablePricing: ClusterLp(("start_limit", "stop_limit"), obstacle=lambda _: None),
    LooseRelaxedPricing: ClusterLp(("step_limit",)),
    ConvexHullPricing: ClusterLp(),
}


@dataclass(frozen=True, eq=False)
class HorizonPrices:
    energy_per_mwh: Floats  # periods
    reserve_per_mwh: Floats  # products × periods
    ticket: Floats  # windows × units


def cluster_lp(case: Case, pricing: Pricing) -> ClusterLp | None:
    """Return the LP that prices the whole horizon under this rule, if there is one."""
    lp = CLUSTER_LPS.get(type(pricing))
    return lp if lp and lp.obstacle(case) is None else None


def price(operator: Operator, operation: Operation, pricing: Pricing, windows: list[slice]) -> HorizonPrices:
    case, dispatch = operator.study.case, operation.dispatch
    lp = cluster_lp(case, pricing) if any(operation.mix) else COMMITTED  # with no units, demand sets every price
    if lp is None:
        parts = [_price_window(operator, operation, pricing, window) for window in windows]
        return HorizonPrices(
            np.concatenate([part.energy_per_mwh for part in parts]),
            np.concatenate([part.reserve_per_mwh for part in parts], axis=1),
            np.array([part.ticket for part in parts]),
        )
    if lp == COMMITTED and not operator.choice.needs_solver:
        prices = marginal_prices(case, Offers.truthful(case), dispatch)
    else:
        limits = (dispatch.on if applies else None for applies in (lp.all_running, lp.only_running))
        prices = operator.relaxation(lp.without).prices(np.array(operation.mix), *limits)
    return HorizonPrices(prices.energy_per_mwh, prices.reserve_per_mwh, np.zeros((len(windows), sum(operation.mix))))


def _price_window(operator: Operator, operation: Operation, pricing: Pricing, window: slice) -> Prices:
    case = fleet_during(operator.study.case, operation.mix, operation.schedule, window)
    pricer = checked_pricer(pricing, Market(case, operator.options))
    return pricer(Offers.truthful(case).stacked(), during(operation.schedule, window).stacked())[0]
