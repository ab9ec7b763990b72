import gc
import weakref
from dataclasses import replace

import mesa
import numpy as np
import pytest
from cases.generator import random_fleet

from bidgame.agents.game import Game
from bidgame.agents.rounds import Cycle
from bidgame.market.case import Case, Unit
from bidgame.market.clearing import Market, SolverOptions
from bidgame.market.errors import InputError
from bidgame.mechanisms.auction import Auction
from bidgame.mechanisms.recovery import RECOVERY_MECHANISMS

# The cheap unit serves all 50 MW at any price up to its rival's, since it wins ties.
UNDERCUTTING = Case(
    units=(
        Unit(name="cheap", max_mw=100, cost_per_mwh=10),
        Unit(name="dear", max_mw=100, cost_per_mwh=30, strategic=False),
    ),
    demand_mw=(50,),
    price_cap=40,
)


def played(case, recovery="none", engine="auto", **options):
    game = Game(Auction(Market(case, SolverOptions(engine=engine))), RECOVERY_MECHANISMS[recovery](), **options)
    game.run_model()
    return game


def offers_of(game):
    return [played.settlement.day.offers.price_per_mwh.tolist() for played in game.history]


@pytest.mark.parametrize("engine", ["fast", "milp"])
def test_a_unit_bids_up_to_its_rival(engine):
    game = played(UNDERCUTTING, engine=engine)
    assert offers_of(game) == [[10, 30], [30, 30]]
    assert (game.cycle, game.ended) == (Cycle(2, 1), "equilibrium")
    assert game.counted_rounds()[0].settlement.profit.tolist() == [1000, 0]


@pytest.mark.parametrize(("rounds", "cycle"), [(1, None), (2, None), (3, Cycle(2, 1))])
def test_a_repeat_counts_only_within_the_round_limit(rounds, cycle):
    game = played(UNDERCUTTING, rounds=rounds)
    assert (game.cycle, game.rounds_played) == (cycle, min(rounds, 2))


def test_a_unit_above_the_cap_offers_its_cost():
    assert offers_of(played(replace(UNDERCUTTING, price_cap=5))) == [[10, 30]]


def test_the_grid_reaches_a_cap_that_floats_would_miss():
    assert offers_of(played(replace(UNDERCUTTING, price_cap=10.7, price_step=0.1)))[-1] == [10.7, 30]


@pytest.mark.parametrize(
    ("change", "message"), [({"price_cap": None}, "needs a price cap"), ({"price_step": 1e-6}, "limit")]
)
def test_an_unusable_grid_is_refused(change, message):
    with pytest.raises(InputError, match=message):
        played(replace(UNDERCUTTING, **change))


def test_mesa_holds_the_agents_and_collects_every_round():
    game = played(UNDERCUTTING)
    assert isinstance(game, mesa.Model)
    assert [agent.name for agent in game.agents] == ["cheap"]
    assert game.datacollector.get_model_vars_dataframe()["producer_surplus"].tolist() == [0, 1000]
    by_agent = game.datacollector.get_agent_vars_dataframe()
    assert by_agent[["round", "offer"]].to_numpy().tolist() == [[1, 10], [2, 30]]


def test_a_finished_game_is_freed():
    game = weakref.ref(played(UNDERCUTTING))
    gc.collect()
    assert game() is None


def feasible_case(seed):
    case = random_fleet(seed, switching=5, periods=5, is_round=True)
    backstop = Unit(name="import", max_mw=1000, cost_per_mwh=90, reserve_max_mw=200, strategic=False)
    return replace(case, units=(*case.units, backstop), demand_mw=tuple(mw + 100 for mw in case.demand_mw))


@pytest.mark.parametrize("seed", range(10))
def test_shuffled_rows_change_nothing(seed):
    case = feasible_case(seed)
    shuffled = replace(case, units=tuple(case.units[index] for index in np.random.default_rng(seed).permutation(6)))
    first, second = played(case, "bid", rounds=8), played(shuffled, "bid", rounds=8)
    assert offers_of(first) == offers_of(second)
    assert [one.settlement.figures for one in first.history] == [one.settlement.figures for one in second.history]


def test_a_random_opening_is_left_out_of_the_mean_at_the_round_limit():
    assert [one.number for one in played(UNDERCUTTING, start=1, rounds=2).counted_rounds()] == [2]


def test_a_long_curve_is_worked_out_in_pieces_with_the_same_result(monkeypatch):
    whole = played(feasible_case(0), "bid", rounds=4)
    monkeypatch.setattr("bidgame.agents.menus.UNIT_PERIODS_PER_LINE", 1)
    cut = played(feasible_case(0), "bid", rounds=4)
    assert max(map(len, cut.stage.menus[0].alternatives(cut.stage.offers(cut.history[0].profile)))) == 8
    assert offers_of(cut) == offers_of(whole)
    assert [one.nash_gap for one in cut.history] == pytest.approx([one.nash_gap for one in whole.history])
