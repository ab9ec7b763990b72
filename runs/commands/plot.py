"""`plot`: figures from saved results."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from matplotlib.figure import Figure

from ..documents import plain
from ..folders.files import write_result
from ..folders.manifest import is_result_folder, read_manifest
from ..folders.run_folder import load_run
from ..options import refuse_unknown
from ..plots import RUN_FIGURES
from ..plots.style import FORMATS, render
from ..results import RunResult

PLOTS_FOLDER = "plots"


@dataclass(frozen=True, eq=False)
class Plots:
    figures: dict[str, Figure] = field(default_factory=dict)  # by name; `game/name` in a folder of several games
    files: list[Path] = field(default_factory=list)

    @property
    def summary(self) -> dict[str, Any]:
        """The JSON document of `bidgame plot`."""
        return plain({"files": self.files})


def plot(results: str | Path | RunResult, *, format: str = "png") -> Plots:
    """Draw a run, or each run of `reproduce`. The figures of a folder are also saved, in its plots/."""
    refuse_unknown("format", [format], FORMATS)
    if isinstance(results, RunResult):
        return Plots({name: draw(results) for name, draw in RUN_FIGURES.items()})
    folder = Path(results).expanduser()
    if read_manifest(folder)["kind"] != "reproduce":
        return save_figures(folder, load_run(folder), RUN_FIGURES, format)
    plots = Plots()
    for game in filter(is_result_folder, sorted(folder.iterdir())):
        drawn = plot(game, format=format)
        plots.figures.update({f"{game.name}/{name}": figure for name, figure in drawn.figures.items()})
        plots.files.extend(drawn.files)
    return plots


def save_figures(folder: Path, result: RunResult, names: Iterable[str], format: str = "png") -> Plots:
    figures = {name: RUN_FIGURES[name](result) for name in names}
    files = [
        write_result(folder, f"{PLOTS_FOLDER}/{name}.{format}", render(figure, format))
        for name, figure in figures.items()
    ]
    return Plots(figures, files)
