"""Train a small learner in the PettingZoo environment. It needs: pip install "bidgame[pettingzoo]"."""

import numpy as np

import bidgame

AGENT, STEPS = "U3", 600

env = bidgame.parallel_env("greece", recovery="bid", price_step=10, players=AGENT, strategy="truthful", rounds=STEPS)
rng = np.random.default_rng(0)
preference = np.zeros(env.action_space(AGENT).n)
rewards = []

# A policy gradient: an offer that pays more than usual becomes more likely.
env.reset(seed=0)
while env.agents:
    chance = np.exp(preference) / np.exp(preference).sum()
    action = rng.choice(len(chance), p=chance)
    _, reward, *_ = env.step({AGENT: action})
    rewards.append(reward[AGENT])
    advantage = (rewards[-1] - np.mean(rewards)) / (np.std(rewards) or 1)
    preference += 0.2 * advantage * ((np.arange(len(chance)) == action) - chance)

(generator,) = env.generators(AGENT)
learnt, best = generator.markups_per_mwh[[preference.argmax(), generator.best_response()]]
print(f"{AGENT} learns a markup of {learnt:g} EUR/MWh, and its best response is {best:g}")
