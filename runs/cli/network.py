"""Buses and lines in the terminal. A large network shows its extremes, and the tables have the rest."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from ..labels import count, number
from .terminal import RANGE_NOTE, price_text, say, show_table

if TYPE_CHECKING:
    from pandas import DataFrame, Series

    from ..days.comparison import Comparison
    from ..days.result import ClearResult
    from ..games.result import RunResult

MOST_BUS_COLUMNS = 6
MOST_ROWS = 12
FULL_MW = 1e-4  # this close to a limit


def show_network(result: ClearResult) -> None:
    say("The energy price is the buses' mean, weighted by demand.")
    names = result.case.network.bus_names
    if len(names) > MOST_BUS_COLUMNS:
        _show_buses(result.bus_prices)
    else:
        ends = result.bus_price_ranges
        texts = list(map(price_text, result.bus_prices["price"], ends["lowest_price"], ends["highest_price"]))
        rows = [[str(t + 1), *texts[t * len(names) : (t + 1) * len(names)]] for t in range(result.case.periods)]
        show_table(["Price in hour", *names], rows)
        if any("(" in text for text in texts):
            say(RANGE_NOTE)
    _show_lines(result.flows, result.flows["rent"])


def show_counted_network(result: RunResult) -> None:
    """Show the means over the rounds that count."""
    from ..games.scenarios import counted_rows

    prices, flows = (counted_rows(result, table) for table in (result.bus_prices, result.flows))
    _show_buses(prices)
    _show_lines(flows, flows["rent"] * flows["share"])
    show_pivotal(result.pivotal)


def show_network_by_rule(result: Comparison) -> None:
    rows = []
    for name, day in result.days.items():
        price = day.bus_prices["price"]
        figures = price.min(), price.max(), day.congestion_rent, day.network_lost_opportunity
        rows.append([name, *(number(value, 2) for value in figures)])
    show_table(
        ["Network", "Lowest\nbus price", "Highest\nbus price", "Congestion\nrent", "Its lost\nopportunity"], rows
    )


def show_pivotal(table: DataFrame) -> None:
    from ..pivotal import HEADERS, pivotal_rows

    if not (rows := pivotal_rows(table)):
        say("No line makes any owner pivotal.")
        return
    show_table(HEADERS, rows[:MOST_ROWS])
    if len(rows) > MOST_ROWS:
        say(f"These are the largest of {len(rows):,} shortages.")


def _show_buses(prices: DataFrame) -> None:
    by_bus = prices.groupby("bus", sort=False)["price"].agg(["mean", "min", "max"])
    by_bus["mean"] = _weighted_mean(prices["price"], prices, "bus")
    rows = [[str(bus), *(number(price, 2) for price in row)] for bus, row in by_bus.sort_values("mean").iterrows()]
    half = MOST_ROWS // 2
    show_table(["Price at bus", "Mean", "Lowest", "Highest"], rows[:half] + rows[half:][-half:])
    if len(rows) > MOST_ROWS:
        say(f"These are the cheapest and the dearest of {len(rows):,} buses.")


def _show_lines(flows: DataFrame, rent: Series[float]) -> None:
    flow_mw = flows["flow_mw"]
    is_full = (flow_mw >= flows["limit_mw"] - FULL_MW) | (-flow_mw >= flows["reverse_limit_mw"] - FULL_MW)
    is_open = (flows["limit_mw"] != 0) | (flows["reverse_limit_mw"] != 0)
    by_line = flows.assign(rent=rent).groupby("line", sort=False)
    table = by_line.agg(low=("flow_mw", "min"), high=("flow_mw", "max"), rent=("rent", "sum"))
    table.insert(2, "full", _weighted_mean(100 * (is_full & is_open), flows, "line"))
    fullest = table.sort_values(["full", "rent"], ascending=False)[:MOST_ROWS]
    rows = [[str(line), *map(number, row)] for line, row in fullest.iterrows()]
    show_table(["Line", "Least flow (MW)", "Most flow (MW)", "Full (% of hours)", "Rent"], rows)
    if len(table) > MOST_ROWS:
        say(f"These are the fullest of {count(len(table), 'line')}.")


def _weighted_mean(values: Series[Any], rows: DataFrame, by: str) -> Series[float]:
    share = rows.assign(share=rows.get("share", 1.0))["share"]
    return (values * share).groupby(rows[by]).sum() / share.groupby(rows[by]).sum()
