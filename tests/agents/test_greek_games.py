import numpy as np
import pytest

from bidgame.agents.game import Game
from bidgame.agents.rounds import Cycle
from bidgame.market.clearing import Market, SolverOptions
from bidgame.market.formats import load_case
from bidgame.market.offers import Offers
from bidgame.mechanisms.auction import Auction
from bidgame.mechanisms.recovery import RECOVERY_MECHANISMS
from bidgame.mechanisms.settlement import STUDY_FIGURES, settle


@pytest.fixture(scope="module")
def auction():
    return Auction(Market(load_case("greece")))


def play_and_compare(auction, expected):
    parameters = {name: expected[name] for name in ("alpha", "epsilon") if name in expected}
    game = Game(auction, RECOVERY_MECHANISMS[expected["recovery"]](**parameters), rounds=expected["rounds"])
    game.run_model()
    assert game.cycle == (expected["cycle"] and Cycle(**expected["cycle"]))
    for figure in STUDY_FIGURES:
        mean = np.mean([getattr(played.settlement.figures, figure) for played in game.counted_rounds()])
        assert mean == pytest.approx(expected[figure], abs=1e-4)
    return game


@pytest.mark.parametrize("engine", ["fast", "milp"])
def test_truthful_day(engine, greek_results):
    expected = greek_results["truthful_day_with_cost_recovery"]
    auction = Auction(Market(load_case("greece"), SolverOptions(engine=engine)))
    day = auction.hold(Offers.truthful(auction.case))
    settlement = settle(auction, RECOVERY_MECHANISMS["cost"](), day)
    assert day.schedule.solved_by_milp == (engine == "milp")
    assert day.prices.energy_per_mwh.tolist() == expected["energy_price"]
    assert day.prices.reserve_per_mwh[0].tolist() == expected["reserve_price"]
    assert settlement.profit == pytest.approx(expected["profit"], abs=1e-3)
    for figure in ("true_cost", *STUDY_FIGURES):
        assert getattr(settlement.figures, figure) == pytest.approx(expected[figure], abs=1e-4)


@pytest.mark.parametrize("number", range(9))
def test_study_game(number, auction, greek_results):
    expected = greek_results["study_games"][number]
    game = play_and_compare(auction, expected)
    assert [played.settlement.day.offers.price_per_mwh.tolist() for played in game.history] == expected["offers"]
    assert not any(played.milp_clearings for played in game.history)


@pytest.mark.parametrize("number", range(7))
def test_game_played_to_its_cycle(number, auction, greek_results):
    play_and_compare(auction, greek_results["played_to_their_cycle"][number])


@pytest.mark.slow
@pytest.mark.parametrize(("number", "round", "name"), [(0, 5, "U3"), (4, 2, "U2"), (5, 3, "U4")])
def test_an_expected_response_is_the_best_by_a_milp_for_each_price(number, round, name, greek_results):
    """Neither the fast engine nor a search along the prices has a part in this."""
    expected = greek_results["study_games"][number]
    recovery = RECOVERY_MECHANISMS[expected["recovery"]](**{k: expected[k] for k in expected.keys() & {"epsilon"}})
    auction = Auction(Market(load_case("greece"), SolverOptions(engine="milp")))
    unit, profits = auction.case.unit_names.index(name), {}
    for price in range(int(auction.case.units[unit].cost_per_mwh), 151):
        prices = np.array(expected["offers"][round - 1], float)
        prices[unit] = price
        profits[price] = settle(auction, recovery, auction.hold(Offers.at(auction.case, prices))).profit[unit]
    best = max(profits.values())
    assert min(price for price in profits if profits[price] >= best - 1e-3) == expected["offers"][round][unit]
