"""Games with levers, against games that a separate program worked out and against brute force."""

import json
from itertools import product
from pathlib import Path

import numpy as np
import pytest
from oracles.levers import Plan, settled

import bidgame
from bidgame import Case, Scenario, Step, Unit

GAMES = json.loads((Path(__file__).parents[1] / "expected" / "offer_games.json").read_text("utf-8"))


@pytest.mark.parametrize("expected", GAMES, ids=lambda game: game["name"])
def test_the_reference_games(expected):
    given = dict(expected["case"])
    scenarios, units = given.pop("scenarios"), [Unit(**unit) for unit in given.pop("units")]
    if len(scenarios) > 1:
        given["scenarios"] = [Scenario(name=s["name"], periods=4, weight=s["weight"]) for s in scenarios]
    case = Case(units=units, demand_mw=[mw for scenario in scenarios for mw in scenario["demand_mw"]], **given)
    words, options = expected["flags"].replace("--min-markup=", "--min-markup ").split(), {}
    for flag, value in zip(words[::2], words[1::2], strict=True):
        name = flag[2:].replace("-", "_")
        options[name] = [*options.get(name, []), value] if name.endswith("option") else value

    game = bidgame.BiddingGame(case, **options)
    game.run_model()
    assert game.rounds_played == len(expected["rounds"])
    for played, wanted in zip(game.history, expected["rounds"], strict=True):
        for generator, choice in zip(game.generators, played.profile, strict=True):
            assert wanted["choices"][generator.name] == {
                "markups": generator.block_markups_per_mwh[choice].tolist(),
                "fixed_cost_factor": generator.fixed_cost_factors[choice],
                "withheld_share": generator.lever_values.get("withheld_share", {choice: 0})[choice],
            }
        for name in ("producer_surplus", "consumer_payment", "true_cost"):
            assert getattr(played.settlement.figures, name) == pytest.approx(wanted[name], abs=1e-3)
        assert played.nash_gap == pytest.approx(wanted["nash_gap"], abs=1e-3)


def stepped_duopoly(seed, firm=None):
    """The second steps reach the cap early, and the import is too small to replace much of either player."""
    rng = np.random.default_rng(seed)

    def draw(low, high):
        return round(rng.uniform(low, high), 2)

    players = [
        Unit(
            name=name,
            firm=firm,
            max_mw=draw(95, 110),
            min_mw=draw(20, 40),
            cost_per_mwh=cost + draw(0, 3),
            steps=[Step(draw(60, 80), cost + draw(12, 16))],
            start_cost=draw(100, 600),
            no_load_cost=draw(0, 150),
        )
        for name, cost in (("A", 20), ("B", 25))
    ]
    fringe = Unit(name="fringe", max_mw=draw(50, 70), cost_per_mwh=draw(30, 44), strategic=False)
    demand_mw = rng.permutation([draw(45, 90), draw(100, 170), draw(205, 235)])
    return Case(units=[*players, fringe], demand_mw=demand_mw, price_cap=47, price_step=8)


def every_plan(case, unit, options):
    """Return the plans in the order of the tie rule."""
    markups = np.arange(options.get("min_markup", 0), case.price_cap - unit.cost_per_mwh, case.price_step).tolist()
    markups.sort(key=lambda markup: (abs(markup), -markup))
    block_of = {None: (0, 0, 0), "1-2+3": (0, 0, 1), "hourly": (0, 1, 2)}[options.get("blocks")]
    factors = sorted([1, *options.get("overstate", ())], key=lambda factor: (abs(factor - 1), -factor))
    limits = ([0, *options.get(name, ())] for name in ("withhold", "raise_minimum", "min_up"))
    by_period = [tuple(own[at] for at in block_of) for own in product(markups, repeat=max(block_of) + 1)]
    return [Plan(markups, *dials) for *dials, markups in product(factors, *limits, by_period)]


def profit(case, plans, units, options):
    if (accounts := settled(case, plans)) is None:
        return -np.inf
    total = 0
    for index in units:
        (revenue, cost, bid), plan = accounts[index], plans[index]
        paid = options["recovery"] == "bid"
        if options["recovery"] == "regulated":
            paid = plan[1:] == Plan(())[1:] and 0 <= min(plan.markups) <= max(plan.markups) <= options["epsilon"]
        total += revenue - cost + paid * max(bid - revenue, 0)
    return total


def plan_of(generator, choice):
    markups = [
        m for block, m in zip(generator.blocks, generator.block_markups_per_mwh[choice], strict=True) for _ in block
    ]
    columns = {"fixed_cost_factor": 1, "withheld_share": 0, "raised_minimum_share": 0, "declared_min_up_h": 0}
    values = generator.lever_values
    return Plan(tuple(markups), *(values[name][choice] if name in values else true for name, true in columns.items()))


LEVERS = [
    {"recovery": "bid", "blocks": "hourly"},
    {"recovery": "regulated", "epsilon": 8, "blocks": "1-2+3", "min_markup": -8, "overstate": [0]},
    {"recovery": "none", "withhold": [0.2, 0.45], "overstate": [0, 2]},
    {"recovery": "bid", "raise_minimum": [0.5, 1], "min_up": [3], "withhold": [0.2]},
    {"recovery": "regulated", "epsilon": 8, "min_up": [2, 3], "blocks": "1-2+3"},
    {"recovery": "bid", "blocks": "1-2+3", "min_markup": -8, "engine": "milp"},
]


@pytest.mark.parametrize("firm", [None, "both"])
@pytest.mark.parametrize(("seed", "options"), list(enumerate(LEVERS)))
def test_an_exact_response_is_that_of_brute_force(seed, options, firm):
    case = stepped_duopoly(seed, firm)
    game = bidgame.BiddingGame(case, rounds=3, **options)
    game.step()
    game.step()
    plans = [Plan((0, 0, 0))] * 3
    for generator in game.generators:
        for unit in generator.units:
            plans[case.units.index(unit)] = plan_of(generator, generator.last_choice)
    for generator in game.generators:
        generator.review(game.history[-1].profile)
        own = [case.units.index(unit) for unit in generator.units]
        wanted = {
            plan: profit(case, [plan if at in own else old for at, old in enumerate(plans)], own, options)
            for plan in every_plan(case, generator.units[0], options)
        }
        found = {plan_of(generator, choice): payoff for choice, payoff in enumerate(generator.payoffs())}
        assert found == pytest.approx(wanted, abs=1e-3)
        nearest = next(plan for plan, payoff in wanted.items() if payoff >= max(wanted.values()) - 1e-3)
        assert plan_of(generator, generator.best_response()) == nearest


def test_too_many_joint_choices_take_turns_and_say_so(monkeypatch):
    case, options = stepped_duopoly(7), {"recovery": "bid", "blocks": "hourly", "overstate": [0, 2], "rounds": 2}
    exact = bidgame.run(case, **options)
    monkeypatch.setattr("bidgame.agents.menus.MOST_JOINT_CHOICES", 10)
    local = bidgame.run(case, **options)
    assert (exact.nash_gap_accuracy, local.nash_gap_accuracy) == ("exact", "lower bound")

    truth = Plan((0, 0, 0))
    for index, unit in enumerate(case.units[:2]):
        hourly = local.hourly_offers.query("round == 2 and unit == @unit.name")["offer"] - unit.cost_per_mwh
        factor = local.offers.query("round == 2 and unit == @unit.name")["fixed_cost_factor"].item()
        chosen = Plan(tuple(hourly.round(6)), factor)

        def earned(plan, index=index):
            return profit(case, [plan if at == index else truth for at in range(3)], [index], options)

        gain = local.incentive_to_lie[unit.name]
        assert gain == pytest.approx(earned(chosen) - earned(truth))
        assert 0 < gain <= exact.incentive_to_lie[unit.name] + 1e-6
        for plan in every_plan(case, unit, options):
            changes = np.not_equal([*plan.markups, plan.factor], [*chosen.markups, chosen.factor]).sum()
            assert changes != 1 or earned(plan) <= earned(chosen) + 1e-3


DESIGNS = [
    {"recovery": "bid", "mitigation": "conduct-impact", "mitigation_option": {"conduct": 10, "impact": 3}},
    {"recovery": "capped", "epsilon": 5, "mitigation": "pivotal"},
    {"recovery": "lost-opportunity", "pricing": "convex-hull"},
    {"recovery": "bid", "pricing": "relaxed", "netting": "period"},
]


@pytest.mark.parametrize("design", DESIGNS, ids=lambda design: design.get("mitigation") or design["pricing"])
def test_every_point_of_a_curve_is_what_that_round_pays(design):
    game = bidgame.BiddingGame(stepped_duopoly(8), blocks="1-2+3", min_markup=-8, withhold=0.1, rounds=2, **design)
    game.stops_at_cycle, game.round_limit = False, 100
    own, rival = game.generators
    facing = len(rival.markups_per_mwh) - 3  # it withholds, and its prices differ by block
    game.play([0, facing])
    own.review(game.history[-1].profile)
    payoffs = own.payoffs()
    assert np.isfinite(payoffs).all()
    for choice in range(0, len(payoffs), 3):
        game.play([choice, facing])
        assert own.last_payoff == pytest.approx(payoffs[choice], abs=1e-3)
