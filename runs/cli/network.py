"""Buses and lines in the terminal."""

from __future__ import annotations

from typing import TYPE_CHECKING

from ..labels import number
from ..printed import buses_table, lines_table
from .terminal import RANGE_NOTE, price_text, say, show_printed, show_table

if TYPE_CHECKING:
    from ..days.comparison import Comparison
    from ..days.result import ClearResult

MOST_BUS_COLUMNS = 6


def show_network(result: ClearResult) -> None:
    say("The energy price is the buses' mean, weighted by demand.")
    names = result.case.network.bus_names
    if len(names) > MOST_BUS_COLUMNS:
        show_printed(buses_table(result.bus_prices))
    else:
        ends = result.bus_price_ranges
        texts = list(map(price_text, result.bus_prices["price"], ends["lowest_price"], ends["highest_price"]))
        rows = [[str(t + 1), *texts[t * len(names) : (t + 1) * len(names)]] for t in range(result.case.periods)]
        show_table(["Price in hour", *names], rows)
        if any("(" in text for text in texts):
            say(RANGE_NOTE)
    show_printed(lines_table(result.flows, result.flows["rent"]))


def show_network_by_rule(result: Comparison) -> None:
    rows = []
    for name, day in result.days.items():
        price = day.bus_prices["price"]
        figures = price.min(), price.max(), day.congestion_rent, day.network_lost_opportunity
        rows.append([name, *(number(value, 2) for value in figures)])
    show_table(
        ["Network", "Lowest\nbus price", "Highest\nbus price", "Congestion\nrent", "Its lost\nopportunity"], rows
    )
