"""`bidgame clear`."""

import math
import re
from collections.abc import Iterable
from typing import TYPE_CHECKING, Annotated, Any

import typer

from ..labels import count, number, unit_label, with_unit
from ..options.game import DAY_OPTIONS
from ..printed import buses_table, lines_table, scenarios_table
from ..progress import progress_bar
from .flags import CaseArgument, SchedulerFlag, WorkersFlag, as_command
from .terminal import price_text, say, show_engine, show_figures, show_heading, show_prices, show_printed, show_table

if TYPE_CHECKING:
    from pandas import DataFrame

    from ..days.result import ClearResult
    from ..days.scenarios import ClearedScenarios

OfferFlag = Annotated[
    list[str] | None, typer.Option(metavar="UNIT=PRICE", help="A unit's offer, in place of its cost. Repeatable.")
]
MOST_BUS_COLUMNS = 6
UNIT_COLUMNS = {
    "offer": "Offer",
    "mitigated_offer": "Mitigated",
    "energy_mwh": "Energy (MWh)",
    "revenue": "Revenue",
    "recovery_payment": "Recovery",
    "profit": "Profit",
    "make_whole": "Make-\nwhole",
    "lost_opportunity": "Lost\nopp.",
}


def show(result: "ClearResult | ClearedScenarios") -> None:
    from ..days.result import ClearResult

    if isinstance(result, ClearResult):
        _show_day(result)
    else:
        _show_scenarios(result)
    show_engine(result)


def _show_day(result: "ClearResult") -> None:
    show_heading(result.case, result.options, "one day")
    _show_hours(result)
    if result.case.lines:
        _show_network(result)
    _show_units("Unit", map(unit_label, result.case.units), result.settlements)
    say("Make-whole and lost opportunity are on offered costs, before any side payment.")
    show_figures(result, "The day")
    _show_support(result)


def _show_scenarios(result: "ClearedScenarios") -> None:
    how = " in sequence" if result.sequence else ", each on its own"
    show_heading(result.case, result.options, count(len(result.parts), "scenario") + how)
    show_printed(scenarios_table(result.scenarios, result.case.currency))
    _show_units("Mean of unit", result.case.unit_names, result.mean_settlements)
    show_figures(result, "Mean over the scenarios")
    if not result.sequence:
        say("For one scenario's prices and lost opportunity, give --scenario NAME.")


def _show_units(heading: str, names: Iterable[str], table: "DataFrame") -> None:
    shown = {name: header for name, header in UNIT_COLUMNS.items() if name in table}
    columns = [[number(value, 2 if name.endswith("offer") else 0) for value in table[name]] for name in shown]
    show_table([heading, *shown.values()], zip(names, *columns, strict=True))


def price_texts(result: "ClearResult", column: str) -> list[str]:
    """Return the `price_text` of one price in each hour."""
    ends = (result.price_ranges[f"{end}_{column}"] for end in ("lowest", "highest"))
    return list(map(price_text, result.prices[column], *ends))


def _show_hours(result: "ClearResult") -> None:
    by_hour = result.prices.assign(units_on=result.settlement.day.schedule.on.sum(axis=0))
    if not by_hour["unserved_mw"].any():
        by_hour = by_hour.drop(columns="unserved_mw")
    if not result.case.arrays.requirement_mw[0].any():
        by_hour = by_hour.drop(columns="reserve_price")
    columns = [
        price_texts(result, name) if f"lowest_{name}" in result.price_ranges else list(map(number, by_hour[name]))
        for name in by_hour.columns
    ]
    show_prices([_header(name) for name in by_hour.columns], list(zip(*columns, strict=True)))


def _show_network(result: "ClearResult") -> None:
    say("The energy price is the buses' mean, weighted by demand.")
    names = result.case.network.bus_names
    if len(names) > MOST_BUS_COLUMNS:
        show_printed(buses_table(result.bus_prices))
    else:
        ends = result.bus_price_ranges
        texts = list(map(price_text, result.bus_prices["price"], ends["lowest_price"], ends["highest_price"]))
        rows = [[str(t + 1), *texts[t * len(names) : (t + 1) * len(names)]] for t in range(result.case.periods)]
        show_prices(["Price in hour", *names], rows)
    show_printed(lines_table(result.flows, result.flows["rent"]))


def _show_support(result: "ClearResult") -> None:
    duality_gap = result.duality_gap_if_quick
    figures = {
        "Make-whole": result.total_make_whole,
        "Lost opportunity": result.total_lost_opportunity,
        "Lost opportunity of demand alone": result.demand_lost_opportunity or math.nan,
        "Lost opportunity of the network alone": result.network_lost_opportunity or math.nan,
        "Duality gap": math.nan if duality_gap is None else duality_gap,
        "Consumer surplus": result.consumer_surplus,
    }
    rows = [
        (with_unit(label, "{money}", result.case.currency), number(value, 2))
        for label, value in figures.items()
        if not math.isnan(value)
    ]
    show_table(["At these prices", ""], rows)
    if duality_gap is None:
        say("The duality gap is at most the lost opportunity. `bidgame prices` works it out, which takes longer.")


def _header(column: str) -> str:
    words = re.sub("_mw$", " (MW)", column).replace("_", " ")
    return words[0].upper() + words[1:]


@as_command(show, options=(*DAY_OPTIONS, "sequence"), reads_case=True)
def command(
    case: CaseArgument,
    offer: OfferFlag = None,
    workers: WorkersFlag = None,
    scheduler: SchedulerFlag = None,
    **options: Any,
) -> "ClearResult | ClearedScenarios":
    """Clear, price and settle one day, or every scenario of a case."""
    from ..commands.clear import clear
    from ..days.result import ClearResult

    stages = ("total_lost_opportunity", "price_ranges", "duality_gap_if_quick")  # each is worked out when first read
    result = clear(case, offer, workers=workers, scheduler=scheduler, progress=True, **options)
    if isinstance(result, ClearResult):
        with progress_bar("stages", 1 + len(stages), done=1) as advance:
            for stage in stages:
                getattr(result, stage)
                advance()
    return result
