"""Best responses and Nash gaps, for every order of moves and kind of player, against brute force."""

from dataclasses import replace
from itertools import pairwise

import pytest
from cases.generator import random_game
from cases.small_games import MUST_RUN, PRICE_WAR, BruteForce, with_firms

import bidgame
from bidgame import Case, Unit
from bidgame.market.clearing import Market
from bidgame.runs.games.play import play
from bidgame.runs.labels import outcome_label
from bidgame.runs.options.auction import build_auction
from bidgame.runs.options.game import GameOptions

RULES = [
    {"recovery": "none"},
    {"recovery": "cost"},
    {"recovery": "cost", "anticipated": True, "overstate": 2},
    {"recovery": "variable-cost"},
    {"recovery": "bid", "overstate": 1.5},
    {"recovery": "regulated", "epsilon": 7, "overstate": 2},
]


@pytest.mark.parametrize("firms", [(None, None, None), ("F", None, "F")])
@pytest.mark.parametrize(("seed", "rules"), list(enumerate(RULES)))
def test_each_gain_is_that_of_the_best_deviation(seed, rules, firms):
    case = random_game(seed, firms)
    game, brute = bidgame.run(case, start=seed % 2, **rules), BruteForce(case, **rules)
    profiles = brute.profiles(game.offers)
    assert len(game.gains) == len(profiles) * len(brute.strategies)
    for row in game.gains.itertuples():
        assert row.payoff == pytest.approx(brute.payoffs(profiles[row.round - 1])[row.player], abs=1e-6)
        assert row.gain == pytest.approx(brute.gain(row.player, profiles[row.round - 1]), abs=1e-3)
    assert game.gains["gain"].min() >= 0
    assert list(game.rounds["nash_gap"]) == pytest.approx(list(game.gains.groupby("round")["gain"].sum()))
    truthful = {} if seed % 2 else {player: brute.gain(player, profiles[0]) for player in brute.strategies}
    assert game.incentive_to_lie == pytest.approx(truthful, abs=1e-3)
    assert (game.nash_gap_accuracy, game.approximate) == ("exact", False)


@pytest.mark.parametrize("update", ["simultaneous", "sequential"])
@pytest.mark.parametrize("seed", range(4))
def test_each_player_takes_the_lowest_best_answer_to_what_it_sees(seed, update):
    case = random_game(seed)
    game, brute = bidgame.run(case, recovery="bid", update=update), BruteForce(case, "bid")
    profiles = brute.profiles(game.offers)
    for before, after in pairwise([*profiles, profiles[game.cycle.first_round - 1]]):
        for order, player in enumerate(brute.strategies):
            payoffs = brute.deviations(player, after[:order] + before[order:] if update == "sequential" else before)
            assert after[order] == brute.strategies[player][(payoffs >= payoffs.max() - 1e-3).argmax()][player]
    best = game.curves.groupby("unit")["payoff"].max()
    assert list(game.curves.query("chosen")["payoff"]) == pytest.approx(list(best), abs=1e-3)


def test_the_gaps_of_a_simultaneous_game_need_no_curve_of_their_own(monkeypatch):
    auction, stacks = build_auction(PRICE_WAR, GameOptions()), []
    clear_along = auction.market.engine.clear_along
    monkeypatch.setattr("bidgame.mechanisms.curves.REMEMBERED_GRID_POINTS", 0)
    monkeypatch.setattr("bidgame.runs.games.summing_up.last_curves", lambda game: [])
    monkeypatch.setattr(auction.market.engine, "clear_along", lambda o: stacks.append(len(o)) or clear_along(o))
    game = play(PRICE_WAR, GameOptions(recovery="bid"), auction)
    assert game.cycle
    assert game.rounds["nash_gap"].notna().all()
    assert sum(size > 1 for size in stacks) <= 2 * game.rounds_played


def test_a_firm_counts_the_profit_of_its_units_that_are_not_strategic():
    """Alone, the peaker earns 20 × 10 at the price of 30. Its firm prefers a price of 50 on 100 MW of base."""
    units = (
        Unit(name="base", max_mw=100, cost_per_mwh=10, strategic=False, firm="F"),
        Unit(name="peak", max_mw=100, cost_per_mwh=20, firm="F"),
        Unit(name="rival", max_mw=18, cost_per_mwh=30, strategic=False),
    )
    case = Case(units=units, demand_mw=(120,), price_cap=50)
    assert bidgame.run(case, firms="ignore").mean_offer["peak"] == 30
    joint = bidgame.run(case)
    assert (joint.mean_offer["peak"], joint.incentive_to_lie) == (50, {"F": 100 * 30 + 2 * 30})


def test_a_unit_at_the_cap_does_not_hold_its_firm_back():
    case = replace(MUST_RUN, units=(*MUST_RUN.units, Unit(name="c", max_mw=1, cost_per_mwh=99)))
    game = bidgame.run(with_firms(case, a="F", b="F", c="F"), recovery="bid")
    assert game.mean_offer == {"hydro": 5, "a": 19, "b": 19, "c": 99}


@pytest.mark.parametrize("seed", range(4))
def test_a_firm_that_goes_by_unit_stops_where_no_single_unit_gains(seed):
    case = random_game(seed, ("F", "F", "F"))
    game, brute = bidgame.run(case, recovery="bid", firms="by-unit"), BruteForce(case, "bid", "by-unit")
    first, *_, last = brute.profiles(game.offers)
    for strategy in brute.strategies["F"]:
        other = brute.deviated(last, strategy)
        if sum(old != new for old, new in zip(last, other, strict=True)) == 1:
            assert brute.payoffs(other)["F"] <= brute.payoffs(last)["F"] + 1e-3
    assert game.incentive_to_lie["F"] == pytest.approx(brute.payoffs(last)["F"] - brute.payoffs(first)["F"])
    assert (game.nash_gap_accuracy, outcome_label(game)) == ("lower bound", "local equilibrium from round 2")


def test_overstating_pays_under_bid_recovery_and_profit_uses_true_costs():
    game = bidgame.run(MUST_RUN, recovery="bid", overstate=[3, 1.5])
    assert game.options["overstate"] == "1.5+3"
    assert game.mean_fixed_cost_factor == {"hydro": 1, "a": 3, "b": 1}
    assert game.mean_profit["a"] == 50 * 9 + 2 * 100
    assert len(game.curves.query("unit == 'a'")) == 3 * 10


def test_an_overstating_unit_is_outside_the_band():
    game = bidgame.run(MUST_RUN, recovery="regulated", epsilon=3, overstate=2)
    assert (game.mean_offer["a"], game.mean_fixed_cost_factor["a"], game.outside_band_share) == (13, 1, 0)
    assert set(game.curves.query("fixed_cost_factor == 2")["profit"]) == {50 * (5 - 10) - 100}


def test_a_unit_that_anticipates_cost_recovery_does_not_flee_a_loss():
    """At its cost it runs and loses its start cost, so it prices itself out, unless it counts on the refund."""
    units = (
        Unit(name="a", max_mw=100, cost_per_mwh=10, start_cost=100),
        Unit(name="b", max_mw=100, cost_per_mwh=14, strategic=False),
    )
    case = Case(units=units, demand_mw=(50,), price_cap=20, price_step=5)
    assert bidgame.run(case, recovery="cost").mean_offer["a"] == 15
    game = bidgame.run(case, recovery="cost", anticipated=True)
    assert (game.mean_offer["a"], game.mechanism) == (10, {"recovery": "cost", "anticipated": True})


@pytest.mark.parametrize("chance", [{"update": "random"}, {"inertia": 0.7}])
def test_random_play_ends_only_at_rest(chance):
    restless = bidgame.run(PRICE_WAR, recovery="bid", rounds=60, **chance)
    assert (restless.ended, restless.burn_in) == ("round-limit", 30)
    assert restless.producer_surplus == pytest.approx(restless.rounds["producer_surplus"][30:].mean())
    assert not restless.offers.equals(bidgame.run(PRICE_WAR, recovery="bid", rounds=60, seed=1, **chance).offers)
    settled = bidgame.run(MUST_RUN, recovery="bid", **chance)
    assert (settled.ended, settled.nash_gap, settled.intervals) == ("equilibrium", 0, {})


def test_inertia_is_the_chance_of_sitting_out():
    class Restless:
        def choose(self, generator):
            return 1 - generator.last_choice

    game = bidgame.run(MUST_RUN, strategy=Restless(), inertia=0.8, rounds=500)
    assert (game.offers.groupby("unit")["offer"].diff().abs() > 0).sum() / 1000 == pytest.approx(0.2, abs=0.04)


def test_a_start_is_the_same_under_every_mechanism():
    def opening(**options):
        return list(bidgame.run(PRICE_WAR, rounds=1, price_step=0.1, **options).offers["offer"])

    assert opening(start=1) == opening(start=1, recovery="bid", update="random", strategy="q-learning")
    assert len({tuple(opening(start=start, seed=seed)) for start, seed in [(0, 0), (1, 0), (2, 0), (1, 1)]}) == 4


@pytest.mark.parametrize("update", ["simultaneous", "sequential"])
def test_a_gap_in_the_step_that_finds_the_cycle_makes_the_result_approximate(update, monkeypatch):
    options = GameOptions(recovery="bid", update=update, nash_rounds="1")
    auction = build_auction(MUST_RUN, options)
    exact = Market(MUST_RUN).engine.clear_along

    def clear_along(line):
        schedules = exact(line)
        return replace(schedules, gap=schedules.gap + 0.01 * (line.offers.price_per_mwh[0, 2] == 19))

    monkeypatch.setattr(auction.market.engine, "clear_along", clear_along)
    game = play(MUST_RUN, options, auction)
    assert list(game.rounds["gap"]) == [0, 0.01]
    assert (game.approximate, outcome_label(game)) == (True, "approximate equilibrium from round 2")
