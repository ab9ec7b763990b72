"""A seeded family of 24-hour fleets. The hard ones have cheap starts and long minimum times."""

from dataclasses import replace

import numpy as np

from bidgame.market.case import Case, Reservoir, Step, Unit


def random_fleet(units: int, seed: int, *, hard: bool) -> Case:
    """Return a fleet whose every unit is free to switch, with a two-peaked load. A few such days are infeasible."""
    rng = np.random.default_rng([units, seed, hard])
    fleet = []
    for index in range(units):
        max_mw = round(rng.uniform(80, 500))
        min_up_h, min_down_h = map(int, rng.integers(4, 13, 2) if hard else rng.integers(1, 7, 2))
        unit = Unit(
            name=f"G{index + 1}",
            max_mw=max_mw,
            min_mw=round(max_mw * rng.uniform(0.2, 0.6)),
            reserve_max_mw=round(max_mw * rng.uniform(0.1, 0.35)),
            cost_per_mwh=round(rng.uniform(25, 80), 2),
            no_load_cost=round(max_mw * rng.uniform(0.5, 4)),
            start_cost=round(max_mw * (rng.uniform(0, 2) if hard else rng.uniform(20, 100))),
            min_up_h=min_up_h,
            min_down_h=min_down_h,
            initial_state_h=int(rng.integers(1, 13)) if rng.random() < 0.6 else -int(rng.integers(6, 25)),
        )
        fleet.append(unit)
    hour = np.arange(24)
    shape = 0.42 + 0.28 * np.exp(-(((hour - 10) / 3) ** 2)) + 0.33 * np.exp(-(((hour - 19) / 2.5) ** 2))
    demand_mw = np.round(sum(unit.max_mw for unit in fleet) * (shape + rng.normal(0, 0.02, 24)))
    reserve_mw = np.round(0.08 * demand_mw)
    return Case(units=tuple(fleet), demand_mw=demand_mw.tolist(), reserve_mw=reserve_mw.tolist(), price_cap=150)


def ramped_fleet(units: int, seed: int, *, hard: bool, store: bool) -> Case:
    """Return such a fleet with a dearer second step, ramps of 30 to 90 % of size, and perhaps a four-hour battery."""
    case, rng = random_fleet(units, seed, hard=hard), np.random.default_rng([units, seed, hard, 1])
    fleet = []
    for unit in case.units:
        ramp_mw = round(unit.max_mw * rng.uniform(0.3, 0.9))
        step = Step(round(0.75 * unit.max_mw), round(unit.cost_per_mwh * rng.uniform(1.05, 1.2), 2))
        fleet.append(replace(unit, steps=(step,), ramp_up_mw_per_h=ramp_mw, ramp_down_mw_per_h=ramp_mw))
    if store:
        size_mw = round(0.04 * max(case.demand_mw))
        volumes = {"max_mwh": 4 * size_mw, "initial_mwh": 2 * size_mw, "final_mwh": 2 * size_mw}
        reservoir = Reservoir(**volumes, charge_max_mw=size_mw, charge_efficiency=0.93, discharge_efficiency=0.93)
        fleet.append(Unit(name="Battery", max_mw=size_mw, cost_per_mwh=2, reservoir=reservoir, strategic=False))
    return replace(case, units=tuple(fleet), value_of_lost_load=3000)
