"""Pay-as-bid: there is no price, and each unit gets its bid as a ticket."""

from dataclasses import dataclass
from functools import partial

import numpy as np

from ...market import costs
from ...market.case import Case
from ...market.clearing import Market
from ...market.offers import Offers
from ...market.schedule import Prices, Schedule
from .base import Pricer


@dataclass(frozen=True)
class PayAsBid:
    pays_by_ticket = True

    def pricer(self, market: Market) -> Pricer:
        return partial(bids_as_tickets, market.case)


def bids_as_tickets(case: Case, offers: Offers, schedules: Schedule) -> Prices:
    return Prices(
        energy_per_mwh=np.zeros((len(offers), case.periods)),
        reserve_per_mwh=np.zeros((len(offers), len(case.reserve_products), case.periods)),
        ticket=costs.unit_costs(case, offers, schedules)[2],
    )
