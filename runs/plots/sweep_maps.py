"""A sweep's figures across two options, and across its mechanisms."""

import math
from collections.abc import Sequence

import pandas as pd
from matplotlib.figure import Figure

from ..labels import result_label, value_label
from ..sweeps.result import SweepResult
from ..sweeps.words import option_label, option_words, settings_label
from .heat_map import draw_grid
from .labels import NAME_LENGTH, axis_label
from .mechanisms import draw_bars, side_by_side
from .style import INK, keys_of, legend_below, literal, titled_figure
from .sweep_data import numeric_options, sweep_label, varying
from .width import columns_that_fit

MOST_ROWS = 48


def heat_maps(sweep: SweepResult, pair: tuple[str, str], names: Sequence[str]) -> Figure:
    across, up = pair
    designs = sweep.spread.dropna(subset=list(pair))
    others = varying(sweep, designs, besides=pair)
    subtitle = sweep_label(sweep, across if designs[across].size == sweep.spread[across].count() else up)
    if averaged := [*others, *(["openings"] if designs["games"].max() > 1 else [])]:
        subtitle += f" Each cell is a mean over {option_words(*averaged)}."
    if designs[list(names)].isna().any(axis=None):
        subtitle += " A blank cell has no result."

    columns = 1 if len(names) == 1 or designs[across].nunique() > 8 else columns_that_fit(2, 3.4)
    rows = math.ceil(len(names) / columns)
    panel_height_in = min(4.2, max(2.0, 0.9 + 0.26 * designs[up].nunique()))
    subject = "The market" if len(names) > 1 else result_label(names[0])[0]
    title = f"{subject} against {literal(option_words(*pair), 60)}"
    figure = titled_figure(10, rows * panel_height_in, title, subtitle)
    size_in = (figure.get_figwidth() / columns, panel_height_in)
    for position, name in enumerate(names, 1):
        axes = figure.add_subplot(rows, columns, position)
        cells = designs.groupby([up, across])[name].agg(lambda values: values.mean(skipna=False)).unstack()
        labels = [[literal(value_label(value), NAME_LENGTH) for value in axis] for axis in cells.axes]
        draw_grid(axes, cells.to_numpy(float), labels[0], labels[1], "", size_in=size_in)
        heading = axis_label(*result_label(name), sweep.case)
        axes.set_title(heading.replace(" (", "\n(", 1) if size_in[0] < 4 else heading, loc="left", fontsize=9.5)
        axes.set_xlabel(axis_label(*option_label(across), sweep.case))
        axes.set_ylabel(axis_label(*option_label(up), sweep.case).replace(" (", "\n(", 1))
    return figure


def designs_side_by_side(sweep: SweepResult, names: Sequence[str]) -> Figure:
    """Draw a row for each design. If they are too many, each row pools the values of the numeric options."""
    pooled = numeric_options(sweep) if len(sweep.spread) > MOST_ROWS else []
    options = [name for name in sweep.swept if name not in pooled] or ["recovery"]
    games = sweep.table.groupby(options, dropna=False, sort=False)[list(names)]
    mean, low, high = (games.agg(statistic).reset_index().head(MOST_ROWS) for statistic in ("mean", "min", "max"))
    subtitle = sweep_label(sweep)
    if pooled:
        subtitle += f" A row pools all values of {option_words(*pooled)}."
    if games.ngroups > MOST_ROWS:
        subtitle += f" Shown are the first {MOST_ROWS} of {games.ngroups:,} rows."
    rows = [
        settings_label(row, options) + (" (failed)" if pd.isna(row[names[0]]) else "") for _, row in mean.iterrows()
    ]
    figure = side_by_side(rows, names, sweep.case, subtitle)
    for axes, name in zip(figure.axes, names, strict=True):
        draw_bars(axes, mean[name], "Mean")
        if len(sweep.table) > games.ngroups:
            axes.hlines(mean.index, low[name], high[name], color=INK, linewidth=1.2, label="Lowest to highest game")
    if len(sweep.table) > games.ngroups:
        legend_below(figure, keys_of(figure.axes[0]))
    return figure
