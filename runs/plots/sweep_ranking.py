"""A sweep's designs across its conditions: their order, each condition, and a design's parameter as a curve."""

import textwrap
from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from ...market.stack import Floats
from ..labels import ROUND_LIMIT_NOTE, result_label, value_label
from ..sweeps.result import SweepResult
from ..sweeps.words import design_name, option_label, option_words
from .labels import axis_label
from .mechanisms import rows_of_panels
from .style import (
    BLUE,
    FAINT,
    INK,
    PALETTE,
    VERMILION,
    keys_of,
    legend_below,
    literal,
    round_ticks,
    style_axes,
    thousands,
    titled_figure,
)
from .sweep_data import MOST_LINES, marked_name, sweep_label
from .sweep_lines import CUT_SHORT, LOWEST, MARKERS, MOST_MARKED_VALUES, option_axis
from .width import figure_width_in, is_narrow

MOST_DESIGNS = 30
LINE_COLORS = [color for color in PALETTE if color != VERMILION]  # that is the baseline's


def ranked_designs(sweep: SweepResult) -> Figure:
    """Draw a row for each design: its level in each condition, and its distance from the leader."""
    grid, (designs, note) = sweep.comparison, _best_and_baseline(sweep, MOST_DESIGNS)
    levels, rows = _levels(sweep)[designs.index], np.arange(len(designs))
    labels = [_level_label(sweep), _behind_label(sweep)]
    figure = rows_of_panels("The designs in order", sweep_label(sweep) + note, _names(designs), labels, panel_in=3.2)
    level, behind = figure.axes
    if grid.has_truthful:
        level.axvline(0, color=INK, linewidth=0.8)
    dots: dict[str, Any] = {"color": BLUE, "alpha": 0.45, "markersize": 4, "mew": 0}
    level.plot(levels.ravel(), np.repeat(rows, levels.shape[1]), "o", label="One condition", **dots)
    level.plot(grid.mean(levels), rows, "D", color=INK, markersize=4.5, label="Mean")
    behind.axvline(0, color=INK, linewidth=0.8)
    behind.hlines(rows, designs["behind_low"], designs["behind_high"], color=VERMILION, label="95 % interval")
    behind.plot(designs["behind"], rows, "D", color=INK, markersize=4.5)
    legend_below(figure, [*keys_of(level), *keys_of(behind)])
    return figure


def across_conditions(sweep: SweepResult) -> Figure:
    """Draw a line for each of the best designs. Where lines cross, the order depends on the condition."""
    grid, (designs, note) = sweep.comparison, _best_and_baseline(sweep, MOST_LINES - 1)
    levels, _, groups = grid.by_group(_levels(sweep)[designs.index], grid.situations)
    note += " Each point is a mean over the openings." * (len(groups) < len(grid.weights))
    figure = titled_figure(9, 4.4, "The designs under each condition", sweep_label(sweep) + note)
    axes, first = figure.add_subplot(), groups.iloc[:, 0]
    if is_numeric := groups.shape[1] == 1 and first.dtype.kind in "if" and first.notna().all():
        order = np.argsort(first.to_numpy())
        x = first.to_numpy(float)[order]
    else:
        order, x = np.arange(len(groups)), np.arange(len(groups), dtype=float)
    size, colors = 4 if len(groups) <= MOST_MARKED_VALUES else 1.5, iter(LINE_COLORS)
    for name, is_baseline, values, marker in zip(_names(designs), designs["baseline"], levels, MARKERS, strict=False):
        color = VERMILION if is_baseline else next(colors)
        axes.plot(x, values[order], color=color, marker=marker, markersize=size, linewidth=1, label=literal(name, 56))
    _level_axis(axes, sweep)
    if is_numeric:
        option_axis(axes, sweep, str(first.name))
    else:
        _name_conditions(axes, groups)
    legend_below(figure, keys_of(axes))
    return figure


def curve(sweep: SweepResult, option: str) -> Figure:
    """Draw the criterion against a parameter, with its band over the conditions, and then how firm the lowest is."""
    grid, levels = sweep.comparison, _levels(sweep)
    lines, note = _lines(sweep, option)
    shape, height_in = ((2, 1), 6.4) if is_narrow() else ((1, 2), 4.3)
    title = f"{result_label(sweep.criterion)[0]} against {literal(option_words(option), 36)}"
    figure = titled_figure(10, height_in, title, sweep_label(sweep) + note)
    level, behind = figure.subplots(*shape)
    for (name, line), color, marker in zip(lines.items(), LINE_COLORS, MARKERS, strict=False):
        x, own, cut_short = line[option].to_numpy(float), levels[line.index], line["round_limit"].to_numpy() > 0
        level.fill_between(x, own.min(axis=1), own.max(axis=1), color=color, alpha=0.18, linewidth=0)
        behind.fill_between(x, line["behind_low"], line["behind_high"], color=color, alpha=0.18, linewidth=0)
        for axes, y in ((level, grid.mean(own)), (behind, line["behind"].to_numpy())):
            size = 3.5 if len(x) <= MOST_MARKED_VALUES else 1
            axes.plot(x, y, color=color, marker=marker, markersize=size, linewidth=1.3, label=literal(name, 56))
            axes.plot(x[cut_short], y[cut_short], marker, color=color, markerfacecolor="white", markersize=size + 1)
            leads = line["rank"].to_numpy() == 1
            axes.plot(x[leads][:1], y[leads][:1], color=color, zorder=4, **LOWEST)
    if (baseline := sweep.baseline_design) is not None and grid.has_result[baseline]:
        name = literal(f"{grid.names[baseline]} (baseline)", 56)
        level.axhline(float(grid.mean(levels[baseline])), color=VERMILION, linewidth=1.3, label=name)
        level.axhspan(levels[baseline].min(), levels[baseline].max(), color=VERMILION, alpha=0.12, linewidth=0)
    _level_axis(level, sweep)
    behind.axhline(0, color=INK, linewidth=0.8)
    behind.set_ylabel(_behind_label(sweep))
    round_ticks(behind.yaxis, 6)
    thousands(behind.yaxis)
    for axes, band in ((level, "lowest to highest condition"), (behind, "95 % interval of the mean")):
        axes.set_title(f"Band: {band}" if grid.sampled else "", loc="left", fontsize=9, color=FAINT)
        option_axis(axes, sweep, option)
    legend_below(figure, [*keys_of(level), *_marks(pd.concat(lines.values()))])
    return figure


def _marks(designs: pd.DataFrame) -> list[Artist]:
    keys: list[Artist] = []
    if (designs["rank"] == 1).any():
        keys.append(Line2D([], [], color=FAINT, label="The leader", **LOWEST))
    if designs["round_limit"].any():
        keys.append(Line2D([], [], color=FAINT, **CUT_SHORT))
    return keys


def _lines(sweep: SweepResult, option: str) -> tuple[dict[str, pd.DataFrame], str]:
    """Split the designs that have this option by their other options, those with the best design first."""
    designs = sweep.ranked.dropna(subset=option)
    others = [name for name in sweep.comparison.design_options if name != option]
    lines = {
        design_name(line.iloc[0][others].to_dict()): line.sort_values(option)
        for _, line in designs.groupby(others, dropna=False, sort=False)
    }
    note = f" Shown are the best {MOST_LINES} of {len(lines):,} lines." if len(lines) > MOST_LINES else ""
    return dict(list(lines.items())[:MOST_LINES]), note


def _best_and_baseline(sweep: SweepResult, most: int) -> tuple[pd.DataFrame, str]:
    ranked = sweep.ranked
    shown = ranked[(np.arange(len(ranked)) < most) | ranked["baseline"]]
    note = f" Shown are the best {most} of {len(ranked):,} designs." if len(shown) < len(ranked) else ""
    return shown, note + f" {ROUND_LIMIT_NOTE}" * bool(shown["round_limit"].any())


def _names(designs: pd.DataFrame) -> Sequence[str]:
    return [marked_name(row) for row in designs.to_dict("records")]


def _levels(sweep: SweepResult) -> Floats:
    """Return the criterion by design and condition, above the truthful market of that condition.

    Days differ far more than designs do, so the plain values would hide the differences between designs.
    """
    grid = sweep.comparison
    levels = grid.values(sweep.criterion) - (grid.truthful(sweep.criterion) if grid.has_truthful else 0.0)
    return np.asarray(levels.round(6))


def _level_label(sweep: SweepResult) -> str:
    name, unit = result_label(sweep.criterion)
    label = axis_label(f"{name} above the truthful market" if sweep.comparison.has_truthful else name, unit, sweep.case)
    return textwrap.fill(label, 26 if is_narrow() else 32)


def _behind_label(sweep: SweepResult) -> str:
    return textwrap.fill(axis_label("Behind the leader", result_label(sweep.criterion)[1], sweep.case), 26)


def _level_axis(axes: Axes, sweep: SweepResult) -> None:
    if sweep.comparison.has_truthful:
        axes.axhline(0, color=INK, linewidth=1, linestyle="--", label=literal(sweep.comparison.truthful_name, 56))
    axes.set_ylabel(_level_label(sweep))
    round_ticks(axes.yaxis, 6)
    thousands(axes.yaxis)


def _name_conditions(axes: Axes, conditions: pd.DataFrame) -> None:
    """Label the axis with as many conditions as it has room for."""
    room = int(3.5 * (figure_width_in(9) - 1.2))
    places = range(0, len(conditions), -(-len(conditions) // room))
    names = [literal(", ".join(map(value_label, conditions.iloc[place].dropna())), 22) for place in places]
    is_upright = max(map(len, names)) * len(names) > 2.5 * room
    axes.set_xticks(places, names, rotation=90 if is_upright else 0)
    labels = (option_label(name)[0] for name in conditions.columns)
    axes.set_xlabel(literal(", ".join(labels), 36 if is_narrow() else 80))
    style_axes(axes)
