"""Each player's offer, round by round."""

import math

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from ...market.case import Unit
from ..results import RunResult
from ..wording import ending_label, mechanism_label, with_unit
from .style import BLUE, GREEN, INK, ORANGE, literal, new_figure, style_axes

PANEL_WIDTH_IN, PANEL_HEIGHT_IN = 2.5, 1.9
LEFT_IN, RIGHT_IN, TOP_IN, BOTTOM_IN = 0.8, 0.2, 1.05, 0.65
MOST_MARKED_ROUNDS = 40


def trajectories(result: RunResult) -> Figure:
    """Draw a panel for each strategic unit, with its true cost, the ε band and the cycle."""
    units = [unit for unit in result.case.units if unit.strategic] or list(result.case.units)
    columns = len(units) if len(units) <= 3 else math.ceil(math.sqrt(1.2 * len(units)))
    rows = math.ceil(len(units) / columns)
    width = LEFT_IN + RIGHT_IN + PANEL_WIDTH_IN * max(columns, 3)
    height = TOP_IN + BOTTOM_IN + PANEL_HEIGHT_IN * rows
    # Fixed margins draw several times faster than a layout engine.
    figure = new_figure(width, height)
    margins = (LEFT_IN / width, BOTTOM_IN / height, 1 - RIGHT_IN / width, 1 - TOP_IN / height)
    figure.subplots_adjust(*margins, wspace=0.22, hspace=0.42)
    for position, unit in enumerate(units, 1):
        _draw_panel(figure.add_subplot(rows, columns, position), result, unit)

    title = f"{literal(result.case.name, 24)}, recovery {literal(mechanism_label(result.mechanism), 32)}"
    figure.suptitle(f"{title}: {ending_label(result.cycle, result.rounds_played)}", y=1 - 0.12 / height, fontsize=11)
    figure.supxlabel("Round", y=0.1 / height, fontsize=10)
    figure.supylabel(literal(with_unit("Offer", "{money}/MWh", result.case.currency)), x=0.12 / width, fontsize=10)
    figure.legend(
        *figure.axes[0].get_legend_handles_labels(),
        loc="upper center",
        bbox_to_anchor=(0.5, 1 - 0.36 / height),
        ncols=4,
        frameon=False,
        fontsize=9,
    )
    return figure


def _draw_panel(axes: Axes, result: RunResult, unit: Unit) -> None:
    offers = result.offers[result.offers["unit"] == unit.name]
    last, cost = result.rounds_played, unit.cost_per_mwh
    few = last <= MOST_MARKED_ROUNDS
    line = {"marker": "o", "markersize": 2.5, "linewidth": 1.2} if few else {"linewidth": 0.8}
    axes.plot(offers["round"], offers["offer"], color=BLUE, label="Offer", zorder=3, **line)
    axes.axhline(cost, color=INK, linestyle="--", linewidth=0.9, label="True cost")
    if (epsilon := result.options.get("epsilon")) is not None:
        top = min(cost + epsilon, max(cost, result.options.get("price_cap") or math.inf))
        axes.axhspan(cost, top, color=GREEN, alpha=0.15, linewidth=0, label="ε band")
    if result.cycle:
        name = "Equilibrium" if result.cycle.period == 1 else "Cycle"
        axes.axvspan(result.cycle.first_round - 0.5, last + 0.5, color=ORANGE, alpha=0.25, linewidth=0, label=name)
    axes.set_title(literal(unit.name, 24), fontsize=9, y=1.0)
    axes.set_xlim(0.5, last + 0.5)
    axes.xaxis.set_major_locator(MaxNLocator(4, integer=True, min_n_ticks=1, steps=[1, 2, 5, 10]))
    axes.yaxis.set_major_locator(MaxNLocator(4, steps=[1, 2, 5, 10]))
    style_axes(axes)
