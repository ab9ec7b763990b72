"""`bidgame run`."""

from pathlib import Path
from typing import TYPE_CHECKING, Any

from ..options import GAME_OPTIONS
from ..wording import ending_label, mechanism_label
from .faces import CaseArgument, OutFlag, OverwriteFlag, face
from .terminal import number, say, show_engine, show_figures, show_options, show_table

if TYPE_CHECKING:
    from ..results import RunResult


def show(result: "RunResult") -> None:
    ended = ending_label(result.cycle, result.rounds_played)
    say(f"{result.case.name}, recovery {mechanism_label(result.mechanism)}: {ended}.")
    show_options(result.options, result.case)
    show_figures(result, "Mean over the cycle" if result.cycle else "Mean over all rounds")
    rows = [
        (
            unit.name,
            "yes" if unit.strategic else "no",
            number(unit.cost_per_mwh, 2),
            number(result.mean_offer[unit.name], 2),
            number(result.mean_profit[unit.name]),
        )
        for unit in result.case.units
    ]
    show_table(["Unit", "Strategic", "True cost", "Mean offer", "Mean profit"], rows)
    show_engine(result.engine, result.engine_reason, result.milp_clearings, result.gap)
    say(f"Results, for `bidgame plot`: {result.folder}")


@face(show, options=GAME_OPTIONS, reads_case=True)
def command(case: CaseArgument, out: OutFlag = None, overwrite: OverwriteFlag = False, **options: Any) -> "RunResult":
    """Play one bidding game, until its offers repeat."""
    from ..commands.run import run
    from ..folders.output import new_results_path

    return run(case, out=out or new_results_path(Path(case).stem), overwrite=overwrite, progress=True, **options)
