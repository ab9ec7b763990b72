"""Finished games as files: their tables, their figures, and a report."""

import io
import tempfile
import threading
import zipfile
from collections.abc import Callable, Mapping, Sequence
from functools import partial
from pathlib import Path

from matplotlib.figure import Figure

from ....market.errors import InputError
from ...folders.files import to_csv
from ...folders.output import OutputFolder
from ...games.folder import run_files, run_manifest
from ...games.result import RunResult
from ...labels import figure_label
from ...plots.catalog import charts_of, usual_charts
from ...plots.mechanisms import draw_bars, rows_of_panels
from ...plots.style import Chart, literal, render
from ...terms import TERMS, TRUTHFUL_MARKET
from ..markup import element, table
from ..outline import Section, glossary
from ..report import figure_section, page, report_page
from .command import command_note, command_of
from .comparison import CHARTED, Comparison
from .live_game import LiveGame

File = tuple[str, bytes]
DRAWING = threading.Lock()  # Matplotlib takes one thread at a time


def tables(games: Sequence[LiveGame]) -> File:
    """Return a ZIP file with the comparison, and for each game the folder that `run` would have written."""
    _require_ended(games)
    files = {"comparison.csv": to_csv(Comparison(games).frame)}
    for live in games:
        with tempfile.TemporaryDirectory() as scratch:
            folder = OutputFolder(scratch, run_manifest(live.setting.case, live.setting.options), overwrite=False)
            with folder.writing():
                folder.finish(_result(live), run_files)
            written = (file for file in sorted(Path(scratch).rglob("[!.]*")) if file.is_file())
            files |= {
                f"game-{live.number}/{file.relative_to(scratch).as_posix()}": file.read_bytes() for file in written
            }
    return _zipped("tables", games, files)


def figures(games: Sequence[LiveGame]) -> File:
    _require_ended(games)
    with DRAWING:
        files = {"comparison.png": render(_side_by_side(Comparison(games)), "png")} if len(games) > 1 else {}
        for live in games:
            for name, chart in usual_charts(charts_of(_result(live))).items():
                files[f"game-{live.number}/{name}.png"] = render(chart.draw(), "png")
    return _zipped("figures", games, files)


def report(games: Sequence[LiveGame]) -> File:
    """Return the report of one game, or a page that compares several. It ends with the commands that repeat them."""
    _require_ended(games)
    lines = [element("p", [element("code", line)]) for line in _commands(games).splitlines() if line]
    commands = Section("To play again", "", lines)
    with DRAWING:
        if len(games) == 1:
            result = _result(games[0])
            html = report_page(result, usual_charts(charts_of(result)), lambda: None, [commands])
        else:
            html = _comparison_page(Comparison(games), commands)
    return f"{_name('report', games)}.html", html.encode()


DOWNLOADS: dict[str, Callable[[Sequence[LiveGame]], File]] = {"tables": tables, "figures": figures, "report": report}


def _result(live: LiveGame) -> RunResult:
    if live.result is None:
        raise InputError(f"Game {live.number} has not ended, so it has no results to download.")
    return live.result


def _require_ended(games: Sequence[LiveGame]) -> None:
    for live in games:
        _result(live)


def _comparison_page(comparison: Comparison, commands: Section) -> str:
    key, means, profits = comparison.key, comparison.means, comparison.profits
    terms = glossary(TERMS[name] for name in comparison.figures)
    sections = [
        Section("The games", "", [table(key.headers, key.rows, text_columns=3)]),
        Section("Who pays what", TRUTHFUL_MARKET, [table(means.headers, means.rows), *terms]),
        figure_section(Chart("Games side by side", "The means of each game.", partial(_side_by_side, comparison))),
        Section("Mean profit of each unit", profits.note, [table(profits.headers, profits.rows)]),
        commands,
    ]
    return page("Bidding games side by side", [comparison.answer, " ".join(comparison.caveats)], sections)


def _side_by_side(comparison: Comparison) -> Figure:
    rows = [f"{game.live.number}: {game.live.title}" for game in comparison.games]
    labels = [literal(figure_label(name, comparison.currency)).replace(" (", "\n(", 1) for name in CHARTED]
    figure, frame = rows_of_panels("Games side by side", " ".join(comparison.caveats), rows, labels), comparison.frame
    for axes, name in zip(figure.axes, CHARTED, strict=True):
        draw_bars(axes, frame[name], name)
    return figure


def _commands(games: Sequence[LiveGame]) -> str:
    notes = (" ".join(f"# Game {live.number}: {live.title}. {command_note(live.setting)}".split()) for live in games)
    return "\n".join(f"{note}\n{command_of(live.setting)}\n" for note, live in zip(notes, games, strict=True))


def _name(kind: str, games: Sequence[LiveGame]) -> str:
    return f"bidgame-{f'game-{games[0].number}' if len(games) == 1 else 'comparison'}-{kind}"


def _zipped(kind: str, games: Sequence[LiveGame], files: Mapping[str, bytes]) -> File:
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in {"commands.txt": _commands(games).encode(), **files}.items():
            archive.writestr(name, content)
    return f"{_name(kind, games)}.zip", buffer.getvalue()
