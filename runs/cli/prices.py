"""`bidgame prices`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from ..labels import number
from ..options.game import DAY_OPTIONS
from .clear import OfferFlag, price_texts
from .flags import CaseArgument, JsonFlag, OutFlag, OverwriteFlag, as_command
from .plot import WidthFlag
from .terminal import say, show_engine, show_heading, show_prices, show_table

if TYPE_CHECKING:
    from ..days.comparison import Comparison

MONEY_COLUMNS = {
    "total_make_whole": "Make-\nwhole",
    "total_lost_opportunity": "Lost\nopportunity",
    "side_payments": "Side\npayments",
    "consumer_payment": "Consumer\npayment",
    "producer_surplus": "Producer\nsurplus",
}
MOST_HOURS_SHOWN = 4


def show(result: "Comparison") -> None:
    day, case = result.first, result.case
    shared = {name: value for name, value in day.options.items() if not name.startswith("pricing")}
    show_heading(case, shared, "one schedule under each pricing rule")
    _show_energy_prices(result)
    decimals = 2 * (result.rules[list(MONEY_COLUMNS)].abs().to_numpy().max() < 100_000)
    rows = [
        [row["pricing"], *(number(row[name], decimals) for name in MONEY_COLUMNS)]
        for row in result.rules.to_dict("records")
    ]
    show_table([f"Money ({case.currency})" if case.currency else "Money", *MONEY_COLUMNS.values()], rows)
    if case.lines:
        _show_network(result)
    say()
    say(
        f"The schedule costs {number(day.offered_cost, 2)} as offered. The duality gap is "
        f"{number(result.duality_gap, 2)}: no prices leave less lost opportunity. Make-whole is the units' loss at a "
        "rule's prices, before side payments, which are its tickets and what --recovery pays."
    )
    for name, reason in result.failures.items():
        say()
        say(f"{name} has no prices. {reason}")
    show_engine(day)
    say(f"Tables and plots: {result.folder}")
    if result.hour is None:
        say("For a plot of least cost against demand, choose an hour with --hour.")


def _show_energy_prices(result: "Comparison") -> None:
    if result.case.periods <= MOST_HOURS_SHOWN:
        rows = [[name, *price_texts(day, "energy_price")] for name, day in result.days.items()]
        show_prices(["Energy price", *(f"Hour {hour}" for hour in result.first.prices["hour"])], rows)
        return
    rows = []
    for (name, day), mean in zip(result.days.items(), result.rules["mean_energy_price"], strict=True):
        energy, open_hours = day.prices["energy_price"], sum("(" in text for text in price_texts(day, "energy_price"))
        rows.append([name, *(number(price, 2) for price in (mean, energy.min(), energy.max())), str(open_hours)])
    show_table(["Energy price", "Mean", "Lowest", "Highest", "Hours with a range"], rows)


def _show_network(result: "Comparison") -> None:
    rows = []
    for name, day in result.days.items():
        price = day.bus_prices["price"]
        figures = price.min(), price.max(), day.congestion_rent, day.network_lost_opportunity
        rows.append([name, *(number(value, 2) for value in figures)])
    headers = ["Network", "Lowest\nbus price", "Highest\nbus price", "Congestion\nrent", "Its lost\nopportunity"]
    show_table(headers, rows)


@as_command(show, options=[name for name in DAY_OPTIONS if not name.startswith("pricing")], reads_case=True)
def command(
    case: CaseArgument,
    offer: OfferFlag = None,
    pricing: Annotated[
        str | None, typer.Option(metavar="RULES", help="The rules to compare, with commas between; all if unset.")
    ] = None,
    pricing_option: Annotated[
        list[str] | None, typer.Option(metavar="KEY=VALUE", help="A parameter, for the rules that have it. Repeatable.")
    ] = None,
    hour: Annotated[
        int | None,
        typer.Option(metavar="N", help="Plot least cost against this hour's demand; a small case's peak if unset."),
    ] = None,
    points: Annotated[int, typer.Option(metavar="N", help="The most demands in that plot.")] = 100,
    format: Annotated[str, typer.Option(help="png, svg or pdf.")] = "png",
    width: WidthFlag = None,
    out: OutFlag = None,
    overwrite: OverwriteFlag = False,
    as_json: JsonFlag = False,
    **options: Any,
) -> "Comparison":
    """Price one day under every pricing rule, side by side."""
    from ..commands.prices import prices
    from ..folders.output import new_results_path

    if out is None and (hour is not None or not as_json):
        out = new_results_path(Path(case).stem, "prices")
    saving: dict[str, Any] = {"out": out, "overwrite": overwrite, "format": format, "width": width, "progress": True}
    return prices(
        case, offer, pricing=pricing, pricing_option=pricing_option, hour=hour, points=points, **saving, **options
    )
