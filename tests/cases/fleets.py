"""Seeded random cases that the fast engine can take, rich in the corners where engines part ways."""

import numpy as np

from bidgame.market.case import Case, DemandBid, Step, Unit
from bidgame.market.offers import Offers


def small_case(seed, *, whole=False, extras=False, units=None, periods=None):
    """`whole` draws round numbers, so offers tie and units sit at limits. `extras` adds steps, wind and bids."""
    rng = np.random.default_rng([seed, whole, extras])
    periods = periods or int(rng.integers(3, 9))

    def amount(low, high, grain=10):
        return float(grain * round(rng.uniform(low, high) / grain) if whole else round(rng.uniform(low, high), 3))

    def sometimes(value, chance=0.7):
        return value if rng.random() < chance else 0.0

    fleet = []
    for index in range(units or int(rng.integers(3, 7))):
        max_mw, cost = amount(60, 150), amount(-20 if extras else 10, 60)
        extra = {}
        if extras:
            if rng.random() < 0.5:
                extra["steps"] = (
                    Step(amount(10, 30), cost + amount(0, 10)),
                    Step(amount(40, 50), cost + amount(10, 30)),
                )
            if rng.random() < 0.2:
                extra["available_mw"] = tuple(sometimes(amount(40, max_mw), 0.9) for _ in range(periods))
            extra["must_run"] = bool(rng.random() < 0.1)
        unit = Unit(
            name=f"G{index}",
            max_mw=max_mw,
            cost_per_mwh=cost,
            min_mw=sometimes(amount(10, 50)),
            reserve_max_mw=sometimes(amount(10, 60), 0.8),
            no_load_cost=sometimes(amount(10, 300)),
            start_cost=sometimes(amount(10, 900)),
            stop_cost=sometimes(amount(10, 300), 0.4),
            min_up_h=amount(0, 5, 1),
            min_down_h=amount(0, 4, 1),
            initial_state_h=[None, 1, 2, 9, -1, -3][rng.integers(6)],
            **extra,
        )
        fleet.append(unit)
    capacity_mw = sum(unit.max_mw for unit in fleet)
    market = {}
    if extras:
        wind_mw = tuple(amount(0, 80) for _ in range(periods))
        fleet.append(Unit(name="wind", max_mw=80, cost_per_mwh=amount(-10, 0), available_mw=wind_mw, strategic=False))
        size_mw = tuple(amount(0, 40) for _ in range(periods))
        market = {
            "value_of_lost_load": 300.0 if rng.random() < 0.5 else None,
            "bids": (DemandBid(name="smelter", value_per_mwh=amount(20, 70), size_mw=size_mw),),
            "period_minutes": int(rng.choice([60, 60, 30, 15])),
        }
    return Case(
        units=tuple(fleet),
        demand_mw=tuple(amount(0.2 * capacity_mw, 0.75 * capacity_mw) for _ in range(periods)),
        reserve_mw=tuple(sometimes(amount(0, 0.15 * capacity_mw), 0.8) for _ in range(periods)),
        price_cap=100,
        price_step=5 if whole else 3.7,
        **market,
    )


def random_offers(case, seed):
    """Return offers on the case's grid, some of them with overstated fixed costs."""
    rng = np.random.default_rng(seed)
    units = len(case.units)
    prices = np.round(case.arrays.cost_per_mwh + case.price_step * rng.integers(0, 4, units), 9)
    return Offers.at(case, prices, rng.choice([1.0, 1.0, 1.0, 1.5], units))
