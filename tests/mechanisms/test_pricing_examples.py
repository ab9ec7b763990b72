"""Every rule against 41 worked examples, whose figures come from a separate implementation."""

import json
import math
from functools import cache
from pathlib import Path

import numpy as np
import pytest

from bidgame.market import costs
from bidgame.market.case import Case, DemandBid, Step, Unit
from bidgame.market.clearing import Market
from bidgame.market.offers import Offers
from bidgame.mechanisms.appraisal import appraise, duality_gap, price_ranges
from bidgame.mechanisms.auction import Auction
from bidgame.mechanisms.pricing import PRICING_RULES

EXAMPLES = {
    example["name"]: example
    for example in json.loads((Path(__file__).parents[1] / "expected" / "pricing_examples.json").read_text())
}
PAIRS = [(name, rule) for name, example in EXAMPLES.items() for rule in example["expected"] if rule != "clearing"]

# What an adjusting rule minimises, from its prices, the base prices and its make-whole payments.
DISTANCES = {
    "limited": lambda price, base, _: np.abs(price - base).sum(),
    "limited:l2": lambda price, base, _: ((price - base) ** 2).sum() / 2,
    "dual-pricing": lambda price, base, paid: paid + (np.abs(price - base) / np.maximum(np.abs(base), 1)).sum(),
    "sem": lambda price, base, _: ((price - base) ** 2).sum(),
}


def price(value):
    return pytest.approx(value, abs=1e-5)


def money(value):
    return pytest.approx(value, abs=0.01)


def units_of(entry):
    steps = entry.get("steps", [[entry["pmax"], entry.get("price")]])
    edges_mw = np.cumsum([width for width, _ in steps]).tolist()
    names = [f"{entry['name']}-{n + 1}" for n in range(entry["count"])] if "count" in entry else [entry["name"]]
    for name in names:
        yield Unit(
            name=name,
            min_mw=entry["pmin"],
            max_mw=entry["pmax"],
            cost_per_mwh=steps[0][1],
            steps=tuple(Step(edge, cost) for edge, (_, cost) in zip(edges_mw, steps[1:], strict=False)),
            no_load_cost=entry.get("no_load", 0),
            start_cost=entry.get("startup", 0),
            stop_cost=entry.get("shutdown", 0),
            min_up_h=entry.get("min_up", 1),
            initial_state_h=100 if entry.get("initial_on") else -100,
            ramp_up_mw_per_h=entry.get("ramp"),
            ramp_down_mw_per_h=entry.get("ramp"),
            reserve_max_mw=entry.get("reserve_max", 0),
            reserve_cost_per_mwh=entry.get("reserve_price", 0),
        )


@cache
def market_of(name):
    example = EXAMPLES[name]
    bids = (DemandBid(name="bid", value_per_mwh=b["value"], size_mw=tuple(b["mw"])) for b in example.get("bids", []))
    case = Case(
        units=tuple(unit for entry in example["units"] for unit in units_of(entry)),
        demand_mw=tuple(example["demand"]),
        reserve_mw=tuple(example.get("reserve", ())),
        value_of_lost_load=example.get("voll"),
        bids=tuple(bids),
    )
    return Market(case)


def held(name, rule):
    auction = Auction(market_of(name), PRICING_RULES[rule]())
    return auction, auction.hold(Offers.truthful(auction.case))


def test_all_examples_and_rules_are_covered():
    assert len(EXAMPLES) == 41
    assert {rule for _, rule in PAIRS} == set(PRICING_RULES) - {"ip:positive"}  # whose tickets are under ip


@pytest.mark.parametrize("name", EXAMPLES)
def test_clearing(name):
    auction, day = held(name, "fixed")
    expected = EXAMPLES[name]["expected"]["clearing"]
    assert costs.offered_cost(auction.case, day.offers, day.schedule) == money(expected["total_cost"])
    if expected["unique"]:
        for index, unit in enumerate(auction.case.unit_names):
            assert day.schedule.on[index].tolist() == expected["commitment"][unit]
            assert day.schedule.output_mw[index] == price(expected["output"][unit])
            assert day.accounts.bid[index] == money(expected["unit_cost"][unit])


@pytest.mark.parametrize(("name", "rule"), PAIRS)
def test_rule(name, rule):
    auction, day = held(name, rule)
    example = EXAMPLES[name]["expected"]
    expected, appraisal, ranges = dict(example[rule]), appraise(auction.market, day), price_ranges(auction, day)
    energy, base = day.prices.energy_per_mwh, np.array(example["fixed"]["price"])

    assert energy == price(expected.pop("price"))
    assert day.prices.reserve_per_mwh[0] == price(expected.pop("reserve_price", [0] * len(energy)))
    intervals = [(p, p) for p in energy] if expected.pop("unique") else expected.pop("price_interval")
    assert ranges.lowest.energy_per_mwh == price([-math.inf if low is None else low for low, _ in intervals])
    assert ranges.highest.energy_per_mwh == price([math.inf if high is None else high for _, high in intervals])

    by_unit = {
        "profit": lambda: appraisal.offered_profit,
        "make_whole": lambda: appraisal.make_whole,
        "loc": lambda: appraisal.lost_opportunity,
        "ticket": lambda: day.prices.ticket,
        "ticket_positive_only": lambda: held(name, "ip:positive")[1].prices.ticket,
    }
    for key in by_unit.keys() & expected.keys():
        found, wanted = dict(zip(auction.case.unit_names, by_unit[key](), strict=True)), expected.pop(key)
        if example["clearing"]["unique"]:
            assert found == money(wanted), key
        else:
            assert sum(found.values()) == money(sum(wanted.values())), key

    def objective():
        if rule in DISTANCES:
            return DISTANCES[rule](energy, base, appraisal.total_make_whole)
        return auction.pricer.least_cost(day.offers, day.schedule)

    def gap_percent():
        return 100 * duality_gap(auction.market, day.offers, day.schedule) / example["clearing"]["total_cost"]

    totals = {
        "objective": objective,
        "gap_percent": gap_percent,
        "adder": lambda: (energy - base).max(),
        "total_ticket": day.prices.ticket.sum,
        "total_make_whole": lambda: appraisal.total_make_whole,
        "total_loc": lambda: appraisal.total_lost_opportunity,
        "demand_loc": lambda: appraisal.demand_lost_opportunity,
    }
    for key, wanted in expected.items():
        assert totals[key]() == pytest.approx(wanted, abs=1e-3), key
