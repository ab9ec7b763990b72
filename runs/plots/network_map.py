"""A map of the network in one hour, with each bus's price and the lines that are full."""

from collections import Counter
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from scipy import sparse
from scipy.sparse.csgraph import shortest_path

from ...market.case import Case
from ...market.stack import Floats
from ..games.result import RunResult
from ..games.scenarios import day_label, day_rows
from .labels import NAME_LENGTH, axis_label, game_label
from .style import FAINT, INK, VERMILION, legend_below, literal, round_ticks, short, titled_figure
from .width import is_narrow

FULL_PCT = 100 - 1e-3
MOST_TO_LAY_OUT = 1000  # buses that have no place of their own
MOST_LABELS = 15
LAYOUT_ROUNDS = 60
BACKING = {"facecolor": "white", "edgecolor": "none", "pad": 1, "alpha": 0.85}


def loading_pct(flows: pd.DataFrame) -> "pd.Series[float]":
    """Return each flow over the limit in its direction. It is NaN with no limit, and for a line out of service."""
    forward, back = flows["limit_mw"], flows["reverse_limit_mw"]
    limit_mw = forward.where((flows["flow_mw"] >= 0) & (forward != 0), back).where(back != 0, forward)
    return 100 * flows["flow_mw"].abs() / limit_mw.where(limit_mw > 0)


def can_be_mapped(case: Case) -> bool:
    return len(case.buses) <= MOST_TO_LAY_OUT or _has_places(case)


def network_map(result: RunResult, number: int, scenario: str | None = None) -> Figure:
    case = result.case
    prices, flows = (day_rows(table, number, scenario) for table in (result.bus_prices, result.flows))
    by_hour = prices.groupby("hour").agg(low=("price", "min"), high=("price", "max"), demand=("demand_mw", "sum"))
    hour = (
        by_hour.assign(spread=(by_hour["high"] - by_hour["low"]).round(6)).sort_values(["spread", "demand"]).index[-1]
    )
    price = prices[prices["hour"] == hour].set_index("bus").loc[list(case.network.bus_names), "price"].to_numpy()
    flows = flows[flows["hour"] == hour].set_index("line").loc[list(case.network.line_names)]
    note = "" if _has_places(case) else " Buses are placed by their connections."
    title = f"The network in hour {hour} of {day_label(number, scenario)}"
    figure = titled_figure(8, 3.6 if is_narrow() else 5, title, f"{game_label(result)}.{note}")
    axes, places = figure.subplots(), _places(case)
    _draw_lines(axes, case, places, flows)
    size = 260 if len(places) <= MOST_LABELS else max(6, 4000 / len(places))
    xs, ys = places.T
    dots = axes.scatter(xs, ys, size, price.round(6), cmap="cividis", edgecolors=INK, linewidths=0.5, zorder=3)
    labelled = range(len(places)) if len(places) <= MOST_LABELS else {price.argmin(), price.argmax()}
    for bus in labelled:
        text = f"{literal(case.buses[bus].name, NAME_LENGTH)}: {short(round(price[bus], 2), 0)}"
        above: dict[str, Any] = {"xytext": (0, 4 + size**0.5 / 2), "textcoords": "offset points"}
        axes.annotate(text, places[bus], **above, ha="center", fontsize=9, weight="bold", bbox=BACKING, zorder=5)
    bar = figure.colorbar(dots, ax=axes, shrink=0.7, pad=0.02, location="bottom" if is_narrow() else "right")
    bar.set_label(axis_label("Price", "{money}/MWh", case), fontsize=9)
    bar.ax.tick_params(labelsize=8)
    round_ticks(bar.ax.xaxis if is_narrow() else bar.ax.yaxis, 6)
    axes.margins(0.12)
    axes.set_axis_off()
    keys = [
        Line2D([], [], color=VERMILION, linewidth=3, label="At its limit"),
        Line2D([], [], color=FAINT, label="Line"),
    ]
    link = Line2D([], [], color=FAINT, linestyle="--", label="Controllable link")
    legend_below(figure, keys + [link] * bool(case.network.is_link.any()))
    return figure


def _draw_lines(axes: Axes, case: Case, places: Floats, flows: pd.DataFrame) -> None:
    """Draw the lines that are in service. Parallel lines bend away from each other."""
    network, flow_mw, is_full = case.network, flows["flow_mw"].to_numpy(), (loading_pct(flows) >= FULL_PCT).to_numpy()
    shown = np.flatnonzero((flows["limit_mw"] != 0) | (flows["reverse_limit_mw"] != 0))
    drawn, paths = Counter[tuple[int, ...]](), []
    for line in shown:
        ends = network.from_bus[line], network.to_bus[line]
        first, last = places[sorted(ends)]
        before = drawn[pair := tuple(sorted(ends))]
        drawn[pair] += 1
        bend = 0.12 * ((before + 1) // 2) * (-1) ** before
        middle = (first + last) / 2 + bend * (last - first)[::-1] * (1, -1)
        start, end = places[list(ends if flow_mw[line] >= 0 else ends[::-1])]
        paths.append([start, middle, end])
        color, is_labelled = VERMILION if is_full[line] else FAINT, len(shown) <= MOST_LABELS
        if round(flow_mw[line], 3) and (is_labelled or (is_full[line] and is_full.sum() <= 4 * MOST_LABELS)):
            arrow = {"arrowstyle": "-|>", "color": color, "shrinkA": 0, "shrinkB": 0, "mutation_scale": 16}
            axes.annotate("", middle + 0.5 * (end - middle), middle + 0.49 * (end - middle), arrowprops=arrow, zorder=2)
        if is_labelled and not is_narrow():
            text = f"{literal(network.line_names[line], NAME_LENGTH)}\n{abs(flow_mw[line]):,.0f} MW"
            axes.annotate(text, middle, ha="center", va="center", fontsize=7.5, color=color, bbox=BACKING, zorder=4)
    lines = LineCollection(
        paths,
        colors=[VERMILION if is_full[line] else FAINT for line in shown],
        linewidths=[3 if is_full[line] else 0.9 for line in shown],
        linestyles=["--" if network.is_link[line] else "-" for line in shown] or "-",
    )
    axes.add_collection(lines)


def _has_places(case: Case) -> bool:
    return all(bus.x is not None and bus.y is not None for bus in case.buses)


def _places(case: Case) -> Floats:
    """Return each bus's x and y. If the case has none, the distance between two buses follows the number of lines."""
    if _has_places(case):
        return np.array([(bus.x, bus.y) for bus in case.buses], float)
    network = case.network
    joined = sparse.csr_array((np.ones(len(case.lines)), (network.from_bus, network.to_bus)), (network.buses,) * 2)
    hops = shortest_path(joined.toarray(), directed=False, unweighted=True)
    hops[np.isinf(hops)] = hops[np.isfinite(hops)].max() + 1
    centred = hops**2 - (hops**2).mean(axis=0)
    spreads, directions = np.linalg.eigh(centred.mean(axis=1, keepdims=True) - centred)  # classical scaling
    places = directions[:, :-3:-1] * np.sqrt(np.abs(spreads[:-3:-1]) / 2)
    places += np.random.default_rng(0).normal(0, 0.05, places.shape)  # parts buses that have the same neighbours
    weight = np.divide(1, hops**2, out=np.zeros_like(hops), where=hops > 0)
    for _ in range(LAYOUT_ROUNDS):  # stress majorization, which straightens out the nearest neighbours
        push = weight * hops / np.maximum(np.hypot(*(places.T[:, :, None] - places.T[:, None])), 1e-9)
        wanted = (weight - push) @ places + push.sum(axis=1, keepdims=True) * places
        places = (places + wanted / weight.sum(axis=1, keepdims=True)) / 2
    return np.asarray(places if network.buses > 2 else [(0.0, 0.0), (1.0, 0.0)])
