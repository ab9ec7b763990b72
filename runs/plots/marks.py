"""What several figures of a game have in common: the axis of rounds, the cycle and the ε band."""

from typing import Any

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.legend import Legend

from ...market.case import Unit
from ..games.result import RunResult
from .style import BLUE, GREEN, ORANGE, VERMILION, round_ticks, thousands
from .width import is_narrow

MOST_MARKED_ROUNDS, MOST_JOINED_ROUNDS, MOST_PLAIN_ROUNDS = 40, 120, 500
BAND: dict[str, Any] = {"color": GREEN, "alpha": 0.16, "linewidth": 0, "label": "ε band"}


def plot_by_round(axes: Axes, table: pd.DataFrame, column: str, label: str) -> None:
    """Draw a line for a short game. A long game gets dots, and a very long one also gets a moving mean."""
    known = table.dropna(subset=column)
    rounds, values = known["round"], known[column].round(6)
    look: dict[str, Any] = {"marker": "o", "markersize": 2.5, "linewidth": 1.2}
    if len(known) > MOST_PLAIN_ROUNDS:
        look = {"marker": "o", "markersize": 1.4, "mew": 0, "linestyle": "none", "alpha": 0.4, "rasterized": True}
    elif len(known) > MOST_JOINED_ROUNDS:
        look |= {"markersize": 2, "mew": 0, "linestyle": "none"}
    elif len(known) < len(table):  # measured only now and then
        look |= {"markersize": 4.5, "linestyle": "none", "clip_on": False}
    elif len(known) > MOST_MARKED_ROUNDS:
        look = {"linewidth": 0.8}
    axes.plot(rounds, values, color=BLUE, label=label, zorder=3, **look)
    if len(known) > MOST_PLAIN_ROUNDS:
        trend = values.rolling(len(known) // 25, center=True).mean()
        axes.plot(rounds, trend, color=VERMILION, linewidth=1.2, label="Moving mean", zorder=4)


def enlarge_dots(legend: Legend) -> None:
    """Enlarge the dots in a legend. Those of a long game are too small to be seen alone."""
    for key in legend.get_lines():
        key.set(markersize=max(3.5, key.get_markersize()), alpha=1)


def rounds_axis(axes: Axes, result: RunResult, ticks: int) -> None:
    axes.set_xlim(0.5, result.rounds_played + 0.5)
    round_ticks(axes.xaxis, min(ticks, 5) if is_narrow() else ticks, whole=True)
    thousands(axes.xaxis)


def shade_cycle(axes: Axes, result: RunResult) -> None:
    if result.cycle:
        name = "Steady" if result.cycle.period == 1 else "Cycle"
        edges = (result.cycle.first_round - 0.5, result.rounds_played + 0.5)
        axes.axvspan(*edges, color=ORANGE, alpha=0.16, linewidth=0, label=name)


def epsilon_band(result: RunResult, unit: Unit) -> tuple[float, float] | None:
    """Return the offers within ε of the unit's cost and below the cap, if the mechanism has an ε."""
    if (epsilon := result.options.get("epsilon")) is None:
        return None
    cost, cap = unit.cost_per_mwh, result.options.get("price_cap")
    return cost, cost + epsilon if cap is None else min(cost + epsilon, max(cost, cap))


def players(result: RunResult) -> list[Unit]:
    """Return the strategic units, or all units if none is."""
    return [unit for unit in result.case.units if unit.strategic] or list(result.case.units)


def largest(units: list[Unit], most: int) -> tuple[list[Unit], str]:
    """Return as many units as a figure has room for, in their order, and a sentence that says if some are left out."""
    kept = {unit.name for unit in sorted(units, key=lambda unit: -unit.max_mw)[:most]}
    note = f" Shown are the {most} largest of {len(units):,} units." if len(units) > most else ""
    return [unit for unit in units if unit.name in kept], note
