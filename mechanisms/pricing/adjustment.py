"""What the rules that adjust a base rule's energy prices share. Reserve keeps its base price.

In a network they adjust the mean price, and every bus moves with it.
"""

from abc import ABC, abstractmethod
from dataclasses import dataclass, replace

import numpy as np

from ...market import costs
from ...market.case import Case
from ...market.clearing import Market
from ...market.errors import InputError
from ...market.offers import Offers
from ...market.schedule import Prices, Schedule
from ...market.stack import Flags, Floats, Stackable
from ...market.tolerances import PRICE_DECIMALS
from ..accounts import offered_profits, sold_mwh
from .base import Pricer, Pricing
from .base_rules import BASE_RULES

# A smaller loss is the rounding of the base prices, and no reason to move them.
NEGLIGIBLE_LOSS = 1e-4


@dataclass(frozen=True, eq=False, kw_only=True)
class BaseDay(Stackable):
    """A day at its base prices, on offered costs. A change d of those prices adds `sold_mwh @ d` to the profits."""

    price_per_mwh: Floats  # periods
    lowest_per_mwh: Floats  # periods: over the buses
    highest_per_mwh: Floats  # periods
    sold_mwh: Floats  # units × periods
    period_profit: Floats  # units × periods
    fixed_cost: Floats  # units
    starts: Flags  # units × periods

    @property
    def profit(self) -> Floats:
        return np.asarray(self.period_profit.sum(axis=-1))


@dataclass(frozen=True, kw_only=True)
class Adjustment(ABC):
    """`base` is the name of a rule that takes duals, or a rule itself. Its tickets, if any, are not paid."""

    base: str | Pricing = "fixed"

    def __post_init__(self) -> None:
        if not hasattr(self.base, "pricer") and str(self.base) not in BASE_RULES:
            raise InputError(f"{self.base!r} cannot be a base rule. The known ones are {', '.join(BASE_RULES)}.")

    @abstractmethod
    def adjusted(self, case: Case, day: BaseDay) -> Floats:
        """Return one day's energy prices."""

    def pricer(self, market: Market) -> Pricer:
        case = market.case
        base_pricer = (BASE_RULES[self.base]() if isinstance(self.base, str) else self.base).pricer(market)

        def price(offers: Offers, schedules: Schedule) -> Prices:
            prices = base_pricer(offers, schedules)
            days = BaseDay(
                price_per_mwh=prices.energy_per_mwh,
                lowest_per_mwh=prices.at_buses(case).min(axis=-2),
                highest_per_mwh=prices.at_buses(case).max(axis=-2),
                sold_mwh=sold_mwh(case, schedules),
                period_profit=offered_profits(case, offers, schedules, prices),
                fixed_cost=costs.offered_fixed_costs(case, offers, schedules).sum(axis=-1),
                starts=schedules.on > costs.was_on(case, schedules),
            )
            energy_per_mwh = np.array([self.adjusted(case, day) for day in days]).round(PRICE_DECIMALS) + 0.0
            return replace(prices, energy_per_mwh=energy_per_mwh, ticket=np.zeros_like(prices.ticket))

        return price
