"""A game's outcome in each of its scenarios."""

import numpy as np
from matplotlib.figure import Figure

from ..games.result import RunResult
from ..games.scenarios import mean_by_scenario
from ..labels import result_label
from .labels import NAME_LENGTH, axis_label, game_label, mean_label
from .rounds import shown_figures
from .style import BLUE, INK, keys_of, legend_below, literal, round_ticks, style_axes, thousands, titled_figure

MOST_NAMES = 24
MEAN_DOT_PT2 = 40


def figures_by_scenario(result: RunResult) -> Figure:
    shown = shown_figures(result)
    table = mean_by_scenario(result, shown)
    places, area_pt2 = np.arange(len(table)), MEAN_DOT_PT2 * min(len(table), MOST_NAMES**2 / len(table)) / 2
    figure = titled_figure(9, 6.2, f"Each scenario, {mean_label(result)}", f"{game_label(result)}.")
    panels = figure.subplots(len(shown), sharex=True)
    for axes, name in zip(panels, shown, strict=True):
        sizes = np.clip(2 * area_pt2 * table["share"], 6, 8 * MEAN_DOT_PT2)
        axes.scatter(places, table[name].round(6), sizes, BLUE, linewidths=0, label="A scenario, sized by its share")
        axes.axhline(round(getattr(result, name), 6), color=INK, linestyle="--", linewidth=1, label="All scenarios")
        axes.set_ylabel(axis_label(*result_label(name), result.case).replace(" (", "\n(", 1))
        axes.margins(y=0.15)
        round_ticks(axes.yaxis, 5)
        thousands(axes.yaxis)
        style_axes(axes)
    named = places[:: -(-len(table) // MOST_NAMES)]
    labels = [literal(name, NAME_LENGTH) for name in table["scenario"].iloc[named]]
    panels[-1].set_xticks(named, labels, rotation=45, ha="right", rotation_mode="anchor")
    legend_below(figure, keys_of(panels[0]))
    figure.align_ylabels()
    return figure
