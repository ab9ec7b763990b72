"""Seeded tiny cases that mix every feature of the market model."""

from dataclasses import replace

import numpy as np

from bidgame.market.case import Case, ColdStart, DemandBid, ReserveOffer, ReserveProduct, Reservoir, Step, Unit
from bidgame.market.lp.highs import solve_milp
from bidgame.market.model.program import Program


def rich_case(seed, *, switching=2, periods=4):
    """Even seeds draw round numbers, so that offers tie and limits bind together."""
    rng = np.random.default_rng([seed, switching, periods])
    period_minutes = int(rng.choice([60, 60, 30, 15]))
    period_h = period_minutes / 60

    def amount(low, high):
        value = rng.uniform(low, high)
        return float(round(value, 2) if seed % 2 else np.clip(5 * round(value / 5), low, high))

    def maybe(value, chance=0.5, otherwise=None):
        return value if rng.random() < chance else otherwise

    def series(low, high):
        return tuple(amount(low, high) for _ in range(periods))

    def hours(low, high):
        return period_h * float(rng.integers(low, high + 1))

    def reservoir():
        return Reservoir(
            max_mwh=100 * period_h,
            min_mwh=maybe(10 * period_h, 0.3, 0.0),
            initial_mwh=amount(20, 100) * period_h,
            final_mwh=maybe(amount(10, 40) * period_h),
            water_value_per_mwh=maybe(amount(5, 30), 0.5, 0.0),
            inflow_mw=maybe(series(0, 50), 0.5, ()),
            charge_max_mw=maybe(amount(10, 40), 0.6, 0.0),
            charge_efficiency=maybe(0.8, 0.6, 1.0),
            discharge_efficiency=maybe(0.9, 0.4, 1.0),
        )

    def unit(name, convex):
        cost, max_mw = amount(-15, 50), amount(60, 100)
        min_mw = 0.0 if convex else maybe(amount(10, 35), 0.8, 0.0)
        state_h = [None, hours(1, 3), hours(1, 3), -hours(1, 3)][rng.integers(4)]
        steps = (Step(amount(10, 30), cost + amount(0, 10)), Step(amount(35, 55), cost + amount(10, 30)))
        fields = {
            "steps": maybe(steps, 0.5, ()),
            "reserve_max_mw": maybe(amount(10, 70), 0.8, 0.0),
            "reserve_cost_per_mwh": maybe(amount(0, 10), 0.4, 0.0),
            "available_mw": maybe(tuple(maybe(mw, 0.85, 0.0) for mw in series(40, max_mw)), 0.2, ()),
            "reservoir": maybe(reservoir(), 0.7 if convex else 0.1),
        }
        if not fields["available_mw"]:
            fields["floor_mw"] = maybe(series(0, 20 if convex else 40), 0.15, ())
        if rng.random() < (0.3 if convex else 0.7):
            fields |= {
                "ramp_up_mw_per_h": maybe(amount(5, 45) / period_h, 0.8),
                "ramp_down_mw_per_h": maybe(amount(5, 45) / period_h, 0.8),
                "start_ramp_mw": maybe(amount(min_mw, 60)),
                "stop_ramp_mw": maybe(amount(min_mw, 60)),
                "initial_output_mw": maybe(amount(min_mw, 60), 0.7) if (state_h or 0) > 0 else None,
            }
        if not convex:
            colds = tuple(ColdStart(period_h * after, maybe(amount(0, 400), 0.8, 0.0) * period_h) for after in (2, 4))
            fields |= {
                "no_load_cost": maybe(amount(10, 300), 0.7, 0.0),
                "start_cost": maybe(amount(10, 300) * period_h, 0.7, 0.0),
                "cold_starts": maybe(colds[: rng.integers(1, 3)], 0.5, ()),
                "stop_cost": maybe(amount(10, 100), 0.3, 0.0),
                "min_up_h": hours(0, periods - 1),
                "min_down_h": hours(0, 2),
                "must_run": bool(rng.random() < 0.05),
            }
        return Unit(name=name, max_mw=max_mw, min_mw=min_mw, cost_per_mwh=cost, initial_state_h=state_h, **fields)

    units = (*(unit(f"G{number}", convex=False) for number in range(switching)), unit("flexible", convex=True))

    def product(name, direction):
        offers = tuple(ReserveOffer(unit.name, amount(5, 30), maybe(amount(0, 10), 0.6, 0.0)) for unit in units)
        return maybe(
            [ReserveProduct(name=name, direction=direction, requirement_mw=series(0, 8), offers=offers)], 0.3, []
        )

    return Case(
        units=units,
        demand_mw=series(15 * switching, 60 * switching),
        reserve_mw=maybe(series(0, 10), 0.6, ()),
        other_reserves=(*product("fast", "up"), *product("down", "down")),
        bids=maybe((DemandBid(name="smelter", value_per_mwh=amount(5, 60), size_mw=series(0, 40)),), 0.5, ()),
        value_of_lost_load=maybe(200.0, 0.7),
        period_minutes=period_minutes,
        price_cap=100,
        price_step=5,
    )


def feasible_cases(count, **shape):
    found = []
    for seed in range(10 * count):
        case = replace(rich_case(seed, **shape), value_of_lost_load=200.0)
        program = Program(case)
        if solve_milp(program.tight_problem, np.zeros(len(program.lower))):
            found.append(case)
        if len(found) == count:
            return found
    raise AssertionError("too few feasible cases")
