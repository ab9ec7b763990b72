"""A round of the Greek game under each pricing rule, on one core, against the 725 MILPs of the study's method."""

import json
import time
from pathlib import Path

import numpy as np
from greek_baseline import MILPS_PER_ROUND, seconds_per_milp
from harness import Ratio, show

from bidgame.market.clearing import Market
from bidgame.market.formats import load_case
from bidgame.market.offers import Offers, markup_grid
from bidgame.mechanisms.auction import Auction
from bidgame.mechanisms.pricing import PRICING_RULES

ROUNDS = 3
TARGETS = {"relaxed": 300, "convex-hull": 300}
OTHER_TARGET = 100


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


def measure() -> list[Ratio]:
    market, baseline_s = Market(load_case("greece")), MILPS_PER_ROUND * seconds_per_milp()
    times_s = {rule: seconds_per_round(market, rule) for rule in PRICING_RULES}
    return [
        Ratio(
            f"Greek round under {rule}: times faster than 725 MILPs",
            baseline_s / round_s,
            at_least=TARGETS.get(rule, OTHER_TARGET),
            detail=f"{round_s:.3g} s against {baseline_s:,.0f} s",
        )
        for rule, round_s in times_s.items()
    ]


if __name__ == "__main__":
    show(measure())
