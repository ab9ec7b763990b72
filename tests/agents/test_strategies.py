"""Bidders that learn or go by rote, on games with known answers."""

import numpy as np
import pytest
from cases.small_games import MUST_RUN, PRICE_WAR, BruteForce, with_firms

import bidgame
from bidgame.agents.intervals import confidence_interval
from bidgame.runs.labels import outcome_label

LEARNERS = ["fictitious-play", "regret-matching", "q-learning"]


def regret_per_round(brute, game, player):
    """Return, after each round, what the best single offer in hindsight would have added."""
    profiles = brute.profiles(game.offers)
    regrets = [brute.deviations(player, profile) - brute.payoffs(profile)[player] for profile in profiles]
    return np.cumsum(regrets, axis=0).max(axis=1) / np.arange(1, len(profiles) + 1)


def assert_regret_falls(brute, game, player):
    """Theory has it fall as 1 / √rounds or so, which is about 3 for each tenfold."""
    regret = regret_per_round(brute, game, player)
    early, middle, late = (regret[rounds // 2 : rounds].mean() for rounds in (10, 100, 1000))
    assert early > 1.5 * middle > 1.5**2 * late
    assert late < 0.05 * game.mean_profit[player]


class Dice:
    def choose(self, generator):
        return generator.rng.integers(len(generator.prices_per_mwh))


@pytest.mark.parametrize("strategy", LEARNERS)
def test_a_dominant_offer_is_learnt(strategy):
    game = bidgame.run(MUST_RUN, recovery="regulated", epsilon=3, strategy=strategy, rounds=400)
    late = game.offers.query("round > 300").pivot(index="round", columns="unit", values="offer")
    assert min((late["a"] == 13).mean(), (late["b"] == 15).mean()) > 0.9
    assert (game.ended, game.cycle, game.burn_in) == ("round-limit", None, 200)


@pytest.mark.parametrize("firms", ["common", "by-unit"])
@pytest.mark.parametrize("strategy", LEARNERS)
def test_a_firm_learns_too(strategy, firms):
    case = with_firms(MUST_RUN, a="F", b="F")
    game = bidgame.run(
        case, recovery="regulated", epsilon=1, price_step=4, strategy=strategy, firms=firms, start=3, rounds=200
    )
    assert game.mean_markup_per_mwh < 0.2


@pytest.mark.parametrize("strategy", LEARNERS)
def test_regret_falls_against_a_random_rival(strategy):
    options = {"strategy_option": {"learning_rate": 0, "exploration": 3}} if strategy == "q-learning" else {}
    game = bidgame.run(PRICE_WAR, recovery="bid", strategy=strategy, strategy_of={"b": Dice}, rounds=1000, **options)
    assert_regret_falls(BruteForce(PRICE_WAR, "bid"), game, "a")


def test_regret_matching_loses_its_regret_in_a_game_without_a_pure_equilibrium():
    brute = BruteForce(PRICE_WAR, "bid")
    assert not list(brute.equilibria())
    game = bidgame.run(PRICE_WAR, recovery="bid", strategy="regret-matching", rounds=1000)
    assert_regret_falls(brute, game, "a")
    assert_regret_falls(brute, game, "b")


def test_fictitious_play_answers_all_earlier_rounds():
    brute = BruteForce(PRICE_WAR, "bid")
    profiles = brute.profiles(bidgame.run(PRICE_WAR, recovery="bid", strategy="fictitious-play", rounds=30).offers)
    for played in range(1, 30):
        means = np.mean([brute.deviations("b", profile) for profile in profiles[:played]], axis=0)
        assert profiles[played][1] == (3 * (means >= means.max() - 1e-3).argmax(), 1)


def test_bidders_by_rote_stand_still_without_an_equilibrium():
    game = bidgame.run(MUST_RUN, recovery="bid", strategy="fixed-markup", strategy_option={"markup": 8})
    assert game.mean_offer == {"hydro": 5, "a": 18, "b": 19}
    assert (game.ended, game.nash_gap) == ("cycle", 50)
    assert outcome_label(game) == "steady offers from round 2, but no equilibrium"
    assert bidgame.run(MUST_RUN, recovery="bid", strategy="truthful").nash_gap == 50 * (9 + 7)
    assert bidgame.run(MUST_RUN, recovery="cost", strategy="truthful").ended == "equilibrium"


def test_strategies_mix_and_take_their_own_parameters():
    mixed = {"recovery": "bid", "strategy_of": {"a": "fixed-markup"}, "strategy_option": {"markup": 2}}
    assert bidgame.run(MUST_RUN, **mixed).mean_offer == {"hydro": 5, "a": 12, "b": 19}
    game = bidgame.run(MUST_RUN, strategy="fixed-markup", strategy_option=["markup=2", "b.markup=5"])
    assert game.mean_offer == {"hydro": 5, "a": 12, "b": 17}


@pytest.mark.parametrize(
    ("chosen", "measured"),
    [(None, [1, 12]), ("3,6:10:2", [1, 3, 6, 8, 10, 12]), ([4, 99], [1, 4, 12]), ("all", range(1, 13))],
)
def test_a_payoff_only_game_measures_its_gap_where_asked_and_plays_the_same(chosen, measured):
    game = bidgame.run(PRICE_WAR, strategy="q-learning", rounds=12, nash_rounds=chosen)
    assert list(game.rounds.dropna(subset="nash_gap")["round"]) == list(measured)
    assert game.offers.equals(bidgame.run(PRICE_WAR, strategy="q-learning", rounds=12).offers)


def test_means_and_intervals_leave_out_the_burn_in():
    from scipy import stats

    game = bidgame.run(PRICE_WAR, strategy=Dice, rounds=130, burn_in=30)
    batches = game.rounds["consumer_payment"].to_numpy()[30:].reshape(10, 10).mean(axis=1)
    assert game.consumer_payment == pytest.approx(batches.mean())
    assert game.intervals["consumer_payment"] == pytest.approx(stats.ttest_1samp(batches, 0).confidence_interval())


def test_the_interval_covers_the_mean_of_rounds_that_depend_on_each_other():
    noise = np.random.default_rng(0).normal(size=(400, 2020))
    series = np.lib.stride_tricks.sliding_window_view(noise, 21, axis=1).mean(axis=2)
    assert 0.92 < np.mean([low < 0 < high for low, high in map(confidence_interval, series)]) < 0.98
