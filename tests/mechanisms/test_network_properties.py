"""What holds on any network, on seeded ones that mix every feature. The oracles use angles, and the model loops."""

import math
from dataclasses import replace
from functools import cache

import numpy as np
import pytest
from cases.generator import feasible_cases, on_network
from oracles import enumeration, validator
from oracles.hull import Hull
from support.seeds import seeds

from bidgame import NoResultError
from bidgame.market.clearing import Market, SolverOptions
from bidgame.market.offers import Offers
from bidgame.mechanisms.appraisal import appraise, consumer_surplus, duality_gap, price_ranges
from bidgame.mechanisms.auction import Auction
from bidgame.mechanisms.pricing import BASE_RULES, PRICING_RULES
from bidgame.mechanisms.recovery import BidRecovery
from bidgame.mechanisms.settlement import settle

MILP = SolverOptions(engine="milp")


def close(value, tolerance=2e-3):
    return pytest.approx(value, abs=tolerance)


@cache
def market_of(number):
    return Market(feasible_cases(number + 1, periods=3, buses=4)[number], MILP)


@pytest.fixture(params=seeds(4, 12))
def market(request):
    return market_of(request.param)


@cache
def priced(market, rule):
    auction = Auction(market, PRICING_RULES[rule]())
    return auction, auction.truthful_day


def in_order(case, prices):
    return np.append(prices.at_buses(case).T, prices.reserve_per_mwh)


def test_the_schedule_balances_and_is_the_cheapest(market):
    case, offers = market.case, Offers.truthful(market.case)
    validator.check_schedule(case, market.truthful_schedule)
    cost = validator.total_cost(case, market.truthful_schedule, offers, nudged=True)
    assert cost == close(enumeration.least_cost(case, offers), 1e-5)


def test_marginal_prices_are_the_canonical_duals(market):
    case, day = market.case, priced(market, "fixed")[1]
    assert in_order(case, day.prices) == close(enumeration.canonical_prices(case, day.offers, day.schedule.on), 1e-4)
    assert appraise(market, day).network_lost_opportunity == 0


def test_hull_prices_leave_the_duality_gap(market):
    case, (auction, day) = market.case, priced(market, "convex-hull")
    hull = Hull(case, day.offers)
    gap = validator.total_cost(case, day.schedule, day.offers) - hull.least_cost
    assert duality_gap(market, day.offers, day.schedule) == close(gap)
    assert appraise(market, day).total_lost_opportunity == close(gap, 5e-3)
    assert in_order(case, day.prices) == close(hull.canonical_prices(), 1e-4)

    ranges, weights = price_ranges(auction, day), case.network.price_weight
    means = np.zeros((case.periods, hull.priced))
    for t in range(case.periods):
        means[t, t * len(weights) : (t + 1) * len(weights)] = weights[:, t]
    for sign, at_buses, ends in zip((-1, 1), ranges.at_buses(case), (ranges.lowest, ranges.highest), strict=True):
        assert np.append(at_buses.T, ends.reserve_per_mwh) == close(hull.price_ends(sign), 1e-4)
        assert ends.energy_per_mwh == close(hull.price_ends(sign, means), 1e-4)


def test_the_money_adds_up_under_every_rule(market):
    case, base = market.case, priced(market, "fixed")[1]
    gap = duality_gap(market, base.offers, base.schedule)
    demand_value = case.period_h * sum(value * sum(sizes) for value, sizes, _ in validator.blocks(case))
    for rule in PRICING_RULES:
        try:
            auction, day = priced(market, rule)
        except NoResultError:
            assert rule.startswith(("limited", "sem"))
            continue
        settlement = settle(auction, BidRecovery(), day)
        validator.check_money(case, settlement)
        figures = settlement.figures
        welfare = consumer_surplus(case, settlement) + figures.producer_surplus + figures.congestion_rent
        assert welfare == close(demand_value - figures.true_cost)
        assert gap - 5e-3 <= appraise(market, day).total_lost_opportunity < math.inf
        if rule not in BASE_RULES:
            assert day.prices.across_lines(case) == close(base.prices.across_lines(case), 1e-6)
        if rule.startswith(("limited", "dual")):
            assert day.prices.at_buses(case).min() >= -1e-6


def test_renaming_buses_and_turning_lines_changes_no_unique_price(market):
    case, (auction, day) = market.case, priced(market, "fixed")
    new = dict(zip("ABCD", "DCBA", strict=True))

    def turned(line):
        forward, backward = zip(*(validator.line_limits(line, t) for t in range(case.periods)), strict=True)
        return replace(
            line,
            name=f"M{9 - int(line.name[1:])}",
            from_bus=new[line.to_bus],
            to_bus=new[line.from_bus],
            shift_mw=-line.shift_mw,
            limit_by_period_mw=np.minimum(backward, 1e5),
            reverse_limit_by_period_mw=np.minimum(forward, 1e5),
        )

    other = replace(
        case,
        units=[replace(unit, bus=new[unit.bus]) for unit in case.units],
        bids=[replace(bid, bus=new[bid.bus]) for bid in case.bids],
        buses=[replace(bus, name=new[bus.name]) for bus in case.buses],
        lines=map(turned, case.lines),
    )
    other_auction = Auction(Market(other, MILP))
    assert other_auction.truthful_cost == close(auction.truthful_cost)
    (lowest, highest), other_day = price_ranges(auction, day).at_buses(case), other_auction.truthful_day
    is_unique = highest - lowest < 1e-7
    assert other_day.prices.at_buses(other)[::-1][is_unique] == close(day.prices.at_buses(case)[is_unique], 1e-6)


def test_the_engines_agree(market):
    case, fast = market.case, Market(market.case, SolverOptions(engine="fast"))
    line = Offers.truthful(case).along(case, [len(case.lines) % 3], np.array([0.0, 7.0, 21.0, 49.0]))
    found, wanted = fast.engine.clear_along(line), market.engine.clear_along(line)
    for offers, one, other in zip(line.offers, found, wanted, strict=True):
        validator.check_schedule(case, one)
        costs = [validator.total_cost(case, schedule, offers, nudged=True) for schedule in (one, other)]
        assert costs[0] == close(costs[1], 1e-5)
        if np.allclose(one.output_mw - one.charge_mw, other.output_mw - other.charge_mw):
            assert one.flow_mw == close(other.flow_mw, 1e-5)
    prices = [engine.marginal_prices(line.offers, wanted).at_buses(case) for engine in (fast.engine, market.engine)]
    assert prices[0] == close(prices[1], 1e-6)


@pytest.mark.parametrize("number", range(4))
def test_lines_that_never_bind_change_nothing(number):
    case = feasible_cases(4, periods=3)[number]
    wide = on_network(case, number, buses=3)
    ring = [replace(wide.lines[0], name=a + b, from_bus=a, to_bus=b, limit_mw=5000) for a, b in ("AB", "BC", "CA")]
    wide = replace(
        wide,
        lines=[replace(line, reverse_limit_mw=None, limit_by_period_mw=()) for line in ring],
        buses=[replace(bus, demand_mw=(), demand_share=1) for bus in wide.buses],
    )
    plain, network = Market(case, MILP), Market(wide, MILP)
    offers, schedule = Offers.truthful(case), network.truthful_schedule
    assert validator.total_cost(wide, schedule, offers, nudged=True) == close(
        validator.total_cost(case, plain.truthful_schedule, offers, nudged=True), 1e-6
    )
    lost_mw, declined_mw = np.split(schedule.unserved_mw, [3])
    merged = replace(schedule, unserved_mw=np.vstack([lost_mw.sum(axis=0), declined_mw]), flow_mw=np.empty(0))
    for name, rule in PRICING_RULES.items():
        try:
            wanted = Auction(plain, rule()).price(offers, merged).prices
        except NoResultError:
            continue
        found = Auction(network, rule()).price(offers, schedule).prices
        assert found.at_buses(wide) == close(np.tile(wanted.energy_per_mwh, (3, 1)), 1e-6), name
        assert found.reserve_per_mwh == close(wanted.reserve_per_mwh, 1e-6), name
