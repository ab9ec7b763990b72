"""Every command on a network, and none of it without one."""

import json
from dataclasses import replace
from unittest.mock import Mock

import numpy as np
import pandas as pd
import pytest
from cases.networks import example_case
from cases.small_games import PRICE_WAR

import bidgame
from bidgame import Bus, InputError, Scenario
from bidgame.market.formats import write_case

POCKET = example_case("load-pocket-game")
NETWORK_WORDS = ("congestion", "Congestion", "bus_price", "flow_mw", "network_lost")


@pytest.fixture
def pocket(tmp_path):
    write_case(POCKET, tmp_path / "pocket")
    return tmp_path / "pocket"


def test_clear_shows_prices_by_bus_and_the_lines(cli, pocket):
    rows = [line.split() for line in cli("clear", pocket).out.splitlines()]
    assert ["3", "42.60", "21.30"] in rows
    assert ["feeder", "78", "104", "33", "2,215"] in rows
    assert ["Congestion", "rent", "2,215"] in rows
    document = cli("clear", pocket, "--json").json
    assert document["bus_price"] == {"City": [21.3, 21.3, 42.6], "Main": [21.3] * 3}
    assert document["flow_mw"] == {"feeder": [87, 78, 104]}
    assert (document["congestion_rent"], document["network_lost_opportunity"]) == pytest.approx((2215.2, 0))


def test_prices_stores_each_rules_bus_prices(cli, pocket, tmp_path):
    ended = cli("prices", pocket, "--pricing", "fixed,convex-hull", "--points", 3, "--out", "both")
    assert ["convex-hull", "21.30", "47.60", "4,517.15", "593.98"] in [line.split() for line in ended.out.splitlines()]
    rents = pd.read_csv(tmp_path / "both" / "flows.csv").groupby("pricing")["rent"].sum()
    rules = json.loads((tmp_path / "both" / "summary.json").read_text())["rules"]
    assert rents.to_dict() == pytest.approx({name: rule["congestion_rent"] for name, rule in rules.items()})
    prices = pd.read_csv(tmp_path / "both" / "bus_prices.csv").query("pricing == 'convex-hull' and bus == 'City'")
    assert prices["price"].tolist() == prices["highest_price"].tolist() == rules["convex-hull"]["bus_price"]["City"]


def test_a_run_resumes_and_opens_with_its_flows_and_buses_named_by_numbers(tmp_path, monkeypatch):
    new = {"Main": "7", "City": "010"}
    case = replace(
        POCKET,
        units=[replace(unit, bus=new[unit.bus]) for unit in POCKET.units],
        buses=[replace(bus, name=new[bus.name]) for bus in POCKET.buses],
        lines=[replace(POCKET.lines[0], name="1", from_bus="7", to_bus="010")],
    )
    options = {"recovery": "bid", "engine": "milp", "workers": 1}
    whole = bidgame.run(case, **options)
    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
        patch.setattr("bidgame.runs.commands.run.run_files", Mock(side_effect=KeyboardInterrupt))
        bidgame.run(case, out=tmp_path / "run", **options)
    monkeypatch.setattr("bidgame.market.clearing.Market.clear", Mock(side_effect=AssertionError("cleared again")))
    bidgame.run(case, out=tmp_path / "run", **options)
    header, *rows = (tmp_path / "run" / "bus_prices.csv").read_text().splitlines()
    (tmp_path / "run" / "bus_prices.csv").write_text("\n".join([header, *rows[::-1]]))
    stored = bidgame.load_run(tmp_path / "run")
    assert stored.congestion_rent == pytest.approx(3775.2)
    for name in ("bus_prices", "flows", "rounds"):
        pd.testing.assert_frame_equal(getattr(stored, name), getattr(whole, name), check_dtype=False)


def test_sweeps_and_equilibria_have_the_rent(tmp_path):
    bidgame.sweep(POCKET, recovery=["none", "bid"], workers=1, out=tmp_path / "sweep")
    assert bidgame.load_sweep(tmp_path / "sweep").table["congestion_rent"].tolist() == pytest.approx([3853.2, 3775.2])
    found = bidgame.equilibria(POCKET, recovery="bid", starts=0, max_profiles=1, workers=1)
    assert found.outcomes["congestion_rent"].tolist() == pytest.approx([3775.2])


def test_scenarios_keep_their_buses_though_one_has_no_load():
    buses = [Bus(name="City", demand_mw=[0, 300]), Bus(name="Main", demand_mw=[900, 100])]
    scenarios = [Scenario("holiday", 1), Scenario("peak", 1)]
    case = replace(POCKET, buses=buses, demand_mw=(), reserve_mw=(), scenarios=scenarios, value_of_lost_load=500)
    result = bidgame.clear(case, workers=1)
    assert result.bus_prices["unserved_mw"].tolist() == pytest.approx([0, 96, 16, 0])
    assert [part.settlement.day.schedule.unserved_mw.shape for part in result.parts] == [(2, 1), (2, 1)]
    assert result.congestion_rent == pytest.approx(result.flows["rent"].sum() / 2)


class Own:
    def __init__(self, change):
        self.change = change

    def pricer(self, market):
        return lambda offers, schedules: self.change(market.engine.marginal_prices(offers, schedules), market.case)


def uniform(prices, case):
    return type(prices)(
        energy_per_mwh=prices.energy_per_mwh, reserve_per_mwh=prices.reserve_per_mwh, ticket=prices.ticket
    )


@pytest.mark.parametrize(
    ("change", "city", "main"),
    [
        (lambda prices, case: replace(prices, energy_per_mwh=prices.energy_per_mwh + 5), 47.6, 26.3),
        (
            lambda prices, case: prices.of_buses(case, prices.at_buses(case).clip(max=30), prices.reserve_per_mwh),
            30,
            21.3,
        ),
        (uniform, 32.050157, 32.050157),
    ],
)
def test_a_users_pricing_rule_works_on_the_mean_or_on_the_buses(change, city, main):
    result = bidgame.clear(POCKET, pricing=Own(change))
    assert result.bus_prices["price"][-2:].tolist() == pytest.approx([city, main])
    assert result.congestion_rent == pytest.approx(104 * (city - main))


def test_a_users_strategy_sees_the_mean_price_by_period():
    seen = []

    class Watching:
        def choose(self, generator):
            seen.append(generator.last_energy_prices)
            return 0

    result = bidgame.run(POCKET, strategy=Watching(), rounds=2, workers=1)
    assert np.array_equal(seen[-1], result.prices["energy_price"][:3])


@pytest.mark.parametrize(("limit", "prices"), [({"cap": 50}, (None, 50)), ({"floor": 45}, (45, None))])
def test_sems_cap_and_floor_hold_at_every_bus(limit, prices):
    found = bidgame.clear(POCKET, pricing="sem", pricing_option=limit).bus_prices["price"]
    assert (found.min() if prices[0] else None, found.max() if prices[1] else None) == pytest.approx(prices)


def test_invest_refuses_a_network(pocket):
    units = pd.read_csv(pocket / "units.csv").assign(annuity_per_mw=1000)
    units.to_csv(pocket / "technologies.csv", index=False)
    (pocket / "units.csv").unlink()
    with pytest.raises(InputError, match="network"):
        bidgame.invest(pocket)


def test_one_bus_shows_nothing_of_it(cli, tmp_path):
    write_case(PRICE_WAR, tmp_path / "plain")
    shown = [cli("clear", "plain").out, cli("clear", "plain", "--json").out, cli("run", "plain", "--out", "run").out]
    shown += [cli("prices", "plain", "--pricing", "fixed", "--json").out]
    shown += [cli("sweep", "plain", "--recovery", "none,bid", "--workers", 1, "--out", "sweep").out]
    shown += [cli("equilibria", "plain", "--starts", 0, "--workers", 1, "--out", "equilibria").out]
    shown += [file.name + file.read_text() for file in tmp_path.glob("*/*") if file.suffix in (".csv", ".json")]
    assert not [(word, text[:30]) for word in NETWORK_WORDS for text in shown if word in text]
    assert bidgame.load_run(tmp_path / "run").flows.empty
