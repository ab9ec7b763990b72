"""Why pricing rules differ: least cost against demand, its convex hull, and each rule's price."""

from __future__ import annotations

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ..days.price_tables import PriceTables
from ..labels import with_unit
from .pricing import PANEL_HEIGHT_IN, WIDTH_IN, equal_rules, padded, panel_columns, panel_rows, price_panels
from .style import BLUE, FAINT, INK, LEGEND, ORANGE, literal, round_ticks, style_axes, thousands, titled_figure

COST_HEIGHT_IN = 3.0
DOTS: dict[str, Any] = {"marker": "o", "markersize": 1.8, "linewidth": 0.6}
SHOWN_QUANTILE = 0.97  # a rule that spreads a start cost over very little output would flatten all the others


def cost_against_demand(result: PriceTables) -> Figure:
    curve, case = result.cost_curve, result.case
    assert curve is not None and result.hour is not None
    across = "Demand (MW)" if case.periods == 1 else f"Demand in hour {result.hour} (MW)"
    groups, costs = equal_rules(curve, ["energy_price"]), curve.drop_duplicates("demand_mw")
    hull = costs.dropna(subset="hull_cost")
    slope = (hull["hull_cost"].diff() / hull["demand_mw"].diff() / case.period_h).bfill()
    shown = pd.concat([rows["energy_price"] for rows in groups.values()])
    low, high = padded(min(shown.min(), slope.min()), max(shown.quantile(SHOWN_QUANTILE), slope.max()))
    subtitle = (
        f"{case.name}. Fixed costs and minimum outputs lift the least cost above its convex hull. Where they do, no "
        "price makes every unit content with its schedule, and the rules differ. Each dot is one clearing. "
        "The dotted line is the case's own demand."
    )
    subtitle += " Triangles are prices above the scale." if shown.max() > high else ""
    columns = panel_columns()
    heights_in = ([COST_HEIGHT_IN] if columns > 1 else [2.2, 2.2]) + [PANEL_HEIGHT_IN] * panel_rows(len(groups))
    figure = titled_figure(WIDTH_IN, 0.8 + sum(heights_in), "Least cost against demand", subtitle)
    grid = figure.add_gridspec(len(heights_in), columns, height_ratios=heights_in)
    level, gap = (grid[0, :-1], grid[0, -1]) if columns > 1 else (grid[0], grid[1])
    _draw_costs(figure.add_subplot(level), figure.add_subplot(gap), costs, case.currency, across)
    panels = price_panels(figure, grid, list(groups), across, case.currency)
    for axes, rows in zip(panels, groups.values(), strict=True):
        axes.step(hull["demand_mw"], slope, color=ORANGE, linewidth=1.2, label="Slope of the hull")
        axes.plot(rows["demand_mw"], rows["energy_price"], color=BLUE, label="The rule's price", **DOTS)
        beyond = rows.loc[rows["energy_price"] > high, "demand_mw"]
        axes.plot(beyond, np.full(len(beyond), high), "^", color=BLUE, markersize=3, clip_on=False, in_layout=False)
        axes.set_ylim(low, high)
    for axes in figure.axes:
        axes.sharex(figure.axes[0])
        axes.axvline(case.demand_mw[result.hour - 1], color=FAINT, linestyle=":", linewidth=1)
    round_ticks(figure.axes[0].xaxis, 5)
    figure.legend(*figure.axes[-1].get_legend_handles_labels(), loc="outside lower center", ncols=2, **LEGEND)
    return figure


def _draw_costs(level: Axes, gap: Axes, costs: pd.DataFrame, currency: str, across: str) -> None:
    hull = costs.dropna(subset="hull_cost")
    level.plot(hull["demand_mw"], hull["hull_cost"], color=ORANGE, linewidth=2, label="Convex hull")
    level.plot(costs["demand_mw"], costs["least_cost"], color=INK, label="Least cost", **DOTS)
    level.legend(loc="upper left", **LEGEND)
    gap.plot(costs["demand_mw"], (costs["least_cost"] - costs["hull_cost"]).round(3), color=INK, **DOTS)
    for axes, label in ((level, "Cost"), (gap, "Duality gap: cost less hull")):
        axes.set(xlabel=across, ylabel=literal(with_unit(label, "{money}", currency)))
        style_axes(axes)
        thousands(axes.yaxis)
