"""Mitigation, against rules that are written out again here and applied to one day at a time."""

import re
from dataclasses import replace

import numpy as np
import pytest
from cases.generator import random_game

import bidgame
from bidgame import Case, InputError, Step, Unit
from bidgame.market.clearing import Market
from bidgame.market.parts import Bus, Line, Scenario
from bidgame.market.supply import pivotal_owners
from bidgame.mechanisms.auction import Auction
from bidgame.mechanisms.settlement import settle

# `a` is needed in the second hour, and then sets the price.
NEEDED = Case(
    units=(
        Unit(name="base", max_mw=100, cost_per_mwh=10, strategic=False),
        Unit(name="a", max_mw=100, min_mw=10, cost_per_mwh=20),
        Unit(name="b", max_mw=30, min_mw=1, cost_per_mwh=90),
    ),
    demand_mw=(50, 150),
    price_cap=200,
    price_step=10,
)


def by_conduct_and_impact(auction, recovery, offers, conduct, impact, uplift_impact=np.inf):
    costs, asked = auction.case.arrays.step_cost_per_mwh[..., None], offers.step_price_per_mwh
    replaced = offers.with_step_prices(
        np.array(
            [
                cost + 0 * own if (own - cost).max() > conduct + 1e-9 else own
                for own, cost in zip(asked, costs, strict=True)
            ]
        )
    )
    before, after = (settle(auction, recovery, auction.hold(each)) for each in (offers, replaced))
    rise = (before.day.prices.at_buses(auction.case) - after.day.prices.at_buses(auction.case)).max()
    more_paid = before.recovery_payment.sum() - after.recovery_payment.sum()
    return replaced if rise > impact + 1e-9 or more_paid > uplift_impact + 1e-3 else offers


def by_pivotal_test(auction, recovery, offers, suppliers, adder_pct):
    case, size_mw = auction.case, {}
    for unit in case.units:
        size_mw[unit.firm or unit.name] = size_mw.get(unit.firm or unit.name, 0) + unit.max_mw
    asked = offers.step_price_per_mwh
    for index, unit in enumerate(case.units):
        others_mw = sorted((mw for owner, mw in size_mw.items() if owner != (unit.firm or unit.name)), reverse=True)
        if sum(others_mw[suppliers - 1 :]) < max(case.demand_mw):
            asked[index] = np.minimum(
                asked[index], case.arrays.step_cost_per_mwh[index, :, None] * (1 + adder_pct / 100)
            )
    return offers.with_step_prices(asked)


RULES = [
    ("conduct-impact", by_conduct_and_impact, {"conduct": 8, "impact": 9}),
    ("conduct-impact", by_conduct_and_impact, {"conduct": 8, "impact": 16, "uplift_impact": 30}),
    ("pivotal", by_pivotal_test, {"suppliers": 2, "adder_pct": 60}),
]
SETTINGS = [
    {},
    {"blocks": "1-1,2-3", "min_markup": -7, "price_cap": 42},
    {"overstate": "0+2", "withhold": "0.3", "netting": "period"},
    {"engine": "milp"},
]


@pytest.mark.parametrize("seed", range(len(SETTINGS)))
@pytest.mark.parametrize(("rule", "by_hand", "parameters"), RULES)
def test_every_payoff_is_that_of_its_own_mitigated_day(rule, by_hand, parameters, seed):
    case = random_game(seed, firms=("F", None, "F") if seed != 1 else (None,) * 3)
    case = case.with_unit("G0", steps=(Step(50, case.unit("G0").cost_per_mwh + 9),))  # it bends at the cap
    options = {"recovery": "bid", "start": 1 + seed} | SETTINGS[seed]
    game = bidgame.BiddingGame(case, mitigation=rule, mitigation_option=parameters, **options)
    game.step()
    plain = Auction(Market(game.case), netting=options.get("netting", "horizon"))
    profile, changed = game.history[0].profile, 0
    for at, menu in enumerate(game.stage.menus):
        expected = []
        for choice in range(len(menu)):
            offers = game.stage.offers((*profile[:at], choice, *profile[at + 1 :]))
            standing = by_hand(plain, game.recovery, offers, **parameters)
            changed += not np.allclose(standing.price_per_mwh, offers.price_per_mwh)
            expected.append(settle(plain, game.recovery, plain.hold(standing)).profit[menu.owned].sum())
        assert game.stage.payoffs([at], profile)[0] == pytest.approx(expected, abs=1e-5)
        assert game.generators[at].last_payoff == pytest.approx(expected[profile[at]], abs=1e-5)
    assert changed


@pytest.mark.parametrize(
    ("offer", "parameters", "standing"),
    [
        (45, {}, 45),  # on the threshold of conduct
        (46, {}, 20),
        (46, {"impact": 26}, 46),  # on that of impact
        (46, {"impact": 26, "impact_pct": 100}, 20),
        (31, {"impact": 5}, 31),
        (31, {"impact": 5, "conduct_pct": 50}, 20),
    ],
)
def test_the_thresholds(offer, parameters, standing):
    day = bidgame.clear(NEEDED, {"a": offer}, mitigation="conduct-impact", mitigation_option=parameters)
    row = day.settlements.set_index("unit").loc["a"]
    assert (row["offer"], row["mitigated_offer"], day.prices["energy_price"][1]) == (offer, standing, standing)


@pytest.mark.parametrize(("uplift_impact", "standing"), [(None, 120), (60, 120), (59, 90)])
def test_side_payments_can_be_the_impact(uplift_impact, standing):
    case = NEEDED.with_unit("b", must_run=True)  # it sets no price, and is made whole for 2 MWh
    parameters = {"uplift_impact": uplift_impact}
    day = bidgame.clear(case, {"b": 120}, recovery="bid", mitigation="conduct-impact", mitigation_option=parameters)
    assert day.settlements["mitigated_offer"][2] == standing


def test_each_scenario_is_mitigated_on_its_own():
    case = replace(NEEDED, scenarios=(Scenario("low", 1), Scenario("high", 1)))
    options = {"strategy": "fixed-markup", "strategy_option": {"markup": 50}, "mitigation": "conduct-impact"}
    for sequence in (False, True):
        rows = bidgame.run(case, sequence=sequence, rounds=3, **options).settlements.query("round > 1 and unit == 'a'")
        assert set(rows["offer"]) == {70}
        assert set(zip(rows["energy_mwh"], rows["mitigated_offer"], strict=True)) == {(0, 70), (50, 20)}


def test_side_payments_are_weighed_in_every_scenario_that_is_cleared():
    case = replace(NEEDED.with_unit("b", must_run=True), scenarios=(Scenario("low", 1), Scenario("high", 1)))
    options = {"recovery": "bid", "mitigation": "conduct-impact", "mitigation_option": {"uplift_impact": 29}}
    cleared = bidgame.clear(case, {"b": 120}, workers=1, **options)
    assert cleared.settlements.query("unit == 'b'")["mitigated_offer"].tolist() == [90, 90]


def test_a_rule_without_prices_is_watched_by_marginal_ones():
    day = bidgame.clear(NEEDED, {"a": 60}, mitigation="conduct-impact", pricing="pay-as-bid")
    assert day.consumer_payment == 150 * 10 + 50 * 20


def test_an_owner_can_be_pivotal_at_its_bus_alone():
    units = [Unit(name=name, bus="north", max_mw=200, cost_per_mwh=10) for name in "abcd"]
    units.append(Unit(name="local", bus="south", max_mw=100, min_mw=1, cost_per_mwh=20))

    def case(limit_mw):
        line = Line(name="tie", from_bus="south", to_bus="north", limit_mw=500, reverse_limit_mw=limit_mw)
        return Case(units=units, buses=[Bus(name="south", demand_mw=(120,))], lines=[line], demand_mw=(120,))

    assert pivotal_owners(case(120), 3) == set()
    assert pivotal_owners(case(119), 3) == {"local"}
    day = bidgame.clear(case(80), {"local": 90, "a": 50}, mitigation="pivotal", engine="milp")
    assert day.settlements["mitigated_offer"].tolist() == [50, 10, 10, 10, 22]
    assert day.bus_prices["price"].tolist() == [10, 22]


class Ceiling:
    def __init__(self, markup=10):
        self.markup = markup

    def mitigate(self, offers, monitor):
        return monitor.limited(offers, self.markup)


def test_an_own_rule_is_anticipated_and_logged(tmp_path):
    result = bidgame.run(NEEDED, mitigation=Ceiling, mitigation_option={"markup": 25}, out=tmp_path / "run")
    for opened in (result, bidgame.load_run(tmp_path / "run")):
        last = opened.offers.query("unit == 'a'").iloc[-1]
        assert (last["offer"], last["mitigated_offer"]) == (50, 45)  # the lowest offer that reaches the ceiling
        assert (opened.mean_offer["a"], opened.mitigated_share) == (50, 0.5)
    plain = bidgame.run(NEEDED, rounds=1)
    assert not [name for name in (*plain.offers, *plain.summary) if "mitigated" in name]


def test_it_reaches_sweeps_and_equilibria():
    sweep = bidgame.sweep(NEEDED, mitigation="none,pivotal", mitigation_option={"adder_pct": "0,50"}, workers=1)
    assert sweep.table["producer_surplus"].tolist()[1:] == [100 * 10, 100 * 20 + 50 * 10]
    assert sweep.table["producer_surplus"][0] > 10_000
    found = bidgame.equilibria(NEEDED, mitigation="pivotal", mitigation_option={"adder_pct": 50}, workers=1)
    assert set(found.outcomes["producer_surplus"]) == {100 * 20 + 50 * 10}
    assert set(found.offers.query("unit == 'a'")["mitigated_offer"]) == {30}
    assert sweep.by_unit.query("unit == 'a'")["mean_mitigated_offer"].tolist()[1:] == [20, 30]


def writes(offers):
    offers.price_per_mwh[:] = 0


@pytest.mark.parametrize(
    ("answer", "message"),
    [
        (writes, "Faulty.mitigate failed with ValueError: .*read-only"),
        (lambda offers: offers.price_per_mwh, "Faulty.mitigate must return offers, .* not ndarray"),
        (lambda offers: replace(offers, price_per_mwh=offers.price_per_mwh[:, :1]), "price_per_mwh has the shape"),
        (lambda offers: replace(offers, price_per_mwh=offers.price_per_mwh * np.nan), "finite"),
        (lambda offers: replace(offers, fixed_cost_factor=-offers.fixed_cost_factor), "below 0"),
    ],
)
def test_a_faulty_rule_is_named(answer, message):
    class Faulty:
        def mitigate(self, offers, monitor):
            return answer(offers)

    with pytest.raises(InputError, match=message):
        bidgame.clear(NEEDED, mitigation=Faulty())


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"mitigation": "pivotl"}, "Unknown mitigation rule 'pivotl'. Did you mean 'pivotal'"),
        ({"mitigation": "pivotal", "mitigation_option": "conduct=3"}, "Unknown pivotal parameter 'conduct'"),
        ({"mitigation_option": "conduct=3"}, "--mitigation-option needs a rule"),
        ({"mitigation": "pivotal", "mitigation_option": "suppliers=1.5"}, "suppliers must be a whole number"),
        ({"mitigation": "conduct-impact", "mitigation_option": "impact_pct=x"}, "impact_pct must be a number"),
        ({"mitigation": "conduct-impact", "mitigation_option": "conduct=-1"}, "conduct must be a number of 0 or more"),
        ({"recovery": "capped", "recovery_option": "cap=1"}, "Unknown capped parameter 'cap'"),
        ({"recovery": "capped", "recovery_option": "epsilon=1", "epsilon": 2}, "not both"),
        ({"netting": "week"}, "Unknown --netting 'week'"),
    ],
)
def test_a_wrong_option_is_named(options, message):
    with pytest.raises(InputError, match=message):
        bidgame.clear(NEEDED, **options)


def test_the_terminal_and_the_figure_show_both_offers(cli, tmp_path):
    from bidgame.runs.plots.catalog import run_charts

    options = {"strategy": "fixed-markup", "strategy_option": {"markup": 50}, "mitigation": "conduct-impact"}
    result = bidgame.run(NEEDED, rounds=2, out=tmp_path / "run", **options)
    lines = run_charts(result, 1)["mitigation"].draw().axes[0].get_lines()
    drawn = {line.get_label(): list(line.get_ydata()) for line in lines}
    assert (drawn["As cleared"], drawn["Submitted, and mitigated"]) == ([20, 20], [70])
    assert re.search(r"\na +70.00 +20.00 ", cli("clear", "run", "--offer", "a=70").out)
