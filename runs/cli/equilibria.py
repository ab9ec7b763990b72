"""`bidgame equilibria`."""

from typing import TYPE_CHECKING, Annotated, Any

import typer

from ..labels import count, figure, money, number
from ..options.game import SEARCH_OPTIONS
from ..printed import NASH_GAP_NOTES
from .flags import CaseArgument, as_command
from .terminal import say, show_engine, show_heading, show_table

if TYPE_CHECKING:
    from ..equilibria.result import EquilibriaResult

ROWS_SHOWN = 15
FIGURE_HEADERS = {
    "producer_surplus": "Producer\nsurplus",
    "total_uplift_per_mwh": "Uplift\nper MWh",
    "cost_increase_pct": "Cost\nrise %",
}

StartsFlag = Annotated[
    int, typer.Option(metavar="N", help="Seeded random opening offers, besides the truthful ones. At most 100,000.")
]
MaxProfilesFlag = Annotated[
    int | None,
    typer.Option(metavar="N", help="Enumerate up to this many profiles; if unset 50,000, or 2,000 with a solver."),
]


def show(result: "EquilibriaResult") -> None:
    found = len(result.equilibria)
    equilibria = f"{found:,} pure equilibri{'um' if found == 1 else 'a'}"
    what = f"{equilibria} and {count(len(result.cycles), 'cycle')}, from {count(result.starts_played, 'opening')}"
    show_heading(result.case, {name: result.options[name] for name in SEARCH_OPTIONS}, what)
    if result.exhaustive:
        say(f"All {result.profiles:,.0f} profiles were checked for pure equilibria. Cycles come from the search alone.")
    else:
        say(f"This is a search among {result.profiles:.3g} profiles: there may be other equilibria and cycles.")
    if len(result.outcomes):
        _show_outcomes(result)
    say()
    if result.round_limit_share:
        say(f"{100 * result.round_limit_share:.3g} % of the openings reached the round limit first.")
    least = money(result.least_nash_gap, result.case.currency)
    note = NASH_GAP_NOTES[result.nash_gap_accuracy]
    say(f"Least Nash gap {'of all' if result.exhaustive else 'seen'}: {least}.{note}")
    offers = (
        f"{unit.name}={at['offer']:g}" + ("" if at["fixed_cost_factor"] == 1 else f"(×{at['fixed_cost_factor']:g})")
        for unit, at in zip(result.case.units, result.least_gap_offers.values(), strict=True)
        if unit.strategic
    )
    say(f"Offers there: {', '.join(offers)}.")
    show_engine(result)
    say(f"Results{', with game.nfg for Gambit' if result.exhaustive else ''}: {result.folder}")


def _show_outcomes(result: "EquilibriaResult") -> None:
    rows = [
        (
            f"{row['outcome']} " + (f"cycle of {row['period']}" if row["period"] > 1 else row["kind"]),
            number(100 * row["share"], 1),
            *(figure(name, row[name]) for name in FIGURE_HEADERS),
            number(row["nash_gap"]),
        )
        for row in result.outcomes.head(ROWS_SHOWN).to_dict("records")
    ]
    show_table(["Outcome", "Openings\n%", *FIGURE_HEADERS.values(), "Nash\ngap"], rows)
    if len(result.outcomes) > ROWS_SHOWN:
        say(f"outcomes.csv has {len(result.outcomes) - ROWS_SHOWN:,} more.")


@as_command(show, options=SEARCH_OPTIONS, reads_case=True, long_running="equilibria")
def command(
    case: CaseArgument, starts: StartsFlag = 20, max_profiles: MaxProfilesFlag = None, **options: Any
) -> "EquilibriaResult":
    """Search for pure equilibria and cycles from many opening offers."""
    from ..commands.equilibria import equilibria

    return equilibria(case, starts=starts, max_profiles=max_profiles, **options)
