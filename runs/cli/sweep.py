"""`bidgame sweep`."""

from typing import TYPE_CHECKING, Annotated, Any

import typer

from ..labels import (
    FIGURE_LABELS,
    ROUND_LIMIT_MARK,
    ROUND_LIMIT_NOTE,
    SYMBOLS,
    accuracy_sentence,
    count,
    figure,
    figure_label,
    number,
    span,
)
from ..options.game import GAME_OPTIONS
from .flags import face
from .terminal import say, show_table

if TYPE_CHECKING:
    from ..sweeps.result import SweepResult

ROWS_SHOWN = 50
FIGURE_HEADERS = {
    "consumer_payment": "Consumer\npayment",
    "producer_surplus": "Producer\nsurplus",
    "cost_increase_pct": "Cost\nincrease\n%",
}
SHARE_HEADERS = {"outside_band_share": "Outside\nε band\n%", "loss_share": "Days at\na loss\n%"}

SourceArgument = Annotated[
    str, typer.Argument(metavar="CASE", help="A built-in name such as greece, a case, or a TOML experiment.")
]
StartsFlag = Annotated[
    int | None, typer.Option(metavar="N", help="Also play each game from this many seeded random opening offers.")
]


def show(result: "SweepResult") -> None:
    games, designs = len(result.table), len(result.spread)
    stored = f", of which {games - result.games_played:,} were stored already" if result.games_played < games else ""
    say(f"{result.case.name}: {count(games, 'game')}{stored}.")
    if designs <= ROWS_SHOWN:
        _show_designs(result)
    if designs > 1 and len(result.best) <= ROWS_SHOWN:
        _show_best(result)
    say()
    if unfinished := int(result.spread["round_limit"].sum()):
        say(f"{count(unfinished, 'game')} reached the round limit, not a cycle.")
    for note in result.notes:
        say(note)
    say(accuracy_sentence(result.gap))
    say(f"Results, for `bidgame plot` and `bidgame report`: {result.folder}")


def _show_designs(result: "SweepResult") -> None:
    repeated = len(result.table) > len(result.spread)
    shares = {name: header for name, header in SHARE_HEADERS.items() if result.spread[name].notna().any()}
    rows = [
        [
            _label(result, design),
            *(figure(name, design[name]) for name in FIGURE_HEADERS),
            *(number(100 * design[name], 1) for name in shares),
            "failed" if design["failed"] else number(design["cycles" if repeated else "cycle_period"]),
        ]
        for design in result.spread.to_dict("records")
    ]
    heading, last = ("Mean over\nthe starts", "Cycles\nreached") if repeated else ("Game", "Cycle\nperiod")
    show_table([heading, *FIGURE_HEADERS.values(), *shares.values(), last], rows)


def _show_best(result: "SweepResult") -> None:
    repeated = len(result.table) > len(result.spread)
    cut_short = bool(result.best["round_limit"].any())
    for name, designs in result.best.groupby("criterion", sort=False):
        criterion = str(name)
        columns = {"mean": "Mean", "min": "From", "max": "To"} if repeated else {"mean": FIGURE_LABELS[criterion][0]}
        rows = [
            [
                _label(result, best) + ROUND_LIMIT_MARK * bool(best["round_limit"]),
                *(figure(criterion, best[column]) for column in columns),
                str(best["overlapping"]),
                *([span(criterion, best["low"], best["high"])] if cut_short else []),
            ]
            for best in designs.to_dict("records")
        ]
        label = figure_label(criterion, result.case.currency)
        heading = f"Lowest {label[0].lower()}{label[1:]}"
        headers = [*columns.values(), "Overlaps"] if repeated else ["", "Ties"]
        show_table([heading, *headers, *["95 % interval"] * cut_short], rows)
    say()
    if cut_short:
        say(ROUND_LIMIT_NOTE)
    if repeated:
        say("Overlaps: the other settings whose range over the starts meets this one's.")
    else:
        say("Each figure comes from one path. Add --starts 10 to see whether a lead is more than an accident of it.")


def _label(result: "SweepResult", design: dict[Any, Any]) -> str:
    words = []
    for name in result.swept or ("recovery",):
        value, shown_name = design[name], SYMBOLS.get(name, name.rpartition("_option.")[2])
        if value == value and value is not None:  # an empty cell is NaN
            text = f"{value:.10g}" if isinstance(value, float) else str(value)
            words.append(text if name in GAME_OPTIONS and isinstance(value, str) else f"{shown_name}={text}")
    return " ".join(words)


@face(show, options=GAME_OPTIONS, reads_case=True, long_running="sweep")
def command(case: SourceArgument, starts: StartsFlag = None, **options: Any) -> "SweepResult":
    """Play a game for every combination of some options' values.

    An option of the market or the game takes a list, as in 3,5,8, or an inclusive range start:stop:step, as in 0:20:1. A sweep has at most 100,000 games. Repeat the command with the same --out to resume or extend it.
    """  # noqa: E501 (Typer keeps line breaks)
    from ..commands.sweep import sweep

    return sweep(case, starts=starts, **options)
