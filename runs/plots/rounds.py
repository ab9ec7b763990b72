"""What each round brings producers and costs consumers."""

import math

from matplotlib.figure import Figure

from ..games.result import RunResult
from ..labels import result_label
from .labels import axis_label, game_label, mean_label
from .marks import enlarge_dots, plot_by_round, rounds_axis, shade_cycle
from .style import INK, keys_of, legend_below, round_ticks, style_axes, thousands, titled_figure


def shown_figures(result: RunResult) -> list[str]:
    """Return the figures to draw. A rule that sets no prices has no uplift, so consumer payment takes its place."""
    paid = "consumer_payment" if math.isnan(result.total_uplift_per_mwh) else "total_uplift_per_mwh"
    return ["producer_surplus", paid, "cost_increase_pct"]


def figures_by_round(result: RunResult) -> Figure:
    rounds, shown = result.rounds, shown_figures(result)
    names = [*shown, "nash_gap"] if rounds["nash_gap"].notna().any() else shown
    figure = titled_figure(9, 0.8 + 1.5 * len(names), "Surplus and uplift by round", f"{game_label(result)}.")
    panels = figure.subplots(len(names), sharex=True)
    counted = result.burn_in + 0.5, result.rounds_played + 0.5
    for axes, name in zip(panels, names, strict=True):
        plot_by_round(axes, rounds, name, "Each round")
        if name in shown:
            mean = [round(getattr(result, name), 6)] * 2
            axes.plot(
                counted, mean, color=INK, linestyle="--", linewidth=1, zorder=5, label=mean_label(result).capitalize()
            )
        else:
            axes.axhline(0, color=INK, linewidth=0.6)  # where an equilibrium would be
        shade_cycle(axes, result)
        axes.set_ylabel(axis_label(*result_label(name), result.case).replace(" (", "\n(", 1))
        round_ticks(axes.yaxis, 5)
        thousands(axes.yaxis)
        style_axes(axes)
    rounds_axis(panels[-1], result, 10)
    panels[-1].set_xlabel("Round")
    legend_below(figure, keys_of(panels[0]))
    enlarge_dots(figure.legends[0])
    figure.align_ylabels()
    return figure
