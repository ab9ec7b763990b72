"""One round on a network: prices by bus and hour, and how full the lines are."""

import math
from functools import partial
from typing import cast

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ..games.result import RunResult
from ..games.scenarios import day_label, day_rows
from .heat_map import draw_grid
from .labels import NAME_LENGTH, axis_label, game_label
from .network_map import FULL_PCT, can_be_mapped, loading_pct, network_map
from .style import BLUE, PALETTE, VERMILION, Chart, legend_below, literal, round_ticks, style_axes, titled_figure
from .width import is_narrow

MOST_CURVES, MOST_ROWS = 6, 25
WIDTH_IN, ROW_IN = 9, 0.2


def network_charts(result: RunResult, number: int, scenario: str | None) -> dict[str, Chart]:
    if not result.case.lines:
        return {}
    day, shown = day_label(number, scenario), (result, number, scenario)
    caption = f"The prices of {day}. Buses have different prices when full lines stand between them."
    charts = {"bus-prices": Chart("Prices by bus", caption, partial(prices_by_bus, *shown))}
    if loading_pct(day_rows(result.flows, number, scenario)).notna().any():
        caption = f"Each line's flow in {day}, as a share of its limit in that direction."
        charts["loading"] = Chart("Loading of the lines", caption, partial(line_loading, *shown))
    if can_be_mapped(result.case):
        caption = f"The hour of {day} in which prices are furthest apart."
        charts["map"] = Chart("The network", caption, partial(network_map, *shown))
    return charts


def prices_by_bus(result: RunResult, number: int, scenario: str | None = None) -> Figure:
    prices = day_rows(result.bus_prices, number, scenario).pivot(index="bus", columns="hour", values="price")
    prices = prices.loc[prices.mean(axis=1).round(6).sort_values(kind="stable").index]
    title, label = f"Prices by bus in {day_label(number, scenario)}", axis_label("Price", "{money}/MWh", result.case)
    if len(prices) > MOST_CURVES or len(prices.columns) == 1:
        axes = _panel(len(prices), title, f"{game_label(result)}. The dearest bus is at the top.")
        return _draw_rows(axes, prices, label)
    figure = titled_figure(WIDTH_IN, 3.6, title, f"{game_label(result)}.")
    axes, edges_h = figure.subplots(), np.arange(len(prices.columns) + 1) * result.case.period_h
    # Thinner curves lie on thicker ones, so that buses with one price can all be seen.
    for (bus, row), color, width in zip(prices.iterrows(), PALETTE, np.linspace(7, 1.5, len(prices)), strict=False):
        axes.stairs(row, edges_h, baseline=None, color=color, linewidth=width, label=literal(str(bus), NAME_LENGTH))
    axes.update_datalim([(0, 0)])
    axes.set(xlabel="Time (h)", ylabel=label, xlim=(0, edges_h[-1]))
    round_ticks(axes.xaxis, 6 if is_narrow() else 12, whole=edges_h[-1] >= 2)
    style_axes(axes)
    legend_below(figure, axes.patches[::-1])
    return figure


def line_loading(result: RunResult, number: int, scenario: str | None = None) -> Figure:
    flows = day_rows(result.flows, number, scenario)
    loading = flows.assign(pct=loading_pct(flows)).pivot(index="line", columns="hour", values="pct").dropna(how="all")
    order = pd.DataFrame({"most": loading.max(axis=1), "mean": loading.mean(axis=1)}).round(4)
    fullest = loading.loc[order.sort_values(["most", "mean"], kind="stable").index[-MOST_ROWS:]]
    lines = flows["line"].nunique()
    note = f" These are the {len(fullest)} fullest of {lines:,} lines." if len(fullest) < lines else ""
    title = f"Loading of the lines in {day_label(number, scenario)}"
    axes = _panel(len(fullest), title, f"{game_label(result)}. Red marks a line at its limit.{note}")
    figure, is_full = _draw_rows(axes, fullest, "Flow (% of limit)", (0, 100)), fullest.to_numpy() >= FULL_PCT
    for row in np.flatnonzero(is_full.any(axis=1)).tolist():
        if len(fullest.columns) == 1:
            axes.patches[row].set_facecolor(VERMILION)
        else:
            edges = np.flatnonzero(np.diff(is_full[row], prepend=False, append=False)).reshape(-1, 2)
            spans = [(start - 0.5, end - start) for start, end in edges]
            axes.broken_barh(spans, (row - 0.5, 1), facecolor="none", edgecolor=VERMILION, linewidth=1.6)
    return figure


def _panel(rows: int, title: str, subtitle: str) -> Axes:
    return titled_figure(WIDTH_IN, 1.4 + ROW_IN * min(rows, MOST_ROWS), title, subtitle).add_subplot()


def _draw_rows(axes: Axes, table: pd.DataFrame, label: str, ends: tuple[float, float] | None = None) -> Figure:
    """Draw several hours as colours, and a single one as bars."""
    figure, names = cast(Figure, axes.figure), [literal(str(name), NAME_LENGTH) for name in table.index]
    if len(table.columns) == 1:
        axes.barh(range(len(names)), table.iloc[:, 0], 0.8 if len(names) <= MOST_ROWS else 1, color=BLUE)
        named = range(len(names))[:: -math.ceil(len(names) / MOST_ROWS)]
        axes.set_yticks(named, [names[row] for row in named])
        axes.set(xlabel=label)
        style_axes(axes, grid="x")
    else:
        hours, size_in = [str(hour) for hour in table.columns], (figure.get_figwidth(), figure.get_figheight() - 0.7)
        draw_grid(axes, table.to_numpy(float), names, hours, label, size_in=size_in, ends=ends)
        axes.set(xlabel="Hour", xlim=(-0.5, len(hours) - 0.5))
    axes.set_ylim(-0.5, len(names) - 0.5)
    return figure
