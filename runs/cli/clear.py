"""`bidgame clear`."""

import math
import re
from typing import TYPE_CHECKING, Annotated, Any

import typer

from ..labels import mechanism_label, number, unit_label, with_unit
from ..options.game import DAY_OPTIONS
from ..progress import progress_bar
from .flags import CaseArgument, SchedulerFlag, WorkersFlag, face
from .network import show_network
from .scenarios import OFFER_COLUMNS, show_cleared
from .terminal import RANGE_NOTE, price_text, say, show_engine, show_figures, show_options, show_table

if TYPE_CHECKING:
    from ..days.result import ClearResult
    from ..days.scenarios import ClearedScenarios

OfferFlag = Annotated[
    list[str] | None, typer.Option(metavar="UNIT=PRICE", help="A unit's offer, in place of its cost. Repeatable.")
]
UNIT_COLUMNS = {
    "energy_mwh": "Energy (MWh)",
    "revenue": "Revenue",
    "recovery_payment": "Recovery",
    "profit": "Profit",
    "make_whole": "Make-\nwhole",
    "lost_opportunity": "Lost\nopp.",
}


def show(result: "ClearResult | ClearedScenarios") -> None:
    from ..days.result import ClearResult

    _show_day(result) if isinstance(result, ClearResult) else show_cleared(result)


def _show_day(result: "ClearResult") -> None:
    from ..options.game import mechanism_of

    say(f"{result.case.name}, recovery {mechanism_label(mechanism_of(result.options))}: one day.")
    show_options(result.options, result.case)
    _show_hours(result)
    if result.case.lines:
        show_network(result)
    offers = {name: label for name, label in OFFER_COLUMNS.items() if name in result.settlements}
    rows = [
        [
            unit_label(result.case.unit(row["unit"])),
            *(number(row[name], 2) for name in offers),
            *(number(row[name]) for name in UNIT_COLUMNS),
        ]
        for row in result.settlements.to_dict("records")
    ]
    show_table(["Unit", *offers.values(), *UNIT_COLUMNS.values()], rows)
    say("Make-whole and lost opportunity are on offered costs, before any side payment.")
    show_figures(result, "The day")
    _show_support(result)
    show_engine(result.engine, result.engine_reason, result.milp_clearings, result.gap)


def price_texts(result: "ClearResult", column: str) -> list[str]:
    """Return a price by hour, followed by its range where the rule could have chosen another."""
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
    show_table([_header(name) for name in by_hour.columns], zip(*columns, strict=True))
    if any("(" in text for column in columns for text in column):
        say(RANGE_NOTE)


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


@face(show, options=(*DAY_OPTIONS, "sequence"), reads_case=True)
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
