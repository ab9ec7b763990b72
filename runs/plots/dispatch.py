"""One round, hour by hour: its prices, and who produces."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.colors import to_hex
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from ...market.case import Case, Unit
from ...market.stack import Floats
from ..games.result import RunResult
from ..games.scenarios import day_label, day_rows
from ..labels import count
from .labels import NAME_LENGTH, axis_label, game_label
from .style import (
    BLUE,
    FAINT,
    INK,
    LEGEND,
    PALETTE,
    VERMILION,
    legend_below,
    literal,
    style_axes,
    thousands,
    titled_figure,
)
from .width import is_narrow

# Paul Tol's muted colours, ordered so that neighbours differ in lightness too.
LAYERS = ("#BBBBBB", "#332288", "#88CCEE", "#117733", "#DDCC77", "#882255", "#44AA99", "#AA4499", "#999933", "#CC6677")
COST_BANDS = 7
VISIBLE_MW = 1e-3
RESERVE = "reserve_price"


def prices_and_dispatch(result: RunResult, number: int, scenario: str | None = None) -> Figure:
    case = result.case
    prices, dispatch = (day_rows(table, number, scenario) for table in (result.prices, result.dispatch))
    edges_h = np.arange(len(prices) + 1, dtype=float) * case.period_h
    figure = titled_figure(
        9, 4 if is_narrow() else 5.6, f"Prices and dispatch in {day_label(number, scenario)}", f"{game_label(result)}."
    )
    above, below = figure.subplots(2, sharex=True, height_ratios=(2, 3.4))

    _draw_prices(above, edges_h, prices)
    if number > 1 and len(opening := day_rows(result.prices, 1, scenario)["energy_price"]):
        above.stairs(opening, edges_h, baseline=None, color=FAINT, linestyle=":", label="Energy in round 1")
    _draw_stack(below, edges_h, case, prices, dispatch)

    above.set_ylabel(axis_label("Price", "{money}/MWh", case))
    below.set(xlabel="Time (h)", ylabel="Power (MW)", xlim=(0, edges_h[-1]))
    below.xaxis.set_major_locator(
        MaxNLocator(6 if is_narrow() else 12, steps=[1, 2, 3, 6, 10], integer=edges_h[-1] >= 2)
    )
    keys = {above: above.patches[:], below: below.patches[::-1]}  # the stack's legend reads like the stack
    if is_narrow():
        legend_below(figure, [*keys[above], *keys[below]])
    for axes, handles in keys.items():
        if not is_narrow():
            legend = axes.legend(handles, ["-"] * len(handles), loc="upper left", bbox_to_anchor=(1, 1), **LEGEND)
            for text, handle in zip(legend.get_texts(), handles, strict=True):
                text.set_text(handle.get_label())  # a legend would skip a name that starts with an underscore
        thousands(axes.yaxis)
        style_axes(axes)
    figure.align_ylabels()
    return figure


def _draw_prices(axes: Axes, edges_h: Floats, prices: pd.DataFrame) -> None:
    axes.stairs(prices["energy_price"], edges_h, baseline=None, color=BLUE, linewidth=1.8, label="Energy", zorder=3)
    paid = [column for column in prices.columns if column.startswith(RESERVE) and prices[column].any()]
    for position, column in enumerate(paid):
        label = literal(f"Reserve {column[len(RESERVE) + 1 :]}", NAME_LENGTH)
        color = PALETTE[1 + position % (len(PALETTE) - 1)]
        axes.stairs(prices[column], edges_h, baseline=None, color=color, linewidth=1.3, label=label)
    axes.update_datalim([(0, 0)])


def _draw_stack(axes: Axes, edges_h: Floats, case: Case, prices: pd.DataFrame, dispatch: pd.DataFrame) -> None:
    output_mw = dispatch.pivot(index="hour", columns="unit", values="output_mw")
    if "charge_mw" in dispatch and (charge_mw := dispatch.groupby("hour")["charge_mw"].sum()).max() > VISIBLE_MW:
        axes.stairs(-charge_mw, edges_h, fill=True, facecolor="white", edgecolor=FAINT, hatch="....", label="Charging")
    floor_mw = np.zeros(len(prices))
    for label, color, units in _layers(case, output_mw):
        top_mw = floor_mw + output_mw[[unit.name for unit in units]].sum(axis=1).to_numpy()
        axes.stairs(top_mw, edges_h, baseline=floor_mw, fill=True, color=color, label=label)
        floor_mw = top_mw
    if prices["unserved_mw"].max() > VISIBLE_MW:
        top_mw = floor_mw + prices["unserved_mw"].to_numpy()
        hatched: dict[str, Any] = {"facecolor": "white", "edgecolor": VERMILION, "hatch": "////"}
        axes.stairs(top_mw, edges_h, baseline=floor_mw, fill=True, label="Not served", **hatched)
    axes.stairs(prices["demand_mw"], edges_h, baseline=None, color=INK, linewidth=1.4, label="Demand")
    axes.use_sticky_edges = False
    axes.set_ylim(bottom=None if axes.dataLim.ymin < -VISIBLE_MW else 0)


def _layers(case: Case, output_mw: pd.DataFrame) -> list[tuple[str, str, list[Unit]]]:
    """Return each layer's label, colour and units. If units outnumber the colours, a layer is a band of costs."""
    running = [unit for unit in case.units if output_mw[unit.name].max() > VISIBLE_MW]
    if len(running) <= len(LAYERS):
        colored = case.units if len(case.units) <= len(LAYERS) else running  # a unit keeps its colour in every round
        return [(literal(unit.name, NAME_LENGTH), LAYERS[colored.index(unit)], [unit]) for unit in running]

    stores = [unit for unit in running if unit.reservoir]
    plants = [unit for unit in running if not unit.reservoir]
    costs = sorted({unit.cost_per_mwh for unit in plants})
    bands = np.array_split(costs, min(COST_BANDS, len(costs))) if costs else []
    layers = []
    for position, band in enumerate(bands):
        units = [unit for unit in plants if band[0] <= unit.cost_per_mwh <= band[-1]]
        span = " to ".join(dict.fromkeys(f"{cost:z,.1f}".removesuffix(".0") for cost in (band[0], band[-1])))
        money = f"{case.currency}/MWh" if case.currency else "per MWh"
        label = literal(f"{span} {money}: {count(len(units), 'unit')}", 44)
        layers.append((label, to_hex(colormaps["viridis"](0.1 + 0.85 * position / max(1, len(bands) - 1))), units))
    return layers + ([(f"Reservoirs: {count(len(stores), 'unit')}", LAYERS[0], stores)] if stores else [])
