"""The players' offers, round by round."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ...agents.levers.base import Dial
from ...market.case import Unit
from ..games.result import RunResult
from .labels import NAME_LENGTH, axis_label, game_label
from .marks import BAND, MOST_MARKED_ROUNDS, epsilon_band, largest, players, plot_by_round, rounds_axis, shade_cycle
from .panels import MOST_PANELS, unit_panels
from .style import INK, VERMILION, literal, style_axes, titled_figure
from .width import is_narrow

ROW_IN = 0.155


def trajectories(result: RunResult) -> Figure:
    """Draw a panel for each strategic unit, with its true cost, the ε band and the cycle."""
    offers = result.offers.groupby("unit")
    truths = {lever.column: lever.truth for lever in result.levers if isinstance(lever, Dial)}

    def draw(axes: Axes, unit: Unit) -> None:
        own = offers.get_group(unit.name)
        plot_by_round(axes, own, "offer", "Offer")
        if len(untrue := own[(own[list(truths)] != pd.Series(truths, dtype=float)).any(axis=1)]):
            look: dict[str, Any] = {"markersize": 4 if len(own) <= MOST_MARKED_ROUNDS else 2, "mew": 0, "zorder": 3}
            axes.plot(untrue["round"], untrue["offer"], "^", color=INK, label="With another lever", **look)
        axes.axhline(unit.cost_per_mwh, color=INK, linestyle="--", linewidth=0.9, label="True cost")
        if band := epsilon_band(result, unit):
            axes.axhspan(*band, **BAND)
        shade_cycle(axes, result)
        rounds_axis(axes, result, 4)

    return unit_panels(
        players(result),
        draw,
        title="Offers by round",
        subtitle=game_label(result),
        x_label="Round",
        y_label=axis_label("Offer", "{money}/MWh", result.case),
    )


def markups(result: RunResult) -> Figure:
    """Draw all players on one colour scale, which shows who moves together however many they are."""
    units, note = largest(players(result), MOST_PANELS)
    names = [unit.name for unit in units]
    offers = result.offers.pivot(index="unit", columns="round", values="offer").loc[names]
    markup = offers.to_numpy(float) - np.array([[unit.cost_per_mwh] for unit in units])

    height_in = 1.0 + max(1.6, ROW_IN * len(units))
    figure = titled_figure(9, height_in, "Markups by round", f"{game_label(result)}.{note}")
    axes = figure.add_subplot()
    extent = (0.5, result.rounds_played + 0.5, len(units) - 0.5, -0.5)
    image = axes.imshow(markup, cmap="cividis", aspect="auto", extent=extent, interpolation="none")
    image.set_clim(min(0, markup.min()), max(markup.max(), 1e-3) if markup.any() else 1)
    axes.set_yticks(range(len(units)), [literal(name, 12 if is_narrow() else NAME_LENGTH) for name in names])
    axes.set(xlabel="Round", ylabel="Unit, by rising cost")
    rounds_axis(axes, result, 10)
    style_axes(axes)
    axes.grid(visible=False)
    if result.cycle:
        axes.axvline(result.cycle.first_round - 0.5, color=VERMILION, linewidth=1.5)
        words = "The rounds right of\nthe red line repeat" if is_narrow() else "The rounds right of the red line repeat"
        axes.set_title(words, loc="right", fontsize=8.5, color=VERMILION)
    bar = figure.colorbar(image, shrink=min(1.0, 3 / height_in), anchor=(0, 1), pad=0.02)
    bar.set_label(axis_label("Offer above cost", "{money}/MWh", result.case), fontsize=9)
    bar.ax.tick_params(labelsize=8)
    return figure
