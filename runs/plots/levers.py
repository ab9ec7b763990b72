"""What the players do with their levers: offers by hour and round, and the path of each dial."""

from functools import partial

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import Normalize, TwoSlopeNorm
from matplotlib.figure import Figure

from ...agents.levers.base import Dial
from ...market.case import Unit
from ..games.result import RunResult
from ..terms import LEVERS
from .labels import axis_label, game_label
from .marks import players, plot_by_round, rounds_axis, shade_cycle
from .panels import unit_panels
from .style import INK, Chart, round_ticks

BAR_IN = (2.6, 0.11)


def lever_charts(result: RunResult) -> dict[str, Chart]:
    charts = {}
    for lever in result.levers:
        if lever.by_period:
            caption = "Each column is one round's offer. A low markup in some hours can keep a unit on for dear ones."
            charts["hours"] = Chart("Markups by hour and round", caption, partial(markups_by_hour, result))
        if isinstance(lever, Dial):
            title = f"{LEVERS[lever.option].label} by round"
            caption = f"{LEVERS[lever.option].meaning} This shows what each player chose, against the truth."
            charts[lever.option.replace("_", "-")] = Chart(title, caption, partial(dial_by_round, result, lever))
    return charts


def markups_by_hour(result: RunResult) -> Figure:
    """Draw a panel for each strategic unit, all on one colour scale."""
    offers = result.hourly_offers.groupby(["unit", "hour", "round"])["offer"].mean()
    markups = {unit.name: offers[unit.name].unstack().to_numpy(float) - unit.cost_per_mwh for unit in players(result)}
    low, high = min(map(np.nanmin, markups.values())), max(1e-3, *map(np.nanmax, markups.values()))
    scale, colours = (TwoSlopeNorm(0, low, high), "RdBu_r") if low < -1e-6 else (Normalize(0, high), "cividis")

    def draw(axes: Axes, unit: Unit) -> None:
        hours, rounds = markups[unit.name].shape
        extent = (0.5, rounds + 0.5, 0.5, hours + 0.5)
        axes.imshow(
            markups[unit.name], colours, scale, aspect="auto", interpolation="none", origin="lower", extent=extent
        )
        rounds_axis(axes, result, 4)
        round_ticks(axes.yaxis, 5, whole=True)

    title, subtitle = "Markups by hour and round", game_label(result)
    figure = unit_panels(players(result), draw, title=title, subtitle=subtitle, x_label="Round", y_label="Hour")
    for axes in figure.axes:
        axes.grid(visible=False)
    for legend in list(figure.legends):  # the colour bar takes its place
        legend.remove()
    (width_in, height_in), first = figure.get_size_inches(), figure.axes[0]
    corner = first.get_position()
    place = (corner.x0, corner.y1 + 0.42 / height_in, min(BAR_IN[0] / width_in, 0.4), BAR_IN[1] / height_in)
    bar = figure.colorbar(first.images[0], figure.add_axes(place), orientation="horizontal")
    bar.ax.set_xscale("linear")
    bar.ax.tick_params(labelsize=8, length=2, pad=1)
    label = axis_label("Markup", "{money}/MWh", result.case)
    bar.ax.text(1.04, 0.5, label, transform=bar.ax.transAxes, va="center", fontsize=9)
    return figure


def dial_by_round(result: RunResult, dial: Dial) -> Figure:
    offers, name = result.offers.groupby("unit"), dial.label.capitalize()
    low, high = min(dial.truth, *dial.values), max(dial.truth, *dial.values)

    def draw(axes: Axes, unit: Unit) -> None:
        plot_by_round(axes, offers.get_group(unit.name), dial.column, name)
        axes.axhline(dial.truth, color=INK, linestyle="--", linewidth=0.9, label="The truth")
        axes.set_ylim(low - 0.08 * (high - low), high + 0.08 * (high - low))
        shade_cycle(axes, result)
        rounds_axis(axes, result, 4)

    title = f"{LEVERS[dial.option].label} by round"
    y_label = axis_label(name, dial.unit, result.case) if dial.unit else name
    return unit_panels(
        players(result), draw, title=title, subtitle=game_label(result), x_label="Round", y_label=y_label
    )
