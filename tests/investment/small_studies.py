"""Seeded studies that are small enough for the general model of single units."""

import numpy as np

from bidgame import Case, DemandBid, Step, Unit
from bidgame.investment.operation import Operator
from bidgame.investment.score import Rules
from bidgame.investment.study import Study, Technology
from bidgame.investment.trials import Trials
from bidgame.market.clearing import SolverOptions
from bidgame.mechanisms.pricing import PRICING_RULES
from bidgame.mechanisms.recovery import RECOVERY_MECHANISMS

FEATURES = ("plain", "minimum-times", "steps", "reserve", "ramps")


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
    """Round numbers, so that ties and kinks are common."""
    random = np.random.default_rng(seed)

    def pick(*values):
        return values[random.integers(len(values))]

    def series(top_mw):
        return tuple(10.0 * random.integers(0, top_mw // 10 + 1, periods))

    def flexible(name, max_mw, cost):
        extras = {
            "minimum-times": {"min_up_h": pick(1, 2, 3), "min_down_h": pick(2, 3)},
            "steps": {"steps": (Step(max_mw / 2, cost + 7),)},
            "reserve": {"reserve_max_mw": pick(10, 20)},
            "ramps": {"ramp_up_mw_per_h": max_mw / 2, "ramp_down_mw_per_h": max_mw / 2},
        }
        return Unit(
            name=name,
            max_mw=max_mw,
            min_mw=pick(0, 0.2, 0.5, 1 if feature == "plain" else 0.4) * max_mw,
            cost_per_mwh=cost,
            no_load_cost=pick(0, 40, 300),
            start_cost=pick(0, 150, 900, 4000),
            stop_cost=pick(0, 0, 120),
            initial_state_h=pick(None, None, 5, -1),
            available_mw=series(max_mw + 40) if feature == "plain" and random.random() < 0.15 else (),
            **extras.get(feature, {}),
        )

    units = [
        Unit(name="base", max_mw=50, cost_per_mwh=5, no_load_cost=20, must_run=True),
        flexible("mid", 60, pick(20, 30)),
        flexible("peak", 30, pick(30, 55, 80)),
        Unit(name="sun", max_mw=100, cost_per_mwh=0, available_mw=series(100)),
    ]
    return study_of(
        units,
        {"base": 330_000, "mid": pick(60_000, 110_000), "peak": pick(20_000, 50_000)},
        (90 if feature == "reserve" else 60) + np.array(series(200)),
        value_of_lost_load=pick(150, 400),
        bids=(DemandBid(name="pump", value_per_mwh=pick(10, 45), size_mw=series(40)),) if random.random() < 0.4 else (),
        reserve_mw=(10.0,) * periods if feature == "reserve" else (),
        period_minutes=period_minutes,
        limits={"base": {"max_units": 2}, "mid": {"max_units": 4}, "peak": {"max_units": 4}},
        price_cap=100,
        price_step=20,
    )


def random_mix(study, seed, fewest=0):
    random = np.random.default_rng([seed, 1])
    return study.mix(
        {"base": random.integers(2), "mid": random.integers(fewest, 4), "peak": random.integers(fewest, 4)}
    )


def rules(pricing="fixed", recovery="cost", make_whole="day"):
    return Rules(PRICING_RULES[pricing](), RECOVERY_MECHANISMS[recovery](), make_whole)


def trials_of(study, *names, engine="auto", **more):
    return Trials(Operator(study, SolverOptions(engine=engine)), {name: rules(name, **more) for name in names})
