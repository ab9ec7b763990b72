"""Three rounds on the built-in fleets with ramps and storage: `auto` against the MILP engine, by sampled response."""

import numpy as np
from harness import Ratio, run_bidgame, show
from responses import milp_seconds, responses_of_game

import bidgame
from bidgame.mechanisms.recovery import RECOVERY_MECHANISMS

ROUNDS = 3
MECHANISMS = ("bid", "regulated")
UTILITY_DAYS = ("utility-winter", "utility-summer", "utility-windy")


def speed_up(name: str, recovery: str, samples: int, at_least: float) -> Ratio:
    case = bidgame.load_case(name)
    responses = responses_of_game(case, recovery, ROUNDS)
    rng = np.random.default_rng(list(f"{name} {recovery}".encode()))
    sampled = [responses[index] for index in rng.choice(len(responses), samples, replace=False)]
    milp_s = sum(milp_seconds(case, RECOVERY_MECHANISMS[recovery](), one) for one in sampled)
    fast_s, round_s = sum(one.cpu_s for one in sampled), sum(one.cpu_s for one in responses) / ROUNDS
    handed_over = f"{sum(one.handed_over for one in responses)} of {sum(one.searched for one in responses)} handed over"
    detail = f"{fast_s:.2f} s against {milp_s:.0f} s; a round {round_s:.1f} s; {handed_over}"
    return Ratio(f"{name}, {recovery}: times faster", milp_s / fast_s, at_least, detail=detail)


def pocket() -> Ratio:
    cases = (bidgame.load_case(name) for name in ("utility-pocket", "utility"))
    network_s, one_bus_s = (sum(one.cpu_s for one in responses_of_game(case, "bid", ROUNDS)) / ROUNDS for case in cases)
    detail = f"{network_s:.1f} s against {one_bus_s:.1f} s"
    return Ratio("A round with the load pocket, over one on one bus", network_s / one_bus_s, at_most=2, detail=detail)


def measure() -> list[Ratio]:
    bidgame.clear("greece-ramped")  # loads the kernels
    days = [speed_up(name, recovery, 1, 5) for name in UTILITY_DAYS for recovery in MECHANISMS]
    peak_mb = run_bidgame("run", "utility-windy", "--recovery", "bid", "--rounds", "1", "--workers", "1").peak_mb
    return [
        *days,
        Ratio("  their geometric mean", float(np.exp(np.mean([np.log(day.value) for day in days]))), 20),
        *(speed_up("greece-ramped", recovery, 4, 15) for recovery in MECHANISMS),
        pocket(),
        Ratio("Peak memory of a game on utility-windy, MB", peak_mb, at_most=1000),
    ]


if __name__ == "__main__":
    show(measure())
