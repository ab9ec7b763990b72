"""Users' own rules cannot change what they are given, and what they return is checked."""

from dataclasses import replace

import numpy as np
import pytest
from cases.small_games import PRICE_WAR

import bidgame
from bidgame import BidgameWarning, InputError


class Editing:
    def payment(self, accounts):
        shortfall = accounts.bid
        shortfall -= accounts.revenue
        return np.maximum(shortfall, 0) / 2


class Own:
    def __init__(self, change):
        self.change = change

    def pricer(self, market):
        return lambda offers, schedules: self.change(market.engine.marginal_prices(offers, schedules), **locals())


def test_a_mechanism_that_writes_to_the_accounts_is_named_and_spoils_no_other_game():
    with pytest.raises(InputError, match=r"Editing\.payment.*read-only"):
        bidgame.run(PRICE_WAR, recovery=Editing())
    with pytest.warns(BidgameWarning, match="1 of 2 games failed"):
        swept = bidgame.sweep(PRICE_WAR, recovery=[Editing, "bid"], workers=1)
    assert swept.table["producer_surplus"].dropna().tolist() == [
        bidgame.run(PRICE_WAR, recovery="bid").producer_surplus
    ]


@pytest.mark.parametrize("call", [bidgame.clear, bidgame.run])
@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda p, **_: replace(p, energy_per_mwh=p.energy_per_mwh * np.nan), "energy_per_mwh that is not a finite"),
        (lambda p, **_: replace(p, ticket=p.ticket + np.inf), "ticket that is not a finite"),
        (lambda p, **_: replace(p, energy_per_mwh=p.energy_per_mwh[:, :1]), "give energy_per_mwh the shape"),
        (lambda p, **_: replace(p, ticket="free"), "ticket of Own"),
        (lambda p, **_: p.energy_per_mwh, "must return prices"),
        (lambda p, schedules, **_: schedules.output_mw.fill(0), "Own failed.*read-only"),
        (lambda p, offers, **_: offers.price_per_mwh.fill(0), "Own failed.*read-only"),
    ],
)
def test_a_faulty_pricing_rule_is_named(call, change, message):
    with pytest.raises(InputError, match=message):
        call(PRICE_WAR, pricing=Own(change))


@pytest.mark.parametrize("engine", ["fast", "milp"])
def test_a_sound_pricing_rule_plays_the_same_game(engine):
    own = bidgame.run(PRICE_WAR, pricing=Own(lambda prices, **_: prices), engine=engine, rounds=3)
    assert own.settlements.equals(bidgame.run(PRICE_WAR, engine=engine, rounds=3).settlements)


@pytest.mark.parametrize(
    ("money", "power", "message"),
    [(2e4, 1, "too large"), (1e-3, 1, "per MWh are too small"), (1, 1e-4, "MW is too small")],
)
def test_a_case_beyond_the_tolerances_gets_a_warning(money, power, message):
    units = [bidgame.Unit(name=name, max_mw=100 * power, cost_per_mwh=30 * money) for name in "ab"]
    with pytest.warns(BidgameWarning, match=message):
        bidgame.clear(bidgame.Case(units=units, demand_mw=[150 * power]))


def test_a_pricing_rule_cannot_write_to_the_case():
    class Meddling:
        def pricer(self, market):
            market.case.arrays.cost_per_mwh[0] = 0.0

    with pytest.raises(bidgame.InputError, match=r"Meddling\.pricer failed .* read-only"):
        bidgame.clear("starter", pricing=Meddling())
