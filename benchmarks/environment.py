"""Greek days that the PettingZoo environment steps in the time of one HiGHS clearing."""

from importlib.util import find_spec

import numpy as np
from greek_baseline import seconds_per_milp
from harness import Ratio, Unavailable, seconds, show

import bidgame

STEPS, EPISODES = 500, 5


def seconds_per_step() -> float:
    """Every agent acts at random, so no day comes twice. The time includes the resets."""
    env, rng = bidgame.parallel_env("greece", recovery="bid", rounds=STEPS), np.random.default_rng(0)

    def episode_s() -> float:
        actions = [{name: rng.integers(env.action_space(name).n) for name in env.possible_agents} for _ in range(STEPS)]
        return seconds(env.reset) + seconds(lambda: [env.step(each) for each in actions])

    return float(np.median([episode_s() for _ in range(EPISODES)])) / STEPS


def measure() -> list[Ratio]:
    if find_spec("pettingzoo") is None:
        raise Unavailable("PettingZoo is not installed")
    step_s = seconds_per_step()
    detail = f"{1000 * step_s:.2f} ms a step; one clearing {seconds_per_milp():.2f} s"
    return [Ratio("Days of the environment in one HiGHS clearing", seconds_per_milp() / step_s, 1000, detail=detail)]


if __name__ == "__main__":
    show(measure())
