"""Games over several scenarios: one offer against all, each alone, and in sequence."""

import json
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from oracles.midnights import check_sequence

import bidgame
from bidgame import Case, ColdStart, Reservoir, Scenario, Unit
from bidgame.market.horizon import cut

GAMES = json.loads((Path(__file__).parents[1] / "expected" / "offer_games.json").read_text())
EXPECTED = next(game for game in GAMES if game["name"] == "expected-profit")
PEAKER = Unit(name="Peaker", max_mw=400, cost_per_mwh=90, strategic=False)
TABLES = ("rounds", "offers", "settlements", "prices", "dispatch", "curves", "gains", "market_power", "scenarios")


def days_case(units, days, weights=None, **settings):
    return Case(
        units=units,
        demand_mw=[mw for demand_mw in days.values() for mw in demand_mw],
        scenarios=[Scenario(name, len(days[name]), (weights or {}).get(name, 1)) for name in days],
        **{"price_cap": 62, "price_step": 8} | settings,
    )


THREE = days_case(
    [Unit(**unit) for unit in EXPECTED["case"]["units"]],
    {one["name"]: one["demand_mw"] for one in EXPECTED["case"]["scenarios"]},
    {one["name"]: one["weight"] for one in EXPECTED["case"]["scenarios"]},
)
EVEN = replace(THREE, scenarios=[replace(one, weight=1) for one in THREE.scenarios])


def assert_same_tables(one, other):
    for name in TABLES:
        pd.testing.assert_frame_equal(getattr(one, name), getattr(other, name), check_dtype=False, obj=name)


def test_the_game_for_expected_profit_matches_a_separate_implementation():
    result = bidgame.run(THREE, recovery="bid", rounds=4)
    assert result.rounds_played == len(EXPECTED["rounds"])
    offers = result.offers.set_index(["round", "unit"])["offer"]
    for row, expected in zip(result.rounds.to_dict("records"), EXPECTED["rounds"], strict=True):
        for name in ("producer_surplus", "consumer_payment", "true_cost", "nash_gap"):
            assert row[name] == pytest.approx(expected[name], abs=1e-6)
        for unit, choice in expected["choices"].items():
            assert offers[row["round"], unit] == pytest.approx(THREE.unit(unit).cost_per_mwh + choice["markups"][0])


@pytest.mark.parametrize(
    "rules", [{"recovery": "cost"}, {"recovery": "bid", "netting": "period"}, {"recovery": "regulated", "epsilon": 9}]
)
def test_money_is_the_mean_of_days_settled_alone_and_ratios_are_ratios_of_means(rules):
    offers = {"Base": 31.79, "Mid": 42.31}
    whole = bidgame.clear(THREE, offers, **rules)
    days = [bidgame.clear(THREE, offers, scenario=one.name, **rules) for one in THREE.scenarios]

    def mean(of):
        return np.average([of(day) for day in days], weights=[2, 1, 2])

    uplift, served_mwh = (
        mean(lambda day: day.settlements["recovery_payment"].sum()),
        mean(lambda d: sum(d.case.demand_mw)),
    )
    assert uplift > 0
    assert whole.producer_surplus == pytest.approx(mean(lambda day: day.producer_surplus))
    assert whole.total_uplift_per_mwh == pytest.approx(uplift / served_mwh)
    assert whole.surplus_over_cost_pct == pytest.approx(100 * whole.producer_surplus / whole.true_cost)
    assert whole.cost_increase_pct == pytest.approx(100 * (whole.true_cost / bidgame.clear(THREE).true_cost - 1))
    played = bidgame.BiddingGame(THREE, **rules).play([1, 1])
    assert played.settlement.figures.consumer_payment == pytest.approx(whole.consumer_payment)
    assert played.responses[0].payoff > 0


def test_one_scenario_gives_exactly_the_results_of_a_case_without_any():
    plain = replace(THREE, scenarios=(), demand_mw=THREE.demand_mw[4:8])
    expected = bidgame.run(plain, recovery="bid")
    labelled = bidgame.run(replace(plain, scenarios=[Scenario("only", 4, 3)]), recovery="bid")
    assert labelled.summary == expected.summary
    assert_same_tables(labelled, expected)
    assert_same_tables(bidgame.run(THREE, scenario="cold", recovery="bid"), expected)


def test_a_scenario_of_no_weight_and_copies_of_one_change_nothing():
    cold, odd = THREE.demand_mw[4:8], (90, 300)
    expected = bidgame.run(THREE, scenario="cold", recovery="bid")
    result = bidgame.run(days_case(THREE.units, {"a": cold, "b": odd, "c": cold}, {"b": 0, "c": 2}), recovery="bid")
    for name in ("producer_surplus", "cost_increase_pct", "lerner_index", "loss_share", "mean_profit", "mean_offer"):
        assert getattr(result, name) == pytest.approx(getattr(expected, name))
    pd.testing.assert_frame_equal(result.market_power, expected.market_power)


def test_equilibria_are_those_of_the_expected_payoffs():
    found = bidgame.equilibria(THREE, recovery="bid", starts=1, workers=1)
    assert found.exhaustive
    surpluses = found.outcomes.loc[found.outcomes["kind"] == "equilibrium", "producer_surplus"]
    assert EXPECTED["rounds"][-1]["producer_surplus"] in surpluses.round(4).tolist()


@pytest.mark.filterwarnings("ignore::bidgame.BidgameWarning")  # of the weights, which a sequence does not use
@pytest.mark.parametrize("options", [{}, {"sequence": True, "strategy": "regret-matching"}, {"mitigation": "pivotal"}])
def test_a_stored_game_resumes_and_opens(tmp_path, monkeypatch, options):
    case = days_case(THREE.units, {"1": THREE.demand_mw[:3], "=b": THREE.demand_mw[4:8]})
    options = options | {"recovery": "bid", "rounds": 4, "engine": "milp", "price_step": 20, "workers": 1}
    expected = bidgame.run(case, **options)
    with monkeypatch.context() as patch, pytest.raises(ZeroDivisionError):
        patch.setattr("bidgame.runs.commands.run.result_of", lambda *_: 1 / 0)
        bidgame.run(case, out=tmp_path, **options)
    assert_same_tables(bidgame.run(case, out=tmp_path, **options), expected)
    assert_same_tables(bidgame.load_run(tmp_path), expected)
    assert json.loads((tmp_path / "manifest.json").read_text())["format_version"] == 2
    pd.read_csv(tmp_path / "prices.csv", dtype=str)[::-1].to_csv(tmp_path / "prices.csv", index=False)
    assert_same_tables(bidgame.load_run(tmp_path), expected)


@pytest.mark.slow
def test_workers_give_the_same_game():
    options = {"recovery": "bid", "engine": "milp", "rounds": 2, "price_step": 20}
    assert_same_tables(bidgame.run(THREE, workers=2, **options), bidgame.run(THREE, workers=1, **options))


def short_days(seed):
    """Short days, so that most minimum times, ramps and cold starts reach across a midnight."""
    rng, periods = np.random.default_rng(seed), 18
    slow = {"min_up_h": 4, "min_down_h": 5, "cold_starts": [ColdStart(7, 900)], "ramp_mw_per_h": 25}
    store = Reservoir(max_mwh=70, initial_mwh=40, inflow_mw=rng.uniform(0, 9, periods), water_value_per_mwh=42)
    units = [
        Unit(name="Coal", min_mw=30, max_mw=120, cost_per_mwh=20, start_cost=100, no_load_cost=300, **slow),
        Unit(name="Gas", min_mw=20, max_mw=60, cost_per_mwh=35, start_cost=30, min_up_h=2, min_down_h=3, stop_cost=9),
        Unit(name="Steam", max_mw=30, cost_per_mwh=40, ramp_mw_per_h=6, strategic=False),
        Unit(name="Hydro", max_mw=30, cost_per_mwh=0, strategic=False, reservoir=replace(store, charge_max_mw=9)),
        PEAKER,
    ]
    days = {f"d{day}": mw for day, mw in enumerate(rng.uniform(0, 220, periods).reshape(-1, 3))}
    sink = bidgame.DemandBid(name="Sink", value_per_mwh=-30, size_mw=[300] * periods)
    return days_case(units, days, bids=[sink], price_step=25, period_minutes=int(rng.choice([30, 60, 120])))


@pytest.mark.parametrize("seed", range(3))
def test_a_sequence_keeps_every_limit_across_every_midnight(seed):
    case = short_days(seed)
    cleared = bidgame.clear(case, sequence=True, engine="milp")
    check_sequence(case, cleared.dispatch, cleared.settlements)
    apart = bidgame.clear(case, engine="milp")
    with pytest.raises(AssertionError):
        check_sequence(case, apart.dispatch, apart.settlements)


def test_a_game_in_sequence_goes_round_and_is_compared_with_the_truthful_path():
    case, options = short_days(1), {"sequence": True, "engine": "milp", "recovery": "bid"}
    result = bidgame.run(case, rounds=8, workers=1, **options)
    assert result.rounds["scenario"].tolist() == [f"d{day % 6}" for day in range(8)]
    assert result.burn_in == 2  # so that every day counts once
    laps = cut(case, slice(None), slice(6))
    check_sequence(laps, result.dispatch, result.settlements)
    truthful_cost = bidgame.clear(case, **options).scenarios["true_cost"]
    first_lap = result.rounds[:6]
    assert first_lap["cost_increase_pct"].abs().max() > 0
    increase_pct = 100 * (first_lap["true_cost"] - truthful_cost) / truthful_cost.abs()
    assert first_lap["cost_increase_pct"].tolist() == pytest.approx(increase_pct.tolist())


def test_bidders_in_a_sequence_answer_the_last_offers_on_the_coming_day():
    game = bidgame.BiddingGame(EVEN, sequence=True, recovery="bid", rounds=6)
    game.run_model()
    for before, played in zip(game.history, game.history[1:], strict=False):
        alone = bidgame.BiddingGame(played.parts[0].case, recovery="bid").play(before.profile)
        assert played.profile == tuple(response.profile[at] for at, response in enumerate(alone.responses))


def test_a_cycle_needs_the_day_the_state_and_the_offers_to_repeat():
    owing = Unit(name="Coal", min_mw=10, max_mw=90, cost_per_mwh=20, min_down_h=7, initial_state_h=-1, min_up_h=4)
    case = days_case([owing, PEAKER], {"a": (50, 60), "b": (70, 40)})
    result = bidgame.run(case, sequence=True, strategy="truthful")
    # Coal starts on day 4, and has served its minimum time when day 6 begins.
    assert (result.cycle.first_round, result.cycle.period) == (6, 2)
    assert result.true_cost == 20 * 110


def test_an_infeasible_scenario_is_named_with_its_hour():
    case = days_case([PEAKER, THREE.unit("Mid")], {"mild": (50, 60), "cold": (70, 900), "worse": (900, 10)})
    for call in (bidgame.run, bidgame.clear, bidgame.check, lambda case: bidgame.run(case, scenario="cold")):
        with pytest.raises(bidgame.InfeasibleError, match=r"(?si)Scenario 'cold'.*hour 2"):
            call(case)
    with pytest.raises(bidgame.InfeasibleError, match=r"(?si)Scenario 'worse'.*hour 1"):
        bidgame.check(case)
    with pytest.warns(bidgame.BidgameWarning, match="2 of 3 games failed"):
        games = bidgame.sweep(case, scenario="all", workers=1).table.set_index("scenario")
    assert games["error"].notna().to_dict() == {"mild": False, "cold": True, "worse": True}


@pytest.mark.parametrize(
    ("unit", "days", "cause"),
    [
        ({"min_mw": 40, "min_up_h": 5}, {"a": (0, 80), "b": (10, 10)}, "X is on, and must stay on for 4 h more"),
        (
            {"min_mw": 40, "min_down_h": 4, "initial_state_h": 9},
            {"a": (80, 10), "b": (80, 80)},
            "X is off, and must stay off for 3 h more",
        ),
        ({"ramp_mw_per_h": 20}, {"a": (90, 90), "b": (10, 10)}, "X is on at 90 MW, from which it has to ramp"),
        (
            {"reservoir": Reservoir(max_mwh=100, initial_mwh=100)},
            {"a": (45, 45), "b": (60, 60)},
            "the reservoir of X holds 10 MWh",
        ),
    ],
)
def test_a_day_that_a_sequence_makes_infeasible_names_the_state_in_the_way(unit, days, cause):
    bystander = Unit(name="Idle", min_mw=1, max_mw=2, cost_per_mwh=500, min_down_h=9, strategic=False)
    case = days_case([Unit(name="X", max_mw=100, cost_per_mwh=20, **unit), replace(PEAKER, max_mw=30), bystander], days)
    bidgame.check(case, engine="milp")
    for call in (bidgame.clear, bidgame.run):
        with pytest.raises(bidgame.InfeasibleError, match=r"^Day 2 of the sequence \(scenario 'b'\)") as refusal:
            call(case, sequence=True, engine="milp")
        assert str(refusal.value).endswith(f"is in the way: {cause}.")


def test_commands_that_take_one_horizon_say_so(cli):
    bidgame.import_case(THREE, "three")
    assert "as in --scenario mild" in cli("prices", "three").err
    assert "no scenario 'colt'. The nearest is 'cold'" in cli("run", "three", "--scenario", "colt").err
    assert "The case has none" in cli("clear", "starter", "--scenario", "cold").err
    assert "3 scenarios: mild, cold, warm" in cli("check", "three").out
    assert cli("clear", "three", "--json").json["scenarios"]["cold"]["share"] == 0.2
    assert "3 scenarios in sequence" in cli("clear", "three", "--sequence").out


@pytest.mark.parametrize("play", [(), pytest.param(("--sequence",), marks=pytest.mark.slow)])
def test_a_network_with_scenarios_is_shown_and_drawn(cli, play):
    noise = ("--demand-noise", 0.01, "--draws", 2, "--engine", "milp")
    done = cli("run", "pjm5", *noise, *play, "--rounds", 2, "--price-step", 30, "--out", "out", "--workers", 1)
    assert (done.status, "draw-2" in done.out) == (0, True)
    result = bidgame.load_run("out")
    rents = result.flows.groupby(["round", "scenario"])["rent"].sum().tolist()
    assert rents == pytest.approx(result.scenarios["congestion_rent"].tolist())
    assert {"scenarios", "dispatch"} <= bidgame.plot(result, scenario="draw-2").figures.keys()
