"""What each pricing rule promises, on seeded cases that mix every feature."""

from dataclasses import replace
from functools import cache
from itertools import groupby, product

import numpy as np
import pytest
from cases.priced_days import PricedDay, all_prices, priced_day
from scipy.optimize import linprog

from bidgame.market import costs
from bidgame.market.case import Unit
from bidgame.market.clearing import Market
from bidgame.market.errors import InfeasibleError, NoResultError
from bidgame.market.lp.solver import LpSolver
from bidgame.market.offers import Offers
from bidgame.mechanisms.accounts import offered_profits, sold_mwh
from bidgame.mechanisms.appraisal import appraise, consumer_surplus, duality_gap, price_ranges
from bidgame.mechanisms.best_profit import best_profits
from bidgame.mechanisms.pricing import BASE_RULES, PRICING_RULES
from bidgame.mechanisms.recovery import BidRecovery
from bidgame.mechanisms.settlement import settle

CENT = 0.002
DAYS = [*(("rich", number) for number in range(14)), *(("plain", number) for number in range(10))]


@pytest.fixture(params=DAYS, ids=lambda day: f"{day[0]}{day[1]}")
def day(request):
    return priced_day(*request.param)


def money(value):
    return pytest.approx(value, abs=CENT)


@cache
def appraised(day, rule, **parameters):
    priced = day.under(rule, **parameters)
    return priced, appraise(day.market, priced)


def solvable_rules(day):
    return [rule for rule in PRICING_RULES if not rule.startswith("limited") or limited_distance(day, 0.01) is not None]


def cleared_cost(day):
    return float(costs.offered_cost(day.case, day.offers, day.schedule))


@cache
def free_units(day):
    """Return which units can produce nothing all day at no cost."""
    program, free = day.market.milp.program, []
    for index in range(len(day.case.units)):
        problem, columns = program.unit_problem(index)
        idle = np.isin(columns, [*program.output[index], *program.charge[index], *program.reserve[:, index].ravel()])
        idle |= np.isin(columns, program.on[index]) & ~day.case.arrays.is_convex[index]
        lp = LpSolver(replace(problem, upper=np.where(idle, 0, problem.upper)), program.cost(day.offers)[columns])
        solution = None if problem.lower[idle].any() else lp.solve()
        free.append(solution is not None and solution.objective <= 1e-9)
    return np.array(free)


def lagrangian(day, prices):
    arrays, energy = day.case.arrays, prices.energy_per_mwh
    demand = energy @ (arrays.total_demand_mw - arrays.block_mw.sum(axis=0))
    demand += (arrays.block_mw * np.minimum(energy, arrays.block_value_per_mwh[:, None])).sum()
    reserve = (prices.reserve_per_mwh * arrays.requirement_mw).sum()
    return day.case.period_h * (demand + reserve) - best_profits(day.market, day.offers, prices).sum()


def test_every_rule_balances_the_books(day):
    welfare = []
    for rule in solvable_rules(day):
        priced, appraisal = appraised(day, rule)
        settlement = settle(day.auction("fixed"), BidRecovery(), priced)
        assert settlement.figures.consumer_payment == money(
            (priced.accounts.revenue + settlement.recovery_payment).sum()
        )
        assert appraisal.lost_opportunity.min() >= 0, rule
        assert (appraisal.lost_opportunity >= appraisal.make_whole - CENT)[free_units(day)].all(), rule
        assert appraisal.total_lost_opportunity == money(cleared_cost(day) - lagrangian(day, priced.prices)), rule
        welfare.append(consumer_surplus(day.case, settlement) + settlement.figures.producer_surplus)
    assert welfare == pytest.approx([welfare[0]] * len(welfare), abs=CENT, nan_ok=True)
    assert np.isnan(welfare[0]) == (day.case.value_of_lost_load is None)


def test_profits_by_period_add_up_to_the_accounts(day):
    priced, appraisal = appraised(day, "relaxed")
    by_period = offered_profits(day.case, day.offers, day.schedule, priced.prices)
    assert by_period.sum(axis=1) == money(appraisal.offered_profit)


@pytest.mark.parametrize("rule", BASE_RULES)
def test_a_price_lies_in_its_range(rule):
    for day in (priced_day("rich", 0), priced_day("rich", 2), priced_day("plain", 0)):
        prices, ranges = all_prices(day.under(rule).prices), price_ranges(day.auction(rule), day.under(rule))
        assert (all_prices(ranges.lowest) <= prices + 1e-7).all()
        assert (all_prices(ranges.highest) >= prices - 1e-7).all()


@pytest.mark.parametrize("number", range(5))
def test_in_a_convex_market_all_rules_agree(number):
    day = priced_day("convex", number)
    for rule in PRICING_RULES.keys() - {"aic"}:
        priced, appraisal = appraised(day, rule)
        assert all_prices(priced.prices) == pytest.approx(all_prices(day.under("fixed").prices), abs=1e-7), rule
        assert appraisal.total_lost_opportunity == 0
        assert not priced.prices.ticket.any()


def test_fixed_prices_support_the_dispatch(day):
    priced, appraisal = appraised(day, "fixed")
    assert day.least_cost("fixed") == money(cleared_cost(day))
    assert appraisal.demand_lost_opportunity == 0
    program, on = day.market.milp.program, day.schedule.on
    committed = program.problem().with_bounds(program.on, on, on)
    alone = committed.only_rows(np.arange(len(program.priced_rows), len(committed.row_lower)))
    net_cost = program.net_cost(day.offers, priced.prices) * (program.unit_of_column >= 0)
    assert -LpSolver(alone, net_cost).optimum().objective == money(appraisal.offered_profit.sum())


@pytest.mark.parametrize("number", range(10))
def test_a_unit_inside_a_step_sets_the_fixed_price(number):
    day = priced_day("plain", number)
    day = PricedDay(Market(replace(day.case, reserve_mw=())), day.offers)
    arrays, output_mw = day.case.arrays, day.schedule.output_mw
    energy = day.under("fixed").prices.energy_per_mwh
    for index, t in zip(
        *np.nonzero((output_mw > arrays.min_mw + 1e-6) & (output_mw < arrays.max_mw - 1e-6)), strict=True
    ):
        if np.abs(output_mw[index, t] - arrays.step_from_mw[index]).min() > 1e-6:
            step = np.searchsorted(arrays.step_from_mw[index], output_mw[index, t]) - 1
            offer = arrays.step_cost_per_mwh[index, step] + day.offers.markup_per_mwh(day.case)[index]
            assert energy[t] == pytest.approx(offer)


def test_tickets_bring_non_convex_units_to_their_bids(day):
    (fixed, appraisal), ip, positive = appraised(day, "fixed"), day.under("ip"), day.under("ip:positive")
    convex = day.case.arrays.is_convex
    assert all_prices(ip.prices).tolist() == all_prices(positive.prices).tolist() == all_prices(fixed.prices).tolist()
    assert ip.accounts.revenue[~convex] == money(ip.accounts.bid[~convex])
    assert (positive.prices.ticket >= appraisal.make_whole - CENT)[~convex].all()
    assert not ip.prices.ticket[convex].any()
    assert not positive.prices.ticket[convex].any()


def test_no_rule_leaves_less_lost_opportunity_than_the_hull(day):
    least = appraised(day, "convex-hull")[1].total_lost_opportunity
    assert least == money(duality_gap(day.market, day.offers, day.schedule))
    assert all(appraised(day, rule)[1].total_lost_opportunity >= least - CENT for rule in solvable_rules(day))


def test_hull_prices_rise_with_demand(day):
    change_mw = np.random.default_rng(0).uniform(-10, 10, day.case.periods)
    case = replace(day.case, demand_mw=tuple(day.case.demand_mw + change_mw))
    try:
        other = PricedDay(Market(case), day.offers)
    except InfeasibleError:
        pytest.skip("the other demand cannot be served")
    cap = np.inf if case.value_of_lost_load is None else case.value_of_lost_load  # more load is worth no more
    before, after = (np.minimum(d.under("convex-hull").prices.energy_per_mwh, cap) for d in (day, other))
    assert (after - before) @ change_mw >= -CENT


def test_relaxations_are_ordered(day):
    rules = ["relaxed:loose", "scalable", "relaxed", "convex-hull"]
    least = {rule: day.least_cost(rule) for rule in [*rules, "partial-hull", "relaxed-min"]}
    cleared = cleared_cost(day)
    assert np.diff([*(least[rule] for rule in rules), cleared]).min() >= -CENT
    assert least["relaxed"] - CENT <= least["partial-hull"] <= cleared + CENT
    assert least["relaxed-min"] <= cleared + CENT
    for rule in rules:
        assert appraised(day, rule)[1].total_lost_opportunity <= cleared - least[rule] + CENT
    if not any(unit.is_ramped or unit.cold_starts or unit.reservoir for unit in day.case.units):
        assert least["scalable"] == money(least["relaxed"]) == least["convex-hull"]


def test_a_unit_that_never_runs_has_no_say_in_the_partial_hull(day):
    idle = Unit(name="idle", min_mw=5000, max_mw=5000, cost_per_mwh=-1000, start_cost=1e9)
    case = replace(day.case, units=(idle, *day.case.units))
    offers = Offers.at(case, np.append(-1000, day.offers.price_per_mwh), np.append(1, day.offers.fixed_cost_factor))
    by_unit = {
        name: np.insert(values, 0, 0, axis=-2)
        for name, values in vars(day.schedule).items()
        if values.ndim and name != "unserved_mw"
    }
    pricer = PRICING_RULES["partial-hull"]().pricer(Market(case))
    prices = pricer(offers.stacked(), replace(day.schedule, **by_unit).stacked())[0]
    assert all_prices(prices) == pytest.approx(all_prices(day.under("partial-hull").prices), abs=1e-6)


def test_without_minimums_there_are_none_to_relax(day):
    case = replace(day.case, units=tuple(replace(unit, min_mw=0, floor_mw=()) for unit in day.case.units))
    try:
        day = PricedDay(Market(case), day.offers)
    except InfeasibleError:
        pytest.skip("a start ramp that followed the minimum is now too low")
    assert all_prices(day.under("relaxed-min").prices) == pytest.approx(all_prices(day.under("fixed").prices), abs=1e-7)


def test_average_incremental_cost_leaves_free_units_no_loss(day):
    priced, appraisal = appraised(day, "aic")
    if (day.schedule.output_mw > 0)[day.schedule.on & ~day.case.arrays.is_convex[:, None]].all():
        assert not appraisal.make_whole[free_units(day)].any()
    finer = day.under("aic", epsilon=0.001)
    assert all_prices(finer.prices) == pytest.approx(all_prices(priced.prices), abs=1e-5)


@pytest.mark.parametrize("base", ["fixed", "convex-hull"])
def test_the_adder_is_the_least_that_removes_sellers_losses(day, base):
    (priced, appraisal), before = appraised(day, "adder", base=base), appraised(day, base)[0].prices
    adder = priced.prices.energy_per_mwh - before.energy_per_mwh
    sellers = sold_mwh(day.case, day.schedule).sum(axis=1) > 1e-6
    assert adder == pytest.approx([max(adder[0], 0)] * len(adder), abs=1e-8)
    assert priced.prices.reserve_per_mwh.tolist() == before.reserve_per_mwh.tolist()
    assert not appraisal.make_whole[sellers].any()
    assert adder[0] == 0 or appraisal.offered_profit[sellers].min() == money(0)


def base_terms(day):
    """Return the fixed prices, and each unit's sales, profit at those prices and offered fixed costs."""
    priced, appraisal = appraised(day, "fixed")
    running, stopping = costs.fixed_costs(day.case, day.schedule)
    sold_mwh = day.case.period_h * (day.schedule.output_mw - day.schedule.charge_mw)
    fixed_cost = day.offers.fixed_cost_factor * running + stopping
    return priced.prices.energy_per_mwh, sold_mwh, appraisal.offered_profit, fixed_cost


@cache
def limited_distance(day, beta):
    """Solve the binary form of limited compensation, with an LP for each set of units that are paid to end at zero."""
    base, sold_mwh, profit, fixed_cost = base_terms(day)
    change, distances = np.hstack([sold_mwh, -sold_mwh]), []
    floor = np.hstack([-np.eye(len(base)), np.eye(len(base))])
    for paid in map(np.array, product([False, True], repeat=len(profit))):
        weight = beta + paid
        rows = np.vstack([-change, change[paid], -weight @ change, floor])
        limits = np.concatenate([profit + paid * fixed_cost, -profit[paid], [weight @ profit], base])
        if (result := linprog(np.ones(2 * len(base)), rows, limits + 1e-9)).status == 0:
            distances.append(result.fun)
    return min(distances, default=None)


@pytest.mark.parametrize("rule", ["limited", "limited:l2"])
def test_limited_compensation_keeps_its_limits(day, rule):
    base, _, _, fixed_cost = base_terms(day)
    distances = []
    for beta in (0.01, 0.2):
        if limited_distance(day, beta) is None:
            with pytest.raises(NoResultError, match="no solution"):
                day.under(rule, beta=beta)
            continue
        priced, appraisal = appraised(day, rule, beta=beta)
        change = priced.prices.energy_per_mwh - base
        assert priced.prices.energy_per_mwh.min() >= 0
        assert (appraisal.make_whole <= fixed_cost + CENT).all()
        assert appraisal.total_make_whole <= beta * appraisal.offered_profit.sum() + CENT
        assert change.any() == (limited_distance(day, beta) > 1e-7)
        if rule == "limited":
            assert np.abs(change).sum() == pytest.approx(limited_distance(day, beta), abs=1e-6)
        distances.append(np.linalg.norm(change, 1 if rule == "limited" else 2))
    assert np.diff(distances).max(initial=0) <= 1e-7
    unlimited = day.under(rule, limit_each=False, limit_total=False).prices.energy_per_mwh
    assert unlimited == pytest.approx(np.maximum(base, 0), abs=1e-8)


def test_the_squared_form_finds_the_nearest_prices(day):
    if limited_distance(day, 0.01) is None:
        pytest.skip("there are no such prices")
    base, sold_mwh, profit, fixed_cost = base_terms(day)
    weights = 0.01 + np.array(list(product([0, 1], repeat=len(profit))))
    rows = np.vstack([sold_mwh, weights @ sold_mwh, np.eye(len(base))])
    least = np.concatenate([-profit - fixed_cost, -weights @ profit, -base])
    change = day.under("limited:l2").prices.energy_per_mwh - base
    # A feasible point is the nearest exactly when none lies on the near side of the plane that touches it.
    assert linprog(change, -rows, 1e-9 - least, bounds=(None, None)).fun == pytest.approx(change @ change, 1e-6, 1e-6)


def test_dual_pricing_trades_payments_for_price_changes(day):
    (_, before), (priced, after) = appraised(day, "fixed"), appraised(day, "dual-pricing")
    base = base_terms(day)[0]
    assert priced.prices.energy_per_mwh.min() >= 0
    if base.min() >= 0:
        assert after.total_make_whole <= before.total_make_whole + CENT
    if not day.schedule.charge_mw.any():
        assert not after.make_whole[(day.schedule.output_mw > 1 / np.maximum(np.abs(base), 1)).any(axis=1)].any()


def run_profits(day, prices):
    """Yield the profit of each run with output, the stop that ends it included."""
    profits = offered_profits(day.case, day.offers, day.schedule, prices)
    for index, unit in enumerate(day.case.units):
        sold_mw = day.schedule.output_mw[index] - day.schedule.charge_mw[index]
        on = day.schedule.on[index] | (unit.reservoir is not None)
        for running, periods in groupby(range(day.case.periods), on.__getitem__):
            run = list(periods)
            if running and sold_mw[run].max() > 1e-6:
                yield profits[index, run[0] : run[-1] + 2].sum()


@pytest.mark.parametrize(
    "parameters", [{}, {"alpha": 0.1, "gamma": 0.9}, {"delta": 0}, {"alpha": 1, "gamma": 0}], ids=str
)
def test_the_sem_uplift_covers_every_run(day, parameters):
    base, prices = appraised(day, "fixed")[0].prices, day.under("sem", **parameters).prices
    uplift = prices.energy_per_mwh - base.energy_per_mwh
    assert uplift.min() >= 0
    assert min(run_profits(day, prices), default=0) >= -CENT
    assert uplift.any() == (min(run_profits(day, base), default=0) < -CENT)


def test_the_sem_bill_falls_to_its_least_as_delta_does(day):
    served_mwh = sold_mwh(day.case, day.schedule).sum(axis=0)
    least, tight, loose = (
        day.under("sem", **parameters).prices.energy_per_mwh @ served_mwh
        for parameters in ({"alpha": 1, "gamma": 0}, {"delta": 0}, {"delta": 0.01})
    )
    assert tight == money(least)
    assert least - CENT <= loose <= least + 0.01 * abs(least) + CENT
