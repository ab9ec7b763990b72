"""Mechanisms side by side."""

import textwrap
from collections.abc import Sequence

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ...market.case import Case
from ...mechanisms.settlement import STUDY_FIGURES
from ..games.reproduction import Reproduction
from ..labels import comparison_notes, result_label
from .heat_map import draw_grid
from .labels import NAME_LENGTH, axis_label
from .marks import players
from .style import (
    BLUE,
    INK,
    ORANGE,
    keys_of,
    legend_below,
    literal,
    round_ticks,
    style_axes,
    thousands,
    titled_figure,
)
from .width import columns_that_fit, even_grid, figure_width_in, is_narrow


def side_by_side(rows: Sequence[str], figures: Sequence[str], case: Case, subtitle: str) -> Figure:
    """Return a figure with an empty panel for each of these figures, and a row in it for each mechanism."""
    labels = [axis_label(*result_label(name), case).replace(" (", "\n(", 1) for name in figures]
    return rows_of_panels("Mechanisms side by side", subtitle, rows, labels)


def rows_of_panels(
    title: str,
    subtitle: str,
    rows: Sequence[str],
    panels: Sequence[str],
    *,
    panel_in: float = 1.7,
    more_in: float = 0.0,
) -> Figure:
    """Return empty panels, with these labels below them, that share their rows. Each is `more_in` higher."""
    labels = [literal(row, 60) for row in rows]
    if is_narrow():
        labels = [textwrap.fill(literal(row, 44), 24, break_on_hyphens=False) for row in rows]
    lines = [label.splitlines() for label in labels]
    labels_in = 0.5 + 0.07 * max(len(line) for label in lines for line in label)
    columns = columns_that_fit(len(panels), min(panel_in - 0.3, 2.0), labels_in)
    (bands, columns), row_in = even_grid(len(panels), columns), max(0.27, 0.15 * max(map(len, lines)))
    height_in = 0.4 + bands * (0.7 + more_in + row_in * len(rows))
    figure = titled_figure(labels_in + panel_in * len(panels), height_in, title, subtitle)
    for position, label in enumerate(panels):
        axes = figure.add_subplot(bands, columns, position + 1, sharey=figure.axes[0] if position else None)
        axes.tick_params(labelleft=position % columns == 0)
        axes.set_xlabel(label)
        round_ticks(axes.xaxis, 3)
        thousands(axes.xaxis)
        style_axes(axes, grid="x")
    figure.axes[0].set_yticks(range(len(rows)), labels)
    figure.axes[0].set_ylim(len(rows) - 0.4, -0.6)
    return figure


def draw_bars(axes: Axes, values: "pd.Series[float]", label: str) -> None:
    axes.barh(range(len(values)), values.round(6), 0.66, color=BLUE, label=label)
    if not values.round(6).any():
        axes.set_xlim(0, 1)


def game_name(label: str) -> str:
    """Return the words for a game in the study's table of comparison."""
    return {"truthful": "truthful market", "none": "no recovery"}.get(label, label)


def computed_and_published(study: Reproduction) -> Figure:
    table = study.comparison
    figure = side_by_side(list(map(game_name, table["game"])), STUDY_FIGURES, study.games[0].case, _subtitle(study))
    for axes, name in zip(figure.axes, STUDY_FIGURES, strict=True):
        draw_bars(axes, table[name], "Computed")
        published = table[f"published_{name}"].astype(float)
        axes.plot(published, range(len(table)), "D", color=ORANGE, markeredgecolor=INK, ms=4.5, label="Published")
        axes.margins(x=0.08)
    legend_below(figure, keys_of(figure.axes[0]))
    return figure


def markups_by_mechanism(study: Reproduction) -> Figure:
    case, units = study.games[0].case, players(study.games[0])
    markups = np.array([[game.mean_offer[unit.name] - unit.cost_per_mwh for unit in units] for game in study.games])
    subtitle = _subtitle(study)
    size_in = (figure_width_in(8), 0.8 + 0.34 * len(study.games))
    figure = titled_figure(*size_in, "Markups by mechanism", subtitle)
    axes = figure.add_subplot(xlabel="Unit, by rising cost", ylabel="Recovery mechanism")
    columns = [literal(unit.name, NAME_LENGTH) for unit in units]
    rows = [textwrap.fill(literal(game_name(name)), 14 if is_narrow() else 80) for name in study.comparison["game"][1:]]
    draw_grid(axes, markups, rows, columns, axis_label("Mean offer above cost", "{money}/MWh", case), size_in=size_in)
    axes.invert_yaxis()
    return figure


def _subtitle(study: Reproduction) -> str:
    means = f"{study.games[0].case.name}: means over the cycle, or over the study's rounds if there is none by then."
    return " ".join([means, *comparison_notes(game.mechanism for game in study.games)])
