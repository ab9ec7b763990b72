"""What a pricing rule is."""

from typing import Protocol

from ...market.clearing import Market
from ...market.offers import Offers
from ...market.schedule import Prices, Schedule


class Pricer(Protocol):
    """A pricing rule at work on one market. It may keep a warm model, but its answers depend on its arguments alone."""

    def __call__(self, offers: Offers, schedules: Schedule) -> Prices:
        """Price a stack of cleared days."""


class Pricing(Protocol):
    """Decides the prices of a schedule that has already cleared."""

    def pricer(self, market: Market) -> Pricer: ...
