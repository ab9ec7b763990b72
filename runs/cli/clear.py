"""`bidgame clear`."""

import re
from typing import TYPE_CHECKING, Annotated, Any

import typer

from ..options import DAY_OPTIONS
from ..wording import mechanism_label
from .faces import CaseArgument, face
from .terminal import number, say, show_engine, show_figures, show_options, show_table

if TYPE_CHECKING:
    from ..commands.clear import ClearResult

OfferFlag = Annotated[
    list[str] | None, typer.Option(metavar="UNIT=PRICE", help="A unit's offer, in place of its cost. Repeatable.")
]
UNIT_COLUMNS = {"energy_mwh": "Energy (MWh)", "revenue": "Revenue", "recovery_payment": "Recovery", "profit": "Profit"}


def show(result: "ClearResult") -> None:
    from ..results import mechanism_of

    say(f"{result.case.name}, recovery {mechanism_label(mechanism_of(result.options))}: one day.")
    show_options(result.options, result.case)
    by_hour = result.prices.assign(units_on=result.settlement.day.schedule.on.sum(axis=0))
    if not by_hour["unserved_mw"].any():
        by_hour = by_hour.drop(columns="unserved_mw")
    show_table(
        [_header(name) for name in by_hour.columns],
        [[number(value, 2 * ("price" in str(name))) for name, value in row.items()] for _, row in by_hour.iterrows()],
    )
    rows = [
        [row["unit"], number(row["offer"], 2), *(number(row[name]) for name in UNIT_COLUMNS)]
        for row in result.settlements.to_dict("records")
    ]
    show_table(["Unit", "Offer", *UNIT_COLUMNS.values()], rows)
    show_figures(result, "The day")
    show_engine(result.engine, result.engine_reason, result.milp_clearings, result.gap)


def _header(column: str) -> str:
    words = re.sub("_mw$", " (MW)", column).replace("_", " ")
    return words[0].upper() + words[1:]


@face(show, options=DAY_OPTIONS, reads_case=True)
def command(case: CaseArgument, offer: OfferFlag = None, **options: Any) -> "ClearResult":
    """Clear, price and settle one day."""
    from ..commands.clear import clear

    return clear(case, offer, **options)
