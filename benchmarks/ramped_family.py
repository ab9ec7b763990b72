"""One response on each of 13 seeded fleets of 8 to 20 units with ramps, and single clearings of Egret's 28 units."""

import time
from contextlib import suppress

import numpy as np
from harness import Ratio, Unavailable, show
from public_cases import public_case
from random_fleets import ramped_fleet
from responses import milp_seconds, ready_auction, respond

import bidgame
from bidgame.market.milp.engine import MilpEngine
from bidgame.market.offers import Offers, markup_grid
from bidgame.market.tied.engine import TiedEngine
from bidgame.mechanisms.recovery.bid import BidRecovery

EGRET_CASES = ("test_case_1", "test_case_2", "test_case_3")


def family() -> list[Ratio]:
    """Every other fleet has cheap starts and long minimum times, and every third a battery."""
    speed_ups, searched, handed_over = [], 0, 0
    for units in range(8, 21):
        case = ramped_fleet(units, 0, hard=units % 2 == 1, store=units % 3 == 0)
        strategic = [index for index, unit in enumerate(case.units) if unit.strategic]
        player = [int(np.random.default_rng(units).choice(strategic))]
        line = Offers.truthful(case).along(case, player, markup_grid(case, player))
        fast = respond(ready_auction(case, "auto"), (line, player))
        speed_ups.append(milp_seconds(case, BidRecovery(), fast) / fast.cpu_s)
        searched, handed_over = searched + fast.searched, handed_over + fast.handed_over
    each = ", ".join(f"{value:.3g}" for value in speed_ups)
    return [
        Ratio("A response on 8 to 20 ramped units: times faster, median", float(np.median(speed_ups)), 15, detail=each),
        Ratio("  auto's time over the MILP's: the worst", 1 / min(speed_ups), at_most=1.3),
        Ratio("  clearings handed over, %", 100 * handed_over / searched, detail=f"{handed_over} of {searched}"),
    ]


def egret(name: str) -> Ratio:
    case, times_s = public_case(f"egret/{name}.json"), []
    milp = MilpEngine(case)
    for engine in (milp, TiedEngine(milp)):
        start = time.process_time()
        schedule = engine.clear(Offers.truthful(case))
        times_s.append(time.process_time() - start)
    detail = f"{times_s[1]:.1f} s against {times_s[0]:.1f} s" + ", handed over" * bool(schedule.solved_by_milp)
    return Ratio(f"{name}, {len(case.units)} units: times faster", times_s[0] / times_s[1], detail=detail)


def measure() -> list[Ratio]:
    bidgame.clear("greece-ramped")  # loads the kernels
    ratios = family()
    with suppress(Unavailable):
        ratios += [egret(name) for name in EGRET_CASES]
    return ratios


if __name__ == "__main__":
    show(measure())
