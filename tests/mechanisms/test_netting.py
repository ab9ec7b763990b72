"""Recovery that takes more than totals: netting, detailed accounts, `capped` and `lost-opportunity`."""

import pickle

import numpy as np
import pytest
from cases.generator import feasible_cases, random_game
from oracles import hull

import bidgame
from bidgame import Accounts, Case, InputError, Step, Unit
from bidgame.mechanisms.settlement import settle
from bidgame.runs.labels import netting_notes

# In periods of 12 hours the price is 60, 60, 10, 60, 60, 10. `peak` runs in the dear ones, and `slow` in all.
THREE_DAYS = Case(
    units=(
        Unit(name="wind", max_mw=100, cost_per_mwh=10, strategic=False),
        Unit(name="slow", max_mw=10, min_mw=10, cost_per_mwh=40, must_run=True, firm="F"),
        Unit(name="peak", max_mw=50, min_mw=5, cost_per_mwh=60, start_cost=70, stop_cost=5, initial_state_h=-12),
    ),
    demand_mw=(130, 130, 50, 130, 130, 50),
    period_minutes=720,
    price_cap=80,
    price_step=10,
)


class Looking:
    detailed = True

    def payment(self, accounts):
        self.seen = accounts
        return 1.0


@pytest.mark.parametrize(
    ("netting", "to_slow"), [("horizon", 0), ("run", 0), ("day", 2 * 120 * (30 - 20)), ("period", 2 * 120 * 30)]
)
def test_a_loss_is_netted_only_within_its_stretch(netting, to_slow):
    day = bidgame.clear(THREE_DAYS, recovery="cost", netting=netting)
    assert day.settlements["recovery_payment"].tolist() == pytest.approx([0, to_slow, 2 * 75])


def test_a_start_belongs_to_the_first_period_on_and_a_stop_to_the_last():
    bidgame.clear(THREE_DAYS, recovery=(rule := Looking()))
    assert rule.seen.fixed_cost_by_period[2].tolist() == [70, 5, 0, 70, 5, 0]
    assert (rule.seen.unit.tolist(), rule.seen.firm.tolist()) == (["wind", "slow", "peak"], ["wind", "F", "peak"])
    day = bidgame.clear(THREE_DAYS, recovery=rule, netting="run")
    assert day.settlements["recovery_payment"].tolist() == [1, 1, 2]  # one for each run
    assert rule.seen.fixed_cost[:, 2].tolist() == [0, 75, 75]
    assert rule.seen.fixed_cost_by_period[2, 2].tolist() == [0, 0, 0, 70, 5, 0]


@pytest.mark.parametrize("pricing", ["fixed", "ip"])
def test_the_periods_add_up_to_the_totals(pricing):
    for case in feasible_cases(4):
        offers = {unit.name: unit.cost_per_mwh + 3 for unit in case.units}
        bidgame.clear(case, offers, recovery=(rule := Looking()), pricing=pricing, engine="milp")
        for name in ("energy_mwh", "revenue", "variable_cost", "fixed_cost", "bid"):
            assert getattr(rule.seen, f"{name}_by_period").sum(axis=-1) == pytest.approx(
                getattr(rule.seen, name), abs=1e-6
            )


@pytest.mark.parametrize("pricing", ["ip", "pay-as-bid"])
def test_a_ticket_that_pays_the_bid_leaves_no_period_short(pricing):
    day = bidgame.clear(THREE_DAYS, recovery="bid", netting="period", pricing=pricing)
    assert not day.settlements["recovery_payment"].any()


@pytest.mark.parametrize("netting", ["horizon", "period"])
def test_capped_counts_each_markup_and_the_true_fixed_costs(netting):
    units = (
        Unit(name="free", max_mw=500, cost_per_mwh=0, strategic=False),
        Unit(name="a", max_mw=20, min_mw=20, cost_per_mwh=10, steps=(Step(15, 28),), no_load_cost=7, must_run=True),
    )
    case = Case(units=units, demand_mw=(100, 100), price_cap=30, price_step=10)
    game = bidgame.BiddingGame(case, recovery="capped", epsilon=5, overstate=3, blocks="hourly", netting=netting)
    (a,) = game.generators
    game.step()
    # In a marked-up hour, 15 MWh count 5 each, and the cap leaves the other 5 MWh only 2.
    assert a.payoffs() == pytest.approx((a.block_markups_per_mwh > 0).sum(axis=1) * (15 * 5 + 5 * 2))


def test_lost_opportunity_pays_up_to_the_best_own_schedule():
    paid = 0
    for case in feasible_cases(4):
        settled = bidgame.clear(case, recovery="lost-opportunity", engine="milp").settlement
        best = [
            hull.best_profit(case, settled.day.offers, index, settled.day.prices) for index in range(len(case.units))
        ]
        assert settled.profit == pytest.approx(best, abs=2e-3)
        paid += settled.recovery_payment.sum()
    assert paid > 0
    with pytest.raises(InputError, match="needs --netting horizon"):
        bidgame.clear(THREE_DAYS, recovery="lost-opportunity", netting="run")


@pytest.mark.parametrize(
    "options",
    [
        {"recovery": "lost-opportunity", "withhold": "0.3"},
        {"recovery": "capped", "epsilon": 8, "netting": "run"},
        {"recovery": "regulated", "netting": "period"},
    ],
)
def test_a_curve_is_settled_like_its_days_and_keeps_only_totals(options):
    game = bidgame.BiddingGame(random_game(4, firms=("F", None, "F")), start=1, **options)
    game.step()
    stage, profile = game.stage, game.history[0].profile
    offers = [stage.offers((choice, *profile[1:])) for choice in range(len(stage.menus[0]))]
    days = [settle(stage.auction, game.recovery, stage.auction.hold(each)) for each in offers]
    assert stage.payoffs([0], profile)[0] == pytest.approx([day.profit[[0, 2]].sum() for day in days])
    line = stage.menus[0].alternatives(offers[0])[0]
    here, elsewhere = (
        auction.curve(line, [0]) for auction in (stage.auction, pickle.loads(pickle.dumps(stage.auction)))
    )
    assert {values.shape for values in vars(here.accounts).values()} == {(len(line), 1)}
    assert here.accounts.recovery_payment == pytest.approx(elsewhere.accounts.recovery_payment)


def test_a_new_mechanism_gets_its_own_curves():
    game, fresh = (bidgame.BiddingGame(random_game(0), recovery=rule, netting="period") for rule in ("none", "bid"))
    game.step(), fresh.step()
    before, game.recovery = game.generators[2].payoffs(), fresh.recovery
    assert game.generators[2].payoffs().tolist() == fresh.generators[2].payoffs().tolist() != before.tolist()


def test_a_rule_that_did_not_ask_for_periods_is_told_how():
    class Forgetful:
        def payment(self, accounts):
            return accounts.revenue_by_period.sum(axis=-1)

    with pytest.raises(InputError, match="set detailed = True"):
        bidgame.clear(THREE_DAYS, recovery=Forgetful())


def test_accounts_can_still_be_made_by_hand():
    money = dict.fromkeys(("energy_mwh", "revenue", "variable_cost", "fixed_cost", "bid"), np.zeros(3))
    accounts = Accounts(**money, markup_per_mwh=np.array([1.0, 6, 1]), fixed_cost_factor=np.array([1.0, 1, 2]))
    assert accounts.in_band(5).tolist() == [True, False, False]
    assert accounts[1:].unit.tolist() == ["", ""]


def test_any_parameter_of_a_mechanism_can_be_given_and_swept():
    class Share:
        def __init__(self, share=0.5, epsilon=1.0):
            self.share = share

        def payment(self, accounts):
            return self.share * np.maximum(-accounts.market_profit, 0)

    day = bidgame.clear(THREE_DAYS, recovery=Share, recovery_option={"share": 0.2, "epsilon": 3})
    assert day.settlements["recovery_payment"].sum() == 30
    assert (day.options["epsilon"], day.options["recovery_option"]) == (3, {"share": 0.2})
    games = bidgame.sweep(THREE_DAYS, recovery=Share, recovery_option="share=0,1", rounds=1, workers=1).table
    assert np.diff(games["producer_surplus"]) == pytest.approx([150])


def test_results_say_when_days_are_netted_together():
    options = {"recovery": "bid", "netting": "horizon"}
    assert "whole horizon of 72 hours" in netting_notes(options, THREE_DAYS)[0]
    assert not netting_notes(options | {"netting": "day"}, THREE_DAYS) + netting_notes(options, random_game(0))
