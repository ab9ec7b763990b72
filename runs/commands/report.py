"""`report`: saved results as one HTML page."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from ...market.errors import InputError
from ..folders.documents import plain
from ..folders.results import REPORT
from ..loading import Source, open_results
from ..pages.report import report_page
from ..plots.catalog import blaming_the_folder, charts_of, usual_charts
from ..plots.saving import Destination
from ..progress import progress_bar


@dataclass(frozen=True, eq=False)
class Report:
    html: str = field(repr=False)
    file: Path | None = None

    @property
    def summary(self) -> dict[str, Any]:
        """The JSON document of `bidgame report`."""
        return plain({"file": self.file})


def report(
    results: Source,
    *,
    round: int | None = None,
    scenario: str | None = None,
    out: str | Path | None = None,
    overwrite: bool = False,
    progress: bool = False,
) -> Report:
    """Put the tables and figures of a result on a page that needs no other file and no network.

    The page of a folder is saved as its report.html, or as the file `out`; that of a result in memory only with `out`.
    """
    opened = open_results(results)
    charts = usual_charts(charts_of(opened, round, scenario))
    place, name = None, REPORT
    if out is not None:
        file = Path(out).expanduser()
        if file.is_dir():
            raise InputError(f"{file} is a folder. Give --out the name of a file, such as {file / REPORT}.")
        if file.suffix[1:].isalpha() and file.suffix.lower() not in (".html", ".htm"):
            raise InputError(
                f"A report is an HTML page, so --out must end in .html, not {file.suffix}. A browser prints it as PDF, "
                "and `bidgame plot --format pdf` draws the figures alone."
            )
        place, name = Destination(file.parent, holds_results=False), file.name
    elif isinstance(results, str | Path):
        place = Destination(Path(results).expanduser(), holds_results=True)
    if place and not overwrite:
        place.refuse_taken([name])
    with progress_bar("figures", len(charts), shown=progress) as advance, blaming_the_folder(opened):
        html = report_page(opened, charts, advance)
    return Report(html, place.write(name, html) if place else None)
