"""A sweep's figures, and its cycles, against one option."""

import math
from collections.abc import Sequence
from typing import Any

import pandas as pd
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from matplotlib.ticker import LogLocator, NullLocator

from ..labels import result_label
from ..sweeps.columns import CRITERIA
from ..sweeps.result import SweepResult
from ..sweeps.words import option_label, option_words
from .labels import axis_label
from .style import (
    BLUE,
    FAINT,
    INK,
    PALETTE,
    legend_below,
    literal,
    round_ticks,
    style_axes,
    thousands,
    titled_figure,
)
from .sweep_data import lines_along, sweep_label
from .width import columns_that_fit, is_narrow

MARKERS = "os^Dv<"  # so that lines differ in more than colour
MOST_MARKED_VALUES = 45
LOWEST: dict[str, Any] = {"marker": "*", "markersize": 12, "markeredgecolor": INK, "mew": 0.7, "linestyle": "none"}
CUT_SHORT: dict[str, Any] = {"marker": "o", "mfc": "white", "ms": 4.5, "ls": "none", "label": "A game had no cycle"}


def figures_along(sweep: SweepResult, option: str, names: Sequence[str]) -> Figure:
    """Draw each figure's mean over the openings as a line, and its range as a band."""
    lines, note = lines_along(sweep, sweep.spread, option)
    columns = columns_that_fit(min(len(names), 3), 2.5)
    rows = math.ceil(len(names) / columns)
    subject = "The market" if len(names) > 1 else result_label(names[0])[0]
    size_in = (10, 0.6 + 2.15 * rows) if len(names) > 1 else (7, 2.6 if is_narrow() else 4.2)
    figure = titled_figure(
        *size_in, f"{subject} against {literal(option_words(option), 36)}", sweep_label(sweep, option) + note
    )
    starred = CRITERIA if option in sweep.comparison.design_options else ()  # nobody chooses a condition
    for position, name in enumerate(names, 1):
        axes = figure.add_subplot(rows, columns, position)
        for line, color, marker in zip(lines.values(), PALETTE, MARKERS, strict=False):
            _draw_line(axes, line, option, name, color, marker, is_starred=name in starred)
        axes.set_ylabel(axis_label(*result_label(name), sweep.case))
        if not sweep.table[name].dropna().round(9).any():
            axes.set_ylim(-0.05, 1)
        round_ticks(axes.yaxis, 6)
        thousands(axes.yaxis)
        option_axis(axes, sweep, option)
    figure.align_ylabels()

    designs, color = pd.concat(lines.values()), BLUE if len(lines) == 1 else FAINT
    keys: list[Artist] = []
    if designs["games"].max() > 1:
        keys += [Line2D([], [], color=color, label="Mean over the openings")]
        keys += [Patch(color=color, alpha=0.2, linewidth=0, label="Lowest to highest opening")]
    if set(names) & set(starred):
        keys += [Line2D([], [], color=color, label="Lowest mean", **LOWEST)]
    if designs["round_limit"].any():
        keys += [Line2D([], [], color=color, **CUT_SHORT)]
    _legend(figure, lines, keys)
    return figure


def _draw_line(
    axes: Axes, line: pd.DataFrame, option: str, name: str, color: str, marker: str, *, is_starred: bool
) -> None:
    x, mean, low, high = (line[column].round(9) for column in (option, name, f"{name}_min", f"{name}_max"))
    axes.fill_between(x, low, high, color=color, alpha=0.2, linewidth=0)
    size = 3.5 if len(line) <= MOST_MARKED_VALUES else 1
    axes.plot(x, mean, color=color, marker=marker, markersize=size, linewidth=1.3)
    unfinished = line["round_limit"] > 0
    axes.plot(x[unfinished], mean[unfinished], marker, color=color, markerfacecolor="white", markersize=size + 1)
    if is_starred and mean.notna().any():
        lowest = int(mean.argmin())
        face = "white" if unfinished.iloc[lowest] else color
        axes.plot(x.iloc[lowest], mean.min(), color=color, markerfacecolor=face, zorder=4, **LOWEST)


def cycles_along(sweep: SweepResult, option: str) -> Figure:
    """Draw a mark for each game: how long its cycle is, and how soon it begins."""
    lines, note = lines_along(sweep, sweep.table, option)
    shape, height_in = ((2, 1), 4.6) if is_narrow() else ((1, 2), 3.7)
    title = f"Cycles against {literal(option_words(option), 36)}"
    figure = titled_figure(9, height_in, title, sweep_label(sweep, option) + note)
    labels = {"cycle_period": "Cycle length (rounds)", "cycle_first_round": "First round of the cycle"}
    games = pd.concat(lines.values())
    for axes, (name, label) in zip(figure.subplots(*shape), labels.items(), strict=True):
        for line, color, marker in zip(lines.values(), PALETTE, MARKERS, strict=False):
            axes.plot(line[option], line[name].astype(float), marker, color=color, ms=4.5, alpha=0.55, mew=0)
            unfinished = line.loc[line["ended"] == "round-limit", option]
            axes.plot(unfinished, [0.97] * len(unfinished), "x", color=color, transform=axes.get_xaxis_transform())
        longest = max(10.0, games[name].fillna(1).max())
        axes.set(ylim=(0.8, longest**1.1 * 1.2), yscale="log", ylabel=label)
        axes.yaxis.set_major_locator(LogLocator(subs=(1, 2, 5) if longest < 2000 else (1,)))
        axes.yaxis.set_minor_locator(NullLocator())
        thousands(axes.yaxis)
        option_axis(axes, sweep, option)
    keys: list[Artist] = [Line2D([], [], color=FAINT, marker="o", ms=4.5, mew=0, linestyle="none", label="One game")]
    if (games["ended"] == "round-limit").any():
        keys.append(Line2D([], [], color=FAINT, marker="x", linestyle="none", label="No cycle within the round limit"))
    _legend(figure, lines, keys)
    return figure


def option_axis(axes: Axes, sweep: SweepResult, option: str) -> None:
    values = sweep.table[option].dropna().drop_duplicates()
    if values.min() > 0 and values.max() >= 10 * values.median() >= 50 * values.min():  # such as 0.01, 0.1 and 1
        axes.set_xscale("log")
        axes.xaxis.set_minor_locator(NullLocator())
    else:
        round_ticks(axes.xaxis, 5, whole=bool((values % 1 == 0).all()))
    axes.update_datalim([(values.min(), 0), (values.max(), 0)], updatey=False)  # a failed game leaves a visible gap
    axes.autoscale(axis="x")
    axes.set_xlabel(axis_label(*option_label(option), sweep.case))
    thousands(axes.xaxis)
    style_axes(axes)


def _legend(figure: Figure, lines: dict[str, pd.DataFrame], keys: list[Artist]) -> None:
    named = [
        Line2D([], [], color=color, marker=marker, markersize=4, label=literal(label, 56))
        for label, color, marker in zip(lines, PALETTE, MARKERS, strict=False)
        if label
    ]
    if handles := [*named, *keys]:
        legend_below(figure, handles)
