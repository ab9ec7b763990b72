"""Seeded days that clear, and their prices under any rule."""

from dataclasses import replace
from functools import cache
from itertools import count, islice

import numpy as np

from bidgame.market.clearing import Market
from bidgame.market.lp.highs import solve_milp
from bidgame.market.offers import Offers
from bidgame.mechanisms.auction import Auction
from bidgame.mechanisms.pricing import PRICING_RULES
from cases.fleets import random_offers, small_case
from cases.rich import rich_case


def convex_case(seed):
    case = small_case(seed, whole=True, periods=3)
    lumps = dict.fromkeys(("min_mw", "no_load_cost", "start_cost", "stop_cost"), 0.0)
    return replace(case, units=tuple(replace(unit, **lumps) for unit in case.units))


KINDS = {
    "rich": rich_case,
    "short": lambda seed: rich_case(seed, periods=3),
    "plain": lambda seed: small_case(seed, whole=seed % 2 == 0, extras=seed % 3 == 0, units=4, periods=4),
    "convex": convex_case,
}


@cache
def feasible_market(kind, seed):
    market = Market(KINDS[kind](seed))
    program = market.milp.program
    return market if solve_milp(program.problem(), np.zeros(len(program.lower))) else None


@cache
def market_of(kind, number):
    """Return the market of the case with this number among those of its kind that can be served."""
    return next(islice(filter(None, (feasible_market(kind, seed) for seed in count())), number, None))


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
