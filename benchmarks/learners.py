"""Long games of learners against HiGHS clearings, and what the Nash gap adds to a game of best responses."""

from greek_baseline import seconds_per_milp
from harness import Ratio, run_bidgame, seconds, show

import bidgame

ROUNDS = 10_000
MEASURED_ROUNDS = 100


def best_responses_s(nash_rounds: str) -> float:
    return seconds(lambda: bidgame.run("greece", rounds=MEASURED_ROUNDS, nash_rounds=nash_rounds))


def measure() -> list[Ratio]:
    bidgame.run("greece", rounds=2)  # compiles
    in_memory_s = seconds(lambda: bidgame.run("greece", strategy="q-learning", rounds=ROUNDS))
    command = run_bidgame("run", "greece", "--strategy", "q-learning", "--rounds", str(ROUNDS))
    in_turns = [[best_responses_s(at) for at in ("all", "1")] for _ in range(5)]  # so that both meet the same noise
    measured_s, unmeasured_s = map(min, zip(*in_turns, strict=True))
    return [
        Ratio(
            f"{ROUNDS:,} rounds of Q-learning, in HiGHS clearings",
            in_memory_s / seconds_per_milp(),
            at_most=20,
            detail=f"{in_memory_s:.1f} s; one clearing {seconds_per_milp():.2f} s",
        ),
        Ratio(
            "The same as a command, with its run folder",
            command.wall_s / seconds_per_milp(),
            at_most=20,
            detail=f"{command.wall_s:.1f} s, {command.peak_mb:.0f} MB",
        ),
        Ratio(
            "Best responses with the Nash gap of every round, over without",
            measured_s / unmeasured_s,
            at_most=1.1,
            detail=f"{measured_s:.2f} s against {unmeasured_s:.2f} s",
        ),
    ]


if __name__ == "__main__":
    show(measure())
