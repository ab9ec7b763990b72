"""What docs/reference/python.md promises a Mesa user."""

import gc
import weakref
from dataclasses import replace

import mesa
import numpy as np
import pytest
from cases.small_games import MUST_RUN, PRICE_WAR, with_firms

import bidgame
from bidgame import BiddingGame, Generator, InputError


def finished(game):
    game.run_model()
    return game.result()


def offers(result, name):
    return result.offers.query("unit == @name")["offer"].tolist()


class Observer(mesa.Agent):
    def __init__(self, model, act=lambda game: None):
        super().__init__(model)
        self.act, self.seen = act, []

    def step(self):
        self.seen.append(self.model.rounds_played)
        self.act(self.model)


@pytest.mark.parametrize("options", [{"recovery": "regulated", "epsilon": 5}, {"strategy": "q-learning", "rounds": 20}])
def test_it_is_the_game_of_run(options):
    result = finished(BiddingGame(PRICE_WAR, rng=3, demand_scale=1.1, **options))
    assert result.summary == bidgame.run(PRICE_WAR, seed=3, demand_scale=1.1, **options).summary


def test_wrong_calls_are_refused():
    with pytest.raises(InputError, match="either rng or seed"):
        BiddingGame(PRICE_WAR, rng=1, seed=2)
    with pytest.raises(InputError, match="Did you mean 'epsilon'"):
        BiddingGame(PRICE_WAR, epsilom=1)
    with pytest.raises(InputError, match="No round has been played"):
        BiddingGame(PRICE_WAR, rng=np.random.default_rng(0)).result()


def test_a_generator_with_its_own_choice_is_not_taken_to_cycle():
    class Late(Generator):
        def choose(self):
            return 0 if self.rounds_played < 3 else 2

    class Market(BiddingGame):
        generator_class = Late

    assert offers(finished(Market(PRICE_WAR, rounds=5)), "a") == [10, 10, 10, 16, 16]
    Late.choose = lambda self: 99
    with pytest.raises(InputError, match=r"Late\.choose must return"):
        Market(PRICE_WAR).run_model()


@pytest.mark.parametrize("options", [{}, {"inertia": 0.5}, {"start": 1}])
def test_a_removed_generator_offers_its_cost_and_has_no_part_in_the_nash_gap(options):
    game = BiddingGame(MUST_RUN, recovery="bid", **options)
    game.play([4, 4])
    game.generators[0].remove()
    result = finished(game)
    assert set(offers(result, "a")[1:]) == {10}
    assert (result.ended, result.mean_offer["b"], [agent.name for agent in game.agents]) == ("equilibrium", 19, ["b"])


def test_a_firm_plays_on_without_a_removed_unit():
    game = BiddingGame(with_firms(MUST_RUN, a="F", b="F"), recovery="bid", firms="by-unit")
    game.generators[0].remove()
    result = finished(game)
    assert (result.ended, result.mean_offer["a"], result.mean_offer["b"]) == ("equilibrium", 10, 19)


def test_an_observer_has_its_own_id_sees_every_round_and_can_stop_the_game():
    game = BiddingGame(PRICE_WAR)
    observer = Observer(game, lambda game: setattr(game, "running", game.rounds_played < 3))
    assert finished(game).rounds_played == 3
    assert observer.seen == [1, 2, 3]
    assert [agent.unique_id for agent in game.agents] == [1, 2, 3]
    assert game.datacollector.get_agent_vars_dataframe()["offer"].count() == 6
    alive = weakref.ref(game)
    del game, observer
    gc.collect()
    assert alive() is None


def test_bidders_answer_a_new_mechanism_and_old_rounds_make_no_cycle():
    def narrow(game):
        if game.rounds_played == 2:
            game.recovery = replace(game.recovery, epsilon=0)

    game = BiddingGame(MUST_RUN, recovery="regulated", epsilon=6)
    Observer(game, narrow)
    result = finished(game)
    assert (offers(result, "a"), result.cycle.first_round, result.ended) == ([10, 16, 10], 3, "equilibrium")


def test_play_dictates_a_round_from_outside_or_within_a_step():
    class Scripted(BiddingGame):
        def step(self):
            self.play([self.rounds_played, 1])

    game = BiddingGame(PRICE_WAR, rounds=3)
    assert [game.play([2, 1]).number for _ in range(2)] == [1, 2]
    with pytest.raises(InputError, match="from 0 to 10, not 11"):
        game.play([0, 11])
    assert offers(finished(game), "a")[:2] == [16, 16]
    assert game.datacollector.get_agent_vars_dataframe()["round"].tolist() == [1, 1, 2, 2, 3, 3]
    with pytest.raises(InputError, match="has ended"):
        game.play([0, 0])
    assert offers(finished(Scripted(PRICE_WAR, rounds=3)), "a") == [10, 13, 16]


@pytest.mark.parametrize("period", [1, -1])
def test_the_rows_of_batch_run_belong_together(period):
    parameters = {"case": [PRICE_WAR], "recovery": "bid", "rounds": [3, 100]}
    rows = mesa.batch_run(BiddingGame, parameters, data_collection_period=period, display_progress=False)
    for limit in parameters["rounds"]:
        result, own = bidgame.run(PRICE_WAR, recovery="bid", rounds=limit), [r for r in rows if r["rounds"] == limit]
        assert len(own) == 2 * (result.rounds_played if period == 1 else 1)
        assert own[-1]["round"] == result.rounds_played
        for row in own:
            assert row["offer"] == offers(result, row["name"])[row["round"] - 1]
            assert row["producer_surplus"] == result.rounds["producer_surplus"][row["round"] - 1]


def test_a_game_goes_on_after_a_step_that_failed():
    class Flaky(BiddingGame):
        failed = False

        def step(self):
            if self.rounds_played == 2 and not self.failed:
                self.failed = True
                raise KeyError
            super().step()

    game = Flaky(PRICE_WAR, rounds=4)
    with pytest.raises(KeyError):
        game.run_model()
    game.step()
    assert game.rounds_played == 3
    assert finished(game).summary == bidgame.run(PRICE_WAR, rounds=4).summary
