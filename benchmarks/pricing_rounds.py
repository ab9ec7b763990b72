"""A round of the Greek game under each pricing rule, on one core, against the 725 MILPs of the study's method.

Also convex hull prices where they need column generation.
"""

import json
import time
from pathlib import Path

import numpy as np
from greek_baseline import MILPS_PER_ROUND, seconds_per_milp
from harness import Ratio, seconds, show

import bidgame
from bidgame.market.clearing import Market
from bidgame.market.formats import load_case
from bidgame.market.offers import Offers, markup_grid
from bidgame.market.schedule import Schedule
from bidgame.mechanisms.auction import Auction
from bidgame.mechanisms.pricing import PRICING_RULES

ROUNDS = 3
TARGETS = {"relaxed": 300, "convex-hull": 300}
OTHER_TARGET = 100
OWN_ROUNDS = 5


def sampled_offers() -> list[Offers]:
    """Return the truthful round, and seeded draws from the study's games."""
    games = json.loads((Path(__file__).parents[1] / "tests/expected/greece.json").read_text())["study_games"]
    rounds = [offers for game in games if game["recovery"] != "cost" for offers in game["offers"]]
    drawn = np.random.default_rng(0).choice(len(rounds), ROUNDS - 1, replace=False)
    return [Offers.at(load_case("greece"), rounds[index]) for index in (0, *drawn)]


def seconds_per_round(market: Market, rule: str, clock=time.perf_counter) -> float:
    """Time every player's whole curve and the day itself. Each round has a new auction, so none reuses a curve."""
    case, total_s = market.case, 0.0
    players = [[index] for index, unit in enumerate(case.units) if unit.strategic]
    for offers in sampled_offers():
        Auction(market, PRICING_RULES[rule]()).hold(offers)  # loads the compiled kernels and the solvers
        auction = Auction(market, PRICING_RULES[rule]())
        start = clock()
        for player in players:
            auction.curve(offers.along(case, player, markup_grid(case, player)), player)
        auction.hold(offers)
        total_s += clock() - start
    return total_s / ROUNDS


def own_greek_rounds(baseline_s: float) -> Ratio:
    """Under convex hull prices the offers go where those prices have more kinks than in the study's games."""
    round_s = seconds(lambda: bidgame.run("greece", recovery="bid", pricing="convex-hull", rounds=OWN_ROUNDS))
    round_s /= OWN_ROUNDS
    name, detail = (
        "Its own Greek rounds under convex-hull: times faster",
        f"{round_s:.3g} s against {baseline_s:,.0f} s",
    )
    return Ratio(name, baseline_s / round_s, at_least=600, detail=detail)


def utility_round() -> Ratio:
    """Time the prices of every firm's curve. They do not depend on the schedule, so one serves for all."""
    case = load_case("utility")
    market, truthful = Market(case), Offers.truthful(case)
    schedule, times_s = market.clear(truthful), []
    firms = [
        [index for index, unit in enumerate(case.units) if unit.strategic and unit.firm == firm]
        for firm in sorted({unit.firm for unit in case.units if unit.strategic})
    ]
    curves = [truthful.along(case, firm, markup_grid(case, firm)).offers for firm in firms]
    for rule in ("convex-hull", "relaxed"):
        pricer = PRICING_RULES[rule]().pricer(market)
        pricer(truthful.stacked(), schedule.stacked())  # loads the compiled kernel
        start = time.perf_counter()
        for offers in curves:
            pricer(offers, Schedule.stack([schedule] * len(offers)))
        times_s.append(time.perf_counter() - start)
    name, detail = "Utility round's prices: convex-hull over relaxed", f"{times_s[0]:.3g} s against {times_s[1]:.3g} s"
    return Ratio(name, times_s[0] / times_s[1], detail=detail)


def measure() -> list[Ratio]:
    market, baseline_s = Market(load_case("greece")), MILPS_PER_ROUND * seconds_per_milp()
    times_s = {rule: seconds_per_round(market, rule) for rule in PRICING_RULES}
    by_rule = [
        Ratio(
            f"Greek round under {rule}: times faster than 725 MILPs",
            baseline_s / round_s,
            at_least=TARGETS.get(rule, OTHER_TARGET),
            detail=f"{round_s:.3g} s against {baseline_s:,.0f} s",
        )
        for rule, round_s in times_s.items()
    ]
    return [*by_rule, own_greek_rounds(baseline_s), utility_round()]


if __name__ == "__main__":
    show(measure())
