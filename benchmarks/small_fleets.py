"""`auto` against HiGHS on the tight model, over random fleets of 5 to 16 units."""

import itertools
from dataclasses import dataclass

import numpy as np
from harness import Ratio, seconds, show
from random_fleets import random_fleet

from bidgame.market.case import Case
from bidgame.market.clearing import Market
from bidgame.market.costs import offered_cost
from bidgame.market.errors import InfeasibleError
from bidgame.market.lp.highs import load
from bidgame.market.offers import Offers, markup_grid
from bidgame.mechanisms.auction import Auction

SAMPLED_PRICES = 2
MILP_TIME_LIMIT_S = 10.0  # a MILP cut off here counts as this long, which only understates our lead


@dataclass(frozen=True)
class Trial:
    hard: bool
    response_s: float
    grid_prices: int
    handed_over: int
    milp_s: list[float]  # at each sampled price
    auto_s: list[float]

    @property
    def speed_up(self) -> float:
        return self.grid_prices * float(np.mean(self.milp_s)) / self.response_s


def milp_seconds(market: Market, offers: Offers) -> float:
    """Return the solve time alone, on one thread at gap 0, and check `auto`'s cost against the answer."""
    program = market.milp.program
    problem, cost = program.tight_problem, program.cost(offers, nudged=True)
    highs = load(problem, cost, problem.integer, mip_rel_gap=0.0, time_limit=MILP_TIME_LIMIT_S)
    time_s, found = seconds(highs.run), highs.getInfo()
    nudged = offers.nudged(market.case)
    ours = offered_cost(market.case, nudged, market.clear(offers))
    assert found.mip_dual_bound - 0.01 <= ours <= found.objective_function_value + 0.01
    return time_s


def feasible_fleet(units: int, hard: bool) -> Case:
    for seed in itertools.count():
        case = random_fleet(units, seed, hard=hard)
        try:
            Market(case).clear(Offers.truthful(case))
        except InfeasibleError:
            continue
        return case
    raise AssertionError("unreachable")


def trial(units: int, hard: bool) -> Trial:
    case = feasible_fleet(units, hard)
    rng = np.random.default_rng([units, hard])
    player = [int(rng.integers(units))]
    line = Offers.truthful(case).along(case, player, markup_grid(case, player))
    auction = Auction(Market(case))
    sampled = [line.offers[point] for point in rng.choice(len(line), SAMPLED_PRICES, replace=False)]
    return Trial(
        hard=hard,
        response_s=seconds(lambda: auction.curve(line, player)),
        grid_prices=len(line),
        handed_over=auction.curve(line, player).milp_clearings,
        milp_s=[milp_seconds(auction.market, offers) for offers in sampled],
        auto_s=[seconds(lambda offers=offers: auction.market.clear(offers)) for offers in sampled],
    )


def measure() -> list[Ratio]:
    trial(4, hard=False)  # loads the kernels
    trials = [trial(units, hard) for units in range(5, 17) for hard in (False, True)]
    pairs = [pair for one in trials for pair in zip(one.auto_s, one.milp_s, strict=True) if max(pair) >= 0.1]
    speed_ups = [one.speed_up for one in trials]
    return [
        Ratio(
            "Best response on 5 to 16 units: times faster, median",
            float(np.median(speed_ups)),
            1000,
            detail=f"{len(trials)} fleets, {min(speed_ups):,.0f} to {max(speed_ups):,.0f}",
        ),
        Ratio("  on the hard fleets alone", float(np.median([one.speed_up for one in trials if one.hard]))),
        Ratio(
            "One clearing, auto over MILP: the worst",
            max(auto_s / milp_s for auto_s, milp_s in pairs),
            at_most=2,
            detail=f"{len(pairs)} clearings of 0.1 s or more; {sum(one.handed_over for one in trials)} handed over",
        ),
    ]


if __name__ == "__main__":
    show(measure())
