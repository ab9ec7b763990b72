"""Integer-programming prices (O'Neill, Sotkiewicz, Hobbs, Rothkopf and Stewart): `fixed`, plus commitment tickets.

The duals of the rows that fix a commitment depend on how those rows are written. The tickets here are the one solution
with a closed form: in each period, a non-convex unit's offered cost less its market revenue.
"""

from dataclasses import dataclass, replace

import numpy as np

from ...market.clearing import Market
from ...market.offers import Offers
from ...market.schedule import Prices, Schedule
from ..accounts import offered_profits
from .base import Pricer
from .fixed import FixedPricer


@dataclass(frozen=True)
class IpPricing:
    """Tickets are paid and charged, so every non-convex unit gets exactly what it asked for."""

    def pricer(self, market: Market) -> Pricer:
        return TicketPricer(market, least_ticket=-np.inf)


@dataclass(frozen=True)
class PositiveIpPricing:
    """Tickets are only paid: a unit keeps the profit of its good periods, and is refunded the loss of the others."""

    def pricer(self, market: Market) -> Pricer:
        return TicketPricer(market, least_ticket=0.0)


class TicketPricer(FixedPricer):
    def __init__(self, market: Market, least_ticket: float) -> None:
        super().__init__(market)
        self._least_ticket = least_ticket

    def __call__(self, offers: Offers, schedules: Schedule) -> Prices:
        case, prices = self.market.case, super().__call__(offers, schedules)
        tickets = np.maximum(-offered_profits(case, offers, schedules, prices), self._least_ticket)
        return replace(prices, ticket=np.where(case.arrays.is_convex, 0.0, tickets.sum(axis=-1)))
