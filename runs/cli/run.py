"""`bidgame run`."""

from typing import TYPE_CHECKING, Any

from ..labels import figure, figure_label, figure_names, outcome_label, span
from ..options.game import GAME_OPTIONS
from ..printed import conduct_sentences, game_tables, means_heading
from .flags import CaseArgument, as_command
from .terminal import say, show_engine, show_figures, show_heading, show_printed, show_table

if TYPE_CHECKING:
    from ..games.result import RunResult


def show(result: "RunResult") -> None:
    show_heading(result.case, result.options, outcome_label(result))
    _show_means(result)
    show_printed(*game_tables(result).values())
    say()
    for sentence in conduct_sentences(result):
        say(sentence)
    show_engine(result)
    say(f"Results, for `bidgame plot`: {result.folder}")


def _show_means(result: "RunResult") -> None:
    heading = means_heading(result)
    if not result.intervals:
        show_figures(result, heading)
        return
    rows = [
        (
            figure_label(name, result.case.currency),
            figure(name, getattr(result, name)),
            span(name, *result.intervals[name]),
        )
        for name in figure_names(result.case)
    ]
    show_table([heading, "", "95 % interval"], rows)


@as_command(show, options=GAME_OPTIONS, reads_case=True, long_running="")
def command(case: CaseArgument, **options: Any) -> "RunResult":
    """Play one bidding game, until its offers repeat.

    Unless --workers is given, players respond in parallel only once MILPs have taken some seconds.
    """
    from ..commands.run import run

    return run(case, **options)
