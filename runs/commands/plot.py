"""`plot`: figures from saved results."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from matplotlib.figure import Figure

from ..folders.documents import plain
from ..folders.results import PLOTS
from ..loading import Source, open_results
from ..options.parsing import comma_items, refuse_unknown
from ..plots.catalog import blaming_the_folder, charts_of, usual_charts
from ..plots.saving import Destination
from ..plots.style import FORMATS, render
from ..plots.width import drawing_at, parse_width
from ..progress import progress_bar


@dataclass(frozen=True, eq=False)
class Plots:
    figures: dict[str, Figure] = field(default_factory=dict)  # by the name of their file
    files: list[Path] = field(default_factory=list)

    @property
    def summary(self) -> dict[str, Any]:
        """The JSON document of `bidgame plot`."""
        return plain({"files": self.files})

    def _ipython_display_(self) -> None:
        from IPython.display import display

        display(*self.figures.values())  # type: ignore[no-untyped-call]


def plot(
    results: Source,
    *,
    format: str = "png",
    only: str | Iterable[str] = (),
    round: int | None = None,
    scenario: str | None = None,
    width: float | str | None = None,
    out: str | Path | None = None,
    overwrite: bool = False,
    progress: bool = False,
) -> Plots:
    """Draw a result, or the folder that holds it: all its figures, or `only` those named.

    The figures of a folder are saved in its plots/, or in `out`; those of a result in memory only with `out`.
    `round` and `scenario` choose whose prices and dispatch are shown, in place of the last and the weightiest.
    `width` is that of each figure, in inches or as `"88mm"`: letters keep their size, and panels are rearranged.
    """
    refuse_unknown("format", [format], FORMATS)
    width_in = None if width is None else parse_width(width)
    opened = open_results(results)
    charts = charts_of(opened, round, scenario)
    names = comma_items(only)
    refuse_unknown("figure", names, charts)

    place, prefix = None, ""
    if out is not None:
        place = Destination(Path(out).expanduser(), holds_results=False)
    elif isinstance(results, str | Path):
        place, prefix = Destination(Path(results).expanduser(), holds_results=True), PLOTS
    files = {name: f"{prefix}{name}.{format}" for name in names or usual_charts(charts)}
    if place and not overwrite:
        place.refuse_taken(files.values())

    plots = Plots()
    with progress_bar("figures", len(files), shown=progress) as advance, blaming_the_folder(opened):
        for name, file in files.items():
            with drawing_at(width_in):
                plots.figures[name] = charts[name].draw()
            if place:
                plots.files.append(place.write(file, render(plots.figures[name], format)))
            advance()
    return plots
