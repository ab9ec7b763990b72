"""Where each unit's profit comes from, and why a player offers what it does."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ...agents.levers.base import Dial
from ...market.case import Unit
from ..games.result import RunResult
from ..games.scenarios import counted_means
from .labels import NAME_LENGTH, axis_label, game_label, mean_label, rivals_label
from .marks import BAND, epsilon_band, largest
from .panels import unit_panels
from .style import (
    BLUE,
    FAINT,
    INK,
    ORANGE,
    VERMILION,
    keys_of,
    legend_below,
    literal,
    round_ticks,
    style_axes,
    thousands,
    titled_figure,
)
from .width import is_narrow

MOST_BARS = 80  # of the strategic units, and of the others
PARTS = ["market_profit", "recovery_payment", "profit"]
MOST_LINES = 25


def profit_by_unit(result: RunResult) -> Figure:
    """Draw each unit's profit. Strategic units get their own scale, since one base-load plant can dwarf them."""
    groups, notes = {}, ""
    for heading, strategic in (("Strategic units", True), ("Units that offer their cost", False)):
        units, note = largest([unit for unit in result.case.units if unit.strategic == strategic], MOST_BARS)
        if units:
            groups[heading], notes = [unit.name for unit in units], notes + note
    row_in = 0.26 if sum(map(len, groups.values())) <= 20 else 0.155
    heights_in = [row_in * (len(names) + 0.4) for names in groups.values()]
    title = f"Profit by unit, {mean_label(result)}"
    figure = titled_figure(9, 0.45 + sum(heights_in) + 0.85 * len(groups), title, f"{game_label(result)}.{notes}")
    panels = figure.subplots(len(groups), height_ratios=heights_in, squeeze=False)[:, 0]
    accounts = counted_means(result, result.settlements, "unit", PARTS).round(3)
    for axes, (heading, names) in zip(panels, groups.items(), strict=True):
        _draw_bars(axes, accounts.loc[names])
        axes.set_title(heading, loc="left", fontsize=9.5)
        axes.set_xlabel(axis_label("Profit", "{money}", result.case))
    legend_below(figure, keys_of(panels[0]))
    return figure


def _draw_bars(axes: Axes, accounts: pd.DataFrame) -> None:
    rows = np.arange(len(accounts))
    market, recovery, profit = (accounts[part].to_numpy() for part in PARTS)
    axes.barh(rows, market, 0.7, color=BLUE, label="Market profit")
    axes.barh(rows, recovery, 0.7, np.where(market * recovery > 0, market, 0), color=ORANGE, label="Recovery payment")
    axes.plot(profit, rows, "D", color=INK, markeredgecolor="white", markersize=5.5, label="Profit after recovery")
    axes.axvline(0, color=INK, linewidth=0.8)
    axes.set_yticks(rows, [literal(name, 14 if is_narrow() else NAME_LENGTH) for name in accounts.index])
    axes.use_sticky_edges = False
    if not accounts.any(axis=None):
        axes.set_xlim(-1, 1)
    axes.set_ylim(len(rows) - 0.3, -0.7)
    round_ticks(axes.xaxis, 3 if is_narrow() else 8)
    thousands(axes.xaxis)
    style_axes(axes, grid="x")


def _lines_of(curve: pd.DataFrame, dials: list[str]) -> tuple[pd.DataFrame, pd.DataFrame, list[pd.DataFrame]]:
    """Return the chosen point, a line of prices through it, and the best of the other lines."""
    earlier_blocks = [name for name in curve.columns if name.startswith("markup_")][:-1]
    keys = [name for name in ("varies", *dials, *earlier_blocks) if name in curve]
    lines = [line for _, line in curve.groupby(keys, sort=False, dropna=False)] if keys else [curve]
    lines.sort(key=lambda line: (not line["chosen"].any(), -len(line), -line["payoff"].max()))
    own, *others = (line.sort_values("offer", kind="stable") for line in lines[:MOST_LINES])
    return own[own["chosen"]], own, others


def profit_curves(result: RunResult) -> Figure:
    """Draw the profit that each player would make at each of its prices, and mark its last offer."""
    has_firms = (result.curves["player"] != result.curves["unit"]).any()
    curves = dict(list(result.curves.groupby("unit")))
    dials = [lever.column for lever in result.levers if isinstance(lever, Dial)]

    def draw(axes: Axes, unit: Unit) -> None:
        curve = curves[unit.name].round(6)
        chosen, curve, others = _lines_of(curve, dials)
        for other in others:
            axes.plot(other["offer"], other["profit"], ":", color=FAINT, lw=1, label="With other levers or blocks")
        axes.plot(curve["offer"], curve["profit"], color=BLUE, linewidth=1.2, label="Profit after recovery", zorder=3)
        axes.plot(curve["offer"], curve["market_profit"], color=ORANGE, linewidth=3, alpha=0.7, label="Market profit")
        axes.plot(chosen["offer"], chosen["payoff"], "o", color=VERMILION, mec="white", label="Chosen", zorder=5)
        axes.axhline(0, color=INK, linewidth=0.6)
        if band := epsilon_band(result, unit):
            axes.axvspan(*band, **BAND)
        axes.update_datalim([(unit.cost_per_mwh, 1)])  # gives an idle unit's flat line a scale
        axes.margins(0.06, 0.1)

    return unit_panels(
        [unit for unit in result.case.units if unit.name in curves],
        draw,
        title=f"What each offer promised in round {result.rounds_played:,}",
        subtitle=f"{game_label(result)}. Each curve is against {rivals_label(result)}",
        x_label=axis_label("Own offer", "{money}/MWh", result.case),
        y_label=axis_label("Profit of the unit's firm" if has_firms else "Profit", "{money}", result.case),
    )
