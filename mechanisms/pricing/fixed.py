"""Marginal pricing with the commitment fixed. Fixed costs never reach the price."""

from dataclasses import dataclass

from ...market.clearing import Market
from .base import Pricer


@dataclass(frozen=True)
class FixedPricing:
    def pricer(self, market: Market) -> Pricer:
        return market.engine.marginal_prices
