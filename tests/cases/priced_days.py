"""Seeded days that clear, and their prices under any rule."""

from functools import cache

import numpy as np

from bidgame.market.clearing import Market
from bidgame.market.offers import Offers
from bidgame.mechanisms.auction import Auction
from bidgame.mechanisms.pricing import PRICING_RULES
from cases.generator import PLAIN, UNTIED, feasible_cases, random_case, random_fleet, random_offers

NO_LUMPS = dict.fromkeys(("min_mw", "no_load_cost", "start_cost", "stop_cost"), 0.0)
KINDS = {
    "rich": random_case,
    "short": lambda seed: random_case(seed, periods=3),
    "plain": lambda seed: random_fleet(seed, PLAIN if seed % 3 else UNTIED, switching=4, periods=4),
    "convex": lambda seed: random_fleet(seed, periods=3, is_round=True, costs=(10, 60), each=NO_LUMPS),
}


@cache
def market_of(kind, number):
    """Return the market of the case with this number among those of its kind that can be served."""
    return Market(feasible_cases(number + 1, KINDS[kind])[number])


class PricedDay:
    """One schedule under every rule. Two days in three have offers above cost."""

    def __init__(self, market, offers):
        self.market, self.case, self.offers = market, market.case, offers
        self.schedule = market.clear(offers)

    def auction(self, rule, **parameters):
        return Auction(self.market, PRICING_RULES[rule](**parameters))

    def under(self, rule, **parameters):
        return self.auction(rule, **parameters).price(self.offers, self.schedule)

    def least_cost(self, rule):
        return self.auction(rule).pricer.least_cost(self.offers, self.schedule)


@cache
def priced_day(kind, number):
    market = market_of(kind, number)
    return PricedDay(market, random_offers(market.case, number) if number % 3 else Offers.truthful(market.case))


def all_prices(prices):
    return np.append(prices.energy_per_mwh, prices.reserve_per_mwh)
