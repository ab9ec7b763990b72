from dataclasses import replace

import numpy as np
import pytest
from cases.generator import random_game
from cases.small_games import PRICE_WAR

import bidgame
from bidgame import InputError
from bidgame.market.parts import Scenario

pytest.importorskip("pettingzoo")

TWO_DAYS = replace(PRICE_WAR, scenarios=(Scenario("short", 1), Scenario("long", 2)))


@pytest.mark.parametrize(
    ("case", "options"),
    [
        ("greece", {"recovery": "bid", "mitigation": "conduct-impact", "disclose_offers": True}),
        ("greece", {"blocks": "1-7,8-24", "withhold": 0.1, "players": "U3", "strategy": "q-learning", "start": 1}),
        (TWO_DAYS, {"sequence": True}),
    ],
)
def test_pettingzoos_own_tests_pass(case, options):
    from pettingzoo.test import parallel_api_test, parallel_seed_test

    parallel_api_test(env := bidgame.parallel_env(case, rounds=4, **options), num_cycles=10)
    parallel_seed_test(lambda: bidgame.parallel_env(case, rounds=4, **options), num_cycles=10)
    assert all(env.observation_space(name).contains(seen) for name, seen in env.reset()[0].items())


def test_it_plays_the_game_of_run():
    case, options = random_game(5, firms=("F", None, "F")), {"recovery": "regulated", "netting": "period"}
    game = bidgame.BiddingGame(case, rounds=3, **options)
    game.run_model()
    env = bidgame.parallel_env(case, rounds=2, players=["F"], disclose_offers=True, **options)  # G1 best-responds
    env.reset()
    for played in game.history[1:]:
        seen, rewards, terminated, truncated, _ = env.step({"F": played.profile[0]})
        day = played.settlement.day
        assert rewards == {"F": played.settlement.profit[[0, 2]].sum()}
        assert seen["F"]["output_mw"] == pytest.approx(day.schedule.output_mw[[0, 2]])
        assert seen["F"]["energy_price"][0] == pytest.approx(day.prices.energy_per_mwh)
        assert seen["F"]["rival_offers"] == pytest.approx(day.offers.price_per_mwh[[1, 3]])
    assert (terminated, truncated, env.agents) == ({"F": False}, {"F": True}, [])
    assert all(played.responses is None for played in env.game.history)


def test_the_coming_demand_is_that_of_the_next_day_or_the_mean():
    env = bidgame.parallel_env(TWO_DAYS, sequence=True)
    assert env.reset()[0]["a"]["demand_mw"].tolist() == [90, 130]
    assert env.step({"a": 0, "b": 0})[0]["a"]["demand_mw"].tolist() == [60, 0]
    assert bidgame.parallel_env(TWO_DAYS).reset()[0]["a"]["demand_mw"].tolist() == [(60 + 90) / 2, 130]


def test_a_strategy_sees_rivals_offers_only_if_they_are_disclosed():
    class Follower:
        def choose(self, generator):
            assert generator.last_output_mw.shape == (1, len(generator.coming_demand_mw))
            return int(np.searchsorted(generator.prices_per_mwh, generator.last_rival_offers["c"]) - 1)

    assert bidgame.run(PRICE_WAR, strategy=Follower(), rounds=2, disclose_offers=True).mean_offer["a"] == 40
    with pytest.raises(InputError, match="only with --disclose-offers"):
        bidgame.run(PRICE_WAR, strategy=Follower(), rounds=2)


@pytest.mark.parametrize(
    ("actions", "message"),
    [
        ({"a": 0}, "action for 'b'"),
        ({"a": 0, "b": 0, "c": 0}, "Unknown agent 'c'"),
        ({"a": 0, "b": 11}, "from 0 to 10, not 11"),
        ({"a": 0.5, "b": 0}, "whole number"),
        ({"a": [0, 1], "b": 0}, "Discrete"),
    ],
)
def test_a_wrong_action_is_named_and_plays_no_round(actions, message):
    env = bidgame.parallel_env(PRICE_WAR)
    with pytest.raises(InputError, match="Call reset"):
        env.step(actions)
    env.reset()
    with pytest.raises(InputError, match=message):
        env.step(actions)
    assert env.game.rounds_played == 1
