"""`bidgame sweep`."""

from typing import TYPE_CHECKING, Annotated, Any

import typer

from ..labels import ROUND_LIMIT_MARK, ROUND_LIMIT_NOTE, count, figure, figure_label, number, span, with_unit
from ..options.game import GAME_OPTIONS
from .flags import as_command
from .terminal import say, show_table

if TYPE_CHECKING:
    import pandas as pd

    from ..sweeps.result import SweepResult

ROWS_SHOWN, RANKS_SHOWN, PARTIES_SHOWN = 50, 8, 12
FIGURE_HEADERS = {
    "consumer_payment": "Consumer\npayment",
    "producer_surplus": "Producer\nsurplus",
    "cost_increase_pct": "Cost\nincrease\n%",
}
SHARE_HEADERS = {"outside_band_share": "Outside\nε band\n%", "loss_share": "Days at\na loss\n%"}

SourceArgument = Annotated[
    list[str], typer.Argument(metavar="CASE...", help="A built-in name such as greece, cases, or a TOML experiment.")
]
StartsFlag = Annotated[
    int | None, typer.Option(metavar="N", help="Also play each game from this many seeded random opening offers.")
]
BaselineFlag = Annotated[
    list[str] | None,
    typer.Option(
        metavar="OPTION=VALUE",
        help="Today's design, as recovery=bid, to measure gains against; the truthful market if unset. Repeatable.",
    ),
]
RankByFlag = Annotated[
    str | None,
    typer.Option(
        metavar="FIGURE", help="Rank by this, as producer_surplus or true_cost; by consumer_payment if unset."
    ),
]


def show(result: "SweepResult") -> None:
    games, grid = len(result.table), result.comparison
    stored = f", of which {games - result.games_played:,} were stored already" if result.games_played < games else ""
    say(f"{result.case_names}: {count(games, 'game')}{stored}.")
    is_marked = False
    if grid.situations and len(result.ranked) > 1:
        is_marked = _show_means(result)
    elif len(result.spread) <= ROWS_SHOWN:
        is_marked = _show_settings(result)
    if len(result.ranked) > 1 and grid.sampled:
        is_marked |= _show_ranking(result)
    if is_marked:
        say(ROUND_LIMIT_NOTE)
    if not result.leading_gains.empty:
        _show_gains(result)
    for paragraph in result.answer:
        say()
        say(paragraph)
    say()
    say(f"Results, for `bidgame plot` and `bidgame report`: {result.folder}")


def _show_settings(result: "SweepResult") -> bool:
    """Show each setting of the options. Like the next two functions, return whether any row has a round limit mark."""
    from ..sweeps.words import settings_label

    table, repeated = result.spread, len(result.table) > len(result.spread)
    headers, cells = _figures(table)
    rows = [
        [
            _marked(settings_label(row, result.swept or ("recovery",)), row),
            *figures,
            "failed" if row["failed"] else number(row["cycles" if repeated else "cycle_period"]),
        ]
        for row, figures in zip(table.to_dict("records"), cells, strict=True)
    ]
    heading, last = ("Mean over\nthe openings", "Cycles\nreached") if repeated else ("Game", "Cycle\nperiod")
    show_table([heading, *headers, last], rows)
    return bool(table["round_limit"].any())


def _show_means(result: "SweepResult") -> bool:
    table = _top(result.ranking, ROWS_SHOWN)
    headers, cells = _figures(table)
    rows = [[_marked(row["design"], row), *own] for row, own in zip(table.to_dict("records"), cells, strict=True)]
    show_table(["Mean over the conditions", *headers], rows)
    return bool(table["round_limit"].any())


def _show_ranking(result: "SweepResult") -> bool:
    table, criterion = _top(result.ranked, RANKS_SHOWN), result.criterion
    rows = [
        [
            _marked(f"{row['rank']}. {row['design']}", row),
            *(
                [figure(criterion, row["behind"]), span(criterion, row["behind_low"], row["behind_high"])]
                if place
                else ["", ""]
            ),
            number(100 * row["best_share"]),
        ]
        for place, row in enumerate(table.to_dict("records"))
    ]
    label = figure_label(criterion, result.case.currency)
    show_table([f"Lowest {label[0].lower()}{label[1:]}", "Behind the\nleader", "95 % interval", "Best\nin %"], rows)
    return bool(table["round_limit"].any())


def _show_gains(result: "SweepResult") -> None:
    gains, has_range = result.leading_gains.reset_index(drop=True), len(result.comparison.weights) > 1
    shown = gains.loc[sorted(gains["gain"].abs().nlargest(PARTIES_SHOWN).index)]
    columns = {"gain": with_unit("Gain", "{money}", result.case.currency)}
    columns |= {"gain_min": "Least", "gain_max": "Most"} if has_range else {}
    rows = [[row["party"], *(number(row[name]) for name in columns)] for row in shown.to_dict("records")]
    blanks = [""] * (len(columns) - 1)
    if len(rest := gains.drop(shown.index)):
        rows.append([count(len(rest), "other"), number(rest["gain"].sum()), *blanks])
    rows.append(["All: the true cost saved", number(gains["cost_saved"][0]), *blanks])
    show_table([f"{gains['design'][0]}\nagainst {gains['baseline'][0]}", *columns.values()], rows)


def _top(ranking: "pd.DataFrame", most: int) -> "pd.DataFrame":
    """Return the first rows, the baseline and the truthful market."""
    is_kept = ranking["baseline"] | (ranking["standing"] == "yardstick")
    return ranking[[place < most or kept for place, kept in enumerate(is_kept)]]


def _figures(table: "pd.DataFrame") -> tuple[list[str], list[list[str]]]:
    shares = {name: header for name, header in SHARE_HEADERS.items() if table[name].notna().any()}
    cells = [
        [*(figure(name, row[name]) for name in FIGURE_HEADERS), *(number(100 * row[name], 1) for name in shares)]
        for row in table.to_dict("records")
    ]
    return [*FIGURE_HEADERS.values(), *shares.values()], cells


def _marked(label: str, row: dict[Any, Any]) -> str:
    return label + ROUND_LIMIT_MARK * bool(row["round_limit"])


@as_command(show, options=GAME_OPTIONS, reads_case=True, long_running="sweep")
def command(
    case: SourceArgument,
    starts: StartsFlag = None,
    baseline: BaselineFlag = None,
    rank_by: RankByFlag = None,
    **options: Any,
) -> "SweepResult":
    """Play a game for every combination of some options' values, rank the designs, and say who gains.

    An option of the market or the game takes a list, as in 3,5,8, or an inclusive range first:last:step, as in 0:20:1. --scenario also takes all. A sweep has at most 100,000 games. Repeat the command with the same --out to resume or extend it.
    """  # noqa: E501 (Typer keeps line breaks)
    from ..commands.sweep import sweep

    return sweep(case, starts=starts, baseline=baseline, rank_by=rank_by, **options)
