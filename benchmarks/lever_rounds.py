"""A round of the Greek game with markups by block and by hour, against a plain one, on one core."""

import time

from harness import Ratio, show

import bidgame

ROUNDS, REPEATS = 8, 3
RECOVERIES = ("none", "bid", "regulated")
TARGETS = {"1-7,8-22,23-24": 12, "hourly": 100}


def seconds_per_round(**options) -> float:
    """Time the opening rounds of new games, with every response and Nash gap, and take the quickest repeat."""
    total_s, rounds = 0.0, 0
    for recovery in RECOVERIES:
        times_s = []
        for _ in range(REPEATS):
            game = bidgame.BiddingGame("greece", recovery=recovery, rounds=ROUNDS, **options)
            start = time.process_time()
            game.run_model()
            times_s.append(time.process_time() - start)
        total_s, rounds = total_s + min(times_s), rounds + game.rounds_played
    return total_s / rounds


def measure() -> list[Ratio]:
    plain_s = seconds_per_round()
    times_s = {blocks: seconds_per_round(blocks=blocks) for blocks in TARGETS}
    return [
        Ratio(
            f"Greek round with --blocks {blocks}: times as long",
            round_s / plain_s,
            at_most=TARGETS[blocks],
            detail=f"{1000 * round_s:.3g} ms against {1000 * plain_s:.3g} ms",
        )
        for blocks, round_s in times_s.items()
    ]


if __name__ == "__main__":
    show(measure())
