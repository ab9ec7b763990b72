"""Whole profit curves against the plain method: a MILP, and a new pricer, for every offer."""

from dataclasses import replace
from functools import cache

import numpy as np
import pytest
from cases.generator import random_offers
from cases.priced_days import all_prices, market_of

import bidgame
from bidgame.market.clearing import Market, SolverOptions
from bidgame.market.costs import offered_cost
from bidgame.market.errors import NoResultError
from bidgame.market.offers import Offers, markup_grid
from bidgame.mechanisms.auction import Auction
from bidgame.mechanisms.pricing import PRICING_RULES
from bidgame.mechanisms.recovery import RECOVERY_MECHANISMS
from bidgame.mechanisms.recovery.base import payoff

QUICK = [("plain", 1), ("plain", 2), ("short", 0)]
MORE = [(kind, number) for kind in ("plain", "short") for number in range(3, 12)]


@cache
def cleared_one_by_one(kind, number):
    """Return a market, a line of one or two units' offers, those units, and each offer's own schedule."""
    market = market_of(kind, number)
    case, units = market.case, [0] if number % 2 else [0, 1]
    factor = 1.5 if number % 3 == 2 else 1.0
    line = random_offers(case, number).along(case, units, 2.5 * np.arange(13), factor)
    by_milp = Market(case, SolverOptions(engine="milp"))
    schedules = []
    for offers, along in zip(line.offers, market.engine.clear_along(line), strict=True):
        alone = by_milp.clear(offers)
        assert offered_cost(case, offers, along) == pytest.approx(offered_cost(case, offers, alone), abs=1e-6)
        schedules.append(alone if (alone.on == along.on).all() else along)  # an exact tie may fall either way
    return market, line, units, schedules


@pytest.mark.parametrize("rule", PRICING_RULES)
@pytest.mark.parametrize(("kind", "number"), [*QUICK, *(pytest.param(*day, marks=pytest.mark.slow) for day in MORE)])
def test_a_curve_is_that_of_the_plain_method(kind, number, rule):
    market, line, units, schedules = cleared_one_by_one(kind, number)
    try:
        days = [Auction(market, PRICING_RULES[rule]()).price(*day) for day in zip(line.offers, schedules, strict=True)]
    except NoResultError:
        with pytest.raises(NoResultError, match="no solution"):
            Auction(market, PRICING_RULES[rule]()).curve(line, units)
        return
    curve = Auction(market, PRICING_RULES[rule]()).curve(line, units)
    for name in ("revenue", "bid", "market_profit"):
        plain = np.array([getattr(day.accounts, name)[units] for day in days])
        assert getattr(curve.accounts, name) == pytest.approx(plain, abs=1e-4), name


@pytest.mark.parametrize(
    ("rule", "recovery"), [("convex-hull", "none"), ("aic", "bid"), ("ip", "cost"), ("sem", "regulated")]
)
def test_a_game_plays_the_plain_best_responses(rule, recovery):
    case = replace(market_of("plain", 1).case, price_step=10)
    game = bidgame.run(case, pricing=rule, recovery=recovery, rounds=2)
    truthful, wanted = Offers.truthful(case), []
    for index in range(len(case.units)):
        line = truthful.along(case, [index], markup_grid(case, [index]))
        days = [Auction(Market(case), PRICING_RULES[rule]()).hold(offers) for offers in line.offers]
        payoffs = np.array([payoff(RECOVERY_MECHANISMS[recovery](), day.accounts)[index] for day in days])
        wanted.append(line.offers.price_per_mwh[np.argmax(payoffs >= payoffs.max() - 1e-3), index])
    assert game.engine == "fast"
    assert wanted != truthful.price_per_mwh.tolist()
    assert game.offers.query("round == 2")["offer"].tolist() == wanted


@pytest.mark.parametrize("rule", PRICING_RULES)
def test_prices_do_not_depend_on_what_was_priced_before(rule):
    market, line, _, schedules = cleared_one_by_one("short", 0)
    used, fresh = (Auction(market, PRICING_RULES[rule]()) for _ in range(2))
    for day in (12, 0, 7):
        used.price(line.offers[day], schedules[day])
    first, second = (all_prices(auction.price(line.offers[3], schedules[3]).prices) for auction in (used, fresh))
    assert first.tolist() == second.tolist()
