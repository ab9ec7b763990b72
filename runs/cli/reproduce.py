"""`bidgame reproduce`."""

from typing import TYPE_CHECKING

from ..labels import figure
from .flags import JsonFlag, OutFlag, OverwriteFlag, as_command
from .terminal import say, show_engine, show_table

if TYPE_CHECKING:
    from ..games.reproduction import Reproduction

HEADERS = {
    "producer_surplus": "Producer\nsurplus\nEUR",
    "total_uplift_per_mwh": "Total\nuplift\nEUR/MWh",
    "reserve_uplift_per_mwh": "Reserve\nuplift\nEUR/MWh",
    "cost_increase_pct": "Cost\nincrease\n%",
    "surplus_over_cost_pct": "Surplus\n/ cost\n%",
}


def show(result: "Reproduction") -> None:
    say("The Greek study: computed figures, each above the published one.")
    rows = [
        [
            label,
            *(figure(name, game[prefix + name]) for name in HEADERS),
            str(game[prefix + "cycle_period"] or "-"),
        ]
        for game in result.comparison.to_dict("records")
        for label, prefix in [(game["game"], ""), ("  published", "published_")]
    ]
    show_table(["Recovery", *HEADERS.values(), "Cycle\nperiod"], rows, faint=range(1, len(rows), 2))
    say()
    for note in result.notes:
        say(note)
    show_engine(*result.games)
    say(f"Each game's tables and plots/trajectories.png are in {result.folder}")


@as_command(show)
def command(out: OutFlag = None, overwrite: OverwriteFlag = False, as_json: JsonFlag = False) -> "Reproduction":
    """Play the Greek study's nine games, beside its published figures."""
    from ..commands.reproduce import reproduce
    from ..folders.output import new_results_path

    if out is None and not as_json:
        out = new_results_path("reproduce")
    return reproduce(out=out, overwrite=overwrite, progress=True)
