"""Many Greek days: a round for expected profit, a year in sequence, and the memory that a year takes."""

from dataclasses import replace

from greek_baseline import seconds_per_milp
from harness import Ratio, run_bidgame, seconds

import bidgame

SCENARIOS, ROUNDS, DAYS, FEW_DAYS, NOISE = 20, 5, 365, 30, 0.02


def expected_round() -> Ratio:
    """Both sides answer the same offers, so that they clear the same auctions."""
    case = bidgame.load_case("greece", demand_noise=NOISE, draws=SCENARIOS)
    leader = bidgame.BiddingGame(case, recovery="bid", rounds=ROUNDS)
    leader.run_model()

    def play(played: bidgame.Case) -> None:
        game = bidgame.BiddingGame(replace(played), recovery="bid", rounds=ROUNDS)
        for each in leader.history:
            game.play(each.profile)

    alone = [case.scenario(scenario.name) for scenario in case.scenarios]
    together_s = min(seconds(lambda: play(case)) for _ in range(2)) / ROUNDS
    apart_s = min(seconds(lambda: [play(day) for day in alone]) for _ in range(2)) / ROUNDS
    name = f"An expected-profit round over {SCENARIOS} scenarios / {SCENARIOS} single rounds"
    return Ratio(name, together_s / apart_s, at_most=1.3, detail=f"{together_s:.2f} s / {apart_s:.2f} s")


def year_in_sequence() -> list[Ratio]:
    year, ten_s = bidgame.load_case("greece", demand_noise=NOISE, draws=DAYS), 10 * seconds_per_milp()
    times_s = {
        "cleared": seconds(lambda: bidgame.clear(year, sequence=True)),
        "as a game": seconds(
            lambda: bidgame.run(year, sequence=True, strategy="truthful", rounds=DAYS, nash_rounds="1", workers=1)
        ),
    }
    return [
        Ratio(
            f"{DAYS} truthful days in sequence, {how} / 10 HiGHS clearings",
            spent_s / ten_s,
            at_most=1,
            detail=f"{spent_s:.2f} s / {ten_s:.2f} s",
        )
        for how, spent_s in times_s.items()
    ]


def memory() -> Ratio:
    def peak_mb(days: int) -> float:
        year = f"greece --demand-noise {NOISE} --draws {days} --sequence --rounds {days}"
        return run_bidgame(*f"run {year} --strategy truthful --nash-rounds 1 --workers 1".split()).peak_mb

    few_mb, all_mb = peak_mb(FEW_DAYS), peak_mb(DAYS)
    name = f"Peak memory of a stored truthful game in sequence, {DAYS} days / {FEW_DAYS}"
    return Ratio(name, all_mb / few_mb, at_most=1.15, detail=f"{all_mb:.0f} MB / {few_mb:.0f} MB")


def measure() -> list[Ratio]:
    return [expected_round(), *year_in_sequence(), memory()]
