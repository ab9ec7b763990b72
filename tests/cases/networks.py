"""Networks: the worked examples, and seeded random ones."""

import json
from dataclasses import replace
from pathlib import Path

import numpy as np

from bidgame import Bus, Case, Line, Unit
from cases.rich import rich_case

EXAMPLES = {
    example["name"]: example
    for example in json.loads((Path(__file__).parents[1] / "expected" / "network_examples.json").read_text())[
        "examples"
    ]
}


def example_case(name):
    data = EXAMPLES[name]["case"]
    return Case(
        units=[Unit(**unit) for unit in data["units"]],
        lines=[Line(**line) for line in data["lines"]],
        buses=[Bus(name=bus, demand_mw=series) for bus, series in data["demand_mw"].items()],
        reserve_mw=data["reserve_mw"] or (),
        price_cap=data["price_cap"],
        price_step=data["price_step"],
        name=name,
    )


def spread(case, seed, buses="ABCD"):
    """Put a case on a network of lines and links, with loops, changing limits, outages and perhaps an island."""
    rng = np.random.default_rng([seed, len(buses)])

    def amount(low, high):
        value = rng.uniform(low, high)
        return round(value, 2) if seed % 2 else float(5 * round(value / 5))

    def maybe(value, chance, otherwise=None):
        return value if rng.random() < chance else otherwise

    def line(number):
        start, end = map(str, rng.choice(list(buses), 2, replace=False))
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

    injection = Bus(name=buses[0], demand_mw=[amount(-5, 10) for _ in case.demand_mw])
    return replace(
        case,
        units=[replace(unit, bus=str(rng.choice(list(buses)))) for unit in case.units],
        bids=[replace(bid, bus=str(rng.choice(list(buses)))) for bid in case.bids],
        buses=[injection, *(Bus(name=name, demand_share=int(rng.integers(1, 4))) for name in buses[1:])],
        lines=[line(number) for number in range(len(buses) + int(rng.integers(3)))],
    )


def rich_network(seed, *, switching=2, periods=3):
    """Some of these have no schedule."""
    return spread(replace(rich_case(seed, switching=switching, periods=periods), value_of_lost_load=200.0), seed)
