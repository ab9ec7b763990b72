"""The worked examples of networks."""

import json
from pathlib import Path

from bidgame import Bus, Case, Line, Unit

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
