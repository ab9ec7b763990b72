"""The study's method on this machine: one MILP for every price of every player, and one for the round itself."""

import json
from functools import cache
from pathlib import Path

import numpy as np
from harness import seconds

from bidgame.market.formats import load_case
from bidgame.market.lp.highs import load
from bidgame.market.model.program import Program
from bidgame.market.offers import Offers, markup_grid

MILPS_PER_ROUND = 725
DRAWS = 40


@cache
def seconds_per_milp() -> float:
    """Return HiGHS's mean solve time (one thread, gap 0) over seeded draws of a round, a player and a grid price."""
    case = load_case("greece")
    program = Program(case)
    problem = program.problem()
    games = json.loads((Path(__file__).parents[1] / "tests/expected/greece.json").read_text())["study_games"]
    rounds = [offers for game in games if game["recovery"] != "cost" for offers in game["offers"]]
    deviations = [
        (index, unit.cost_per_mwh + markup)
        for index, unit in enumerate(case.units)
        if unit.strategic
        for markup in markup_grid(case, [index])
    ]
    assert len(deviations) + 1 == MILPS_PER_ROUND
    rng = np.random.default_rng(0)
    times_s = []
    for _ in range(DRAWS):
        prices = np.array(rounds[rng.integers(len(rounds))], float)
        player, price = deviations[rng.integers(len(deviations))]
        prices[player] = price
        cost = program.cost(Offers.at(case, prices), nudged=True)
        times_s.append(seconds(load(problem, cost, problem.integer, mip_rel_gap=0.0).run))
    return float(np.mean(times_s))
