"""The one generator of random cases. They are small, and rich in the corners where engines part ways."""

from dataclasses import replace
from functools import cache

import numpy as np

from bidgame import Bus, Case, ColdStart, DemandBid, Line, ReserveOffer, ReserveProduct, Reservoir, Step, Unit
from bidgame.market.lp.highs import solve_milp
from bidgame.market.model.program import Program
from bidgame.market.offers import Offers

# A feature that is switched off leaves these fields of the case and of its units at their defaults.
FIELDS = {
    "minimum_times": "min_up_h min_down_h",
    "initial_states": "initial_state_h initial_output_mw",
    "reserve": "reserve_mw reserve_max_mw",
    "steps": "steps",
    "changing_limits": "available_mw floor_mw must_run",
    "bids": "bids",
    "lost_load": "value_of_lost_load",
    "short_periods": "period_minutes",
    "ramps": "ramp_up_mw_per_h ramp_down_mw_per_h start_ramp_mw stop_ramp_mw initial_output_mw",
    "reservoirs": "reservoir",
    "cold_starts": "cold_starts",
    "reserve_prices": "reserve_cost_per_mwh",
    "reserve_products": "other_reserves",
}
RICH = frozenset(FIELDS)
PLAIN = frozenset({"minimum_times", "initial_states", "reserve"})  # as in the Greek case
UNTIED = PLAIN | {"steps", "changing_limits", "bids", "lost_load", "short_periods"}  # the search over subsets takes it


class Dice:
    def __init__(self, seed, periods, is_round):
        self.rng, self.periods, self.is_round = np.random.default_rng(seed), periods, is_round

    def amount(self, low, high):
        value = self.rng.uniform(low, high)
        return float(np.clip(5 * round(value / 5), low, high) if self.is_round else round(value, 2))

    def series(self, low, high):
        return tuple(self.amount(low, high) for _ in range(self.periods))

    def maybe(self, value, chance=0.5, otherwise=None):
        return value if self.rng.random() < chance else otherwise

    def pick(self, *values):
        return values[self.rng.integers(len(values))]


def random_case(
    seed,
    features=RICH,
    *,
    switching=2,
    convex=1,
    periods=4,
    buses=0,
    is_round=None,
    costs=(-15, 50),
    start_costs=(10, 300),
    load_mw=(15, 60),
    requirement_mw=(0, 10),
    each=None,
    **settings,
):
    """Draw a case in which each of `features` may occur. It may have no schedule.

    `switching` units have minimums and fixed costs, and `convex` ones have none. All have 60 to 100 MW.
    `is_round` draws round numbers, so that offers tie and limits bind together. By default even seeds do.
    The pairs are ranges to draw from. `load_mw` is the demand for each switching unit.
    `each` sets fields of every switching unit, and `settings` those of the case.
    """
    dice = Dice([seed, switching, periods], periods, seed % 2 == 0 if is_round is None else is_round)
    amount, series, maybe, pick = dice.amount, dice.series, dice.maybe, dice.pick
    each = each or {}
    left_out = {field for feature in RICH - features for field in FIELDS[feature].split()}

    def switched_on(**fields):
        return {name: value for name, value in fields.items() if name not in left_out}

    period = switched_on(period_minutes=pick(60, 60, 30, 15))
    period_h = (period | settings).get("period_minutes", 60) / 60

    def hours(low, high):
        return period_h * pick(*range(low, high + 1))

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

    def unit(name, is_convex):
        cost, max_mw = amount(*costs), amount(60, 100)
        min_mw = 0.0 if is_convex else each.get("min_mw", maybe(amount(10, 35), 0.8, 0.0))
        state_h = pick(None, hours(1, 3), hours(1, 3), -hours(1, 3))
        steps = (Step(amount(10, 30), cost + amount(0, 10)), Step(amount(35, 55), cost + amount(10, 30)))
        fields = switched_on(
            initial_state_h=state_h,
            steps=maybe(steps, 0.5, ()),
            reserve_max_mw=maybe(amount(10, 70), 0.8, 0.0),
            reserve_cost_per_mwh=maybe(amount(0, 10), 0.4, 0.0),
            available_mw=maybe(tuple(maybe(mw, 0.85, 0.0) for mw in series(40, max_mw)), 0.2, ()),
            reservoir=maybe(reservoir(), 0.7 if is_convex else 0.1),
        )
        if not fields.get("available_mw"):
            fields |= switched_on(floor_mw=maybe(series(0, 20 if is_convex else 40), 0.15, ()))
        if maybe(True, 0.3 if is_convex else 0.7):
            fields |= switched_on(
                ramp_up_mw_per_h=maybe(amount(5, 45) / period_h, 0.8),
                ramp_down_mw_per_h=maybe(amount(5, 45) / period_h, 0.8),
                start_ramp_mw=maybe(amount(min_mw, 60)),
                stop_ramp_mw=maybe(amount(min_mw, 60)),
                initial_output_mw=maybe(amount(min_mw, 60), 0.7) if (state_h or 0) > 0 else None,
            )
        if not is_convex:
            colds = tuple(ColdStart(period_h * after, maybe(amount(0, 400), 0.8, 0.0) * period_h) for after in (2, 4))
            fields |= (
                switched_on(
                    no_load_cost=maybe(amount(10, 300), 0.7, 0.0),
                    start_cost=maybe(amount(*start_costs) * period_h, 0.7, 0.0),
                    cold_starts=maybe(pick(colds[:1], colds), 0.5, ()),
                    stop_cost=maybe(amount(10, 100), 0.3, 0.0),
                    min_up_h=hours(0, periods - 1),
                    min_down_h=hours(0, max(2, periods // 2)),
                    must_run=maybe(True, 0.05, False),
                )
                | each
            )
        return Unit(**{"name": name, "max_mw": max_mw, "min_mw": min_mw, "cost_per_mwh": cost} | fields)

    units = [unit(f"G{number}", is_convex=False) for number in range(switching)]
    units += [unit(f"flexible{number}", is_convex=True) for number in range(convex)]

    def product(name, direction):
        offers = tuple(ReserveOffer(unit.name, amount(5, 30), maybe(amount(0, 10), 0.6, 0.0)) for unit in units)
        drawn = ReserveProduct(name=name, direction=direction, requirement_mw=series(0, 8), offers=offers)
        return maybe([drawn], 0.3, [])

    market = switched_on(
        demand_mw=series(*(switching * mw for mw in load_mw)),
        reserve_mw=maybe(series(*requirement_mw), 0.6, ()),
        other_reserves=(*product("fast", "up"), *product("down", "down")),
        bids=maybe((DemandBid(name="smelter", value_per_mwh=amount(5, 60), size_mw=series(0, 40)),), 0.5, ()),
        value_of_lost_load=maybe(200.0, 0.7),
    )
    case = Case(units=units, **{"price_cap": 100, "price_step": 5} | period | market | settings)
    return on_network(case, seed, buses) if buses else case


def on_network(case, seed, buses):
    """Put a case on lines and links, with loops, changing limits, outages and perhaps an island."""
    dice, names = Dice([seed, buses], case.periods, seed % 2 == 0), "ABCDEFGH"[:buses]
    amount, maybe, pick = dice.amount, dice.maybe, dice.pick

    def line(number):
        start, end = map(str, dice.rng.choice(list(names), 2, replace=False))
        reactance = maybe(maybe(-0.03, 0.1, amount(5, 30) / 100), 0.2 if seed % 3 == 0 else 0.85)
        return Line(
            name=f"L{number}",
            from_bus=start,
            to_bus=end,
            reactance=reactance,
            shift_mw=maybe(amount(-5, 5), 0.2, 0.0) if reactance else 0.0,
            limit_mw=maybe(amount(10, 40), 0.8),
            reverse_limit_mw=maybe(amount(10, 40), 0.2),
            limit_by_period_mw=maybe([maybe(amount(10, 40), 0.7, 0) for _ in case.demand_mw], 0.2, ()),
        )

    injection = Bus(name=names[0], demand_mw=dice.series(-5, 10))
    return replace(
        case,
        units=[replace(unit, bus=pick(*names)) for unit in case.units],
        bids=[replace(bid, bus=pick(*names)) for bid in case.bids],
        buses=[injection, *(Bus(name=name, demand_share=pick(1, 2, 3)) for name in names[1:])],
        lines=[line(number) for number in range(buses + pick(0, 1, 2))],
    )


def with_floors(case):
    """Raise every unit's minimum in the first and the last period of a run."""
    units = [replace(unit, start_floor_mw=unit.min_mw + 5, stop_floor_mw=unit.min_mw + 10) for unit in case.units]
    return replace(case, units=units)


def random_fleet(seed, features=PLAIN, **switches):
    """Three to six units with dear starts and scarce reserve, as the search over subsets meets them."""
    units = switches.pop("switching", 3 + seed % 4)
    shape = {"convex": int(features != PLAIN), "periods": 3 + seed // 4 % 6, "requirement_mw": (0, 15 * units)}
    return random_case(seed, features, switching=units, start_costs=(10, 900), **shape | switches)


def random_game(seed, firms=(None, None, None)):
    """Close rivals with a few prices each, G0 the cheapest, and an import that keeps every day feasible."""
    shape = {"switching": len(firms), "convex": 0, "periods": 3, "is_round": False, "price_cap": 50, "price_step": 7}
    case = random_case(seed, {"minimum_times"}, costs=(20, 31), start_costs=(100, 500), load_mw=(20, 85), **shape)
    players = [replace(unit, name=f"G{rank}", firm=firms[rank]) for rank, unit in enumerate(case.units)]
    return replace(case, units=[*players, Unit(name="import", max_mw=500, cost_per_mwh=55, strategic=False)])


def random_offers(case, seed):
    """Return offers on the case's grid, some of them with overstated fixed costs."""
    rng, units = np.random.default_rng(seed), len(case.units)
    prices = np.round(case.arrays.cost_per_mwh + case.price_step * rng.integers(0, 4, units), 9)
    return Offers.at(case, prices, rng.choice([1.0, 1.0, 1.0, 1.5], units))


@cache
def is_feasible(case):
    program = Program(case)
    return solve_milp(program.tight_problem, np.zeros(len(program.lower))) is not None


def feasible_cases(count, draw=None, **switches):
    """Return the first cases that have a schedule, of `draw(seed)` or of rich ones in which load may be lost."""
    draw, found = draw or (lambda seed: random_case(seed, value_of_lost_load=200.0, **switches)), []
    for seed in range(10 * count + 10):
        found += filter(is_feasible, [draw(seed)])
        if len(found) == count:
            return found
    raise AssertionError("too few feasible cases")
