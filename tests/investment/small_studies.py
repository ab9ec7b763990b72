"""Seeded studies that are small enough for the general model of single units."""

from dataclasses import replace

import numpy as np
from cases.generator import Dice, random_case

from bidgame import Case, Step, Unit
from bidgame.investment.operation import Operator
from bidgame.investment.score import Rules
from bidgame.investment.study import Study, Technology
from bidgame.investment.trials import Trials
from bidgame.market.clearing import SolverOptions
from bidgame.mechanisms.pricing import PRICING_RULES
from bidgame.mechanisms.recovery import RECOVERY_MECHANISMS

# What the units "mid" and "peak" have in each kind of study.
FEATURES = {
    "plain": {},
    "minimum-times": {"min_up_h": 2, "min_down_h": 3},
    "steps": {"steps": (Step(15, 85),)},
    "reserve": {"reserve_max_mw": 15},
    "ramps": {"ramp_mw_per_h": 20},
}


def study_of(units, annuities, demand_mw, *, year_hours=8760.0, limits=None, **more):
    """A unit without an annuity is a renewable."""
    technologies = [
        Technology(name=unit.name, annuity_per_mw=annuities[unit.name], **(limits or {}).get(unit.name, {}))
        if unit.name in annuities
        else Technology(name=unit.name, renewable=True)
        for unit in units
    ]
    case = Case(units=tuple(units), demand_mw=tuple(demand_mw), **more)
    return Study(case=case, technologies=tuple(technologies), year_hours=year_hours)


def random_study(seed, feature="plain", periods=6, period_minutes=60):
    """Two drawn technologies between a base that must run and the sun. Round numbers make ties and kinks common."""
    dice = Dice(seed, periods, is_round=True)
    case = random_case(
        seed,
        {"bids", "initial_states", *(["changing_limits"] if feature == "plain" else [])},
        convex=0,
        periods=periods,
        is_round=True,
        costs=(20, 80),
        start_costs=(100, 2000),
        load_mw=(45, 130),
        each=FEATURES[feature],
        reserve_mw=(10.0,) * periods if feature == "reserve" else (),
        value_of_lost_load=dice.pick(150, 400),
        period_minutes=period_minutes,
        price_step=20,
    )
    mid, peak = sorted(case.units, key=lambda unit: unit.cost_per_mwh)
    units = [
        Unit(name="base", max_mw=50, cost_per_mwh=5, no_load_cost=20, must_run=True),
        replace(mid, name="mid", max_mw=60),
        replace(peak, name="peak", max_mw=40),
        Unit(name="sun", max_mw=100, cost_per_mwh=0, available_mw=dice.series(0, 100)),
    ]
    technologies = (
        Technology(name="base", annuity_per_mw=330_000, max_units=2),
        Technology(name="mid", annuity_per_mw=dice.pick(60_000, 110_000), max_units=4),
        Technology(name="peak", annuity_per_mw=dice.pick(20_000, 50_000), max_units=4),
        Technology(name="sun", renewable=True),
    )
    return Study(case=replace(case, units=units), technologies=technologies, year_hours=8760.0)


def random_mix(study, seed, fewest=0):
    random = np.random.default_rng([seed, 1])
    return study.mix(
        {"base": random.integers(2), "mid": random.integers(fewest, 4), "peak": random.integers(fewest, 4)}
    )


def rules(pricing="fixed", recovery="cost", make_whole="day"):
    return Rules(PRICING_RULES[pricing](), RECOVERY_MECHANISMS[recovery](), make_whole)


def trials_of(study, *names, engine="auto", **more):
    return Trials(Operator(study, SolverOptions(engine=engine)), {name: rules(name, **more) for name in names})
